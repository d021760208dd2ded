// The keyboard. Keys work wherever the focus is, unless the control there has its own use for them.

import { byId } from "./dom.js";
import { nextStop } from "./stops.js";
import { switchTheme } from "./theme.js";

const MOVES = {
  ArrowLeft: (_, text, offset) => text.tokenAt(Math.max(0, offset - 1), { start: 0, end: text.length }).start,
  ArrowRight: (_, text, offset) => text.tokenAt(offset, { start: 0, end: text.length }).end,
  ArrowUp: (pane, _, offset) => pane.offsetBelow(offset, -1),
  ArrowDown: (pane, _, offset) => pane.offsetBelow(offset, 1),
  PageUp: (pane, _, offset) => pane.offsetBelow(offset, -pane.rowsInView),
  PageDown: (pane, _, offset) => pane.offsetBelow(offset, pane.rowsInView),
  Home: () => 0,
  End: (_, text) => text.length,
};

function move(viewer, { key, target }) {
  const focused = [viewer.left, viewer.right].find(({ scroller }) => scroller === target);
  const pane = focused ?? viewer.paneOf(viewer.selected);
  const source = viewer.sourceOf(pane);
  const text = viewer.textOf({ source });
  if (text.length === 0) return;
  const own = viewer.selected?.source === source ? viewer.selected.offset : null;
  const from = own ?? (source === null ? viewer.kept?.output : viewer.kept?.input)?.start ?? null;
  const offset = from === null && key !== "End" ? 0 : MOVES[key](pane, text, from);
  viewer.select({ source, offset: Math.max(0, Math.min(text.length - 1, offset)) }, { gesture: "arrows" });
}

export function wireKeys(viewer) {
  const stepPhase = (step) => viewer.showLayer((viewer.shown + step + viewer.layers.length) % viewer.layers.length);
  const stepStop = (step) => viewer.select(nextStop(viewer, step) ?? viewer.selected);
  const shortcuts = {
    "/": () => byId("search").select(),
    "[": () => stepPhase(-1),
    "]": () => stepPhase(1),
    n: () => stepStop(1),
    p: () => stepStop(-1),
    ".": () => viewer.stepCounterpart(1),
    ",": () => viewer.stepCounterpart(-1),
    t: switchTheme,
    Escape: () => viewer.select(null),
  };
  const actionFor = (event) => {
    const { key, target } = event;
    if (target.matches("input") || event.metaKey || (event.ctrlKey && !event.altKey)) return null;
    if (Object.hasOwn(shortcuts, key)) return shortcuts[key];
    if (target.matches("select") || event.altKey || event.shiftKey) return null;
    if (key === "Enter") return target.matches("button") ? null : () => viewer.crossOver();
    return Object.hasOwn(MOVES, key) ? () => move(viewer, event) : null;
  };
  addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
