//! Buffers inside templates, and maps from outside.

use expect_test::expect;
use reweave::{MapBuilder, MapError, Origin, Source, TrackedBuffer, template};

use crate::support::{buffer, check, edited, span, then};

#[test]
fn an_included_buffer_keeps_its_own_provenance() {
    let library = then(TrackedBuffer::new(Source::new("lib", "a\nb\n")), "own", |e| _ = e.rename(2..3, "c"));
    let out = edited("use lib;use lib;", |e| {
        e.replace(0..8, template!["{\n", template![library].indented("  "), "}"]);
        e.replace(8..16, &library);
    });
    assert_eq!(out.map().sources().iter().map(Source::name).collect::<Vec<_>>(), ["in", "lib"]);
    check(
        &out,
        expect![[r#"
        0..2 derived from 0..8 by p: "{\n"
        2..4 synthetic by p: "  "
        4..6 copied from #1 0..2: "a\n"
        6..8 synthetic by p: "  "
        8..9 derived from #1 2..3 by own, named b: "c"
        9..10 copied from #1 3..4: "\n"
        10..11 derived from 0..8 by p: "}"
        11..13 copied from #1 0..2: "a\n"
        13..14 derived from #1 2..3 by own, named b: "c"
        14..15 copied from #1 3..4: "\n"
    "#]],
    );
}

#[test]
fn a_step_with_its_own_map_is_composed_in() {
    let mut out = edited("a + b", |e| _ = e.prepend("use m;").key("m"));
    let minified = then(TrackedBuffer::new(out.output().clone()), "minify", |e| {
        [7..8, 9..10].into_iter().for_each(|gap| _ = e.delete(gap))
    });
    out.apply_map(minified.map()).unwrap();
    check(
        &then(out, "again", |e| _ = e.prepend("use m;").key("m")),
        expect![[r#"
        0..6 synthetic by p: "use m;"
        6..7 copied from 0..1: "a"
        7..8 copied from 2..3: "+"
        8..9 copied from 4..5: "b"
    "#]],
    );
}

#[test]
fn a_map_that_lies_is_refused() {
    let mut builder = MapBuilder::new();
    builder.add_source(Source::new("in", "abc"));
    builder.push(3.into(), Origin::Copied(span(0, 3)), Default::default());
    let lie = builder.finish(Source::new("out", "xyz")).unwrap();
    assert!(matches!(TrackedBuffer::from_map(&lie), Err(MapError::BadSegment { .. })));
    let mut untouched = buffer("abc");
    assert!(untouched.apply_map(&lie).is_err());
    assert_eq!(untouched.text(), "abc");
}

#[test]
fn two_edits_are_equal_only_if_they_include_one_buffer() {
    let (one, other) = (buffer("1"), buffer("2"));
    let both = |second: &TrackedBuffer| {
        let mut out = buffer("x");
        [&one, second].into_iter().for_each(|included| _ = out.edit("p").replace(0..1, included));
        out.commit().is_ok()
    };
    assert_eq!((both(&one.clone()), both(&other)), (true, false));
}

#[test]
fn text_of_many_pieces_and_two_sources_is_included_whole_and_stood_for() {
    let other = TrackedBuffer::new(Source::new("other", "O"));
    let many = edited(&"x".repeat(4000), |e| {
        (0..1000).for_each(|n| _ = e.replace(4 * n..4 * n + 1, &other));
        e.hoist(3001..3003, 2002);
        e.delete(3003..3997);
    });
    let copy = edited("_", |e| _ = e.replace(0..1, &many));
    assert_eq!((copy.text(), copy.map().segments().len()), (many.text(), many.map().segments().len()));
    let one = then(many, "later", |e| _ = e.replace(1..2900, "Y"));
    assert_eq!(one.map().segment_at(1.into()).unwrap().origin(), Origin::Derived(span(1, 3003)));
}

#[test]
fn an_included_buffer_comes_with_its_uncommitted_edits() {
    let mut library = TrackedBuffer::new(Source::new("lib", "a b"));
    library.edit("own").rename(2..3, "c");
    ["x y", "xy"].into_iter().for_each(|text| _ = library.edit("own").append(text).key("k"));
    let out = edited("_", |e| _ = e.replace(0..1, &library));
    assert_eq!((out.text(), library.text(), out.warnings().len()), ("a cx y", "a b", 1));
    assert_eq!(out.map().segment_at(2.into()).unwrap().name(), Some("b"));

    library.edit("own").delete(2..9);
    let error = crate::support::refused("_", |b| _ = b.edit("p").replace(0..1, &library));
    expect!["in:1:1: error: bad range: the replace by pass `p` (bytes 0..1) includes a buffer whose own edits are refused: lib:1:3: error: bad range: the delete by pass `own` names bytes 2..9, but the text has only 3 bytes"]
        .assert_eq(&error.to_string());
}
