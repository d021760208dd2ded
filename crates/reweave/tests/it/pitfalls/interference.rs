use reweave::EditErrorKind::{BadRange, Conflict, LostDestination, LostEdit, Overlap};
use reweave::{Edits, Precision, template};

use crate::support::{buffer, edited, refused, then, to_source};

fn in_either_order(text: &str, first: fn(&mut Edits), second: fn(&mut Edits), expected: &str) {
    for order in [[first, second], [second, first]] {
        assert_eq!(edited(text, |e| order.iter().for_each(|edit| edit(e))).text(), expected);
    }
}

#[test]
fn overlap_is_an_error_and_leaves_the_buffer_usable() {
    let mut out = buffer("012345");
    out.edit("left").replace(1..4, "a");
    out.edit("right").replace(3..5, "b");
    let error = out.commit().unwrap_err();
    assert_eq!((error.kind(), error.passes().collect::<Vec<_>>()), (Overlap, vec!["left", "right"]));
    assert!(error.to_string().contains("1..4") && error.to_string().contains("3..5"), "{error}");
    assert_eq!(then(out, "again", |e| _ = e.delete(0..1)).text(), "12345");
}

#[test]
fn nested_rewrites_coexist() {
    let and = |e: &mut Edits| _ = e.replace(0..3, template!["And[", 0..1, ", ", 2..3, "]"]);
    in_either_order("a&b", and, |e| _ = e.replace(0..1, "A1"), "And[A1, b]");
    let lost = refused("a&b", |b| {
        and(b.edit("outer"));
        b.edit("inner").replace(1..2, "|");
    });
    assert_eq!(lost.kind(), LostEdit);
}

#[test]
fn order_at_an_offset_is_the_same_everywhere() {
    let out = edited("k", |e| {
        [(0, "1"), (0, "2"), (1, "1"), (1, "2")].into_iter().for_each(|(at, text)| _ = e.insert(at, text))
    });
    assert_eq!(out.text(), "12k12");
    assert_eq!(
        edited("kk", |e| ["1", "2"].into_iter().for_each(|text| _ = e.insert(1, text))).text(),
        "k12k"
    );
    let wrapped = edited("k", |e| {
        [("(", ")"), ("[", "]")].into_iter().for_each(|(open, close)| _ = e.wrap(0..1, open, close))
    });
    assert_eq!(wrapped.text(), "[(k)]");
}

#[test]
fn a_replacement_keeps_an_insertion_at_its_edge() {
    in_either_order("v=1", |e| _ = e.insert(3, ";"), |e| _ = e.replace(2..3, "42"), "v=42;");
}

#[test]
fn moves_neither_hang_nor_lose_text() {
    assert_eq!(refused("01234", |b| _ = b.edit("p").hoist(1..4, 2)).kind(), LostDestination);
    assert_eq!(refused("01234", |b| _ = b.edit("p").hoist(2..2, 0)).kind(), BadRange);
    let twice = edited("01234", |e| (0..2).for_each(|_| _ = e.hoist(3..5, 0)));
    assert_eq!((twice.text(), to_source(&twice, 0)), ("34012", (3, Precision::Exact)));
    let crossing = refused("01234", |b| {
        [(3..5, 0), (2..4, 1)].into_iter().for_each(|(moved, to)| _ = b.edit("p").hoist(moved, to))
    });
    assert_eq!(crossing.kind(), Overlap);
}

#[test]
fn a_commit_fails_as_a_whole() {
    let error = refused("f(x)", |b| {
        b.edit("earlier").replace(3..4, "}");
        b.edit("brackets").replace(1..2, "[");
        b.edit("brackets").replace(3..4, "]");
    });
    assert_eq!(error.kind(), Conflict);
}

#[test]
fn bad_offsets_are_typed_errors() {
    for (start, end) in [(1, 2), (0, 9), (2, 0), (-1, 2), (0, i64::MAX)] {
        assert_eq!(refused("é", |b| _ = b.edit("p").replace(start..end, "x")).kind(), BadRange);
        assert_eq!(refused("é", |b| _ = b.edit("p").append(start..end)).kind(), BadRange);
        assert_eq!(refused("é", |b| _ = b.edit("p").insert_after(start..end, "x")).kind(), BadRange);
        assert_eq!(refused("é", |b| b.edit("p").mark(start..end, ())).kind(), BadRange);
    }
    assert_eq!(edited("é", |e| _ = e.insert(2, "!")).text(), "é!");
    assert_eq!(edited("", |e| _ = e.prepend("x")).text(), "x");
}
