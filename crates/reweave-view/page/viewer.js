// The state of the page, and drawing it. A place is `{ source, offset }`, with a null source for the output.

import { addressOf, viewAt } from "./address.js";
import { pieceAt, turnedTo } from "./counterparts.js";
import { findDeletions } from "./deletions.js";
import { describe } from "./details.js";
import { byId, element, visible } from "./dom.js";
import { Layer } from "./layer.js";
import { outputRuns, sourceRuns } from "./looks.js";
import { Pane } from "./pane.js";
import { drawRibbons } from "./ribbons.js";
import { Text } from "./text.js";

export class Viewer {
  shown = 0;
  source = 0;
  pass = "";
  /** The place that was clicked, and the piece that it keeps. */
  selected = null;
  kept = null;
  /** The piece that is lit: the kept one, or another while the pointer is over it. */
  piece = null;
  /** Told of each change that the reader makes, with its gesture. */
  onChange = () => {};
  #undoPreview = null;
  #crossedFrom = null;
  #lastGesture = null;

  constructor(data, outputIndex) {
    this.outputIndex = outputIndex;
    const texts = data.texts.map((text) => new Text(text));
    this.layers = data.layers.map((layer) => new Layer(layer, texts));
    findDeletions(this.layers);
    const named = this.layers.flatMap((layer) => [...layer.labels, ...layer.deletions]).map(({ pass }) => pass);
    this.passes = ["", ...new Set(named.filter(Boolean).sort())];
    this.stacks = data.stacks;
    this.left = new Pane(byId("source"), () => this.#drawRibbons());
    this.right = new Pane(byId("output"), () => this.#drawRibbons());
  }

  get layer() {
    return this.layers[this.shown];
  }

  paneOf(place) {
    return place && place.source !== null ? this.left : this.right;
  }

  sourceOf(pane) {
    return pane === this.left ? this.source : null;
  }

  textOf({ source }) {
    return (source === null ? this.layer.output : this.layer.sources[source]).text;
  }

  focus() {
    this.paneOf(this.selected).scroller.focus({ preventScroll: true });
  }

  showLayer(index, place = null) {
    this.#show(index, this.layers[index].input);
    this.select(place);
  }

  chooseFile(index, gesture = "file") {
    this.#showSource(index);
    this.select(this.kept?.input?.source === index ? this.selected : null, { gesture });
  }

  choosePass(pass) {
    this.pass = pass;
    this.#show(this.shown, this.source);
    this.select(this.selected, { piece: this.kept, gesture: "pass" });
  }

  /**
   * Keeps a place, scrolls both sides to it, and puts it in the address. Steps of one `gesture`, such as
   * arrow keys, are one step for the Back button, and leave the focus where it is.
   */
  select(place, { piece = place && pieceAt(this.layer, place), gesture = null } = {}) {
    [this.selected, this.kept, this.#undoPreview, this.#crossedFrom] = [place, piece, null, null];
    this.#light(piece);
    if (piece?.input) this.left.reveal([piece.input]);
    if (piece?.output) this.right.reveal([piece.output]);
    if (place) this.paneOf(place).reveal([{ start: place.offset }]);
    this.#drawRibbons();
    if (gesture === null && place) this.focus();
    if (addressOf(this) !== (location.hash || "#")) {
      const isSameStep = gesture === "address" || (gesture !== null && gesture === this.#lastGesture);
      history[isSameStep ? "replaceState" : "pushState"](null, "", addressOf(this));
    }
    this.#lastGesture = gesture === "file" || gesture === "pass" ? null : gesture;
    this.onChange(gesture);
  }

  /** Goes to the other side of the kept piece, or back to where that was done from. */
  crossOver() {
    const { selected, kept } = this;
    const counterpart = selected?.source === null ? kept?.input : kept?.output;
    if (!counterpart) return;
    this.select(this.#crossedFrom ?? { source: counterpart.source ?? null, offset: counterpart.start }, {
      piece: kept,
    });
    this.#crossedFrom = selected;
  }

  /** Goes to the next (1) or previous (-1) output of the kept piece. */
  stepCounterpart(step) {
    const { outputs = [], output } = this.kept ?? {};
    const here = this.selected?.source === null ? outputs.findIndex(({ start }) => start === output?.start) : -1;
    const next = outputs.at((here < 0 ? Math.min(0, step) : here + step) % outputs.length);
    if (next) this.selectCounterpart(this.kept, next);
  }

  selectCounterpart(piece, output) {
    this.select({ source: null, offset: output.start }, { piece: turnedTo(piece, output) });
  }

  /** Lights up a place and its counterparts, and scrolls the other side to them, until `endPreview`. */
  preview(place) {
    const [other, source] = [place.source === null ? this.left : this.right, this.source];
    const top = other.scroller.scrollTop;
    this.#undoPreview ??= () => {
      if (this.source !== source) this.#showSource(source);
      other.scroller.scrollTop = top;
    };
    const piece = pieceAt(this.layer, place);
    this.#light(piece);
    other.reveal(place.source === null ? [piece?.input].filter(Boolean) : piece.outputs);
    this.#drawRibbons();
  }

  endPreview() {
    this.#undoPreview?.();
    this.#undoPreview = null;
    if (this.piece !== this.kept) this.#light(this.kept);
    this.#drawRibbons();
  }

  followAddress() {
    const { shown, file, pass, place } = viewAt(location.hash, this.layers, this.passes);
    this.pass = pass;
    this.#show(shown, file);
    this.select(place, { gesture: "address" });
  }

  #show(index, source) {
    const { sources, output } = this.layers[index];
    if (index !== this.shown || byId("sources").length === 0) {
      byId("sources").replaceChildren();
      for (const { name } of sources) byId("sources").append(element("option", {}, visible(name || "(no name)")));
    }
    this.shown = index;
    [...byId("phases").children].forEach((button, at) => {
      button.ariaPressed = String(at === index);
    });
    byId("pass").selectedIndex = this.passes.indexOf(this.pass);
    byId("sources").disabled = sources.length === 1;
    byId("output-name").textContent = visible(output.name);
    document.body.classList.toggle("sparse", this.layer.isSparse);
    document.body.classList.toggle("has-sites", this.layer.sites.length > 0);
    this.source = source;
    this.right.show(output.text, (range) => outputRuns(this, range));
    this.#showSource(source);
  }

  #showSource(index) {
    this.source = index;
    byId("sources").selectedIndex = index;
    this.left.show(this.layer.sources[index].text, (range) => sourceRuns(this, range));
  }

  #light(piece) {
    this.piece = piece;
    if (piece?.input && piece.input.source !== this.source) this.#showSource(piece.input.source);
    this.left.highlight("lit", () => (piece?.input ? [piece.input] : []));
    const sites = this.layer.chainOf(piece?.segment).map(({ input }) => input);
    this.left.highlight("near", () => sites.filter(({ source }) => source === this.source));
    this.right.highlight("lit", () => piece?.outputs ?? []);
    this.right.highlight("near", () => piece?.near ?? []);
    for (const pane of [this.left, this.right]) {
      const { source, offset } = this.selected ?? {};
      pane.highlight("caret", () => (source === this.sourceOf(pane) ? [{ start: offset, end: offset + 1 }] : []));
    }
    byId("details").replaceChildren(...describe(this, piece));
    document.querySelector("#origin [aria-current=true]")?.scrollIntoView({ block: "nearest" });
  }

  #drawRibbons() {
    const { input, outputs = [] } = this.piece ?? {};
    const rights = outputs.slice(0, 500).map((output) => this.right.extentOf(output));
    drawRibbons(byId("ribbons"), input && this.left.extentOf(input), rights);
  }
}
