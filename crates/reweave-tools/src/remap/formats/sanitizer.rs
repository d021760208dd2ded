//! AddressSanitizer and its kin: `    #0 0x55d0 in main /abs/m.c:4:20`. Columns count bytes from 1.

use std::io::Result;

use super::{TextReader, Tool, containing, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Line, Span, mentions, pattern};

/// It is also a compiler's, since `m.c:4:20: runtime error` looks like its own errors.
pub(super) const RUNTIME_ERROR: TextReader = positioned(": runtime error: ", remap_line);

pub(super) const TOOL: Tool = Tool {
    names: &["sanitizer", "asan", "ubsan"],
    about: "The reports of AddressSanitizer and its kin",
    columns: Columns::BYTES,
    text: &[
        RUNTIME_ERROR,
        positioned("Sanitizer: ", remap_line),
        positioned("#", remap_frame),
        containing("' (line ", remap_variable),
    ],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    filter.replace_mentions(line, Columns::BYTES)
}

fn remap_frame(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    if !pattern!(r"^\s*#\d+ ").is_match(&line.text) {
        return Ok(false);
    }
    filter.memory.frame = mentions::first_file(&line.text, filter.maps);
    remap_line(filter, line)
}

/// `    [32, 36) 'x' (line 7)` is a variable of the frame above it.
fn remap_variable(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let variable = pattern!(r"^(?<head> +\[\d+, \d+\) '.*' \(line )(?<line>\d+)(?<tail>\).*)$");
    let Some((groups, file)) = variable.captures(&line.text).zip(filter.memory.frame.clone()) else {
        return Ok(false);
    };
    let found = Span::captured(&groups).and_then(|span| filter.maps.source_of(&file, span, Columns::BYTES));
    let moved = found.map(|found| format!("{}{}{}", &groups["head"], found.span, &groups["tail"]));
    filter.replace(line, moved).map(|()| true)
}
