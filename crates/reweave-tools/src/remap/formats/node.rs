//! V8's stack traces: `    at f (/abs/a.js:1:24)`, and the excerpt above an error in Node.

use std::io::Result;

use super::javascript::{Engine, Printed};

use super::{Tool, positioned};
use crate::columns::Columns;
use crate::remap::lines::is_caret_line;
use crate::remap::{Filter, Found, Line, Maps, Span, mentions, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["node", "v8", "chrome"],
    about: "Stack traces of Node, Chrome and all else that runs on V8",
    columns: Columns::UTF16,
    text: &[positioned("at ", |filter, line| ENGINE.remap(filter, line)), positioned("js:", remap_heading)],
    json: &[],
};

/// Of a minified line, Node shows no more than about this.
const MAX_SHOWN_BYTES: usize = 1000;

/// A name or a path may hold `at ` and ` (`. This many of each are tried.
const MAX_READINGS: usize = 8;

const ENGINE: Engine = Engine {
    parse,
    spell: |name, place| if name.is_empty() { place.to_owned() } else { format!("{name} ({place})") },
};

fn parse<'a>(text: &'a str, maps: &Maps<'_>) -> Option<Printed<'a>> {
    let mut mentions = mentions::find(text).filter(|it| it.span.column.is_some()).take(MAX_READINGS);
    mentions.find_map(|mention| {
        let (before, after) = (&text[..mention.numbers.start], &text[mention.numbers.end..]);
        let readings: Vec<_> =
            calls(before).flat_map(|start| readings(before, start, after, mention.span)).collect();
        let best = readings.iter().position(|it| readings.len() > 1 && maps.is_here(it.path)).unwrap_or(0);
        readings.into_iter().nth(best).filter(|_| text[before.len()..].starts_with(':'))
    })
}

/// The places after `at ` where a frame may start, the likeliest first.
fn calls(text: &str) -> impl Iterator<Item = usize> {
    let is_word = |&at: &usize| at == 0 || text[..at].ends_with(|it: char| it.is_whitespace() || it == '(');
    let mut starts: Vec<_> =
        text.match_indices("at ").map(|(at, _)| at).filter(is_word).take(MAX_READINGS).collect();
    // The position is that of the innermost `eval`'s call. Otherwise a frame is indented, unlike a message.
    starts.sort_by_key(|&at| match &text[..at] {
        head if head.ends_with("(eval ") => (0, usize::MAX - at),
        head if head.trim().is_empty() || head.ends_with("  ") || head.ends_with('\t') => (1, at),
        _ => (2, at),
    });
    starts.into_iter().map(|at| at + "at ".len())
}

/// The ways to read `before[start..]` as `name (path` or as `path`, the likeliest first.
fn readings<'a>(before: &'a str, start: usize, after: &'a str, span: Span) -> Vec<Printed<'a>> {
    let call = before[start..].strip_prefix("async ").unwrap_or(&before[start..]);
    let head = &before[..before.len() - call.len()];
    // Chrome's console ends the message of an uncaught error with `(at a.js:1:24)`.
    let is_aside = head.ends_with("(at ") && after.starts_with(')');
    let Some(tail) = after.strip_prefix(')').filter(|_| !is_aside) else {
        let is_frame = is_aside || pattern!(r"^(,| \{|\s*|\s+at .*|(\\n|').*)$").is_match(after);
        return Vec::from_iter(is_frame.then_some(Printed {
            head,
            manner: "",
            name: "",
            path: call,
            span,
            tail: after,
        }));
    };
    let (manner, call) = call.split_at(if call.starts_with("new ") { "new ".len() } else { 0 });
    let splits = call.match_indices(" (").take(MAX_READINGS).map(|(at, _)| (&call[..at], &call[at + 2..]));
    let mut all: Vec<_> =
        splits.map(|(name, path)| Printed { head, manner, name, path, span, tail }).collect();
    all.sort_by_key(|it| it.path.matches('(').count() != it.path.matches(')').count());
    all
}

/// An uncaught error starts with `path:line`, that line, and carets.
fn remap_heading(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let Some(groups) = pattern!(r"^(?<path>\S.*\.[cm]?js):(?<line>\d+)$").captures(&line.text) else {
        return Ok(false);
    };
    let place = filter.maps.file_if_mapped(&groups["path"]).zip(Span::captured(&groups));
    let Some((file, span)) = place else { return Ok(false) };
    let code = file.line(span.line).map(str::trim);
    if filter.peek(0)?.is_none_or(|shown| code.is_some_and(|code| !code.contains(shown.trim()))) {
        return Ok(false);
    }
    // Far along a line, Node draws spaces and no caret.
    let Some(marks) = filter.peek(1)?.filter(|marks| is_caret_line(marks) || marks.trim().is_empty()) else {
        return Ok(false);
    };
    let marks = marks.to_owned();
    let column = |cell: usize| cell as u32 + 1;
    let end = marks.rfind('^').map(|last| (span.line, column(last + 1)));
    let found = match marks.find('^') {
        Some(first) => {
            filter.maps.source_of(&file, Span { column: Some(column(first)), end, ..span }, Columns::UTF16)
        }
        None if file.joins_lines(span) => {
            let name = &groups["path"];
            filter
                .maps
                .warn(format!("Node gives no column for its excerpt of {name}, so that stays as it is"));
            None
        }
        None => filter.maps.source_of(&file, span, Columns::UTF16),
    };
    let Some(found) = found else { return filter.keep(line).map(|()| true) };
    filter.skip(2);
    let path = found.shown_path(&groups["path"]);
    filter
        .replace(line, Some(format!("{path}:{}{}", found.span.line, excerpt(&found).unwrap_or_default())))?;
    Ok(true)
}

fn excerpt(found: &Found) -> Option<String> {
    let line =
        Columns::UTF16.line(&found.source, found.span.line - 1).filter(|it| it.len() <= MAX_SHOWN_BYTES)?;
    let Some(start) = found.span.column.map(|column| column as usize - 1) else {
        return Some(format!("\n{line}"));
    };
    let end = found.span.end.filter(|end| end.0 == found.span.line).map_or(0, |end| end.1 as usize - 1);
    let blank = |unit| if unit == u16::from(b'\t') { '\t' } else { ' ' };
    let indent: String = line.encode_utf16().take(start).map(blank).collect();
    Some(format!("\n{line}\n{indent}{}", "^".repeat(end.saturating_sub(start).max(1))))
}
