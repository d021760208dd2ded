// What belongs to a place in either pane: the piece there, and its counterparts on the other side.

const lengthOf = ({ start, end }) => end - start;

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

/** Of segments that hold one source offset, the first copy, or else the one with the narrowest anchor. */
export function closest(segments) {
  const rank = (segment) => (segment.kind === "copied" ? 0 : lengthOf(segment.input));
  return segments.reduce((best, segment) => (best && rank(best) <= rank(segment) ? best : segment), null);
}

/**
 * The piece at a place. `input` and `outputs` light up, `output` is the one that the details are about,
 * and `near` is the rest of what its input became.
 */
export function pieceAt(layer, { source, offset }) {
  if (source === null) {
    const segment = layer.segmentAt(offset);
    if (!segment) return null;
    const output = segment.kind === "copied" ? layer.output.text.tokenAt(offset, segment.output) : segment.output;
    return pieceOf(layer, segment, segment.input && inputOf(segment, output), output);
  }
  const segment = closest(layer.segmentsFrom(source, { start: offset, end: offset + 1 }));
  if (!segment) return { kind: "deleted", input: layer.gapAt(source, offset), outputs: [], near: [] };
  const input = isExact(segment)
    ? { source, ...layer.sources[source].text.tokenAt(offset, segment.input) }
    : segment.input;
  return pieceOf(layer, segment, input, outputOf(segment, input));
}

function pieceOf(layer, segment, input, output) {
  const piece = { kind: segment.kind, segment, input, output, outputs: [output], near: [] };
  if (!input) return piece;
  const related = layer.segmentsFrom(input.source, input);
  const isInside = (other) =>
    other.kind === "copied" || (input.start <= other.input.start && other.input.end <= input.end);
  const isTwin = (other) =>
    other.kind === segment.kind && (other.kind === "copied" || lengthOf(other.input) === lengthOf(input));
  const inside = related.filter(isInside);
  piece.outputs = inside.filter(isTwin).map((other) => outputOf(other, input));
  piece.near = inside.filter((other) => !isTwin(other)).map((other) => outputOf(other, input));
  return piece;
}
