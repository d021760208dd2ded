//! mypy: `m.py:2: error: message`, with `:22` and `:2:33` on request. Columns count bytes from 1, and
//! the end is inclusive. In JSON they count from 0, and the end is exclusive.

use std::io::Result;

use reweave::TextRange;
use serde_json::Value;

use super::{JsonReader, Tool, positioned};
use crate::columns::{Cells, Columns};
use crate::remap::json::Layout;
use crate::remap::lines::is_caret_line;
use crate::remap::{Filter, Found, Generated, Line, Maps, Span, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["mypy"],
    about: "Text or json. Run it with --no-native-parser",
    columns: Columns::BYTES,
    text: &[positioned(".py", remap_line)],
    json: &[JsonReader { cues: &["\"hint\""], read: remap_json }],
};

const LAYOUT: Layout = Layout {
    path: "/file",
    message: "/message",
    numbers: ["/line", "/column", "/end_line", "/end_column"],
    first: (1, 0),
    columns: Columns::BYTES,
};

/// How many lines `--pretty` may wrap a message to before its excerpt.
const MAX_WRAPPED_LINES: usize = 20;

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let diagnostic = pattern!(concat!(
        r"^(?<path>.+?\.pyi?):(?<line>\d+)(:(?<column>\d+)(:(?<end_line>\d+):(?<end_column>\d+))?)?",
        r": (?<message>(error|warning|note):.*)$"
    ));
    let Some(groups) = diagnostic.captures(&line.text) else { return Ok(false) };
    let moved = filter.maps.file(&groups["path"]).zip(Span::captured(&groups)).and_then(|(file, span)| {
        let span = Span { end: span.end.map(|(line, column)| (line, column.saturating_add(1))), ..span };
        Some((locate(&file, span, filter.maps)?, file, span))
    });
    let Some((found, file, span)) = moved else { return filter.keep(line).map(|()| true) };
    let end =
        found.span.end.map(|(line, column)| format!(":{line}:{}", (column - 1).max(1))).unwrap_or_default();
    filter.replace(line, Some(format!("{found}{end}: {}", file.with_source_lines(&groups["message"]))))?;
    redraw_excerpt(filter, &file, span)?;
    Ok(true)
}

fn remap_json(record: &mut Value, maps: &mut Maps<'_>) {
    if ["hint", "severity"].iter().all(|field| record.get(field).is_some())
        && let Some((span, file)) = LAYOUT.read(record).zip(LAYOUT.file(record, maps))
        && let Some(found) = locate(&file, span, maps)
    {
        LAYOUT.write(record, &found, &file);
    }
}

/// The native parser, mypy's default, miscounts on lines that are not ASCII, and the output does not say
/// which parser ran. Naming the format vouches for the columns, unless they are plainly wrong.
fn locate(file: &Generated, span: Span, maps: &mut Maps<'_>) -> Option<Found> {
    let text = file.line(span.line).unwrap_or_default();
    let is_ascii =
        text.is_ascii() && span.end.and_then(|(line, _)| file.line(line)).is_none_or(str::is_ascii);
    let column = span.column.map(|column| column.saturating_sub(1) as usize);
    if is_ascii
        || column.is_none_or(|column| {
            maps.format().is_some_and(|format| format.0.columns == Columns::BYTES)
                && starts_token(text, column)
        })
    {
        return maps.finding(file, span, Columns::BYTES);
    }
    let found = file.locate(Span::line(span.line), Columns::BYTES)?;
    // On a line that was copied whole, the columns are as right as they were.
    if found.line() == Some(text) && span.end.is_none_or(|(line, _)| line == span.line) {
        let line = found.span.line;
        let span = Span { line, column: span.column, end: span.end.map(|(_, column)| (line, column)) };
        return Some(Found { span, range: None, ..found });
    }
    maps.warn(
        "mypy's columns are left out on lines that are not ASCII; \
         for exact ones, run it with --no-native-parser and pass --format mypy"
            .into(),
    );
    Some(found)
}

fn starts_token(line: &str, offset: usize) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    line.split_at_checked(offset).is_some_and(|(before, after)| {
        !(after.starts_with(char::is_whitespace) || before.ends_with(is_word) && after.starts_with(is_word))
    })
}

/// `--pretty` wraps the message, and then shows a line and its marks, both indented.
fn redraw_excerpt(filter: &mut Filter<'_, '_>, file: &Generated, span: Span) -> Result<()> {
    let generated = file.line(span.line).unwrap_or_default();
    for _ in 0..MAX_WRAPPED_LINES {
        let Some(next) = filter.peek(0)? else { break };
        if next.starts_with("    ") {
            // Tabs are expanded in it, and a long line is cut.
            if next.trim_matches([' ', '.']).split(' ').all(|word| generated.contains(word))
                && let Some(marks) = filter.peek(1)?.filter(|marks| is_caret_line(marks))
            {
                let marked =
                    span.column.map(|column| (span.line, column.saturating_add(marks.trim().len() as u32)));
                let found = locate(file, Span { end: span.end.or(marked), ..span }, filter.maps);
                if let Some(found) = found
                    && let Some(shown) = filter.next()?
                {
                    filter.skip(1);
                    filter.replace(&shown, Some(excerpt(&found)))?;
                }
            }
            break;
        }
        if next.is_empty() || next.starts_with(['{', '\t']) || pattern!(r":\d|line \d|\.py$").is_match(next) {
            break;
        }
        filter.keep_next(1)?;
    }
    Ok(())
}

fn excerpt(found: &Found) -> String {
    let line = found.line().unwrap_or_default().replace('\t', " ");
    let marks = || {
        let whole = Columns::BYTES.line_range(&found.source, found.span.line - 1)?;
        let range: TextRange = found.span.column.and(found.range)?.intersect(whole)? - whole.start();
        let indent = " ".repeat(Cells::Python.count(&line[..range.start().into()]));
        Some(format!("\n    {indent}^{}", "~".repeat(Cells::Python.count(&line[range]).saturating_sub(1))))
    };
    format!("    {line}{}", marks().unwrap_or_default())
}
