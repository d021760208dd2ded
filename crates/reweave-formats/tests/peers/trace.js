// Prints what @jridgewell/trace-mapping and Node's own reader make of a map, one list of numbers a line.
// Usage: trace.js segments MAP | lookups MAP QUERIES | node MAP QUERIES | remap LATER EARLIER
const fs = require("node:fs");
const { SourceMap } = require("node:module");
const { TraceMap, decodedMappings, traceSegment } = require("@jridgewell/trace-mapping");
const remapping = require("@jridgewell/remapping");

const [command, ...paths] = process.argv.slice(2);
const [first, second] = paths.map((path) => JSON.parse(fs.readFileSync(path, "utf8")));

const commands = {
  segments: () =>
    decodedMappings(new TraceMap(first)).flatMap((row, line) => row.map((segment) => [line, ...segment].join(" "))),
  lookups: () => {
    const map = new TraceMap(first);
    return second.map(([line, column]) => traceSegment(map, line, column).slice(1).join(" "));
  },
  node: () => {
    const map = new SourceMap(first);
    return second.map(([line, column]) => {
      const entry = map.findEntry(line, column);
      const source = first.sources.indexOf(entry.originalSource);
      return source < 0 ? "" : [source, entry.originalLine, entry.originalColumn].join(" ");
    });
  },
  remap: () => [remapping([first, second], () => null).toString()],
};
process.stdout.write(commands[command]().join("\n") + "\n");
