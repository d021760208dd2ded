//! ty: `m.py:2:16: error[unresolved-reference] Name used`. Columns count characters from 1.

use std::io::Result;

use super::{Tool, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Line, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["ty"],
    about: "Full, concise, and its formats for CI",
    columns: Columns::CHARS,
    text: &[positioned("[", remap_line)],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let concise = pattern!(
        r"^(?<path>.+?):(?<line>\d+):(?<column>\d+): (?<message>(error|warning|info|fatal)\[[\w:-]+\].*)$"
    );
    filter.replace_match(line, concise, Columns::CHARS, |found, _, message| format!("{found}: {message}"))
}
