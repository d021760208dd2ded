//! Marks follow their text.

use reweave::{TrackedBuffer, quote, template};

use crate::support::{buffer, edited, span, then};

fn marked(buffer: &TrackedBuffer) -> Vec<(&str, &str)> {
    buffer.map().marks_of::<&str>().map(|(mark, name)| (*name, &buffer.text()[mark.output()])).collect()
}

#[test]
fn a_mark_follows_its_text_through_phases() {
    let out = edited("a; f(x); b", |e| {
        e.mark(3..7, "call");
        e.mark(5..6, "argument");
        [3, 7].into_iter().for_each(|edge| _ = e.insert(edge, "|"));
    });
    assert_eq!(marked(&out), [("call", "f(x)"), ("argument", "x")]);
    let out = then(out, "later", |e| {
        e.hoist(3..10, 0);
        e.replace(6..7, "y+1");
        e.wrap(4..8, "trace(", ")");
    });
    assert_eq!(
        (out.text(), marked(&out)),
        ("|trace(f(y+1))|;a;  b", vec![("call", "f(y+1)"), ("argument", "y+1")])
    );
    assert_eq!(
        (out.map().marks().next().unwrap().span(), out.map().marks().next().unwrap().labels().pass()),
        (Some(span(3, 7)), Some("p"))
    );
}

#[test]
fn a_mark_is_duplicated_with_its_text_and_gains_the_site() {
    let out = edited("f=x*x;f", |e| {
        e.mark(2..5, "body");
        e.replace(6..7, template!["(", 2..5, ")"].marked("inlined"));
    });
    assert_eq!(marked(&out), [("body", "x*x"), ("inlined", "(x*x)"), ("body", "x*x")]);
    let sites: Vec<_> = out.map().marks().map(|mark| mark.labels().sites()).collect();
    assert_eq!(sites, [&[][..], &[], &[span(6, 7)]]);
}

#[test]
fn a_mark_dies_with_its_text_and_grows_over_a_crossing_edit() {
    let out = edited("abcdefgh", |e| {
        [("gone", 0..1), ("crossed", 2..5), ("overlapping", 1..3)]
            .into_iter()
            .for_each(|(name, range)| e.mark(range, name));
        e.delete(0..1);
        e.replace(4..6, "XYZ");
    });
    assert_eq!(marked(&out), [("overlapping", "bc"), ("crossed", "cdXYZ")]);
}

#[test]
fn marks_survive_indenting_including_and_foreign_steps() {
    let library = edited("a\nb\nc", |e| e.mark(2..5, "tail"));
    let mut out = then(buffer("x"), "bundle", |e| _ = e.replace(0..1, template![library].indented(" ")));
    assert_eq!(marked(&out), [("tail", " b\n c")]);
    let step = then(TrackedBuffer::new(out.output().clone()), "format", |e| {
        _ = e.replace(0..8, quote(0..8).indented("\t"))
    });
    out.apply_map(step.map()).unwrap();
    assert_eq!(marked(&out), [("tail", " b\n\t c")]);
}

#[test]
fn a_mark_goes_when_nothing_is_left_in_it() {
    let out = edited("ab", |e| {
        e.mark(0..2, "all");
        [0..1, 1..2].into_iter().for_each(|gone| _ = e.delete(gone));
    });
    assert_eq!((marked(&out), out.is_empty(), buffer("a").is_empty()), (vec![], true, false));
}
