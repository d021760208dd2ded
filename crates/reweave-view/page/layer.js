// One map: that of the whole pipeline, or of one phase.

import { indexAt, partitionPoint } from "./text.js";

const KINDS = ["copied", "derived", "synthetic"];
const FIELDS = 6;

const meets =
  (source, { start, end }) =>
  ({ input }) =>
    input.source === source && Math.max(input.start, start) < Math.min(input.end, end);

export const isSite = (segment) => segment?.site !== undefined;

export class Layer {
  /** What passes are known to have deleted; see `findDeletions`. */
  deletions = [];
  #bySource;

  constructor(data, texts) {
    const side = ([name, index]) => ({ name, text: texts[index] });
    Object.assign(this, { name: data.name, input: data.input, labels: data.labels, edits: data.edits });
    /** Whether the map may leave out text that lives on, as other tools' maps do. */
    this.isSparse = data.sparse;
    this.output = side(data.output);
    this.sources = data.sources.map(side);
    /** The macro calls and the includes. They look like segments that have no output of their own. */
    this.sites = data.sites.map(({ kind, span: [source, start, end] }, site) => ({
      kind,
      site,
      input: { source, start, end },
    }));
    this.numbers = data.segments;
    this.count = this.numbers.length / FIELDS;
    this.starts = new Uint32Array(this.count + 1);
    this.inputStarts = new Uint32Array(this.count);
    for (let index = 0, input = 0; index < this.count; index++) {
      this.starts[index + 1] = this.starts[index] + this.numbers[index * FIELDS];
      input += this.numbers[index * FIELDS + 3];
      this.inputStarts[index] = input;
    }
  }

  segment(index) {
    const [, kind, source, , length, labels] = this.numbers.slice(index * FIELDS, (index + 1) * FIELDS);
    const start = this.inputStarts[index];
    return {
      ...this.labels[labels],
      index,
      kind: KINDS[kind],
      output: { start: this.starts[index], end: this.starts[index + 1] },
      input: KINDS[kind] === "synthetic" ? null : { source, start, end: start + length },
    };
  }

  segmentAt(offset) {
    const index = indexAt(this.starts, offset);
    return index >= 0 && index < this.count ? this.segment(index) : null;
  }

  /** The segments that come from any of a source range, in output order. */
  segmentsFrom(source, { start, end }) {
    const { sorted, reach } = this.#indexOf(source);
    const found = [];
    const past = partitionPoint(sorted.length, (at) => this.inputStarts[sorted[at]] < end);
    for (let at = past - 1; at >= 0 && reach[at] > start; at--) {
      if (this.#inputEnd(sorted[at]) > start) found.push(sorted[at]);
    }
    return found.sort((a, b) => a - b).map((index) => this.segment(index));
  }

  /** Those, and the deletions and sites in the range. */
  fatesOf(source, range) {
    const deletions = this.deletions.filter(meets(source, range));
    return [...deletions, ...this.segmentsFrom(source, range), ...this.sitesIn(source, range)];
  }

  sitesIn(source, range) {
    return this.sites.filter(meets(source, range));
  }

  /** The stretches of output that a site brought in. */
  outputsOf({ site }) {
    const isThere = this.labels.map(({ chain }) => chain.includes(site));
    const stretches = [];
    for (let index = 0; index < this.count; index++) {
      if (!isThere[this.numbers[index * FIELDS + 5]]) continue;
      const [start, end] = [this.starts[index], this.starts[index + 1]];
      if (stretches.at(-1)?.end === start) stretches.at(-1).end = end;
      else stretches.push({ start, end });
    }
    return stretches;
  }

  /** The sites that brought a segment to its place, from the innermost. */
  chainOf(segment) {
    return (segment?.chain ?? []).map((site) => this.sites[site]);
  }

  /** Whether one segment comes from all of a source range. */
  isCovered(source, { start, end }) {
    return this.gapAt(source, start).start >= end;
  }

  /** How a segment is drawn and called. No segment is source text that nothing comes from. */
  lookOf(segment) {
    const isUnknown = !segment || (segment.kind === "synthetic" && !segment.pass);
    if (isUnknown && this.isSparse) return "unmapped";
    return segment && this.isMoved(segment) ? "moved" : (segment?.kind ?? "deleted");
  }

  /** The stretch around a source offset that nothing in the output comes from. */
  gapAt(source, offset) {
    const { sorted, reach } = this.#indexOf(source);
    const next = partitionPoint(sorted.length, (at) => this.inputStarts[sorted[at]] <= offset);
    const end = next < sorted.length ? this.inputStarts[sorted[next]] : this.sources[source].text.length;
    return { source, start: reach[next - 1] ?? 0, end };
  }

  /** Whether a copy is out of the order that most of its source kept: it was hoisted or repeated. */
  isMoved(segment) {
    if (segment.kind !== "copied") return false;
    const isExpanded = this.chainOf(segment)[0]?.kind === "expanded";
    return isExpanded || !this.#indexOf(segment.input.source).inOrder.has(segment.index);
  }

  /** The narrowest edit of a kind that holds a range of this phase's input. */
  editAround({ source, start, end }, operations) {
    const holds = (edit) => operations.includes(edit.operation) && edit.range[0] <= start && end <= edit.range[1];
    const width = (edit) => edit.range[1] - edit.range[0];
    return source === this.input ? this.edits.filter(holds).sort((a, b) => width(a) - width(b))[0] : undefined;
  }

  #inputEnd(index) {
    return this.inputStarts[index] + this.numbers[index * FIELDS + 4];
  }

  #kindOf(index) {
    return KINDS[this.numbers[index * FIELDS + 1]];
  }

  #indexOf(source) {
    if (!this.#bySource) {
      this.#bySource = this.sources.map(() => ({ sorted: [] }));
      for (let index = 0; index < this.count; index++) {
        if (this.#kindOf(index) !== "synthetic") this.#bySource[this.numbers[index * FIELDS + 2]].sorted.push(index);
      }
    }
    const entry = this.#bySource[source];
    if (!entry.reach) {
      entry.inOrder = this.#heaviestOrderedRun(entry.sorted.filter((index) => this.#kindOf(index) === "copied"));
      entry.sorted.sort((a, b) => this.inputStarts[a] - this.inputStarts[b]);
      entry.reach = new Uint32Array(entry.sorted.length);
      entry.sorted.forEach((index, at) => {
        entry.reach[at] = Math.max(entry.reach[at - 1] ?? 0, this.#inputEnd(index));
      });
    }
    return entry;
  }

  /** Of the copies, in output order, those that rise in the source too and hold the most text. */
  #heaviestOrderedRun(copies) {
    const ends = Uint32Array.from(copies, (index) => this.#inputEnd(index)).sort();
    const rankOf = (offset) => indexAt(ends, offset) + 1;
    // A Fenwick tree over the ends: the heaviest run that stops at or before each.
    const best = new Array(ends.length + 1).fill(null);
    const heavier = (a, b) => ((b?.weight ?? 0) > (a?.weight ?? 0) ? b : a);
    let heaviest = null;
    for (const index of copies) {
      let before = null;
      for (let at = rankOf(this.inputStarts[index]); at > 0; at -= at & -at) before = heavier(before, best[at]);
      const run = { index, before, weight: (before?.weight ?? 0) + this.numbers[index * FIELDS] };
      for (let at = rankOf(this.#inputEnd(index)); at < best.length; at += at & -at) best[at] = heavier(best[at], run);
      heaviest = heavier(heaviest, run);
    }
    const members = new Set();
    for (let run = heaviest; run; run = run.before) members.add(run.index);
    return members;
  }
}
