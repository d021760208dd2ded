// The panel that answers "why is this text here?".

import { element, excerpt, visible } from "./dom.js";
import { historyOf } from "./history.js";
import { indexAt } from "./text.js";

/** A longer list is shown a page at a time, as it is drawn anew whenever the pointer moves. */
const PLACES_A_PAGE = 500;

const MEANINGS = {
  copied: "the very same text",
  moved: "the very same text, out of its place",
  derived: "written to stand for the source",
  synthetic: "stands for nothing in the source",
  deleted: "nothing in the output comes from it",
  expanded: "text from elsewhere stands in for it",
  included: "the file that it names stands in for it",
  unmapped: "the map does not say what belongs to this text",
};

/** The columns of the panel. `viewer` gives the layers, and is told when a link is followed. */
export function describe(viewer, piece) {
  if (!piece) {
    return [
      element(
        "div",
        { className: "hint" },
        "Point at any text to see where it came from, or where it went. Click to keep it.",
      ),
    ];
  }
  const steps = historyOf(viewer.layers, viewer.shown, piece);
  const stack = viewer.shown === 0 && piece.input && piece.output ? stackAt(viewer.stacks, piece.output.start) : [];
  return [
    column("origin", "Origin", facts(viewer, piece)),
    steps.length > 0 && column("history", "History", element("ol", {}, ...steps.map((step) => stepItem(viewer, step)))),
    stack.length > 0 &&
      column("frames", "Frames", element("ol", {}, ...stack.flatMap((frame) => frameItems(viewer, frame)))),
  ].filter(Boolean);
}

function column(id, title, content) {
  return element("div", { id }, element("h3", {}, title), content);
}

function note(text) {
  return element("span", { className: "note" }, text);
}

function link(text, follow) {
  return element("button", { type: "button", onclick: follow }, visible(text));
}

function placeLink(viewer, { source = null, start, end }, follow = () => viewer.select({ source, offset: start })) {
  const { name, text } = source === null ? viewer.layer.output : viewer.layer.sources[source];
  const extent = end === undefined ? text.position(start) : `${text.position(start)}–${text.position(end)}`;
  return link(source === null ? extent : `${name}:${extent}`, follow);
}

/** The page of a piece's outputs that holds the current one, and links to the pages beside it. */
function outputLinks(viewer, piece) {
  const { outputs, output } = piece;
  const current = outputs.findIndex(({ start }) => start === output.start);
  const first = Math.max(0, current - (current % PLACES_A_PAGE));
  const end = first + PLACES_A_PAGE;
  const goTo = (index) => () => viewer.selectCounterpart(piece, outputs[index]);
  const places = outputs.slice(first, end).map((range, at) => {
    const ariaCurrent = String(outputs.length > 1 && first + at === current);
    return Object.assign(placeLink(viewer, range, goTo(first + at)), { ariaCurrent });
  });
  return [first > 0 && link("previous page", goTo(first - 1)), ...places, outputs[end] && link("next page", goTo(end))]
    .filter(Boolean)
    .flatMap((button, index) => [index > 0 && ", ", button]);
}

function facts(viewer, piece) {
  const { segment, input, outputs } = piece;
  const look = viewer.layer.lookOf(segment);
  const badge = element("span", { className: `badge ${look}` }, look === "unmapped" ? "not mapped" : look);
  const siteRow = ({ kind, input: site }) => [
    `${kind} from`,
    [placeLink(viewer, site), " ", excerpt(viewer.layer.sources[site.source].text, site)],
  ];
  const inputLink = () =>
    placeLink(viewer, input, () => viewer.select({ source: input.source, offset: input.start }, { piece }));
  const rows = [
    ["kind", [badge, note(` ${MEANINGS[look]}${segment?.inferred ? ", inferred by a diff" : ""}`)]],
    segment?.pass && ["pass", [element("strong", {}, visible(segment.pass))]],
    input && ["source", [inputLink(), " ", excerpt(viewer.layer.sources[input.source].text, input)]],
    segment?.name && ["name", [element("code", {}, visible(segment.name))]],
    ...viewer.layer.chainOf(segment).map(siteRow),
    outputs.length > 0 && [outputs.length > 1 ? `${outputs.length} outputs` : "output", outputLinks(viewer, piece)],
  ];
  const cells = rows
    .filter(Boolean)
    .flatMap(([term, content]) => [element("dt", {}, term), element("dd", {}, ...content)]);
  return element("dl", {}, ...cells);
}

function stepItem(viewer, { phase, verb, isGone, pass, text, range }) {
  const side = isGone ? viewer.layers[phase].input : null;
  const follow = () => viewer.showLayer(phase, { source: side, offset: range.start });
  const where = phase === 0 ? note("source") : link(viewer.layers[phase].name, follow);
  const who = pass && element("strong", {}, visible(pass));
  return element("li", {}, where, ` ${verb}`, who && " by ", who, " ", excerpt(text, range));
}

function stackAt({ distinct, starts, indices }, offset) {
  return distinct[indices[indexAt(starts, offset)]] ?? [];
}

function frameItems(viewer, { name, inlined, hidden, call, variables }) {
  const title = [
    element("strong", {}, visible(name ?? "top level")),
    inlined && note(" inlined"),
    hidden && note(" hidden"),
    call && " at ",
    call && placeLink(viewer, { source: call[0], start: call[1] }),
  ];
  const binding = ([variable, expression]) => [
    element("code", {}, visible(variable === expression ? variable : `${variable} → ${expression ?? "unavailable"}`)),
    " ",
  ];
  return [element("li", {}, ...title), variables.length > 0 && element("li", {}, ...variables.flatMap(binding))];
}
