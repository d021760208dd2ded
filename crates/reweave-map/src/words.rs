//! Words and names, as far as they can be told without knowing the language.

/// A letter, a digit or an underscore.
#[inline]
pub fn is_word_char(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The same or `$`, which some languages allow in names.
#[inline]
pub fn is_name_char(character: char) -> bool {
    is_word_char(character) || character == '$'
}
