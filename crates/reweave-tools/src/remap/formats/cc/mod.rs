//! gcc and clang: `m.c:6:24: error: message`, and an excerpt. gcc counts terminal cells from 1, with tab
//! stops at every eighth. clang counts bytes.

mod excerpt;
mod includes;

use std::io::Result;

use regex_lite::Regex;
use reweave::SiteKind;

use self::excerpt::Excerpt;
use super::{TextReader, Tool, containing, positioned, sanitizer};
use crate::columns::{Cells, Columns};
use crate::remap::{Filter, Found, Generated, Line, Span, mentions, pattern};

const CELLS: Columns = Columns::cells(Cells::Terminal);
const BYTES: Columns = Columns::BYTES.with_mark(true);

const TEXT: &[TextReader] = &[
    sanitizer::RUNTIME_ERROR,
    positioned("In file included from ", includes::remap),
    positioned(": ", remap_diagnostic),
    positioned("inlined from ", |filter, line| filter.replace_mentions(line, CELLS)),
    containing("fix-it:\"", warn_of_fix),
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

fn diagnostic() -> &'static Regex {
    pattern!(concat!(
        r"^(?<path>.+?):(?<line>\d+)(:(?<column>\d+))?: ",
        r"(?<message>((fatal )?error|warning|note|remark): .*|  (required|in) .*)$"
    ))
}

fn heading() -> &'static Regex {
    pattern!(r"^(?<path>.+?)(?<rest>: (In|At) .*:)$")
}

/// How the compiler counts, if the user or an earlier line has said which it is.
fn known_columns(filter: &Filter<'_, '_>) -> Option<Columns> {
    filter.maps.format().map(|format| format.0.columns).or(filter.memory.compiler)
}

fn remap_diagnostic(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(groups) = diagnostic().captures(&line.text) else { return Ok(false) };
    // Many other tools have taken over this shape.
    if filter.maps.format().is_none()
        && !pattern!(r"(?i)\.([ch](c|h|pp|xx|\+\+)?|mm?|ii?|inc|inl|cu)$").is_match(&groups["path"])
    {
        return Ok(false);
    }
    let Some((file, span)) = filter.maps.file(&groups["path"]).zip(Span::captured(&groups)) else {
        filter.memory.includes.clear();
        return filter.keep(line).map(|()| true);
    };
    let excerpt = Excerpt::peek(filter, &file, span.line)?;
    filter.memory.compiler = columns_shown(&file, span, &excerpt).or(filter.memory.compiler);
    let known = known_columns(filter);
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
    let message = mentions::in_message(&groups["message"], &file, filter.maps, columns);
    let mut included_from = includes::rows(&found, filter);
    let mut rows = Vec::new();
    // The includes stand before the first place in the file that they lead to.
    let included_file = found.sites(SiteKind::Expanded).last().unwrap_or(&found).path();
    let mut add = |place: &Found, message: &str, drawn: Option<Vec<String>>| {
        if place.path() == included_file {
            rows.append(&mut included_from);
        }
        rows.push(format!("{place}: {message}"));
        rows.extend(drawn.into_iter().flatten());
    };
    filter.skip(if drawn.is_some() { excerpt.len() } else { 0 });
    add(&found, &message, drawn);
    // A note with no excerpt is about the place of the message before it.
    if excerpt.len() > 0 || !message.starts_with("note: ") {
        found
            .sites(SiteKind::Expanded)
            .for_each(|call| add(call, "note: expanded from here", excerpt.alike(call)));
    }
    filter.replace(line, Some(rows.join("\n"))).map(|()| true)
}

/// How the compiler counts, if a diagnostic gives it away. gcc always draws a margin, and its caret stands in
/// the column that it names.
fn columns_shown(file: &Generated, span: Span, excerpt: &Excerpt) -> Option<Columns> {
    if excerpt.len() > 0 && !excerpt.has_margin() {
        return Some(BYTES);
    }
    let caret =
        excerpt.caret().filter(|_| span.range(file.output(), BYTES) != span.range(file.output(), CELLS))?;
    Some(if span.column == Some(caret as u32 + 1) { CELLS } else { BYTES })
}

/// A fix of `-fdiagnostics-parseable-fixits` is meant to be applied, and fits only the generated text.
fn warn_of_fix(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let path = line.text.split('"').nth(1).unwrap_or_default();
    if filter.maps.file_if_mapped(path).is_some() {
        filter.maps.warn(format!("the fix-it lines for {path} are left as they are"));
    }
    Ok(false)
}

/// `m.c: In function ‘main’:` takes the source of the diagnostic below it.
fn remap_heading(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(groups) = heading().captures(&line.text) else { return Ok(false) };
    if filter.maps.file_if_path(&groups["path"]).is_none() {
        return Ok(false);
    }
    // Only gcc writes these.
    filter.memory.compiler = Some(CELLS);
    let path = format!("{}:", &groups["path"]);
    let is_same_file = filter.peek(0)?.is_some_and(|next| next.starts_with(&path));
    let moved = place_ahead(filter, 0)?.filter(|_| is_same_file).map(|found| {
        let mut rows =
            if includes::is_in_included_file(&found) { includes::rows(&found, filter) } else { Vec::new() };
        rows.push(found.shown_path("") + &groups["rest"]);
        rows.join("\n")
    });
    filter.replace(line, moved).map(|()| true)
}

/// The source of the diagnostic that starts `index` lines after the next, with or without a heading.
fn place_ahead(filter: &mut Filter<'_, '_>, index: usize) -> Result<Option<Found>> {
    let has_heading = filter.peek(index)?.is_some_and(|next| heading().is_match(next));
    let text = filter.peek(index + usize::from(has_heading))?.unwrap_or_default().to_owned();
    let columns = known_columns(filter).unwrap_or(CELLS);
    Ok(diagnostic().captures(&text).and_then(|groups| {
        filter.maps.file_if_mapped(&groups["path"])?.locate(Span::captured(&groups)?, columns)
    }))
}
