//! Go: `./m.go:3:19: undefined: x`, and `\t/abs/m.go:8 +0x1d` in a panic. Columns count bytes from 1.

use std::io::Result;

use regex_lite::Captures;

use super::{Tool, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Found, Line, pattern};

const COLUMNS: Columns = Columns::BYTES.with_mark(true);

pub(super) const TOOL: Tool = Tool {
    names: &["go"],
    about: "Compiler errors, vet and panics",
    columns: COLUMNS,
    text: &[positioned(".go:", remap_line)],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let error = pattern!(r"^(?<path>\S+\.go):(?<line>\d+):(?<column>\d+): (?<message>.*)$");
    let spell = |found: &Found, _: &Captures<'_>, message: &str| {
        format!("{found}: {message}{}", found.chain_rows("\t"))
    };
    Ok(filter.replace_match(line, error, COLUMNS, spell)? || filter.replace_mentions(line, COLUMNS)?)
}
