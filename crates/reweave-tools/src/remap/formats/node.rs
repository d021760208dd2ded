//! Node's stack traces: `    at f (/abs/a.js:1:24)`. Columns count UTF-16 units from 1.

use anyhow::Result;
use regex_lite::{Captures, Regex};

use crate::columns::Columns;
use crate::remap::carets::is_caret_line;
use crate::remap::generated::Frame;
use crate::remap::{Filter, Found, Line, Span, pattern, urls};

/// Of a minified line, Node shows no more than about this.
const MAX_SHOWN_BYTES: usize = 1000;

fn frame_pattern() -> &'static Regex {
    pattern!(concat!(
        r"^(?<head>(.*\s)?at (async )?)((?<new>new )?(?<name>[^(/]+) \()?",
        r"(?<path>.+):(?<line>\d+):(?<column>\d+)\)?(?<tail>,| \{)?$"
    ))
}

pub(super) fn remap_frame(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    // Code in `eval` has positions of its own, after that of the call.
    let Some(groups) = frame_pattern().captures(&line.text).filter(|it| !it[0].contains("(eval at ")) else {
        return Ok(false);
    };
    let mut frames = frames_at(filter, &groups);
    let (mut tail, mut written) = (group(&groups, "tail").to_owned(), Vec::new());
    let mut is_hidden = frames.last().is_some_and(|frame| frame.is_hidden);
    written.extend(frames.iter().map(|frame| frame_line(frame, &groups)));
    // The author did not write the call of a hidden function: its code is part of the caller's frame.
    while is_hidden
        && let Some(next) = filter.peek(0)?.map(str::to_owned)
        && let Some(caller) = frame_pattern().captures(&next)
    {
        frames = frames_at(filter, &caller);
        let Some(outermost) = frames.last() else { break };
        is_hidden = outermost.is_hidden;
        written.extend(frames[1..].iter().map(|frame| frame_line(frame, &caller)));
        tail = group(&caller, "tail").to_owned();
        filter.skip(1);
    }
    filter.replace(line, (!written.is_empty()).then(|| written.join("\n") + &tail))?;
    Ok(true)
}

fn frames_at(filter: &mut Filter<'_>, groups: &Captures<'_>) -> Vec<Frame> {
    let place = filter.maps.file(&urls::to_path(&groups["path"])).zip(Span::captured(groups));
    place.map_or_else(Vec::new, |(file, span)| file.frames(span, Columns::UTF16))
}

fn frame_line(frame: &Frame, groups: &Captures<'_>) -> String {
    let place = format!("{}:{}", urls::spelled_like(&groups["path"], frame.place.path()), frame.place.span);
    let (new, printed) =
        if frame.is_inlined { ("", "") } else { (group(groups, "new"), group(groups, "name")) };
    let name = match &frame.function {
        // Node's name has the receiver's type in front, as in `Cart.total`.
        Some(name) if printed.rsplit('.').next() != Some(name) => name,
        _ => printed,
    };
    let head = &groups["head"];
    if name.is_empty() { format!("{head}{place}") } else { format!("{head}{new}{name} ({place})") }
}

fn group<'a>(groups: &Captures<'a>, name: &str) -> &'a str {
    groups.name(name).map_or("", |group| group.as_str())
}

/// An uncaught error starts with `path:line`, that line, and carets.
pub(super) fn remap_heading(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    let Some(groups) = pattern!(r"^(?<path>\S.*\.[cm]?js):(?<line>\d+)$").captures(&line.text) else {
        return Ok(false);
    };
    let place = filter.maps.file_if_mapped(&urls::to_path(&groups["path"])).zip(Span::captured(&groups));
    let Some((file, span)) = place else { return Ok(false) };
    // Far along a line, Node draws spaces and no caret.
    let Some(marks) = filter.peek(1)?.filter(|marks| is_caret_line(marks) || marks.trim().is_empty()) else {
        return Ok(false);
    };
    let column = |cell: usize| cell as u32 + 1;
    let end = marks.rfind('^').map(|last| (span.line, column(last + 1)));
    let found = match marks.find('^') {
        Some(first) => file.locate(Span { column: Some(column(first)), end, ..span }, Columns::UTF16),
        None => None,
    };
    let Some(found) = found else { return filter.keep(line).map(|()| true) };
    filter.skip(2);
    let path = urls::spelled_like(&groups["path"], found.path());
    filter
        .replace(line, Some(format!("{path}:{}{}", found.span.line, excerpt(&found).unwrap_or_default())))?;
    Ok(true)
}

fn excerpt(found: &Found) -> Option<String> {
    let line =
        Columns::UTF16.line(&found.source, found.span.line - 1).filter(|it| it.len() <= MAX_SHOWN_BYTES)?;
    let start = found.span.column? as usize - 1;
    let end = found.span.end.filter(|end| end.0 == found.span.line).map_or(0, |end| end.1 as usize - 1);
    let blank = |unit| if unit == u16::from(b'\t') { '\t' } else { ' ' };
    let indent: String = line.encode_utf16().take(start).map(blank).collect();
    Some(format!("\n{line}\n{indent}{}", "^".repeat(end.saturating_sub(start).max(1))))
}
