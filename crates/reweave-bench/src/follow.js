// Follows each source's own map into a bundle's with @jridgewell/remapping. Usage: follow.js MAP OUT
const fs = require("node:fs");
const path = require("node:path");
const remapping = require("@jridgewell/remapping");

const [bundle, out] = process.argv.slice(2);
const load = (source) => {
  const map = path.join(path.dirname(bundle), `${source}.map`);
  return fs.existsSync(map) ? fs.readFileSync(map, "utf8") : null;
};
fs.writeFileSync(out, remapping(fs.readFileSync(bundle, "utf8"), load).toString());
