//! Compares the generated text with a source, token by token, in any language.

use reweave_map::__private::is_name_char;
use reweave_map::{ColumnUnit, Source};

use crate::position::Position;

/// A token is cut after this many bytes, since many mappings can point at one long word.
const LONGEST_TOKEN: usize = 256;

/// The text from a position to the end of its line.
pub(super) fn text_from(source: &Source, position: Position) -> Option<&str> {
    let lines = source.line_index()?;
    let (start, line) = (lines.offset(position.into(), ColumnUnit::Utf16)?, lines.line_range(position.line)?);
    source.text()?.get(start.into()..line.end().into())
}

/// The name, the run of blanks or the one other character that a text starts with.
pub(super) fn first_token(text: &str) -> &str {
    let text = &text[..text.floor_char_boundary(LONGEST_TOKEN)];
    let rest = text.trim_start_matches(if text.starts_with(is_blank) { is_blank } else { is_name_char });
    &text[..(text.len() - rest.len()).max(text.ceil_char_boundary(1))]
}

/// `t` at the origin of `total` is a new name, not a copy of one letter.
pub(super) fn starts_with_token(text: &str, token: &str) -> bool {
    !token.is_empty() && first_token(text) == token
}

pub(super) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t')
}
