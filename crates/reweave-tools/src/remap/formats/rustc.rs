//! Rust. The compiler counts characters, a panic's message counts cells, and a backtrace counts bytes.

use std::io::Result;

use super::{Tool, positioned};
use crate::columns::{Cells, Columns};
use crate::remap::{Filter, Line, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["rustc", "rust", "cargo"],
    about: "Compiler errors, full or short, and panics with their backtraces",
    columns: Columns::CHARS,
    text: &[positioned(".rs:", remap_line)],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let columns = match line.text.trim_start() {
        text if text.contains(" panicked at ") => Columns::cells(Cells::Snippet),
        text if text.starts_with("at ") => Columns::BYTES,
        text if pattern!(r"\.rs:\d+:\d+: (error|warning)\b").is_match(text) => Columns::CHARS,
        _ => return Ok(false),
    };
    filter.replace_mentions(line, columns)
}
