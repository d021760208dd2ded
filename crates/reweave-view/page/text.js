// A text with its lines, and its rows when wrapped. Offsets are UTF-16 units.

const WORD = /[\p{L}\p{N}\p{M}_$]/u;
const LONGEST_WORD = 200;
/** A text that is not at hand is drawn as dots, up to this many. */
const MOST_DOTS = 1 << 24;

/** The first index below `length` at which `isBefore` fails. */
export function partitionPoint(length, isBefore) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the last of the sorted `starts` that is at or before `offset`. */
export function indexAt(starts, offset) {
  return partitionPoint(starts.length, (index) => starts[index] <= offset) - 1;
}

export class Text {
  #lineStarts;
  #wrapped = { columns: 0, starts: [] };

  constructor({ text, length, javascriptLines }) {
    this.content = text ?? "·".repeat(Math.min(length, MOST_DOTS));
    this.length = this.content.length;
    this.lineEnd = javascriptLines ? /\r\n|[\r\n\u2028\u2029]/g : /\r\n|[\r\n]/g;
  }

  get lineStarts() {
    this.#lineStarts ??= [0, ...Array.from(this.content.matchAll(this.lineEnd), (end) => end.index + end[0].length)];
    return this.#lineStarts;
  }

  /** `line:column`, both from 1. */
  position(offset) {
    const line = indexAt(this.lineStarts, offset);
    return `${line + 1}:${offset - this.lineStarts[line] + 1}`;
  }

  offsetOf(position) {
    const [line, column] = position.split(":").map(Number);
    const offset = this.lineStarts[line - 1] + (column || 1) - 1;
    return offset >= 0 && offset < this.length ? offset : null;
  }

  /** The word, run of spaces or single character at `offset`, cut to lie `within` a range. */
  tokenAt(offset, within) {
    const { content } = this;
    const isSecond = (at) =>
      (content.charCodeAt(at) & 0xfc00) === 0xdc00 || (content[at] === "\n" && content[at - 1] === "\r");
    let start = offset > within.start && isSecond(offset) ? offset - 1 : offset;
    let end = isSecond(start + 1) ? start + 2 : start + 1;
    const alike = content[offset] === " " ? / / : WORD;
    if (alike.test(content[offset] ?? "")) {
      const [first, last] = [
        Math.max(within.start, offset - LONGEST_WORD),
        Math.min(within.end, this.length, offset + LONGEST_WORD),
      ];
      while (start > first && alike.test(content[start - 1])) start--;
      while (end < last && alike.test(content[end])) end++;
    }
    return { start, end: Math.min(end, within.end) };
  }

  /** Where each row starts. Long lines wrap, so that one row is never more than a screenful. */
  rowStarts(columns) {
    if (this.#wrapped.columns !== columns) {
      const starts = [];
      this.lineStarts.forEach((start, line) => {
        this.#wrap(start, this.lineStarts[line + 1] ?? this.length, columns, starts);
      });
      this.#wrapped = { columns, starts };
    }
    return this.#wrapped.starts;
  }

  /** Breaks after a space if one is near the end of the row. */
  #wrap(start, end, columns, starts) {
    starts.push(start);
    for (let at = start, used = 0, gap = null; at < end; at++) {
      const code = this.content.charCodeAt(at);
      if (used + widthOf(code) > columns) {
        const cut = gap?.used > columns * 0.75 ? gap : { at, used };
        starts.push(cut.at);
        [used, gap] = [used - cut.used, null];
      }
      used += widthOf(code);
      if (code === 32 && used > columns / 2) gap = { at: at + 1, used };
    }
  }
}

/** Errs on the wide side: a short row is harmless, a long one is cut off. */
function widthOf(code) {
  if (code === 9) return 4;
  if (code === 10 || code === 13 || (code & 0xfc00) === 0xdc00) return 0;
  return code < 0x1100 ? 1 : 2;
}
