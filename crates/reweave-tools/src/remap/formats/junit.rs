//! JUnit's XML, an element a line. ruff and ty name the file on the `<testsuite>`, and pyrefly on each
//! `<testcase>`. Columns count characters from 1.

use std::io::Result;
use std::path::Path;

use crate::columns::Columns;
use crate::remap::{Filter, Found, Generated, Line, Span, pattern};

const ENTITIES: [(&str, &str); 5] =
    [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&apos;")];

pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    match line.text.split_whitespace().next() {
        Some("<testsuite") if line.text.contains(" package=\"org.") => remap_suite(filter, line),
        Some("<testcase") => remap_case(filter, line),
        _ => Ok(false),
    }
}

fn remap_case(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some((path, span)) = attribute(&line.text, "file").zip(span_of(&line.text)) else { return Ok(false) };
    let found = filter.maps.file(&path).and_then(|file| filter.maps.finding(&file, span, Columns::CHARS));
    let moved = found.map(|found| {
        let tag = line.text.replace(&quoted(&path), &quoted(&found.shown_path("")));
        with_span(&tag, &found).replace(&format!(":L{}\"", span.line), &format!(":L{}\"", found.span.line))
    });
    filter.replace(line, moved).map(|()| true)
}

fn remap_suite(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(path) = attribute(&line.text, "name") else { return Ok(false) };
    let Some(file) = filter.maps.file(&path) else { return Ok(false) };
    // The suite is named after the source of its first case that has one, so its lines are read first.
    let mut rows = Vec::new();
    while let Some(row) = filter.next_if(|next| !next.contains("</testsuite"))? {
        let found = span_of(&row.text).map(|span| filter.maps.finding(&file, span, Columns::CHARS));
        rows.push((row, found));
    }
    let source =
        rows.iter().find_map(|(_, found)| found.as_ref()?.as_ref()).map(|found| found.shown_path(""));
    filter.replace(line, source.as_deref().map(|source| with_attribute(&line.text, "name", source)))?;
    let mut case = None;
    for (row, found) in &rows {
        case = found.as_ref().map_or(case, Option::as_ref);
        let moved = match (found, case) {
            (Some(_), Some(found)) => {
                let class = Path::new(&found.shown_path("")).with_extension("");
                let tag = with_attribute(&with_span(&row.text, found), "classname", &class.to_string_lossy());
                Some(if Some(found.shown_path("")) == source {
                    tag
                } else {
                    with_file(&tag, &found.shown_path(""))
                })
            }
            (Some(_), None) if source.is_some() => Some(with_file(&row.text, &path)),
            (None, Some(found)) => Some(with_summary(&row.text, found, &file)),
            _ => None,
        };
        filter.replace(row, moved)?;
    }
    Ok(true)
}

/// A failure's text starts with `line 2, col 7, `.
fn with_summary(row: &str, found: &Found, file: &Generated) -> String {
    let place = format!(">line {}, col {}, ", found.span.line, found.span.column.unwrap_or(1));
    file.with_source_lines(&pattern!(r">line \d+, col \d+, ").replace(row, place)).into_owned()
}

/// A case that is not in the suite's file says where it is.
fn with_file(tag: &str, path: &str) -> String {
    tag.replacen(" line=\"", &format!(" file={} line=\"", quoted(path)), 1)
}

fn span_of(tag: &str) -> Option<Span> {
    let number = |name| attribute(tag, name)?.parse().ok();
    let line = number("line").filter(|_| tag.trim_start().starts_with("<testcase "))?;
    Some(Span { line, column: number("column"), end: None })
}

fn with_span(tag: &str, found: &Found) -> String {
    let tag = with_attribute(tag, "line", &found.span.line.to_string());
    with_attribute(&tag, "column", &found.span.column.unwrap_or(1).to_string())
}

/// What comes before an attribute's quoted value, the value, and what comes after.
fn around<'a>(tag: &'a str, name: &str) -> Option<(&'a str, &'a str, &'a str)> {
    let (before, rest) = tag.split_at(tag.find(&format!(" {name}=\""))? + name.len() + 2);
    let (value, after) = rest[1..].split_once('"')?;
    Some((before, value, after))
}

fn attribute(tag: &str, name: &str) -> Option<String> {
    let value = around(tag, name)?.1.to_owned();
    Some(ENTITIES.iter().rev().fold(value, |value, (sign, entity)| value.replace(entity, sign)))
}

fn with_attribute(tag: &str, name: &str, value: &str) -> String {
    around(tag, name)
        .map_or_else(|| tag.to_owned(), |(before, _, after)| format!("{before}{}{after}", quoted(value)))
}

fn quoted(value: &str) -> String {
    format!(
        "\"{}\"",
        ENTITIES.iter().fold(value.to_owned(), |value, (sign, entity)| value.replace(sign, entity))
    )
}
