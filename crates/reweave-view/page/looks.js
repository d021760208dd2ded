// How text is marked: the runs of `{ start, end, className }` that cover a range of a pane.

import { closest } from "./counterparts.js";
import { indexAt } from "./text.js";

function classOf({ layer, pass }, segment) {
  const isDimmed = pass !== "" && segment?.pass !== pass;
  return [layer.lookOf(segment), segment?.index % 2 && "odd", isDimmed && "dim"].filter(Boolean).join(" ");
}

export function outputRuns(viewer, { start, end }) {
  const [{ layer }, runs] = [viewer, []];
  for (let index = indexAt(layer.starts, start); index < layer.count && layer.starts[index] < end; index++) {
    const segment = layer.segment(index);
    runs.push({ ...segment.output, className: classOf(viewer, segment) });
  }
  return runs;
}

/** Source text looks as what became of it: copied, replaced by derived text, or deleted. */
export function sourceRuns(viewer, range) {
  const segments = viewer.layer.fatesOf(viewer.source, range);
  const edges = segments
    .flatMap(({ input }) => [input.start, input.end])
    .filter((edge) => edge > range.start && edge < range.end);
  const cuts = [...new Set([range.start, ...edges, range.end])].sort((a, b) => a - b);
  const holders = cuts.map(() => []);
  for (const segment of segments) {
    for (let at = Math.max(0, indexAt(cuts, segment.input.start)); cuts[at] < segment.input.end; at++)
      holders[at].push(segment);
  }
  const classAt = (at) => classOf(viewer, closest(viewer.layer, holders[at]));
  return cuts.slice(1).map((end, at) => ({ start: cuts[at], end, className: classAt(at) }));
}
