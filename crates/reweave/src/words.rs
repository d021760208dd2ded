//! Words, as far as they can be told without knowing the language.

use std::ops::Range;

pub(crate) use reweave_map::__private::is_word_char;

/// The runs of letters, digits and underscores.
pub(crate) fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(is_word_char)?;
        end = text[start..].find(|character| !is_word_char(character)).map_or(text.len(), |len| start + len);
        Some(start..end)
    })
}
