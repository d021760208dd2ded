// Starts the viewer, and wires the pointer and the tools to it.

import { outputAt } from "./address.js";
import { byId, element, visible } from "./dom.js";
import { wireKeys } from "./keys.js";
import { wireSearch } from "./search.js";
import { recallTheme, switchTheme } from "./theme.js";
import { Viewer } from "./viewer.js";

const allOutputs = JSON.parse(byId("data").textContent);
const chosenOutput = () => outputAt(location.hash, allOutputs);
const viewer = new Viewer(allOutputs[chosenOutput()], chosenOutput());

function wireOutputs() {
  for (const { layers } of allOutputs) byId("outputs").append(element("option", {}, visible(layers[0].output[0])));
  byId("outputs").hidden = allOutputs.length === 1;
  byId("outputs").selectedIndex = viewer.outputIndex;
  byId("outputs").onchange = () => location.assign(`#to=${byId("outputs").selectedIndex}`);
}

function wirePhases() {
  if (viewer.layers.length === 1) return;
  viewer.layers.forEach((layer, index) => {
    const label = index === 0 ? "whole pipeline" : `${index} ${visible(layer.name)}`;
    byId("phases").append(element("button", { type: "button", onclick: () => viewer.showLayer(index) }, label));
  });
}

function wirePassFilter() {
  for (const pass of viewer.passes) byId("pass").append(element("option", {}, visible(pass) || "all passes"));
  byId("pass").hidden = viewer.passes.length === 1;
  byId("pass").onchange = () => viewer.choosePass(viewer.passes[byId("pass").selectedIndex]);
}

function wirePointer(pane) {
  const placeOf = ({ target }) =>
    target.dataset.at ? { source: viewer.sourceOf(pane), offset: Number(target.dataset.at) } : null;
  let hovered = null;
  // Not `pointerover`, which also fires when the text scrolls under a resting pointer.
  pane.scroller.addEventListener("pointermove", (event) => {
    if (event.target !== hovered && placeOf(event)) viewer.preview(placeOf(event));
    hovered = event.target;
  });
  pane.scroller.addEventListener("pointerleave", () => {
    hovered = null;
    viewer.endPreview();
  });
  pane.scroller.addEventListener("click", (event) => viewer.select(placeOf(event)));
}

document.title = `${visible(viewer.layers[0].output.name)} · reweave`;
recallTheme();
wireOutputs();
wirePhases();
wirePassFilter();
wireSearch(viewer);
wireKeys(viewer);
wirePointer(viewer.left);
wirePointer(viewer.right);
byId("sources").onchange = () => viewer.chooseFile(byId("sources").selectedIndex);
byId("theme").onclick = switchTheme;
// Each output has phases and passes of its own, so the page starts over for another.
addEventListener("popstate", () =>
  chosenOutput() === viewer.outputIndex ? viewer.followAddress() : location.reload(),
);
viewer.followAddress();
