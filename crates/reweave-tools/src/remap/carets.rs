//! Carets stand under terminal cells, which are neither bytes nor characters.

use unicode_width::UnicodeWidthChar;

/// How many cells a tool gives a character.
pub(super) type Width = fn(char) -> usize;

/// As CPython counts: a tab or a combining mark is one cell like any other.
pub(super) fn python_width(character: char) -> usize {
    character.width().unwrap_or(1).max(1)
}

/// As ruff, ty and pyrefly count.
pub(super) fn snippet_width(character: char) -> usize {
    if character == '\t' { 4 } else { character.width().unwrap_or(1) }
}

pub(super) fn cells(text: &str, width: Width) -> usize {
    text.chars().map(width).sum()
}

/// The offset in `text` of the character that starts at a cell; past the last cell, its length.
pub(super) fn offset_of_cell(text: &str, cell: usize, width: Width) -> usize {
    let mut passed = 0;
    let mut starts = text.char_indices().map(|(offset, character)| {
        passed += width(character);
        (offset, passed)
    });
    starts.find(|&(_, end)| end > cell).map_or(text.len(), |(offset, _)| offset)
}

/// Whether a line holds marks and nothing else.
pub(super) fn is_caret_line(line: &str) -> bool {
    line.contains(['^', '~']) && line.chars().all(|character| " \t^~".contains(character))
}
