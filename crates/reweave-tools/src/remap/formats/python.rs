//! CPython's tracebacks and warnings. A frame gives a line; its columns are in the carets under it,
//! which count terminal cells.
//!
//! ```text
//!   File "/abs/m.py", line 2, in f
//!     return total / count
//!            ~~~~~~^~~~~~~
//! ```

use std::io::Result;

use reweave::{TextRange, TextSize};

use super::{Tool, containing, positioned};
use crate::columns::{Cells, Columns};
use crate::remap::generated::Frame;
use crate::remap::lines::{is_caret_line, is_stand_in};
use crate::remap::{Filter, Found, Generated, Line, Span, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["python", "cpython", "traceback"],
    about: "Tracebacks and warnings",
    columns: Columns::BYTES,
    text: &[containing("File \"", remap_frame), positioned("Warning: ", remap_warning)],
    json: &[],
};

/// Of a longer range, the middle is left out.
const MAX_SHOWN_LINES: u32 = 6;

fn remap_frame(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let header = pattern!(r#"^(?<margin>.*?)File "(?<path>.+)", line (?<line>\d+)(,? in (?<name>.+))?$"#);
    let Some(groups) = header.captures(&line.text) else { return Ok(false) };
    let Some((file, span)) = filter.maps.file(&groups["path"]).zip(Span::captured(&groups)) else {
        return filter.keep(line).map(|()| true);
    };
    let (margin, name) = (&groups["margin"], groups.name("name").map(|name| name.as_str()));
    let indent = format!("{margin}  ");
    let rows = peek_rows(filter, &indent, &file, span.line)?;
    if rows.is_empty() && filter.peek(0)?.and_then(|next| without_margin(next, &indent)).is_some() {
        let path = &groups["path"];
        filter.maps.warn(format!("the traceback is from another version of {path}, and is left as it is"));
        return filter.keep(line).map(|()| true);
    }

    // A `SyntaxError` has no function, and counts its carets in other units from version to version.
    let is_reliable = name.is_some() || file.line(span.line).is_some_and(str::is_ascii);
    let marks = read_marks(&rows, &file).filter(|_| is_reliable);
    let marked = marks.and_then(|marks| Span::of(file.output(), marks.all, Columns::BYTES));
    let frames = filter.maps.frames(&file, marked.unwrap_or(span), Columns::BYTES);
    let mut written = Vec::new();
    for (depth, frame) in frames.iter().enumerate().rev() {
        written.push(format!("{margin}{}", heading(frame, name)));
        let shown = match marks.filter(|_| depth == 0) {
            Some(marks) => draw(&frame.place, marks, &file),
            None => frame.place.line().filter(|_| !rows.is_empty()).map(|line| vec![bare(line).to_owned()]),
        };
        written.extend(shown.into_iter().flatten().map(|row| format!("{indent}{row}")));
    }
    if !written.is_empty() {
        filter.skip(rows.len());
    }
    filter.replace(line, (!written.is_empty()).then(|| written.join("\n")))?;
    Ok(true)
}

/// `m.py:3: UserWarning: message`, and then that line.
fn remap_warning(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let warning = pattern!(r"^(?<indent> *)(?<path>.+?):(?<line>\d+): (?<message>\w*Warning: .*)$");
    let Some(groups) = warning.captures(&line.text) else { return Ok(false) };
    let Some((found, file)) = filter.maps.locate(&groups, Columns::BYTES) else {
        return filter.keep(line).map(|()| true);
    };
    let indent = &groups["indent"];
    filter.replace(line, Some(format!("{indent}{found}: {}", &groups["message"])))?;
    let generated = Span::captured(&groups).and_then(|span| file.line(span.line)).map(bare);
    if filter.peek(0)?.is_some_and(|next| Some(bare(next)) == generated)
        && let Some(shown) = filter.next()?
    {
        filter.replace(&shown, Some(format!("{indent}  {}", bare(found.line().unwrap_or_default()))))?;
    }
    Ok(true)
}

fn bare(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}

/// Whether a row shows a line of code. In another encoding than UTF-8, only the ASCII can be compared.
fn shows(row: &str, code: &str) -> bool {
    let ascii = |text: &str| bare(text).replace(|it: char| !it.is_ascii(), "");
    bare(row) == bare(code) || row.contains(is_stand_in) && ascii(row) == ascii(code)
}

/// A row after its margin, in which a log may give each line a time of its own.
fn without_margin<'a>(row: &'a str, margin: &str) -> Option<&'a str> {
    let (own, rest) = row.split_at_checked(margin.len())?;
    let is_alike = |(a, b): (u8, u8)| a == b || a.is_ascii_digit() && b.is_ascii_digit();
    own.bytes().zip(margin.bytes()).all(is_alike).then_some(rest)
}

fn heading(frame: &Frame, printed: Option<&str>) -> String {
    let name = match (printed, frame.function.as_deref()) {
        (None, _) => None,
        (_, function) if frame.is_inlined => function.or(Some("<lambda>")),
        // Scopes need not know comprehensions.
        (Some(printed), _) if printed.starts_with('<') => Some(printed),
        (printed, function) => function.or(printed),
    };
    let name = name.map(|name| format!(", in {name}")).unwrap_or_default();
    format!("File \"{}\", line {}{name}", frame.place.shown_path(""), frame.place.span.line)
}

/// A line of a frame's excerpt.
enum Row {
    /// The generated line with this number, and how far it is shown indented.
    Code(u32, usize),
    Carets(String),
    Elision,
}

/// The excerpt under a frame, as far as it shows the file. Local variables may follow it.
fn peek_rows(filter: &mut Filter<'_, '_>, indent: &str, file: &Generated, mut line: u32) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    while let Some(row) = filter.peek(rows.len())?.and_then(|row| without_margin(row, indent)) {
        if let Some(groups) = pattern!(r"^ *\.\.\.<(\d+) lines>\.\.\.$").captures(row) {
            line = line.saturating_add(groups[1].parse().unwrap_or(u32::MAX));
            rows.push(Row::Elision);
        } else if is_caret_line(row) {
            rows.push(Row::Carets(row.to_owned()));
        } else if file.line(line).map_or(file.output().text().is_none(), |text| shows(row, text)) {
            rows.push(Row::Code(line, row.len() - row.trim_start().len()));
            line = line.saturating_add(1);
        } else {
            break;
        }
    }
    Ok(rows)
}

/// What the carets of a frame underline in the generated file.
#[derive(Clone, Copy)]
struct Marks {
    all: TextRange,
    /// The operator or the brackets, which get `^` where the rest gets `~`.
    focus: Option<TextRange>,
    /// Before 3.13, only the first line of a range is shown.
    shows_all_lines: bool,
}

fn read_marks(rows: &[Row], file: &Generated) -> Option<Marks> {
    let (mut all, mut focus, mut has_tildes) = (None, None, false);
    for pair in rows.windows(2) {
        let &[Row::Code(number, indent), Row::Carets(ref carets)] = pair else { continue };
        let text = file.line(number)?.trim_start();
        let end = Columns::BYTES.line_range(file.output(), number - 1)?.end();
        let offset = |cell: usize| {
            end - TextSize::of(&text[Cells::Python.offset(text, cell.saturating_sub(indent))..])
        };
        let extend = |range: &mut Option<TextRange>, marks: &[char]| {
            if let Some((first, last)) = carets.find(marks).zip(carets.rfind(marks)) {
                let more = TextRange::new(offset(first), offset(last + 1));
                *range = Some(range.map_or(more, |range| range.cover(more)));
            }
        };
        extend(&mut all, &['^', '~']);
        extend(&mut focus, &['^']);
        has_tildes |= carets.contains('~');
    }
    let shows_all_lines = rows.iter().filter(|row| matches!(row, Row::Code(..))).count() > 1;
    Some(Marks { all: all?, focus: focus.filter(|_| has_tildes), shows_all_lines })
}

fn draw(found: &Found, marks: Marks, file: &Generated) -> Option<Vec<String>> {
    let (source, range) = (&found.source, found.range?);
    let focus = marks.focus.and_then(|focus| file.locate_range(focus)?.range);
    let focus = focus.filter(|focus| !focus.is_empty() && range.contains_range(*focus)).unwrap_or(range);
    let first = found.span.line - 1;
    let last = if marks.shows_all_lines { source.line_index()?.line(range.end()) } else { first };
    let hidden = if last - first < MAX_SHOWN_LINES { 0..0 } else { first + 2..last - 1 };
    let indent_of = |line: &str| line.bytes().take_while(u8::is_ascii_whitespace).count();
    let lines = (first..=last).filter_map(|number| Columns::BYTES.line(source, number));
    let margin = lines.filter(|line| !line.trim().is_empty()).map(indent_of).min().unwrap_or(0);

    let mut rows = Vec::new();
    for number in (first..=last).filter(|number| *number == hidden.start || !hidden.contains(number)) {
        if hidden.contains(&number) {
            rows.push(format!("...<{} lines>...", hidden.len()));
            continue;
        }
        let (line, start) =
            (Columns::BYTES.line(source, number)?, Columns::BYTES.line_range(source, number)?.start());
        let (shown, ink) = (line.get(margin..).unwrap_or_default().trim_end(), indent_of(line));
        let mark = |(at, character): (usize, char)| {
            let offset = start + TextSize::new((margin + at) as u32);
            let is_marked = margin + at >= ink && range.contains(offset);
            let mark = if !is_marked {
                " "
            } else if focus.contains(offset) {
                "^"
            } else {
                "~"
            };
            mark.repeat(Cells::Python.after(character, 0))
        };
        let carets: String = shown.char_indices().map(mark).collect();
        rows.push(shown.to_owned());
        rows.extend(is_caret_line(&carets).then(|| carets.trim_end().to_owned()));
    }
    Some(rows)
}
