//! Equality, on which most other tests rest, and what a source keeps.

use reweave_map::Origin::Derived;
use reweave_map::scopes::{OriginalScope, Scopes};
use reweave_map::{Labels, LineEnds, ProvenanceMap, Source, TextSize};

use crate::{build, range, span};

fn derived(source: &str, output: &str, anchor_end: u32, labels: Labels) -> ProvenanceMap {
    build(
        &[Source::new("in", source)],
        Source::new("", output),
        &[(1, Derived(span(0, 0, anchor_end)), labels)],
    )
    .unwrap()
}

#[test]
fn maps_differ_in_any_one_part() {
    let plain = || derived("ab", "x", 1, Labels::new());
    let scope = OriginalScope::new(0, TextSize::new(0)..TextSize::new(1));
    assert_eq!(plain(), plain());
    for other in [
        derived("ac", "x", 1, Labels::new()),
        derived("ab", "y", 1, Labels::new()),
        derived("ab", "x", 2, Labels::new()),
        derived("ab", "x", 1, Labels::new().with_pass("p")),
        plain().with_scopes(Scopes::new(vec![scope], Vec::new()).unwrap()).unwrap(),
    ] {
        assert_ne!(plain(), other);
    }
}

#[test]
fn hulls_differ_in_their_spans_or_their_sites() {
    let hull = |anchor_end, labels| derived("ab", "x", anchor_end, labels).hull(range(0, 1));
    assert_eq!(hull(1, Labels::new()), hull(1, Labels::new()));
    assert_ne!(hull(1, Labels::new()), hull(2, Labels::new()));
    assert_ne!(hull(1, Labels::new()), hull(1, Labels::new().with_sites([span(0, 1, 2)])));
}

#[test]
fn line_ends_follow_the_name_unless_they_are_set() {
    let lines = |source: &Source| (source.line_ends(), source.line_index().unwrap().line_count());
    let source = Source::new("a.txt", "a\u{2028}b");
    assert_eq!(lines(&source), (LineEnds::Ascii, 1));
    assert_eq!(lines(&source.clone().with_line_ends(LineEnds::JavaScript)), (LineEnds::JavaScript, 2));
    assert_eq!(
        lines(ProvenanceMap::identity(source).with_output_name("a.js").output()),
        (LineEnds::JavaScript, 2)
    );
}

#[test]
fn the_text_can_be_taken_out_whether_or_not_it_is_shared() {
    let source = Source::new("in", "ab");
    assert_eq!([source.clone().into_text(), source.into_text()], [Some("ab".into()), Some("ab".into())]);
    assert_eq!(Source::without_text("in", 2.into(), None).into_text(), None);
}
