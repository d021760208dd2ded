//! Line tables, by the rules of hand-written splicers.

use std::any::Any;

use crate::{Mark, Precision, ProvenanceMap, SourceId, TextRange, TextSize, TrackedBuffer};

/// Marks the text whose lines a splicer's table knows less about than the map does.
#[derive(PartialEq)]
pub(super) enum WholeLines {
    Hoisted,
    Reprinted,
}

/// Marks an insert with its offset in the first source. It may have no origin, but it has a line.
pub(super) struct Inserted(Option<TextSize>);

impl Inserted {
    pub(super) fn at(buffer: &TrackedBuffer, offset: u32) -> Self {
        let found = buffer.map().to_source(offset.into());
        let is_in_body = found.precision() != Precision::Nearest || offset == u32::from(buffer.len());
        Self((is_in_body && found.source() == SourceId::FIRST).then(|| found.offset()))
    }
}

/// For each output line, its line in the first source, from 0. It is empty if the map lacks its texts.
///
/// A line takes the line of its first text that is not blank, as in [`ProvenanceMap::line_table`]. There are
/// three exceptions, which hold for the map after any later phases too:
///
/// - A [hoisted](super::Splicer::hoist) line has none.
/// - Every line of a [reprinted](super::Splicer::reprint) statement has the statement's first.
/// - A line that an edit inserts has the line where it was inserted.
pub fn line_table(map: &ProvenanceMap) -> Vec<Option<u32>> {
    table(map, |_, reprinted| {
        reprinted?.span().and_then(|span| line_of(map, span.source(), span.range().start()))
    })
}

/// Like [`line_table`], but a line that has text copied from the source takes the line of the first such
/// text that is not blank, or else that of its copied line break. The lines of a reprinted statement or a long edit then each lead to their own.
///
/// ```
/// use reweave::Source;
/// use reweave::driver::{Splicer, line_table_by_copies};
///
/// let mut splicer = Splicer::new(Source::new("in", "f:\n  a\n"));
/// splicer.reprint(0..6, "f:\n  z\n  a");
/// let spliced = splicer.splice()?;
/// assert_eq!(spliced.line_table(), [Some(0), Some(0), Some(0)]);
/// assert_eq!(line_table_by_copies(spliced.map()), [Some(0), Some(0), Some(1)]);
/// # Ok::<(), reweave::PipelineError>(())
/// ```
pub fn line_table_by_copies(map: &ProvenanceMap) -> Vec<Option<u32>> {
    let text = map.output().text().unwrap_or_default();
    table(map, |line, _| {
        let mut copies = map.segments_in(line).filter(|segment| segment.origin().is_copied());
        let line_break =
            || map.segment_at(line.end()).filter(|it| it.origin().is_copied()).map(|_| line.end());
        let found =
            map.to_source(copies.find_map(|copy| first_ink(text, copy.output())).or_else(line_break)?);
        line_of(map, found.source(), found.offset())
    })
}

/// `rule` gets each line that is not hoisted, and its reprinted statement if any. It may decide the line.
fn table(map: &ProvenanceMap, rule: impl Fn(TextRange, Option<&Mark>) -> Option<u32>) -> Vec<Option<u32>> {
    let (Some(text), Some(output_lines)) = (map.output().text(), map.output().line_index()) else {
        return Vec::new();
    };
    let (mut whole_lines_at, mut insert_at) = (innermost::<WholeLines>(map), innermost::<Inserted>(map));
    let entry = |(line, by_origin): (u32, Option<crate::SourceLine>)| {
        let line = output_lines.line_range(line).unwrap_or_default();
        let start = first_ink(text, line).unwrap_or(line.start());
        let whole = whole_lines_at(start);
        if whole.is_some_and(|(_, kind)| *kind == WholeLines::Hoisted) {
            return None;
        }
        rule(line, whole.map(|(mark, _)| mark))
            .or_else(|| by_origin.filter(|line| line.source() == SourceId::FIRST).map(|line| line.line()))
            .or_else(|| line_of(map, SourceId::FIRST, insert_at(start)?.1.0?))
    };
    (0..).zip(map.line_table().unwrap_or_default()).map(entry).collect()
}

/// Gives the innermost mark of one type at each of some rising offsets.
fn innermost<'a, T: Any>(map: &'a ProvenanceMap) -> impl FnMut(TextSize) -> Option<(&'a Mark, &'a T)> {
    let (mut marks, mut open) = (map.marks_of::<T>().peekable(), Vec::new());
    move |offset| {
        open.extend(std::iter::from_fn(|| marks.next_if(|(mark, _)| mark.output().start() <= offset)));
        while open.pop_if(|(mark, _)| mark.output().end() <= offset).is_some() {}
        open.last().copied()
    }
}

fn line_of(map: &ProvenanceMap, source: SourceId, offset: TextSize) -> Option<u32> {
    Some(map.source(source).line_index().filter(|_| source == SourceId::FIRST)?.line(offset))
}

fn first_ink(text: &str, range: TextRange) -> Option<TextSize> {
    let margin = text[range].bytes().position(|byte| !byte.is_ascii_whitespace())?;
    Some(range.start() + TextSize::new(margin as u32))
}
