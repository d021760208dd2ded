//! Positions anywhere in a line, whatever its shape: `path:3`, `path:3:14` and `path(3,14)`.

use std::ops::Range;
use std::rc::Rc;

use super::{Found, Generated, Maps, Span, paths, pattern};
use crate::columns::Columns;

/// A path's start is looked for this far back.
const MAX_PATH_BYTES: usize = 1024;

/// A path may have this many spaces, brackets and the like in it.
const MAX_BREAKS_IN_PATH: usize = 8;

/// The numbers after something that may be a path.
pub(super) struct Mention {
    /// From the end of the path, with their punctuation.
    pub(super) numbers: Range<usize>,
    pub(super) span: Span,
}

/// Each mention in `text`. This is all that most lines of a log cost, so it takes one pass.
pub(super) fn find(text: &str) -> impl Iterator<Item = Mention> {
    let (mut has_letter, mut has_separator, mut end) = (false, false, 0);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        match byte {
            b' ' | b'\t' => (has_letter, has_separator) = (false, false),
            b'.' | b'/' | b'\\' => has_separator = true,
            b':' | b'(' if has_letter && has_separator && at >= end => {
                return numbers_at(text, at).inspect(|mention| end = mention.numbers.end);
            }
            _ => has_letter |= byte.is_ascii_alphabetic(),
        }
        None
    })
}

fn numbers_at(text: &str, start: usize) -> Option<Mention> {
    fn number(text: &str, after: char) -> Option<(u32, &str)> {
        let digits = text.strip_prefix(after)?;
        let rest = digits.trim_start_matches(|it: char| it.is_ascii_digit());
        Some((digits[..digits.len() - rest.len()].parse().ok()?, rest))
    }
    let (line, column, rest) = if let Some((line, rest)) = number(&text[start..], ':') {
        number(rest, ':').map_or((line, None, rest), |(column, rest)| (line, Some(column), rest))
    } else {
        let (line, rest) = number(&text[start..], '(')?;
        let (column, rest) = number(rest, ',')?;
        (line, Some(column), rest.strip_prefix(')')?)
    };
    // A slash follows a port.
    let is_whole = !rest.starts_with(|it: char| it.is_ascii_alphanumeric() || it == '/');
    is_whole
        .then(|| Mention { numbers: start..text.len() - rest.len(), span: Span { line, column, end: None } })
}

/// `text` with its positions moved, if any moved. A bare line means the same in every tool, and a column
/// is moved only if `columns` says how it counts.
pub(super) fn remap(text: &str, maps: &mut Maps<'_>, columns: Option<Columns>) -> Option<String> {
    let (mut written, mut copied, mut passed) = (String::new(), 0, 0);
    for Mention { numbers, span } in find(text) {
        let name = path_before(text, passed..numbers.start, maps);
        passed = numbers.end;
        let Some(file) = maps.file_if_mapped(name) else { continue };
        let is_range =
            pattern!(r"^[-:.]\d").is_match(&text[numbers.end..text.ceil_char_boundary(numbers.end + 2)]);
        if is_range {
            maps.warn(format!("ranges in {name} are in no known form, and are left as they are"));
        } else if span.column.is_some() && columns.is_none() {
            maps.warn_of_unknown_tool(&file);
        } else if let Some(found) = source_of(name, &file, span, columns.unwrap_or(Columns::UTF16), maps) {
            let place = match found.span.column.filter(|_| text[numbers.start..].starts_with('(')) {
                Some(column) => format!("({},{column})", found.span.line),
                None => format!(":{}", found.span),
            };
            written.extend([&text[copied..numbers.start - name.len()], &found.shown_path(name), &place]);
            copied = numbers.end;
        }
    }
    (copied > 0).then(|| written + &text[copied..])
}

/// `text` with the lines moved that it gives in words, if any moved: `a.sh: line 3`, or `in a.php on line 3`.
pub(super) fn remap_in_words(text: &str, maps: &mut Maps<'_>) -> Option<String> {
    let words = pattern!(
        r#"\.\w+(?<sign>["'`]?[,:]? \(?(on |at )?line )(?<line>\d+)(?<column>,? (col|char|pos)|:\d)?"#
    );
    let (mut written, mut copied, mut passed) = (String::new(), 0, 0);
    for groups in text.contains("line ").then(|| words.captures_iter(text))? {
        let (sign, number) = groups.name("sign").zip(groups.name("line"))?;
        let name = path_before(text, passed..sign.start(), maps);
        passed = number.end();
        let Some((file, line)) = maps.file_if_mapped(name).zip(number.as_str().parse().ok()) else {
            continue;
        };
        if groups.name("column").is_some() {
            maps.warn(format!("columns in {name} are in no known form, and are left as they are"));
        } else if let Some(found) = source_of(name, &file, Span::line(line), Columns::UTF16, maps) {
            let line = found.span.to_string();
            written.extend([
                &text[copied..sign.start() - name.len()],
                &found.shown_path(name),
                sign.as_str(),
                &line,
            ]);
            copied = passed;
        }
    }
    (copied > 0).then(|| written + &text[copied..])
}

fn source_of(
    name: &str,
    file: &Generated,
    span: Span,
    columns: Columns,
    maps: &mut Maps<'_>,
) -> Option<Found> {
    if span.column.is_none() && file.is_minified_at(span) {
        maps.warn(format!("{name} is minified, so positions in it that have no column are left as they are"));
        return None;
    }
    maps.source_of(file, span, columns)
}

/// The file of the first position in `text`, if it has a map.
pub(super) fn first_file(text: &str, maps: &mut Maps<'_>) -> Option<Rc<Generated>> {
    maps.file_if_mapped(path_before(text, 0..find(text).next()?.numbers.start, maps))
}

/// A message about `file`, with the lines and positions that it mentions moved.
pub(super) fn in_message(message: &str, file: &Generated, maps: &mut Maps<'_>, columns: Columns) -> String {
    let message = file.with_source_lines(message);
    remap(&message, maps, Some(columns)).unwrap_or_else(|| message.into_owned())
}

/// The path that a part of `text` ends with: the longest that is here, or else the last word.
fn path_before<'a>(text: &'a str, part: Range<usize>, maps: &Maps<'_>) -> &'a str {
    let earliest = text.ceil_char_boundary(part.end.saturating_sub(MAX_PATH_BYTES));
    let text = &text[earliest.max(part.start)..part.end];
    let breaks = text.rmatch_indices(|it: char| it.is_whitespace() || "\"'`‘([{<,|".contains(it));
    let starts = breaks.map(|(at, sign)| at + sign.len()).take(MAX_BREAKS_IN_PATH + 1).chain([0]);
    let endings: Vec<_> = starts.map(|start| &text[start..]).collect();
    // As in `file=a.js`, or `name@a.js`.
    let label = pattern!(r"^[\w$.-]+[=@]").find(endings[0]).map_or(0, |label| label.end());
    let after_signs = endings[0].match_indices(['=', '@', ':', '#', '>']).take(MAX_BREAKS_IN_PATH);
    let after_signs = after_signs.map(|(at, _)| &endings[0][at + 1..]);
    let word = &endings[0][label..];
    // A path from Windows shows where it starts, even with spaces in it.
    let on_drive = || endings.iter().find(|it| it.get(1..3) == Some(":\\")).filter(|_| word.contains('\\'));
    if paths::is_url(word) {
        return word;
    }
    let here = endings.iter().rev().copied().chain(after_signs).find(|ending| maps.is_here(ending));
    here.or_else(|| on_drive().copied()).unwrap_or(word)
}
