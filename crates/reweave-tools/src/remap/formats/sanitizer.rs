//! AddressSanitizer and its kin: `    #0 0x55d0 in main /abs/m.c:4:20`. Columns count bytes from 1.

use std::io::Result;

use super::{TextReader, Tool, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Line, pattern};

/// It is also a compiler's, since `m.c:4:20: runtime error` looks like its own errors.
pub(super) const RUNTIME_ERROR: TextReader = positioned(": runtime error: ", remap_line);

pub(super) const TOOL: Tool = Tool {
    names: &["sanitizer", "asan", "ubsan"],
    about: "The reports of AddressSanitizer and its kin",
    columns: Columns::BYTES,
    text: &[RUNTIME_ERROR, positioned("Sanitizer: ", remap_line), positioned("#", remap_frame)],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    filter.replace_mentions(line, Columns::BYTES)
}

fn remap_frame(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    Ok(pattern!(r"^\s*#\d+ ").is_match(&line.text) && remap_line(filter, line)?)
}
