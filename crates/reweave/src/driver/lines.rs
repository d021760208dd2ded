use crate::{ProvenanceMap, SourceId, TextRange, TextSize};

/// Marks the text whose lines a splicer's table knows less about than the map does.
pub(super) enum WholeLines {
    Hoisted,
    Reprinted,
}

/// The line table of a hand-written splicer: for each output line its line in the first source, from 0.
///
/// It is [`ProvenanceMap::line_table`], except that a [hoisted](super::Splicer::hoist) line has none, and
/// every line of a [reprinted](super::Splicer::reprint) statement has the statement's first. It holds for
/// the map after any later phases too. It is empty if the map lacks its texts.
pub fn line_table(map: &ProvenanceMap) -> Vec<Option<u32>> {
    let (Some(text), Some(output_lines)) = (map.output().text(), map.output().line_index()) else {
        return Vec::new();
    };
    let lines = map.line_table().unwrap_or_default().into_iter();
    let mut table: Vec<Option<u32>> = lines
        .map(|line| line.filter(|line| line.source() == SourceId::FIRST).map(|line| line.line()))
        .collect();
    let mut marks = map.marks_of::<WholeLines>().peekable();
    let mut open = Vec::new();
    for (line, entry) in (0..).zip(&mut table) {
        let start = first_ink(text, output_lines.line_range(line).unwrap_or_default());
        open.extend(std::iter::from_fn(|| marks.next_if(|(mark, _)| mark.output().start() <= start)));
        while open.pop_if(|(mark, _)| mark.output().end() <= start).is_some() {}
        if let Some((mark, kind)) = open.last() {
            let span = mark
                .span()
                .filter(|span| matches!(kind, WholeLines::Reprinted) && span.source() == SourceId::FIRST);
            *entry = span
                .and_then(|span| Some(map.source(span.source()).line_index()?.line(span.range().start())));
        }
    }
    table
}

/// The start of a blank line, else its first byte that is not white space.
fn first_ink(text: &str, line: TextRange) -> TextSize {
    let margin = text[line].bytes().position(|byte| !byte.is_ascii_whitespace()).unwrap_or(0);
    line.start() + TextSize::new(margin as u32)
}
