use reweave_map::Origin::{Copied, Derived};
use reweave_map::{Labels, MapError, Source};

use crate::{build, span};

#[test]
fn other_sources_of_the_second_map_pass_through_and_equal_ones_merge() {
    let (main, shared, other) =
        (Source::new("main", "m"), Source::new("shared", "s"), Source::new("other", "o"));
    let copy = |source, start| (1, Copied(span(source, start, start + 1)), Labels::new());
    let first = build(&[main, shared.clone()], Source::new("mid", "ms"), &[copy(0, 0), copy(1, 0)]).unwrap();
    let sources = [other, Source::new("twin of mid", "ms"), first.output().clone(), shared];
    let second =
        build(&sources, Source::new("out", "omms"), &[copy(0, 0), copy(1, 0), copy(2, 0), copy(3, 0)])
            .unwrap();
    let both = first.compose(&second).unwrap();
    let names = both.segments().map(|segment| both.source(segment.origin().span().unwrap().source()).name());
    assert_eq!(names.collect::<Vec<_>>(), ["other", "twin of mid", "main", "shared"]);
    assert_eq!((both.sources().len(), both.output().name()), (4, "out"));
}

#[test]
fn the_authors_name_and_the_inferred_flag_survive() {
    let renamed = |name: &str| Labels::new().with_name(name);
    let segments = [(2, Derived(span(0, 0, 5)), renamed("count")), (1, Copied(span(0, 5, 6)), Labels::new())];
    let first = build(&[Source::new("in", "count;")], Source::new("mid", "_c;"), &segments).unwrap();
    let segments = [
        (1, Derived(span(0, 0, 2)), renamed("_c")),
        (1, Copied(span(0, 2, 3)), Labels::new().with_inferred(true)),
    ];
    let both = first
        .compose(&build(&[first.output().clone()], Source::new("out", "c;"), &segments).unwrap())
        .unwrap();
    let found: Vec<_> =
        both.segments().map(|segment| (segment.origin(), segment.name(), segment.is_inferred())).collect();
    assert_eq!(found, [(Derived(span(0, 0, 5)), Some("count"), false), (Copied(span(0, 5, 6)), None, true)]);
}

#[test]
fn small_maps_cannot_multiply_without_bound() {
    let vast = |name: &str, len: u32| Source::without_text(name, len.into(), None);
    let repeat = |len, times| vec![(len, Copied(span(0, 0, len)), Labels::new()); times];
    let first = build(&[vast("in", 1)], vast("mid", 10_000), &repeat(1, 10_000)).unwrap();
    let second = build(&[vast("mid", 10_000)], vast("out", 100_000_000), &repeat(10_000, 10_000)).unwrap();
    assert!(matches!(first.compose(&second), Err(MapError::TooLarge { .. })));
}
