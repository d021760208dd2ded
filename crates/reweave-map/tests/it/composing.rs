use reweave_map::Origin::{Copied, Derived};
use reweave_map::scopes::{GeneratedRange, Location, OriginalScope, Scopes};
use reweave_map::{Labels, MapError, ProvenanceMap, Source, TextSize};

use crate::{build, range, span, with_mark};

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

#[test]
fn a_name_that_a_pass_made_up_is_not_the_authors() {
    let composed_name = |first_labels: Labels, name: &str| {
        let segments = [(3, Derived(span(0, 0, 6)), first_labels)];
        let first = build(&[Source::new("in", "a ?? b")], Source::new("mid", "tmp"), &segments).unwrap();
        let segments = [(1, Derived(span(0, 0, 3)), Labels::new().with_pass("minify").with_name(name))];
        let both =
            first.compose(&build(&[first.output().clone()], Source::new("out", "t"), &segments).unwrap());
        let both = both.unwrap();
        let segment = both.segments().next().unwrap();
        assert_eq!(segment.pass(), Some("minify"));
        segment.name().map(str::to_owned)
    };
    let written = || Labels::new().with_pass("lower");
    assert_eq!(composed_name(written(), "tmp"), None);
    assert_eq!(composed_name(written(), "given").as_deref(), Some("given"));
    assert_eq!(
        composed_name(Labels::new(), "tmp").as_deref(),
        Some("tmp"),
        "a foreign map may just be coarse"
    );
}

#[test]
fn the_identity_keeps_a_range_that_covers_no_code() {
    let nothing = TextSize::new(0)..TextSize::new(0);
    let range = GeneratedRange::new(nothing.clone()).with_call_site(Location::new(0, nothing.start));
    let scopes = Scopes::new(vec![OriginalScope::new(0, nothing)], vec![range]).unwrap();
    let identity = ProvenanceMap::identity(Source::new("in", "x"));
    let map = identity.clone().with_scopes(scopes.clone()).unwrap();
    assert_eq!(map.compose(&identity).unwrap().scopes(), Some(&scopes));
}

#[test]
fn a_named_copy_names_only_what_the_author_wrote_and_nobody_named() {
    let named = |name: &str| Labels::new().with_name(name);
    let segments = [
        (1, Copied(span(0, 0, 1)), Labels::new()),
        (1, Copied(span(0, 1, 2)), named("earlier")),
        (1, Derived(span(0, 2, 3)), Labels::new()),
    ];
    let first = build(&[Source::new("in", "abc")], Source::new("mid", "abx"), &segments).unwrap();
    let segments = [(3, Copied(span(0, 0, 3)), named("later"))];
    let both = first
        .compose(&build(&[first.output().clone()], Source::new("out", "abx"), &segments).unwrap())
        .unwrap();
    assert_eq!(Vec::from_iter(both.segments().map(|it| it.name())), [Some("later"), Some("earlier"), None]);
}

#[test]
fn text_that_leaps_in_and_out_of_deep_scopes_is_refused() {
    let compose = |leaps: usize| {
        let inside = || TextSize::new(0)..TextSize::new(1);
        let mut ranges = vec![GeneratedRange::new(inside())];
        ranges.extend((0..100).map(|parent| GeneratedRange::new(inside()).with_parent(parent)));
        let scopes = Scopes::new(vec![OriginalScope::new(0, inside())], ranges).unwrap();
        let first = ProvenanceMap::identity(Source::new("in", "a-b")).with_scopes(scopes).unwrap();
        let copy = |start| (1, Copied(span(0, start, start + 1)), Labels::new());
        let segments = vec![[copy(0), copy(2)]; leaps].concat();
        let output = Source::new("out", "ab".repeat(leaps));
        first.compose(&build(&[first.output().clone()], output, &segments).unwrap())
    };
    assert!(compose(10).unwrap().scopes().is_some());
    let error = compose(100_000).map(drop).unwrap_err();
    assert_eq!(error.to_string(), "the map would pass the limit of work spent on its scopes");
}

#[test]
fn a_later_mark_and_its_sites_are_traced_to_the_first_source() {
    let segments = [(2, Copied(span(0, 3, 5)), Labels::new())];
    let first = build(&[Source::new("in", "---ab")], Source::new("mid", "ab"), &segments).unwrap();
    let second = with_mark(first.output(), range(0, 1), span(0, 0, 1), span(0, 1, 2)).unwrap();
    let both = first.compose(&second).unwrap();
    let marks = both.marks().map(|mark| (mark.span(), mark.labels().sites()));
    assert_eq!(Vec::from_iter(marks), [(Some(span(0, 3, 4)), &[span(0, 4, 5)][..])]);
}
