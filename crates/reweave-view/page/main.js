// Starts the viewer, and wires the pointer, the keyboard and the tools to it.

import { byId, element, visible } from "./dom.js";
import { indexAt } from "./text.js";
import { Viewer } from "./viewer.js";

const viewer = new Viewer(JSON.parse(byId("data").textContent));
const sides = [
  [viewer.left, () => viewer.source],
  [viewer.right, () => null],
];

function wirePhases() {
  if (viewer.layers.length === 1) return;
  viewer.layers.forEach((layer, index) => {
    const label = index === 0 ? "whole pipeline" : `${index} ${visible(layer.name)}`;
    byId("phases").append(element("button", { type: "button", onclick: () => viewer.showLayer(index) }, label));
  });
}

function wirePassFilter() {
  const named = viewer.layers.flatMap((layer) => layer.labels.map((labels) => labels.pass));
  const passes = ["", ...new Set(named.filter(Boolean).sort())];
  for (const pass of passes) byId("pass").append(element("option", {}, visible(pass) || "all passes"));
  byId("pass").hidden = passes.length === 1;
  byId("pass").onchange = () => viewer.filter(passes[byId("pass").selectedIndex]);
}

function wirePointer(pane, sourceOf) {
  const placeOf = ({ target }) =>
    target.dataset.at ? { source: sourceOf(), offset: Number(target.dataset.at) } : null;
  let hovered = null;
  // Not `pointerover`, which also fires when the text scrolls under a resting pointer.
  pane.scroller.addEventListener("pointermove", (event) => {
    if (event.target !== hovered) viewer.preview(placeOf(event) ?? viewer.selected, placeOf(event) !== null);
    hovered = event.target;
  });
  pane.scroller.addEventListener("pointerleave", () => {
    hovered = null;
    viewer.preview(viewer.selected, false);
  });
  pane.scroller.addEventListener("click", (event) => viewer.select(placeOf(event)));
}

function wireArrows(pane, sourceOf) {
  pane.scroller.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey) return;
    if (event.key === "Enter") return crossOver();
    const source = sourceOf();
    const text = viewer.textOf({ source });
    const own = viewer.selected?.source === source ? viewer.selected.offset : null;
    const offset = own ?? (source === null ? viewer.piece?.output : viewer.piece?.input)?.start ?? null;
    const whole = { start: 0, end: text.length };
    const moves = {
      ArrowLeft: () => text.tokenAt(Math.max(0, offset - 1), whole).start,
      ArrowRight: () => text.tokenAt(offset, whole).end,
      ArrowUp: () => pane.offsetBelow(offset, -1),
      ArrowDown: () => pane.offsetBelow(offset, 1),
      PageUp: () => pane.offsetBelow(offset, -pane.rowsInView),
      PageDown: () => pane.offsetBelow(offset, pane.rowsInView),
      Home: () => 0,
      End: () => text.length,
    };
    if (!Object.hasOwn(moves, event.key) || text.length === 0) return;
    event.preventDefault();
    const target = offset === null && event.key !== "End" ? 0 : moves[event.key]();
    viewer.select({ source, offset: Math.max(0, Math.min(text.length - 1, target)) });
  });
}

function crossOver() {
  const { selected, piece } = viewer;
  const counterpart = selected?.source === null ? piece?.input : piece?.output;
  if (!counterpart) return;
  const place = { source: counterpart.source ?? null, offset: counterpart.start };
  viewer.select(place);
  viewer.paneOf(place).scroller.focus();
}

/** Selects the next or the previous text that a pass wrote: the filtered pass, if there is one. */
function jumpToGenerated(direction) {
  const { layer, pass } = viewer;
  const from = viewer.piece?.output ? indexAt(layer.starts, viewer.piece.output.start) : Math.min(0, -direction);
  for (let step = 1; step <= layer.count; step++) {
    const segment = layer.segment((from + step * direction + layer.count) % layer.count);
    if (segment.kind !== "copied" && (pass === "" || segment.pass === pass)) {
      return viewer.select({ source: null, offset: segment.output.start });
    }
  }
}

function matchesIn(text, { start, end }, most = Number.POSITIVE_INFINITY) {
  const [query, found] = [byId("search").value, []];
  const first = Math.max(0, start - query.length);
  const searched = query === "" ? "" : text.content.slice(first, end + query.length);
  for (
    let at = searched ? searched.indexOf(query) : -1;
    at >= 0 && found.length < most;
    at = searched.indexOf(query, at + query.length)
  ) {
    found.push({ start: first + at, end: first + at + query.length });
  }
  return found;
}

/** Goes through the matches in the output, then through those in the source on show. */
function wireSearch() {
  const most = 100_000;
  let current = 0;
  const go = (step) => {
    const all = [null, viewer.source].flatMap((source) => {
      const text = viewer.textOf({ source });
      return matchesIn(text, { start: 0, end: text.length }, most).map(({ start }) => ({ source, offset: start }));
    });
    current = step === 0 || all.length === 0 ? 0 : (current + step + all.length) % all.length;
    const count = all.length === 0 ? "none" : `${current + 1}/${all.length}${all.length >= most ? "+" : ""}`;
    byId("matches").value = byId("search").value && count;
    if (all.length > 0) viewer.select(all[current]);
    for (const [pane, sourceOf] of sides)
      pane.highlight("match", (range) => matchesIn(viewer.textOf({ source: sourceOf() }), range));
  };
  byId("search").oninput = () => go(0);
  byId("search").onkeydown = (event) => {
    if (event.key === "Enter") go(event.shiftKey ? -1 : 1);
    if (event.key === "Escape") viewer.paneOf(viewer.selected ?? { source: null }).scroller.focus();
  };
}

function switchTheme() {
  const root = document.documentElement;
  const current = root.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.dataset.theme = current === "dark" ? "light" : "dark";
}

function wireShortcuts() {
  const stepPhase = (step) => viewer.showLayer((viewer.shown + step + viewer.layers.length) % viewer.layers.length);
  const shortcuts = {
    "/": () => byId("search").select(),
    "[": () => stepPhase(-1),
    "]": () => stepPhase(1),
    n: () => jumpToGenerated(1),
    p: () => jumpToGenerated(-1),
    t: switchTheme,
    Escape: () => viewer.select(null),
  };
  addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("input, select") || event.metaKey || (event.ctrlKey && !event.altKey);
    if (isTyping || !Object.hasOwn(shortcuts, event.key)) return;
    event.preventDefault();
    shortcuts[event.key]();
  });
}

document.title = `${visible(viewer.layers[0].output.name)} · reweave`;
wirePhases();
wirePassFilter();
wireSearch();
wireShortcuts();
for (const [pane, sourceOf] of sides) {
  wirePointer(pane, sourceOf);
  wireArrows(pane, sourceOf);
}
byId("sources").onchange = () => viewer.showSource(byId("sources").selectedIndex);
byId("theme").onclick = switchTheme;
addEventListener("hashchange", () => viewer.followAddress());
viewer.followAddress();
