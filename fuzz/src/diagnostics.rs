use std::ops::Range;

use reweave::Diagnostic;

/// Checks that each label lies in its source, between characters, and that the drawing has the message.
pub fn assert_drawable(diagnostic: &Diagnostic) {
    for label in diagnostic.labels() {
        let range = Range::<usize>::from(label.range());
        assert!(label.source().text().is_none_or(|text| text.get(range).is_some()), "{diagnostic:?}");
    }
    let drawn = diagnostic.draw().to_string();
    let first_word = diagnostic.message().split(|c: char| !c.is_ascii_graphic()).next();
    assert!(drawn.contains(first_word.unwrap_or_default()), "{drawn}");
}
