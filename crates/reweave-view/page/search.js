// The search box. It looks in the output, and in the source that was on show when the search began.

import { byId } from "./dom.js";

const MOST_MATCHES = 100_000;

function matchesIn(text, { start, end }, most = Number.POSITIVE_INFINITY) {
  const [query, found] = [byId("search").value, []];
  if (query === "") return found;
  const first = Math.max(0, start - query.length);
  const searched = text.content.slice(first, end + query.length);
  for (
    let at = searched.indexOf(query);
    at >= 0 && found.length < most;
    at = searched.indexOf(query, at + query.length)
  ) {
    found.push({ start: first + at, end: first + at + query.length });
  }
  return found;
}

export function wireSearch(viewer) {
  // A match in the output may bring another source on show, which must not change what is searched.
  let [scope, matches] = [null, []];
  const find = () => {
    const sides = scope.startsInOutput ? [null, scope.file] : [scope.file, null];
    matches = sides.flatMap((source) => {
      const text = viewer.textOf({ source });
      return matchesIn(text, { start: 0, end: text.length }, MOST_MATCHES).map(({ start }) => ({
        source,
        offset: start,
      }));
    });
    for (const pane of [viewer.left, viewer.right]) {
      pane.highlight("match", (range) => matchesIn(viewer.textOf({ source: viewer.sourceOf(pane) }), range));
    }
  };
  const current = () =>
    matches.findIndex(({ source, offset }) => source === viewer.selected?.source && offset === viewer.selected.offset);
  const count = () => {
    const total = `${matches.length}${matches.length >= MOST_MATCHES ? "+" : ""}`;
    const position = current() < 0 ? `${total} found` : `${current() + 1}/${total}`;
    byId("matches").value = byId("search").value && (matches.length === 0 ? "none" : position);
  };
  const begin = () => {
    scope = { layer: viewer.layer, file: viewer.source, startsInOutput: viewer.selected?.source === null };
    find();
  };
  const goTo = (index) => {
    if (matches.length > 0) viewer.select(matches.at(index % matches.length), { gesture: "search" });
    else if (viewer.source !== scope.file) viewer.chooseFile(scope.file, "search");
    count();
  };

  viewer.onChange = (gesture) => {
    const isElsewhere = scope?.layer !== viewer.layer || (gesture !== "search" && scope.file !== viewer.source);
    if (isElsewhere || byId("search").value === "") begin();
    count();
  };
  byId("search").oninput = () => {
    find();
    goTo(0);
  };
  byId("search").onkeydown = (event) => {
    if (event.key === "Enter") goTo(event.shiftKey ? Math.max(0, current()) - 1 : current() + 1);
    if (event.key !== "Escape") return;
    event.preventDefault();
    viewer.focus();
  };
}
