//! Words, as nearly all languages spell their names.

use reweave::{TextRange, TextSize};

pub(crate) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_letter)
}

/// All of a text, cut into words and single other characters.
pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let word = text.len() - text.trim_start_matches(is_letter).len();
        let token;
        (token, text) = text.split_at(word.max(text.chars().next()?.len_utf8()));
        Some(token)
    })
}

/// The word that holds or touches `offset`; empty if there is none.
pub(crate) fn around(text: &str, offset: TextSize) -> TextRange {
    let (before, after) = text.split_at(offset.into());
    let end = TextSize::of(text) - TextSize::of(after.trim_start_matches(is_letter));
    TextRange::new(TextSize::of(before.trim_end_matches(is_letter)), end)
}

/// Where `word` stands as a whole word.
pub(crate) fn occurrences(text: &str, word: &str) -> impl Iterator<Item = TextRange> {
    let is_whole = move |&(at, _): &(usize, &str)| {
        !text[..at].ends_with(is_letter) && !text[at + word.len()..].starts_with(is_letter)
    };
    text.match_indices(word)
        .filter(is_whole)
        .map(|(at, word)| TextRange::at((at as u32).into(), TextSize::of(word)))
}
