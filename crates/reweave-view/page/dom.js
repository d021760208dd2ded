// The only way in which text gets into the page: as text nodes, never as markup.

export function element(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.filter((child) => child));
  return created;
}

export function byId(id) {
  return document.getElementById(id);
}

/** Makes visible what would break a line, vanish or reorder the text around it. The length stays. */
export function visible(text) {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\u25ab";
  });
}

export function excerpt(text, { start, end }) {
  const longest = 60;
  const shown = text.content.slice(start, Math.min(end, start + longest)).replace(/\r\n|\r|\n/g, "↵");
  return element("code", {}, visible(shown) + (end - start > longest ? "…" : ""));
}
