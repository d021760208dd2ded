// The places that `n` and `p` visit: generated text, and for one pass also what it deleted.

import { closest, outputOf } from "./counterparts.js";
import { partitionPoint } from "./text.js";

let listed = {};

/** The stop after (1) or before (-1) the selection, going round at the ends. */
export function nextStop({ layer, pass, selected, kept }, direction) {
  if (listed.layer !== layer || listed.pass !== pass) listed = { layer, pass, stops: stopsOf(layer, pass) };
  const { stops } = listed;
  const here = kept?.output?.start ?? (selected ? outputNear(layer, selected) : -1);
  const own = stops.findIndex(({ place }) => place.source === selected?.source && place.offset === selected.offset);
  const countBefore = (at) => partitionPoint(stops.length, (index) => stops[index].at < at);
  const next = own >= 0 ? own + direction : direction > 0 ? countBefore(here + 1) : countBefore(here) - 1;
  return stops.at(next % stops.length)?.place;
}

/** In the order of the output. An edit of the chosen pass is one stop, in however many pieces it wrote. */
function stopsOf(layer, pass) {
  const [stops, anchors] = [[], new Set()];
  for (let index = 0; index < layer.count; index++) {
    const { kind, pass: writer, input, output } = layer.segment(index);
    if (kind === "copied" || (pass !== "" && writer !== pass)) continue;
    const anchor = pass !== "" && input && `${input.source} ${input.start} ${input.end}`;
    if (!anchors.has(anchor)) stops.push({ at: output.start, place: { source: null, offset: output.start } });
    if (anchor) anchors.add(anchor);
  }
  const deleted = layer.deletions.filter((deletion) => deletion.pass === pass);
  for (const { input } of deleted.sort((a, b) => a.input.start - b.input.start)) {
    const place = { source: input.source, offset: input.start };
    stops.push({ at: outputNear(layer, place), place });
  }
  return stops.sort((a, b) => a.at - b.at);
}

/** Where deleted text would be in the output: after what is left of the text before it. */
function outputNear(layer, { source, offset }) {
  const end = Math.min(offset, layer.gapAt(source, offset).start);
  const before = { start: end - 1, end };
  const segment = closest(layer, layer.segmentsFrom(source, before));
  return segment ? outputOf(segment, before).end : 0;
}
