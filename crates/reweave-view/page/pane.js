// One side's text. Only the rows in view exist, so the size of the text does not matter.

import { element, visible } from "./dom.js";
import { indexAt } from "./text.js";

const ROW_HEIGHT = 22;
const MARGIN = 6;
/** Browsers cap an element's height. Past this, a pixel of scrolling moves more than a pixel of text. */
const TALLEST = 8_000_000;

export class Pane {
  #text = null;
  #runsIn = () => [];
  #starts = [0];
  #drawn = { first: 0, last: 0 };
  #spans = [];
  #highlights = {};

  /** `onMove` is called whenever what is in view has changed. */
  constructor(section, onMove) {
    this.scroller = section.querySelector(".scroller");
    this.spacer = section.querySelector(".spacer");
    this.rows = section.querySelector(".rows");
    this.scroller.addEventListener("scroll", () => {
      this.#draw();
      onMove();
    });
    document.addEventListener("copy", (event) => this.#copy(event));
    new ResizeObserver(() => {
      const top = this.#starts[Math.floor(this.#top / ROW_HEIGHT)];
      this.#layOut();
      this.#top = indexAt(this.#starts, top) * ROW_HEIGHT;
      this.#draw();
      onMove();
    }).observe(this.scroller);
  }

  /** `runsIn(range)` gives the `{ start, end, className }` that cover a range, in order. */
  show(text, runsIn) {
    if (text !== this.#text) this.scroller.scrollTop = 0;
    [this.#text, this.#runsIn] = [text, runsIn];
    this.#layOut();
    this.#draw();
  }

  /** Gives the class `name` to the text that `rangesIn(range)` names in what is drawn. */
  highlight(name, rangesIn) {
    this.#highlights[name] = rangesIn;
    this.#paint(name);
  }

  /** Scrolls to the first of `ranges`, unless one starts in view. */
  reveal(ranges) {
    const tops = ranges.map(({ start }) => indexAt(this.#starts, start) * ROW_HEIGHT - this.#top);
    if (tops.length > 0 && !tops.some((top) => top >= 0 && top + ROW_HEIGHT + MARGIN <= this.scroller.clientHeight)) {
      this.#top += tops[0] - this.scroller.clientHeight / 3;
      this.#draw();
    }
  }

  /** The top and bottom of a range in the window, held to this pane. */
  extentOf({ start, end }) {
    const box = this.scroller.getBoundingClientRect();
    const edge = (row) => Math.min(box.bottom, Math.max(box.top, box.top + MARGIN + row * ROW_HEIGHT - this.#top));
    return [edge(indexAt(this.#starts, start)), edge(indexAt(this.#starts, Math.max(start, end - 1)) + 1)];
  }

  /** The offset in the same column, some rows further. */
  offsetBelow(offset, rows) {
    const row = indexAt(this.#starts, offset);
    const target = Math.max(0, Math.min(this.#starts.length - 1, row + rows));
    const end = this.#starts[target + 1] ?? this.#text.length;
    return Math.min(this.#starts[target] + offset - this.#starts[row], end - 1);
  }

  get rowsInView() {
    return Math.ceil(this.scroller.clientHeight / ROW_HEIGHT);
  }

  get #scale() {
    const [full, view] = [this.#starts.length * ROW_HEIGHT + 2 * MARGIN, this.scroller.clientHeight];
    return full > TALLEST ? (full - view) / (TALLEST - view) : 1;
  }

  get #top() {
    return this.scroller.scrollTop * this.#scale;
  }

  set #top(top) {
    this.scroller.scrollTop = top / this.#scale;
  }

  /** Copies the text itself, and not its rows, which wrap and show control characters as signs. */
  #copy(event) {
    const selection = getSelection().rangeCount > 0 && getSelection().getRangeAt(0);
    if (!selection || !this.scroller.contains(selection.commonAncestorContainer)) return;
    const spans = this.#spans.filter(({ node }) => selection.intersectsNode(node));
    if (spans.length === 0) return;
    const offsetIn = ({ start, end, node }, container, offset, otherwise) =>
      container !== node.firstChild ? otherwise : offset === container.length ? end : start + offset;
    const start = offsetIn(spans[0], selection.startContainer, selection.startOffset, spans[0].start);
    const end = offsetIn(spans.at(-1), selection.endContainer, selection.endOffset, spans.at(-1).end);
    event.clipboardData.setData("text/plain", this.#text.content.slice(start, end));
    event.preventDefault();
  }

  #layOut() {
    if (!this.#text) return;
    const ruler = element("span", {}, "0".repeat(20));
    this.rows.replaceChildren(ruler);
    const gutter = String(this.#text.lineStarts.length).length + 3;
    const columns = Math.floor((this.scroller.clientWidth * 20) / ruler.getBoundingClientRect().width) - gutter - 2;
    this.#starts = this.#text.rowStarts(Math.max(10, columns || 0));
    this.rows.style.setProperty("--gutter", `${gutter}ch`);
    this.spacer.style.height = `${Math.min(TALLEST, this.#starts.length * ROW_HEIGHT + 2 * MARGIN)}px`;
    this.#drawn = { first: 0, last: 0 };
  }

  #draw() {
    if (!this.#text) return;
    const first = Math.max(0, Math.floor(this.#top / ROW_HEIGHT) - 1);
    const last = Math.min(this.#starts.length, first + this.rowsInView + 2);
    if (first < this.#drawn.first || last > this.#drawn.last) {
      this.#fill(Math.max(0, first - 8), Math.min(this.#starts.length, last + 8));
    }
    this.rows.style.top = `${this.scroller.scrollTop - this.#top + this.#drawn.first * ROW_HEIGHT + MARGIN}px`;
  }

  #fill(first, last) {
    const text = this.#text;
    const range = { start: this.#starts[first], end: this.#starts[last] ?? text.length };
    const runs = this.#runsIn(range).reverse();
    const rows = [];
    this.#spans = [];
    for (let index = first; index < last; index++) {
      const [start, end] = [this.#starts[index], this.#starts[index + 1] ?? text.length];
      const [row, line] = [element("div", { className: "row" }), indexAt(text.lineStarts, start)];
      row.dataset.line = text.lineStarts[line] === start ? line + 1 : "";
      for (let at = start; at < end; at = this.#spans.at(-1).end) {
        while (runs.at(-1).end <= at) runs.pop();
        row.append(this.#span(text.tokenAt(at, { start: at, end: Math.min(end, runs.at(-1).end) }), runs.at(-1)));
      }
      rows.push(row);
    }
    this.rows.replaceChildren(...rows);
    this.#drawn = { first, last, range };
    for (const name of Object.keys(this.#highlights)) this.#paint(name);
  }

  #span({ start, end }, { className }) {
    const token = this.#text.content.slice(start, end);
    const shown = token === "\t" ? token : visible(token.replace(this.#text.lineEnd, " "));
    const node = element("span", { className }, shown);
    node.dataset.at = start;
    this.#spans.push({ start, end, node });
    return node;
  }

  #paint(name) {
    const { range } = this.#drawn;
    if (!range) return;
    const ranges = this.#highlights[name](range).filter(({ start, end }) => start < range.end && end > range.start);
    for (const span of this.#spans) {
      span.node.classList.toggle(
        name,
        ranges.some(({ start, end }) => start < span.end && end > span.start),
      );
    }
  }
}
