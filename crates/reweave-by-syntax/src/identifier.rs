//! When two spellings are one name.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// An identifier as Python compares it, in NFKC form.
///
/// ```
/// assert_eq!(reweave_by_syntax::names::normalize("ﬁle"), "file");
/// ```
pub fn normalize(identifier: &str) -> Cow<'_, str> {
    if identifier.is_ascii() { identifier.into() } else { identifier.nfkc().collect::<String>().into() }
}
