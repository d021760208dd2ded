//! The excerpts of rustc, which ruff, ty and pyrefly draw too: read back, moved and drawn anew.
//!
//! ```text
//!  --> m.py:5:12
//!   |
//! 4 | def f() -> int:
//!   |            --- declared here
//! 5 |     return "x"
//!   |            ^^^ found `str`
//! ```

mod read;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::io::Result;

use reweave::{TextRange, TextSize};

use self::read::Mark;
use super::{Filter, Found, Generated, Line, Span, pattern};
use crate::columns::Columns;

/// Redraws the excerpt that `line` heads, if it heads one.
pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let header = pattern!(r"^ *(?<arrow>-->|:::) (?<path>.+):(?<line>\d+):(?<column>\d+)$");
    let Some(groups) = header.captures(&line.text) else { return Ok(false) };
    let Some((found, file)) = filter.maps.locate(&groups, Columns::CHARS) else {
        return filter.keep(line).map(|()| true);
    };
    let rows = take_rows(filter)?;
    let start = Span::captured(&groups).and_then(|span| span.range(file.output(), Columns::CHARS));
    let start = start.map(TextRange::start);
    let marks = read::marks(&rows, &file, start);
    let mut drawn = draw(&found, start, &marks, &file).unwrap_or_else(|| format!(" --> {found}"));
    if groups["path"].ends_with(".rs") {
        let gutter = " ".repeat(drawn.find("-->").unwrap_or(1));
        drawn += &found.chain_rows(&format!("{gutter} = note: "));
    }
    filter.replace(line, Some(drawn.replacen("-->", &groups["arrow"], 1)))?;
    drop_suggested_diff(filter)?;
    Ok(true)
}

/// Moves the line that a title mentions, which needs the file that the next line names.
pub(super) fn remap_title(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let path = filter
        .peek(0)?
        .and_then(|next| Some(pattern!(r"^ *--> (.+):\d+:\d+$").captures(next)?[1].to_owned()));
    let Some(file) = path.and_then(|path| filter.maps.file(&path)) else { return Ok(false) };
    filter.replace(line, Some(file.with_source_lines(&line.text).into_owned()))?;
    Ok(true)
}

fn take_rows(filter: &mut Filter<'_, '_>) -> Result<Vec<String>> {
    let mut rows = Vec::new();
    while filter.peek(0)?.is_some_and(|next| pattern!(r"^( *\d* +[|+-]( |$)|\.\.\.|…)").is_match(next)) {
        rows.extend(filter.next()?.map(|row| row.text));
    }
    Ok(rows)
}

/// The diff under a `help:` line is one of the generated text.
fn drop_suggested_diff(filter: &mut Filter<'_, '_>) -> Result<()> {
    while filter
        .peek(0)?
        .is_some_and(|next| ["help: ", "info: ", "note: "].iter().any(|it| next.starts_with(it)))
    {
        filter.keep_next(1)?;
        take_rows(filter)?;
    }
    Ok(())
}

/// `header` is the source of `start`, the position that the excerpt was headed with.
fn draw(header: &Found, start: Option<TextSize>, marks: &[Mark], file: &Generated) -> Option<String> {
    let source = &header.source;
    let is_main = |mark: &Mark| mark.is_primary && start == Some(mark.range.start());
    let mut moved: Vec<_> = (marks.iter())
        .filter_map(|mark| {
            let found = file.locate_range(mark.range).filter(|found| found.path() == source.name())?;
            Some((found.range?, mark.is_primary, mark.label.as_str(), is_main(mark)))
        })
        .collect();
    if !moved.iter().any(|&(.., is_main)| is_main) {
        moved.push((header.range?, true, "", true));
    }
    // The renderer heads the excerpt with its first primary mark.
    moved.sort_by_key(|&(.., is_main)| !is_main);

    let all = moved.iter().map(|&(range, ..)| range).reduce(TextRange::cover)?;
    let lines = source.line_index()?;
    let (first, last) = (lines.line(all.start()), lines.line(all.end()));
    let shown = Columns::CHARS.line_range(source, first)?.cover(lines.line_range(last)?);
    // The renderer ends lines at LF alone. This keeps every offset.
    let text = source.text()?[shown].replace("\r\n", " \n").replace('\r', "\n");
    let annotations = moved.iter().map(|&(range, is_primary, label, _)| {
        let range = range.intersect(shown).map_or(0..0, |range| (range - shown.start()).into());
        let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(range).label((!label.is_empty()).then_some(label))
    });
    let snippet = Snippet::source(&text).path(header.shown_path("")).line_start(first as usize + 1);
    let drawn = Renderer::plain()
        .render(&[Group::with_level(Level::ERROR).element(snippet.annotations(annotations))]);
    Some(drawn.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"))
}
