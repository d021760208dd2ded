//! gcc and clang: `m.c:6:24: error: message`, and an excerpt. gcc counts terminal cells from 1, with tab
//! stops at every eighth. clang counts bytes.

mod excerpt;

use std::io::Result;

use self::excerpt::Excerpt;
use super::{TextReader, Tool, containing, positioned, sanitizer};
use crate::columns::{Cells, Columns};
use crate::remap::{Filter, Found, Generated, Line, Span, mentions, pattern};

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
        r"^(?<path>.+?):(?<line>\d+)(:(?<column>\d+))?: ",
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
    filter.memory.compiler = columns_shown(&file, span, &excerpt).or(filter.memory.compiler);
    let known = named.or(filter.memory.compiler);
    let columns = known.unwrap_or(CELLS);
    let Some(mut found) = filter.maps.source_of(&file, span, columns) else {
        filter.keep(line)?;
        return filter.keep_next(excerpt.len()).map(|()| true);
    };
    let drawn = excerpt.redraw(&file, span, columns, &found);
    if known.is_none() && file.locate(span, BYTES).is_none_or(|other| other.span != found.span) {
        found.span.column = None;
        let doubt =
            "gcc and clang count columns differently, so some are left out; pass --format gcc or clang";
        filter.maps.warn(doubt.into());
    }
    let mut rows =
        vec![format!("{found}: {}", mentions::in_message(&groups["message"], &file, filter.maps, columns))];
    if let Some(drawn) = drawn {
        filter.skip(excerpt.len());
        rows.extend(drawn);
        if !groups["message"].starts_with(['n', ' ']) {
            rows.extend(site_notes(&file.sites(span, columns), &found));
        }
    }
    filter.replace(line, Some(rows.join("\n"))).map(|()| true)
}

/// How the compiler counts, if a diagnostic gives it away. gcc always draws a gutter, and its caret stands in
/// the column that it names.
fn columns_shown(file: &Generated, span: Span, excerpt: &Excerpt) -> Option<Columns> {
    if excerpt.len() > 0 && !excerpt.has_gutter() {
        return Some(BYTES);
    }
    let caret =
        excerpt.caret().filter(|_| span.range(file.output(), BYTES) != span.range(file.output(), CELLS))?;
    Some(if span.column == Some(caret as u32 + 1) { CELLS } else { BYTES })
}

/// Says how the text at `found` got into the output. `sites` start with the innermost.
fn site_notes(sites: &[Found], found: &Found) -> Vec<String> {
    let note = |(site, inner): (&Found, &Found)| {
        format!(
            "{site}: note: {} from here",
            if site.path() == inner.path() { "expanded" } else { "included" }
        )
    };
    sites.iter().zip([found].into_iter().chain(sites)).map(note).collect()
}

/// `m.c: In function ‘main’:` takes the source of the diagnostic below it.
fn remap_heading(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(groups) = pattern!(r"^(?<path>.+?)(?<rest>: (In|At) .*:)$").captures(&line.text) else {
        return Ok(false);
    };
    let Some(file) = filter.maps.file_if_path(&groups["path"]) else { return Ok(false) };
    // Only gcc writes these.
    filter.memory.compiler = Some(CELLS);
    let next = filter.peek(0)?.unwrap_or_default();
    let mention =
        mentions::find(next).next().filter(|mention| next[..mention.numbers.start] == groups["path"]);
    let found = mention.and_then(|mention| file.locate(mention.span, CELLS));
    filter.replace(line, found.map(|found| found.shown_path("") + &groups["rest"])).map(|()| true)
}
