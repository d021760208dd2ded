// What each phase did to a piece of text. Layer 0 is the whole map; the phases follow.

import { closest, inputOf, outputOf } from "./counterparts.js";
import { isSite } from "./layer.js";

/** The steps of a piece of `layers[shown]`, earliest first: `{ phase, verb, pass, text, range }`. */
export function historyOf(layers, shown, piece) {
  if (layers.length === 1) return [];
  if (piece.output && !isSite(piece.segment)) {
    const last = shown || layers.length - 1;
    return [...backwards(layers, last, piece.output), ...forwards(layers, last + 1, piece.output)];
  }
  const first = shown || 1;
  const { text } = layers[shown].sources[piece.input.source];
  return text === layers[first].sources[layers[first].input].text ? forwards(layers, first, piece.input) : [];
}

function backwards(layers, last, output) {
  const steps = [];
  for (let phase = last, range = output; phase > 0; phase--) {
    const layer = layers[phase];
    const segment = layer.segmentAt(range.start);
    steps.unshift(stepOf(layers, phase, segment, range));
    if (!segment.input) break;
    range = inputOf(segment, range);
    if (phase > 1 && range.source === layer.input) continue;
    return [{ phase: 0, verb: "written", text: layer.sources[range.source].text, range }, ...steps];
  }
  return steps;
}

function forwards(layers, first, input) {
  const steps = [];
  for (let phase = first, range = input; phase < layers.length; phase++) {
    const layer = layers[phase];
    const start = { source: layer.input, start: range.start, end: range.start + 1 };
    const segment = closest(layer, layer.fatesOf(layer.input, start));
    if (!segment?.output) {
      const verb = layer.lookOf(segment).replace("unmapped", "not mapped");
      steps.push({ phase, verb, isGone: true, pass: segment?.pass, text: layer.sources[layer.input].text, range });
      break;
    }
    range = outputOf(segment, range);
    steps.push(stepOf(layers, phase, segment, range));
  }
  return steps;
}

function stepOf(layers, phase, segment, range) {
  const layer = layers[phase];
  const step = { phase, text: layer.output.text, range };
  if (segment.kind !== "copied") return { ...step, verb: segment.input ? "rewritten" : "added", pass: segment.pass };
  const [site] = layer.chainOf(segment);
  if (site) return { ...step, verb: site.kind, pass: layer.editAround(site.input, ["replace", "overwrite"])?.pass };
  const input = inputOf(segment, range);
  const mover = layer.editAround(input, ["hoist"]);
  if (mover) return { ...step, verb: "hoisted", pass: mover.pass };
  const quoter = layer.editAround(input, ["replace", "overwrite"]);
  if (layer.isMoved(segment)) return { ...step, verb: "moved", pass: quoter?.pass };
  return { ...step, verb: quoter ? "quoted" : "kept", pass: quoter?.pass };
}
