use reweave_map::Origin::{Copied, Derived, Synthetic};
use reweave_map::{Digest, Labels, MapBuilder, MapError, ProvenanceMap, Source};

use crate::{build, range, span, with_mark};

#[test]
fn contradictory_segments_are_refused_with_their_place() {
    let fault = |len, origin, labels| {
        let segments = [(1, Synthetic, Labels::new()), (len, origin, labels)];
        build(&[Source::new("in", "abc")], Source::new("out", "-abc"), &segments).unwrap_err().to_string()
    };
    let expected = |place: &str, reason: &str| format!("bad segment at output bytes {place}: {reason}");
    assert_eq!(
        fault(3, Copied(span(0, 1, 4)), Labels::new()),
        expected("1..4", "it lies outside its source")
    );
    assert_eq!(
        fault(3, Derived(span(1, 0, 1)), Labels::new()),
        expected("1..4", "it lies outside its source")
    );
    assert_eq!(
        fault(3, Copied(span(0, 0, 2)), Labels::new()),
        expected("1..4", "it is copied, but changes length")
    );
    assert_eq!(fault(3, Derived(span(0, 2, 2)), Labels::new()), expected("1..4", "its anchor is empty"));
    assert_eq!(
        fault(2, Synthetic, Labels::new()),
        expected("3..4", "the segments and the output differ in length")
    );
    assert_eq!(fault(u32::MAX, Synthetic, Labels::new()), expected("1..1", "the output passes 4 GiB"));
    let far_site = Labels::new().with_sites([span(0, 0, 9)]);
    assert_eq!(fault(3, Copied(span(0, 0, 3)), far_site), expected("1..1", "a site lies outside its source"));
    assert_eq!(build(&[], Source::new("out", ""), &[]), Err(MapError::NoSources));
}

#[test]
fn neighbours_are_joined_only_if_one_continues_the_other() {
    let (plain, by_pass) = (Labels::new, || Labels::new().with_pass("p"));
    let segments = [
        (1, Copied(span(0, 0, 1)), plain()),
        (0, Synthetic, by_pass()),
        (1, Copied(span(0, 1, 2)), plain()),
        (1, Copied(span(1, 2, 3)), plain()),
        (1, Derived(span(0, 0, 1)), by_pass()),
        (1, Derived(span(0, 0, 1)), by_pass()),
        (1, Derived(span(0, 0, 1)), plain()),
    ];
    let map =
        build(&[Source::new("a", "abc"), Source::new("b", "abc")], Source::new("", "abcxyz"), &segments)
            .unwrap();
    assert_eq!(
        map.segments().map(|segment| segment.output().len().into()).collect::<Vec<u32>>(),
        [2, 1, 2, 1]
    );
    let passes: Vec<_> =
        map.attributed_to("step").segments().map(|segment| segment.pass().map(str::to_owned)).collect();
    assert_eq!(passes, [None, None, Some("p".into()), Some("step".into())]);
}

#[test]
fn verifying_compares_the_texts_that_are_at_hand() {
    let verify = |source: Source, output: &str, origin| {
        build(&[source], Source::new("", output), &[(2, origin, Labels::new())]).unwrap().verify().is_ok()
    };
    assert!(verify(Source::new("", "éab"), "ab", Copied(span(0, 2, 4))));
    assert!(!verify(Source::new("", "éab"), "ax", Copied(span(0, 2, 4))));
    assert!(!verify(Source::new("", "éab"), "ax", Derived(span(0, 1, 4))));
    assert!(verify(Source::without_text("", 4.into(), None), "ax", Copied(span(0, 2, 4))));
}

#[test]
fn a_text_can_be_supplied_only_if_its_digest_matches() {
    let digest = Digest::parse(&Digest::of("abc").to_string());
    let map = ProvenanceMap::identity(Source::without_text("in", 3.into(), digest));
    assert!(matches!(map.line_table(), Err(MapError::MissingText { .. })));
    assert!(matches!(map.clone().with_output(Source::new("out", "abd")), Err(MapError::Stale { .. })));
    assert!(matches!(map.clone().with_sources(|_, _| Source::new("in", "ab")), Err(MapError::Stale { .. })));
    let whole =
        map.with_output(Source::new("out", "abc")).unwrap().with_sources(|_, _| Source::new("in", "abc"));
    assert_eq!(whole.unwrap().line_table().unwrap()[0].unwrap().line(), 0);
    assert_eq!([Digest::parse("xxh3-12"), Digest::parse(&format!("xxh3-+{}", "0".repeat(31)))], [None, None]);
}

#[test]
fn a_line_goes_by_its_first_mapped_ink() {
    let segments = [
        (2, Copied(span(0, 0, 2)), Labels::new()),
        (2, Copied(span(0, 4, 6)), Labels::new()),
        (2, Copied(span(0, 0, 2)), Labels::new()),
        (2, Synthetic, Labels::new()),
        (1, Copied(span(0, 5, 6)), Labels::new()),
    ];
    let map = build(&[Source::new("in", "  a\nb\n")], Source::new("", "  b\n  x\n\n"), &segments).unwrap();
    let lines: Vec<_> =
        map.line_table().unwrap().into_iter().map(|line| line.map(|line| line.line())).collect();
    assert_eq!(lines, [Some(1), None, Some(1)]);
}

#[test]
fn labels_of_another_builder_are_refused() {
    let (foreign, mut builder) =
        (MapBuilder::new().add_labels(Labels::new().with_pass("p")), MapBuilder::new());
    builder.add_source(Source::new("in", ""));
    builder.push(2.into(), Synthetic, Default::default());
    assert_eq!(builder.output_len(), 2.into());
    builder.push(1.into(), Synthetic, foreign);
    let error = builder.finish(Source::new("out", "abc")).unwrap_err();
    assert_eq!(error.to_string(), "bad segment at output bytes 2..3: its labels belong to another map");
}

#[test]
fn a_mark_outside_the_texts_is_refused() {
    let (text, inside, outside) = (Source::new("in", "ab"), span(0, 0, 2), span(0, 0, 3));
    assert_eq!(with_mark(&text, range(0, 2), inside, inside).unwrap().marks().count(), 1);
    for (end, span, site) in [(3, inside, inside), (2, outside, inside), (2, inside, outside)] {
        let error = with_mark(&text, range(0, end), span, site).unwrap_err();
        assert!(error.to_string().ends_with("a mark lies outside the texts"), "{error}");
    }
}
