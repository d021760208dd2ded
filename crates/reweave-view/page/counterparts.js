// What belongs to a place in either pane: the piece there, and its counterparts on the other side.

import { isSite } from "./layer.js";

const lengthOf = ({ start, end }) => end - start;
const holds = (outer, inner) => outer.start <= inner.start && inner.end <= outer.end;

/** A copy keeps its offsets, unless one of its texts is not at hand and so counts in other units. */
const isExact = (segment) => segment.kind === "copied" && lengthOf(segment.input) === lengthOf(segment.output);

function carry(range, from, to) {
  const shift = to.start - from.start;
  return { ...to, start: Math.max(range.start, from.start) + shift, end: Math.min(range.end, from.end) + shift };
}

/** The part of a segment's input that a range of its output comes from. */
export function inputOf(segment, output) {
  return isExact(segment) ? carry(output, segment.output, segment.input) : segment.input;
}

/** The part of a segment's output that a range of its input went to. */
export function outputOf(segment, input) {
  return isExact(segment) ? carry(input, segment.input, segment.output) : segment.output;
}

/** Of segments that hold one source offset: the first copy, or else the narrowest site or anchor's writer. */
export function closest(layer, segments) {
  const touchesQuote = ({ index, input }) =>
    [index - 1, index + 1].some((at) => {
      const beside = at >= 0 && at < layer.count && layer.segment(at);
      return beside?.kind === "copied" && beside.input.source === input.source && holds(input, beside.input);
    });
  const rank = (segment) => (segment.kind === "copied" ? 0 : lengthOf(segment.input));
  const least = segments.reduce((low, segment) => Math.min(low, rank(segment)), Number.POSITIVE_INFINITY);
  const tied = segments.filter((segment) => rank(segment) === least);
  if (tied.some(isSite)) return { ...tied.find(isSite), pass: tied.find(({ pass }) => pass)?.pass };
  // Of several passes with one anchor, the one that rewrote it is next to the operands that it quotes.
  return (least > 0 && tied.length > 1 && tied.find(touchesQuote)) || (tied[0] ?? null);
}

/**
 * The piece at a place. `input` and `outputs` light up, `output` is the one that the details are about,
 * and `near` is the rest of what its input became. Each of the outputs has its `segment`.
 */
export function pieceAt(layer, { source, offset }) {
  if (source === null) {
    const segment = layer.segmentAt(offset);
    if (!segment) return null;
    const output = segment.kind === "copied" ? layer.output.text.tokenAt(offset, segment.output) : segment.output;
    return pieceOf(layer, segment, segment.input && inputOf(segment, output), output);
  }
  const segment = closest(layer, layer.fatesOf(source, { start: offset, end: offset + 1 }));
  if (isSite(segment)) return pieceOfSite(layer, segment);
  if (!segment?.output)
    return { segment, input: segment?.input ?? lostAt(layer, source, offset), outputs: [], near: [] };
  const input = isExact(segment)
    ? { source, ...layer.sources[source].text.tokenAt(offset, segment.input) }
    : segment.input;
  return pieceOf(layer, segment, input, outputOf(segment, input));
}

/** The same piece, with its details about another of its outputs. */
export function turnedTo(piece, output) {
  return { ...piece, output, segment: output.segment };
}

/** The stretch around a source offset that nothing comes from and that is no site. */
function lostAt(layer, source, offset) {
  const gap = layer.gapAt(source, offset);
  for (const { input } of layer.sitesIn(source, gap)) {
    if (input.end <= offset) gap.start = Math.max(gap.start, input.end);
    else gap.end = Math.min(gap.end, input.start);
  }
  return gap;
}

/** A call or a directive goes to all that it brought in. What a pass wrote around that is near it. */
function pieceOfSite(layer, site) {
  const { input } = site;
  const outputs = layer.outputsOf(site).map((output) => ({ ...output, segment: site }));
  const around = layer.segmentsFrom(input.source, input).filter((other) => holds(input, other.input));
  return { segment: site, input, output: outputs[0], outputs, near: around.map(({ output }) => output) };
}

function pieceOf(layer, segment, input, output) {
  const piece = { segment, input, output, outputs: [{ ...output, segment }], near: [] };
  if (!input) return piece;
  const inside = layer
    .segmentsFrom(input.source, input)
    .filter((other) => other.kind === "copied" || holds(input, other.input));
  // A word goes to its copies and to what stands for it. The operands of a construct are only near it.
  const standsForAll = (other) =>
    segment.kind === "copied" || (other.kind !== "copied" && lengthOf(other.input) === lengthOf(input));
  const outputs = (segments) => segments.map((other) => ({ ...outputOf(other, input), segment: other }));
  piece.outputs = outputs(inside.filter(standsForAll));
  piece.near = outputs(inside.filter((other) => !standsForAll(other)));
  return piece;
}
