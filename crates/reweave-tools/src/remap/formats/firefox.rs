//! Firefox and Safari: `total@https://shop.example/a.js:1:24`.

use std::io::Result;

use super::javascript::{Engine, Printed};
use super::{Tool, containing, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Line, Maps, Span, mentions, paths, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["firefox", "safari"],
    about: "Stack traces of Firefox and Safari",
    columns: Columns::UTF16,
    text: &[containing(" line ", remap_evaluated), positioned("", |filter, line| ENGINE.remap(filter, line))],
    json: &[],
};

const ENGINE: Engine = Engine { parse, spell: |name, place| format!("{name}@{place}") };

fn parse<'a>(text: &'a str, maps: &Maps<'_>) -> Option<Printed<'a>> {
    let mention = mentions::find(text).find(|mention| mention.span.column.is_some())?;
    let (before, tail) = (&text[..mention.numbers.start], &text[mention.numbers.end..]);
    if !tail.is_empty() && !tail.starts_with(' ') || !text[before.len()..].starts_with(':') {
        return None;
    }
    // Both the name and the path can hold an `@`, as can a log's prefix.
    let is_place = |(at, _): &(usize, &str)| {
        let (is_in_path, path) = (before[..*at].ends_with(['/', '\\']), &before[at + 1..]);
        let is_known = || maps.is_here(path) || maps.is_from_elsewhere(path) && !maps.is_here(before.trim());
        paths::is_url(path) || !is_in_path && (path.starts_with('/') || is_known())
    };
    let (call, path) = match before.match_indices('@').take(8).find(is_place) {
        Some((at, _)) => (&before[..at], &before[at + 1..]),
        // Safari used to print a function with no name as its URL alone.
        None if paths::is_url(before.trim_start()) && tail.is_empty() => {
            before.split_at(before.len() - before.trim_start().len())
        }
        None => return None,
    };
    // Firefox puts the cause of a call in front, as in `async*total`.
    let (head, name) = call.split_at(call.rfind([' ', '\t', '*']).map_or(0, |at| at + 1));
    Some(Printed { head, manner: "", name, path, span: mention.span, tail })
}

/// `@https://shop.example/a.js line 2 > eval:1:1` gives only the line of the call.
fn remap_evaluated(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let frame = pattern!(r"^(?<head>.*?@)(?<path>\S+) line (?<line>\d+)(?<tail> > .*)$");
    let Some(groups) = frame.captures(&line.text) else { return Ok(false) };
    let moved = filter.maps.file(&groups["path"]).zip(Span::captured(&groups)).and_then(|(file, span)| {
        if file.joins_lines(span) {
            let name = &groups["path"];
            filter.maps.warn(format!("Firefox gives no column for an `eval` in {name}, so that frame stays"));
            return None;
        }
        let found = filter.maps.source_of(&file, span, Columns::UTF16)?;
        Some(format!(
            "{}{} line {}{}",
            &groups["head"],
            found.shown_path(&groups["path"]),
            found.span,
            &groups["tail"]
        ))
    });
    filter.replace(line, moved).map(|()| true)
}
