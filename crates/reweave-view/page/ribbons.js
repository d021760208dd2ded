// The bands between the panes that tie a piece to its counterparts.

const MOST_RIBBONS = 40;

/** `left` and each of `rights` are a top and a bottom in the window. */
export function drawRibbons(svg, left, rights) {
  const { top, width } = svg.getBoundingClientRect();
  const distinct = new Map(left ? rights.map((right) => [String(right), right]) : []);
  const ribbons = [...distinct.values()].slice(0, MOST_RIBBONS).map((right) => {
    const [a, b, c, d] = [...left, ...right].map((y) => y - top);
    const path = document.createElementNS(svg.namespaceURI, "path");
    const [start, middle, end] = [-1, width / 2, width + 1];
    path.setAttribute(
      "d",
      `M${start} ${a}C${middle} ${a} ${middle} ${c} ${end} ${c}V${d}C${middle} ${d} ${middle} ${b} ${start} ${b}Z`,
    );
    return path;
  });
  svg.replaceChildren(...ribbons);
}
