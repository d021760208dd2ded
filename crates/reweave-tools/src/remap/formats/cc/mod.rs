//! gcc and clang: `m.c:6:24: error: message`, and an excerpt. gcc counts terminal cells from 1, with tab
//! stops at every eighth. clang counts bytes.

mod excerpt;

use std::io::Result;

use self::excerpt::Excerpt;
use super::{TextReader, Tool, containing, positioned, sanitizer};
use crate::columns::{Cells, Columns};
use crate::remap::{Filter, Found, Generated, Line, Maps, Span, mentions, pattern};

const CELLS: Columns = Columns::cells(Cells::Terminal);
const BYTES: Columns = Columns::BYTES.with_mark(true);

const TEXT: &[TextReader] = &[
    sanitizer::RUNTIME_ERROR,
    positioned(": ", remap_diagnostic),
    positioned("inlined from ", |filter, line| filter.replace_mentions(line, CELLS)),
    containing(": In ", remap_heading),
    containing(": At ", remap_heading),
];

pub(super) const GCC: Tool = Tool {
    names: &["gcc", "g++"],
    about: "Errors with their excerpts",
    columns: CELLS,
    text: TEXT,
    json: &[],
};
pub(super) const CLANG: Tool = Tool { names: &["clang", "clang++"], columns: BYTES, ..GCC };

fn remap_diagnostic(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let diagnostic = pattern!(concat!(
        r"^(?<path>.+?):(?<line>\d+):(?<column>\d+): ",
        r"(?<message>((fatal )?error|warning|note|remark): .*|  (required|in) .*)$"
    ));
    let Some(groups) = diagnostic.captures(&line.text) else { return Ok(false) };
    let named = filter.maps.format().map(|format| format.0.columns);
    // Many other tools have taken over this shape.
    if named.is_none()
        && !pattern!(r"(?i)\.([ch](c|h|pp|xx|\+\+)?|mm?|ii?|inc|inl|cu)$").is_match(&groups["path"])
    {
        return Ok(false);
    }
    let Some((file, span)) = filter.maps.file(&groups["path"]).zip(Span::captured(&groups)) else {
        return filter.keep(line).map(|()| true);
    };
    let excerpt = Excerpt::peek(filter, &file, span.line)?;
    let columns = named.unwrap_or(if excerpt.may_count_cells(span) { CELLS } else { BYTES });
    let Some(mut found) = filter.maps.source_of(&file, span, columns) else {
        filter.keep(line)?;
        return filter.keep_next(excerpt.len()).map(|()| true);
    };
    let drawn = excerpt.redraw(&file, span, columns, &found);
    if named.is_none() && columns == CELLS {
        drop_doubtful_column(&mut found, &file, span, &excerpt, filter.maps);
    }
    let message = mentions::in_message(&groups["message"], &file, filter.maps, columns);
    let rows = drawn.iter().flatten().map(|row| format!("\n{row}")).collect::<String>();
    filter.replace(line, Some(format!("{found}: {message}{rows}")))?;
    if drawn.is_some() {
        filter.skip(excerpt.len())
    } else {
        filter.keep_next(excerpt.len())?
    }
    Ok(true)
}

/// Leaves the column out if clang could have written the line too, and would mean another.
fn drop_doubtful_column(
    found: &mut Found,
    file: &Generated,
    span: Span,
    excerpt: &Excerpt,
    maps: &mut Maps<'_>,
) {
    let is_same_place = span.range(file.output(), BYTES) == span.range(file.output(), CELLS);
    let may_be_clang = is_same_place || excerpt.len() == 0;
    if may_be_clang && file.locate(span, BYTES).is_none_or(|other| other.span != found.span) {
        found.span.column = None;
        maps.warn(
            "gcc and clang count columns differently, so some are left out; pass --format gcc or clang"
                .into(),
        );
    }
}

/// `m.c: In function ‘main’:` takes the source of the diagnostic below it.
fn remap_heading(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(groups) = pattern!(r"^(?<path>.+?)(?<rest>: (In|At) .*:)$").captures(&line.text) else {
        return Ok(false);
    };
    let Some(file) = filter.maps.file_if_path(&groups["path"]) else { return Ok(false) };
    let next = filter.peek(0)?.unwrap_or_default();
    let mention =
        mentions::find(next).next().filter(|mention| next[..mention.numbers.start] == groups["path"]);
    let found = mention.and_then(|mention| file.locate(mention.span, CELLS));
    filter.replace(line, found.map(|found| found.shown_path("") + &groups["rest"])).map(|()| true)
}
