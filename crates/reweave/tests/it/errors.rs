//! Each refusal names its passes, shows the author's source, and says how to mend it.

use expect_test::{Expect, expect};
use reweave::{EditErrorKind, Need, Place, TrackedBuffer, template};

use crate::support::{buffer, edited, refused, then};

fn check(kind: EditErrorKind, edit: impl FnOnce(&mut TrackedBuffer), message: Expect) {
    let error = refused("f(a, b); g()", edit);
    assert_eq!(error.kind(), kind);
    assert!(error.diagnostic().help().is_some());
    message.assert_eq(&error.to_string());
}

#[test]
fn places_are_drawn_in_the_original_source() {
    let mut out = edited("x = 1\r\né = a | b | c\r\n", |e| _ = e.prepend("# two\n# lines\n"));
    out.edit("lower-union").replace(26..31, "U");
    out.edit("lower-optional").replace(30..35, "O");
    expect![[r#"
        error[lower-union]: overlap: the replace by pass `lower-union` (bytes 26..31) crosses the replace by pass `lower-optional` (bytes 30..35)
         --> in:2:5
          |
        2 | é = a | b | c
          |     ^^^^^ the replace by pass `lower-union`
         ::: in:2:9
          |
        2 | é = a | b | c
          |         ----- the replace by pass `lower-optional`
          |
          = help: make one range hold the other, or run the two rewrites in separate phases"#]].assert_eq(&out.commit().unwrap_err().diagnostic().draw().to_string());
}

#[test]
fn bad_range() {
    check(
        EditErrorKind::BadRange,
        |b| _ = b.edit("p").delete(3..99),
        expect![
            "in:1:4: error: bad range: the delete by pass `p` names bytes 3..99, but the text has only 12 bytes"
        ],
    );
}

#[test]
fn a_quote_that_crosses_an_edit() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").replace(0..7, template![0..3]);
        b.edit("q").wrap(2..6, "[", "]");
    };
    check(
        EditErrorKind::Overlap,
        edit,
        expect![
            "in:1:1: error: overlap: a quote in the replace by pass `p` (bytes 0..3) crosses the replace by pass `q` (bytes 2..6)"
        ],
    );
}

#[test]
fn conflict() {
    check(
        EditErrorKind::Conflict,
        |b| ["p", "q"].into_iter().for_each(|pass| _ = b.edit(pass).replace(2..3, pass)),
        expect![
            "in:1:3: error: conflict: the replace by pass `p` (bytes 2..3) and the replace by pass `q` (bytes 2..3) rewrite the same text differently"
        ],
    );
    let mut equal = buffer("a");
    ["p", "q"].into_iter().for_each(|pass| _ = equal.edit(pass).replace(0..1, "b"));
    assert_eq!(then(equal, "r", |_| {}).map().segment_at(0.into()).unwrap().pass(), Some("p"));
}

#[test]
fn key_conflict() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").replace(2..3, template![Need::new("m", "use m;"), "A"]);
        b.edit("q").prepend("use n;").key("m");
    };
    check(
        EditErrorKind::KeyConflict,
        edit,
        expect![
            "in:1:3: error: key conflict: a need of the replace by pass `p` (bytes 2..3) and the prepend by pass `q` (byte 0) write different texts for the key `m`"
        ],
    );

    let mut later = edited("x", |e| _ = e.prepend("use m;").key("m"));
    later.edit("q").prepend("use n;").key("m");
    expect!["in:1:1: error: key conflict: pass `p`, in an earlier phase, and the prepend by pass `q` (byte 0) write different texts for the key `m`"].assert_eq(&later.commit().unwrap_err().to_string());
}

#[test]
fn lost_edit() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").replace(0..7, template!["h(", 2..3, ")"]);
        b.edit("q").rename(5..6, "c");
    };
    check(
        EditErrorKind::LostEdit,
        edit,
        expect![
            "in:1:6: error: lost edit: the replace by pass `q` (bytes 5..6) would be lost: the replace by pass `p` (bytes 0..7) does not quote it"
        ],
    );
}

#[test]
fn lost_destination() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").hoist(2..3, Place::before(9..12));
        b.edit("q").delete(9..12);
    };
    check(
        EditErrorKind::LostDestination,
        edit,
        expect![
            "in:1:3: error: lost destination: the place of the hoist by pass `p` (bytes 2..3) is gone: the delete by pass `q` (bytes 9..12) takes it away"
        ],
    );
}

#[test]
fn stale_quote() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").replace(0..7, "h()");
        b.edit("q").insert(11, 2..3);
    };
    check(
        EditErrorKind::StaleQuote,
        edit,
        expect![
            "in:1:3: error: stale quote: a quote in the insert by pass `q` (bytes 2..3) reaches into text that the replace by pass `p` (bytes 0..7) throws away"
        ],
    );
}

#[test]
fn cycle() {
    let edit = |b: &mut TrackedBuffer| {
        b.edit("p").replace(2..3, 5..6);
        b.edit("q").replace(5..6, 2..3);
    };
    check(
        EditErrorKind::Cycle,
        edit,
        expect![
            "in:1:3: error: cycle: the replace by pass `p` (bytes 2..3) ends up quoting itself, through the replace by pass `q` (bytes 5..6)"
        ],
    );
}

#[test]
fn a_refused_edit_can_be_withdrawn() {
    let mut out = buffer("abc");
    out.edit("p").replace(0..2, "X");
    let second = out.edit("q").replace(1..3, template![Need::new("y", "use y;"), "Y"]).id();
    assert!(out.try_commit().unwrap_err().edits().contains(&second));
    assert_eq!(then(out, "q", |e| e.withdraw(second)).text(), "Xc");
}

#[test]
fn deletes_that_cross_are_joined_and_drop_what_is_inside() {
    let out = edited("0123456789", |e| {
        [1..4, 3..6, 5..8, 2..3].into_iter().for_each(|gone| _ = e.delete(gone));
        e.wrap(2..7, "(", ")");
    });
    assert_eq!(out.text(), "089");
}
