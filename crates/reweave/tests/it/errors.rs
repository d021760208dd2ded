//! Each refusal names its passes, shows the author's source, and says how to mend it.

use expect_test::{Expect, expect};
use reweave::{EditErrorKind, Need, Place, TrackedBuffer, literal, template};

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
fn each_kind_of_bad_range_is_named() {
    let fault = |edit: fn(&mut TrackedBuffer)| refused("aé", edit).to_string();
    #[expect(clippy::reversed_empty_ranges, reason = "it is the bad input")]
    let inverted = fault(|b| _ = b.edit("p").delete(1..0));
    assert!(inverted.ends_with("1..0, which is inverted"), "{inverted}");
    assert!(fault(|b| _ = b.edit("p").delete(2..3)).ends_with("2..3, which splits a character"));
    assert!(fault(|b| _ = b.edit("p").hoist(3..3, 0)).ends_with("3..3, and there is nothing to hoist"));
    let anchored = fault(|b| _ = b.edit("p").replace(0..1, literal("x").standing_for(0..4)));
    assert!(anchored.ends_with("0..4, but the text has only 3 bytes"), "{anchored}");
}

#[test]
#[expect(clippy::reversed_empty_ranges, reason = "it is the bad input")]
fn a_text_that_was_never_made_contiguous_is_checked_as_well() {
    let mut pieces = buffer(&"é".repeat(2000));
    pieces.edit("p").replace(2..4, "üx");
    pieces.commit().unwrap();
    for (range, is_valid) in [
        (2..4, true),
        (4..7, true),
        (3999..4001, true),
        (3..4, false),
        (2..3, false),
        (5..6, false),
        (7..5, false),
        (3999..4002, false),
        (4001..4002, false),
    ] {
        let (mut deleted, mut quoted) = (pieces.clone(), pieces.clone());
        deleted.edit("p").delete(&range);
        quoted.edit("p").replace(0..4001, &range);
        assert_eq!([deleted.commit().is_ok(), quoted.commit().is_ok()], [is_valid; 2], "{range:?}");
    }
}

#[test]
fn a_range_past_the_end_of_many_pieces_is_refused() {
    let mut long =
        edited(&"x".repeat(4000), |e| (0..1000).for_each(|n| _ = e.replace(4 * n..4 * n + 1, "y")));
    for start in [3999, 4000, 4001] {
        long.edit("p").delete(start..4002);
        assert_eq!(long.commit().unwrap_err().kind(), EditErrorKind::BadRange);
    }
}

#[test]
fn what_crosses_is_named_by_its_role() {
    let crossing = |edit: fn(&mut TrackedBuffer)| {
        let error = refused("0123456789", |b| {
            b.edit("p").replace(4..8, "X");
            edit(b);
        });
        error.to_string()
    };
    let place = crossing(|b| _ = b.edit("q").hoist(0..1, Place::before(2..6)));
    assert!(place.contains("overlap: the place of the hoist by pass `q` (bytes 2..6) crosses"), "{place}");
    let joined = crossing(|b| [0..3, 2..6].into_iter().for_each(|gone| _ = b.edit("q").delete(gone)));
    assert!(joined.contains("overlap: the delete by pass `q` (bytes 0..6) crosses"), "{joined}");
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
