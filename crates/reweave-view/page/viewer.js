// The state of the page, and drawing it. A place is `{ source, offset }`, with a null source for the output.

import { closest, pieceAt } from "./counterparts.js";
import { describe } from "./details.js";
import { byId, element, visible } from "./dom.js";
import { Layer } from "./layer.js";
import { Pane } from "./pane.js";
import { drawRibbons } from "./ribbons.js";
import { indexAt, Text } from "./text.js";

export class Viewer {
  shown = 0;
  source = 0;
  pass = "";
  /** The place that was clicked. Hovering shows another for a while. */
  selected = null;
  piece = null;

  constructor(data) {
    const texts = data.texts.map((text) => new Text(text));
    this.layers = data.layers.map((layer) => new Layer(layer, texts));
    this.stacks = data.stacks;
    this.left = new Pane(byId("source"), () => this.#drawRibbons());
    this.right = new Pane(byId("output"), () => this.#drawRibbons());
  }

  get layer() {
    return this.layers[this.shown];
  }

  paneOf({ source }) {
    return source === null ? this.right : this.left;
  }

  textOf({ source }) {
    return (source === null ? this.layer.output : this.layer.sources[source]).text;
  }

  showLayer(index, place = null) {
    this.shown = index;
    const { sources, output, input } = this.layer;
    byId("phases")
      .querySelectorAll("button")
      .forEach((button, at) => {
        button.ariaPressed = String(at === index);
      });
    byId("sources").replaceChildren();
    for (const { name } of sources) byId("sources").append(element("option", {}, visible(name || "(no name)")));
    byId("sources").disabled = sources.length === 1;
    byId("output-name").textContent = visible(output.name);
    this.right.show(output.text, (range) => this.#outputRuns(range));
    this.showSource(input);
    this.select(place);
  }

  showSource(index) {
    this.source = index;
    byId("sources").selectedIndex = index;
    this.left.show(this.layer.sources[index].text, (range) => this.#sourceRuns(range));
    this.#light();
  }

  filter(pass) {
    this.pass = pass;
    this.showLayer(this.shown, this.selected);
  }

  /** Keeps a place, scrolls both sides to it, and puts it in the address. */
  select(place) {
    this.selected = place;
    this.preview(place);
    if (place) this.paneOf(place).reveal([{ start: place.offset }]);
    this.#drawRibbons();
    const address = new URLSearchParams(this.shown ? { phase: this.shown } : {});
    if (place?.source > 0) address.set("file", place.source);
    if (place) address.set(place.source === null ? "output" : "source", this.textOf(place).position(place.offset));
    history.replaceState(null, "", `#${decodeURIComponent(address)}`);
  }

  /** Lights up a place and its counterparts, and scrolls the other side to them. */
  preview(place, scroll = true) {
    this.piece = place && pieceAt(this.layer, place);
    const { input, outputs } = this.piece ?? {};
    if (scroll && input && input.source !== this.source) this.showSource(input.source);
    if (scroll && input && place.source === null) this.left.reveal([input]);
    if (scroll && outputs && place.source !== null) this.right.reveal(outputs);
    this.#light();
    byId("details").replaceChildren(...describe(this, this.piece));
  }

  /** Goes to the place that the address names. */
  followAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const numberIn = (key, list) => (Number(address.get(key)) in list ? Number(address.get(key)) : 0);
    this.shown = numberIn("phase", this.layers);
    const source = address.has("source") ? numberIn("file", this.layer.sources) : null;
    const offset = this.textOf({ source }).offsetOf(address.get("source") ?? address.get("output") ?? "");
    this.showLayer(this.shown, offset === null ? null : { source, offset });
  }

  get #shownInput() {
    return this.piece?.input?.source === this.source ? this.piece.input : null;
  }

  #light() {
    const [input, piece] = [this.#shownInput, this.piece];
    this.left.highlight("lit", () => (input ? [input] : []));
    this.right.highlight("lit", () => piece?.outputs ?? []);
    this.right.highlight("near", () => piece?.near ?? []);
    this.#drawRibbons();
  }

  #drawRibbons() {
    const [input, outputs] = [this.#shownInput, this.piece?.outputs ?? []];
    const rights = outputs.slice(0, 500).map((output) => this.right.extentOf(output));
    drawRibbons(byId("ribbons"), input && this.left.extentOf(input), rights);
  }

  #classOf(segment, isMoved) {
    const isDimmed = this.pass !== "" && segment?.pass !== this.pass;
    return [segment?.kind ?? "deleted", isMoved && "moved", segment?.index % 2 && "odd", isDimmed && "dim"]
      .filter(Boolean)
      .join(" ");
  }

  #outputRuns({ start, end }) {
    const [layer, runs] = [this.layer, []];
    for (let index = indexAt(layer.starts, start); index < layer.count && layer.starts[index] < end; index++) {
      const segment = layer.segment(index);
      runs.push({ ...segment.output, className: this.#classOf(segment, layer.isMoved(segment)) });
    }
    return runs;
  }

  /** Source text looks as what became of it: copied, replaced by derived text, or deleted. */
  #sourceRuns(range) {
    const segments = this.layer.segmentsFrom(this.source, range);
    const edges = segments
      .flatMap(({ input }) => [input.start, input.end])
      .filter((edge) => edge > range.start && edge < range.end);
    const cuts = [...new Set([range.start, ...edges, range.end])].sort((a, b) => a - b);
    const holders = cuts.map(() => []);
    for (const segment of segments) {
      for (let at = Math.max(0, indexAt(cuts, segment.input.start)); cuts[at] < segment.input.end; at++)
        holders[at].push(segment);
    }
    return cuts.slice(1).map((end, at) => {
      const segment = closest(holders[at]);
      return { start: cuts[at], end, className: this.#classOf(segment, segment && this.layer.isMoved(segment)) };
    });
  }
}
