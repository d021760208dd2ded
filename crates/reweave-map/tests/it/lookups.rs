//! The edges of lookups. Their laws are tested with the engine, in `reweave`.

use reweave_map::Origin::{Copied, Derived, Synthetic};
use reweave_map::{Bias, Labels, Precision, ProvenanceMap, Source, SourceId};

use crate::{build, range, span};

#[test]
fn a_wide_hull_is_cut_to_the_range_at_both_ends() {
    let text = |name, len| Source::new(name, "x".repeat(len));
    let segments: Vec<_> =
        (0..100).map(|nth| (4, Copied(span(0, 5 * nth, 5 * nth + 4)), Labels::new())).collect();
    let map = build(&[text("in", 500)], text("out", 400), &segments).unwrap();
    assert_eq!(map.hull(range(6, 394)).unwrap().span(), span(0, 7, 492));
}

#[test]
fn a_caret_inside_a_copy_stays_there_on_either_side() {
    let map = ProvenanceMap::identity(Source::new("in", "abcd"));
    for bias in [Bias::Left, Bias::Right] {
        let found = map.to_source_biased(2.into(), bias);
        assert_eq!((found.offset(), found.precision()), (2.into(), Precision::Exact));
    }
}

#[test]
fn an_empty_output_is_exact_only_for_an_empty_source() {
    let exact = |source: &str, output: &str, at: u32| {
        let segments = [(output.len() as u32, Synthetic, Labels::new())];
        build(&[Source::new("in", source)], Source::new("", output), &segments).unwrap().exact(range(at, at))
    };
    assert_eq!(exact("", "", 0), Some(span(0, 0, 0)));
    assert_eq!([exact("", "", 1), exact("a", "", 0), exact("", "a", 0)], [None; 3]);
}

#[test]
fn every_answer_tells_whether_it_was_inferred() {
    let guess = || Labels::new().with_inferred(true);
    let segments = [
        (1, Copied(span(0, 0, 1)), guess()),
        (1, Synthetic, guess()),
        (1, Copied(span(0, 0, 1)), Labels::new()),
        (1, Derived(span(0, 1, 2)), guess()),
    ];
    let map = build(&[Source::new("in", "abc")], Source::new("out", "a ax"), &segments).unwrap();
    assert_eq!(
        [0, 1, 2, 3, 4].map(|at| map.to_source(at.into()).is_inferred()),
        [true, true, false, true, true]
    );
    let ranges = [range(0, 3), range(1, 2), range(2, 3), range(2, 4)];
    assert_eq!(ranges.map(|range| map.range_to_source(range).is_inferred()), [true, true, false, true]);
    // The recorded copy of `a` answers, though the inferred one comes first.
    let found = [0, 1, 2].map(|at| map.to_output(SourceId::FIRST, at.into()));
    assert_eq!(
        found.map(|it| (u32::from(it.offset()), it.is_inferred())),
        [(2, false), (3, true), (4, true)]
    );
}

#[test]
fn a_line_names_its_source() {
    let sources = [Source::new("main", ""), Source::new("other", "\na")];
    let map = build(&sources, Source::new("", "a"), &[(1, Copied(span(1, 1, 2)), Labels::new())]).unwrap();
    let line = map.line_table().unwrap()[0].unwrap();
    assert_eq!((line.source(), line.line()), (SourceId::new(1), 1));
}

#[test]
fn kinds_and_precisions_have_the_names_that_json_gives_them() {
    let kinds = [Copied(span(0, 0, 1)), Derived(span(0, 0, 1)), Synthetic].map(|origin| origin.kind_name());
    assert_eq!(kinds, ["copied", "derived", "synthetic"]);
    let precisions = [Precision::Exact, Precision::Derived, Precision::Nearest].map(|it| it.to_string());
    assert_eq!(precisions, ["exact", "derived", "nearest"]);
}
