//! A WebAssembly frame in any engine: `https://shop.example/m.wasm:wasm-function[3]:0x1a2`. The last number is an
//! offset in the module, which its map takes for a column of line 1.

use std::io::Result;

use regex_lite::Captures;

use crate::columns::Columns;
use crate::remap::{Filter, Line, Span, mentions, pattern};

pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let frame = pattern!(r"(?<sign>[ (@])(?<path>[^\s(]+?):wasm-function\[\d+\]:0x(?<offset>[0-9a-f]+)");
    // A log that joins lines has frames of JavaScript beside these.
    let text = mentions::remap(&line.text, filter.maps, Some(Columns::UTF16));
    let moved = frame.replace_all(text.as_deref().unwrap_or(&line.text), |groups: &Captures<'_>| {
        let column = u32::from_str_radix(&groups["offset"], 16).ok().and_then(|offset| offset.checked_add(1));
        let found = column.zip(filter.maps.file(&groups["path"])).and_then(|(column, file)| {
            filter.maps.source_of(&file, Span { line: 1, column: Some(column), end: None }, Columns::UTF16)
        });
        found.map_or_else(|| groups[0].to_owned(), |found| format!("{}{found}", &groups["sign"]))
    });
    filter.replace(line, (moved != line.text).then(|| moved.into_owned())).map(|()| true)
}
