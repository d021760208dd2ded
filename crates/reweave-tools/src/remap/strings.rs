//! Stack traces in the strings of a JSON log. Only those strings are written anew.

use std::io::Result;
use std::ops::Range;

use super::{Filter, Line, mentions};

/// A log's record can be a string in another's, as in Docker's files.
const MAX_DEPTH: u8 = 4;

/// If the positions in `line` are in strings, writes it and returns true.
pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let text = &line.text;
    if filter.depth == MAX_DEPTH || !text.contains('"') {
        return Ok(false);
    }
    let mut moved = Vec::new();
    for literal in literals(text) {
        let (before, quoted) = (text[..literal.start].trim_end(), &text[literal.clone()]);
        if (before.is_empty() || before.ends_with([':', '=', '[', ',']))
            && (quoted.contains(" line ") || mentions::find(quoted).next().is_some())
            && let Ok(string) = serde_json::from_str::<String>(quoted)
        {
            let mut written = Vec::new();
            let mut inner = Filter::new(string.as_bytes(), &mut written, filter.maps);
            inner.depth = filter.depth + 1;
            inner.run()?;
            let is_same = written == string.as_bytes();
            let spelled =
                if is_same { None } else { Some(serde_json::to_string(&String::from_utf8_lossy(&written))?) };
            moved.push((literal, spelled));
        }
    }
    let is_json = ["{", "\"", "[{", "[\""].iter().any(|start| text.trim_start().starts_with(start));
    let has_moved = moved.iter().any(|(_, spelled)| spelled.is_some());
    if !has_moved {
        return if is_json && !moved.is_empty() { filter.keep(line).map(|()| true) } else { Ok(false) };
    }
    let mut outside =
        |part: &str| mentions::remap(part, filter.maps, None).unwrap_or_else(|| part.to_owned());
    let (mut written, mut copied) = (String::new(), 0);
    for (literal, spelled) in moved {
        written += &outside(&text[copied..literal.start]);
        written += spelled.as_deref().unwrap_or(&text[literal.clone()]);
        copied = literal.end;
    }
    written += &outside(&text[copied..]);
    filter.replace(line, Some(written)).map(|()| true)
}

/// The strings in a text, with their quotes.
pub(super) fn literals(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut bytes = text.bytes().enumerate();
    std::iter::from_fn(move || {
        let (start, _) = bytes.find(|&(_, byte)| byte == b'"')?;
        loop {
            match bytes.next()? {
                (end, b'"') => return Some(start..end + 1),
                (_, b'\\') => _ = bytes.next(),
                _ => {}
            }
        }
    })
}
