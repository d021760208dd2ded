// Which pass deleted what. A map cannot say, since it describes only the output, but the phases' edits can.

import { inputOf } from "./counterparts.js";
import { indexAt } from "./text.js";

/** Gives each layer its `deletions`. They look like segments of the kind "deleted" that have no output. */
export function findDeletions(layers) {
  const [whole] = layers;
  const sources = new Map(whole.sources.map(({ text }, source) => [text, source]).reverse());
  for (let phase = 1; phase < layers.length; phase++) {
    const layer = layers[phase];
    layer.deletions = layer.edits.flatMap((edit) =>
      deletedBy(layer, edit).map((input) => ({ kind: "deleted", pass: edit.pass, input })),
    );
    for (const deletion of layer.deletions) {
      for (const { text, start, end } of authored(layers, phase, deletion.input)) {
        if (sources.has(text)) whole.deletions.push({ ...deletion, input: { source: sources.get(text), start, end } });
      }
    }
  }
}

/** The parts of the author's files that a range of a phase's input is a copy of. */
function authored(layers, phase, range) {
  const found = [];
  let ranges = [range];
  for (const layer of layers.slice(1, phase).reverse()) {
    const inputs = copiedFrom(ranges, layer);
    ranges = inputs.filter(({ source }) => source === layer.input);
    for (const input of inputs.filter(({ source }) => source !== layer.input)) {
      found.push({ ...input, text: layer.sources[input.source].text });
    }
  }
  const { text } = layers[1].sources[layers[1].input];
  return [...found, ...ranges.map((input) => ({ ...input, text }))];
}

/** What is not copied from the range of a delete, or what nothing stands for in that of another edit. */
function deletedBy(layer, edit) {
  const [source, [start, end], isDelete] = [layer.input, edit.range, edit.operation === "delete"];
  if (!isDelete && layer.isCovered(source, { start, end })) return [];
  const kept = [
    ...layer.segmentsFrom(source, { start, end }).filter(({ kind }) => !isDelete || kind === "copied"),
    ...layer.sitesIn(source, { start, end }).filter(({ input }) => start <= input.start && input.end <= end),
  ];
  const stretches = [];
  let at = start;
  for (const input of [...kept.map(({ input }) => input).sort((a, b) => a.start - b.start), { start: end, end }]) {
    if (input.start > at) stretches.push({ source, start: at, end: input.start });
    at = Math.max(at, input.end);
  }
  return stretches;
}

/** The parts of a phase's sources that `ranges` of its output are copies of. */
function copiedFrom(ranges, layer) {
  return ranges.flatMap((range) => {
    const inputs = [];
    for (let index = indexAt(layer.starts, range.start); layer.starts[index] < range.end; index++) {
      const segment = layer.segment(index);
      if (segment.kind === "copied") inputs.push(inputOf(segment, range));
    }
    return inputs;
  });
}
