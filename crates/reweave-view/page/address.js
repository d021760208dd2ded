// What is on show, as the part of the page's address after `#`.

export function addressOf(viewer) {
  const { shown, layer, source, pass, selected, kept } = viewer;
  const address = new URLSearchParams();
  if (viewer.outputIndex > 0) address.set("to", viewer.outputIndex);
  if (shown > 0) address.set("phase", shown);
  if (pass !== "") address.set("pass", pass);
  // Selected output leads to its own file, and selected source text is in the first unless this says otherwise.
  const implied = selected?.source === null ? kept?.input?.source : selected ? 0 : undefined;
  if (source !== (implied ?? layer.input)) address.set("file", source);
  const side = selected?.source === null ? "output" : "source";
  if (selected) address.set(side, viewer.textOf(selected).position(selected.offset));
  return `#${String(address).replaceAll("%3A", ":")}`;
}

/** Which of a run's outputs an address names. */
export function outputAt(hash, outputs) {
  const index = Number(new URLSearchParams(hash.slice(1)).get("to"));
  return index in outputs ? index : 0;
}

/** The view that an address names. What does not exist in this page is left at its default. */
export function viewAt(hash, layers, passes) {
  const address = new URLSearchParams(hash.slice(1));
  const numberIn = (key, list) =>
    address.has(key) && Number(address.get(key)) in list ? Number(address.get(key)) : null;
  const shown = numberIn("phase", layers) ?? 0;
  const { sources, output, input } = layers[shown];
  const file = numberIn("file", sources) ?? (address.has("source") ? 0 : input);
  const [source, { text }] = address.has("source") ? [file, sources[file]] : [null, output];
  const offset = text.offsetOf(address.get("source") ?? address.get("output") ?? "");
  const pass = passes.find((name) => name === address.get("pass")) ?? "";
  return { shown, file, pass, place: offset === null ? null : { source, offset } };
}
