// Which pass deleted what. A map cannot say, since it describes only the output, but the phases' edits can.

import { inputOf } from "./counterparts.js";
import { indexAt } from "./text.js";

/** Gives each layer its `deletions`. They look like segments of the kind "deleted" that have no output. */
export function findDeletions(layers) {
  const [whole, first] = layers;
  const source = whole.sources.findIndex(({ text }) => text === first?.sources[first.input].text);
  for (let phase = 1; phase < layers.length; phase++) {
    const layer = layers[phase];
    layer.deletions = layer.edits.flatMap((edit) =>
      deletedBy(layer, edit).map((input) => ({ kind: "deleted", pass: edit.pass, input })),
    );
    for (const deletion of source < 0 ? [] : layer.deletions) {
      const authored = layers.slice(1, phase).reduceRight(copiedFrom, [deletion.input]);
      for (const range of authored) whole.deletions.push({ ...deletion, input: { ...range, source } });
    }
  }
}

/** What is not copied from the range of a delete, or what nothing stands for in that of another edit. */
function deletedBy(layer, edit) {
  const [source, [start, end], isDelete] = [layer.input, edit.range, edit.operation === "delete"];
  if (!isDelete && layer.isCovered(source, { start, end })) return [];
  const kept = layer.segmentsFrom(source, { start, end }).filter(({ kind }) => !isDelete || kind === "copied");
  const stretches = [];
  let at = start;
  for (const input of [...kept.map(({ input }) => input).sort((a, b) => a.start - b.start), { start: end, end }]) {
    if (input.start > at) stretches.push({ source, start: at, end: input.start });
    at = Math.max(at, input.end);
  }
  return stretches;
}

/** The parts of a phase's input that `ranges` of its output are copies of. */
function copiedFrom(ranges, layer) {
  return ranges.flatMap((range) => {
    const inputs = [];
    for (let index = indexAt(layer.starts, range.start); layer.starts[index] < range.end; index++) {
      const segment = layer.segment(index);
      if (segment.kind === "copied" && segment.input.source === layer.input) inputs.push(inputOf(segment, range));
    }
    return inputs;
  });
}
