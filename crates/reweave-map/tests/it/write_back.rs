use reweave_map::Origin::{Copied, Derived};
use reweave_map::{Labels, ProvenanceMap, Refusal, Source, SourceSpan, WriteBackError};

use crate::{build, range, span};

/// `abcd` twice, `wxyz` from another source, and a derived `!`.
fn map() -> ProvenanceMap {
    let copy = |source| (4, Copied(span(source, 0, 4)), Labels::new());
    let segments = [copy(0), copy(0), copy(1), (1, Derived(span(0, 0, 1)), Labels::new().with_pass("shout"))];
    build(&[Source::new("a", "abcd"), Source::new("w", "wxyz")], Source::new("", "abcdabcdwxyz!"), &segments)
        .unwrap()
}

fn carried(edits: &[(u32, u32, &str)]) -> Result<Vec<(SourceSpan, String)>, WriteBackError> {
    let found = map().write_back(edits.iter().map(|&(start, end, text)| (range(start, end), text)))?;
    Ok(found.iter().map(|edit| (edit.span(), edit.text().to_owned())).collect())
}

#[test]
fn edits_that_touch_or_lie_in_other_sources_do_not_clash() {
    let found = carried(&[(8, 10, "4"), (7, 8, "3"), (5, 6, "2"), (0, 1, "1")]).unwrap();
    let expected = [(span(0, 0, 1), "1"), (span(0, 1, 2), "2"), (span(0, 3, 4), "3"), (span(1, 0, 2), "4")];
    assert_eq!(found, expected.map(|(span, text)| (span, text.to_owned())));
}

#[test]
fn edits_of_the_same_source_text_must_agree() {
    for rivals in [[(0, 2, "1"), (5, 7, "2")], [(1, 1, "1"), (5, 5, "2")], [(0, 2, "1"), (0, 2, "2")]] {
        let (error, (start, end, _)) = (carried(&rivals).unwrap_err(), rivals[1]);
        assert_eq!(
            (error.refusal(), error.output(), error.pass()),
            (Refusal::Conflict, range(start, end), None)
        );
    }
    assert_eq!(carried(&[(1, 1, "1"), (5, 5, "1")]).unwrap(), [(span(0, 1, 1), "1".to_owned())]);
    assert_eq!(carried(&[(1, 1, "1"), (1, 1, "2")]).unwrap(), [(span(0, 1, 1), "12".to_owned())]);
}

#[test]
fn a_refusal_names_the_edit_and_the_pass() {
    let error = carried(&[(12, 13, "?")]).unwrap_err();
    assert_eq!((error.refusal(), error.pass()), (Refusal::Derived, Some("shout")));
    assert_eq!(
        error.to_string(),
        "the edit at output bytes 12..13 changes generated text that only stands for its source (written by `shout`)"
    );
    assert_eq!(carried(&[(12, 14, "?")]).unwrap_err().refusal(), Refusal::OutOfBounds);
}
