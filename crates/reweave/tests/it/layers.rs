//! How edits on one range stack, and what may be dropped under another.

use proptest::prelude::*;
use reweave::{EditErrorKind, Edits, Origin, Place, literal, template};

use crate::support::{buffer, edited, refused, seeded, span};

#[test]
fn layers_stack_by_their_kind_whatever_order_they_come_in() {
    let layers: [fn(&mut Edits); 5] = [
        |e| _ = e.replace(1..2, "core"),
        |e| _ = e.overwrite(1..2, "X"),
        |e| _ = e.wrap(1..2, "[", "]"),
        |e| _ = e.insert(Place::after(1..2), "!"),
        |e| _ = e.hoist(1..2, 3),
    ];
    for first in 0..layers.len() {
        let out = edited("abc", |e| layers.iter().cycle().skip(first).take(5).for_each(|layer| layer(e)));
        assert_eq!(out.text(), "ac[X]!");
    }
}

#[test]
fn an_overwrite_without_a_depth_goes_inside_any_wrapper() {
    let out = edited("a", |e| {
        e.wrap(0..1, "[", "]").depth(9);
        e.overwrite(0..1, "X");
    });
    assert_eq!(out.text(), "[X]");
}

#[test]
fn an_empty_quote_takes_nothing_from_replaced_text() {
    let out = edited("ab;", |e| {
        e.replace(0..2, "X");
        e.insert(3, template![1..1, "!"]);
    });
    assert_eq!(out.text(), "X;!");
}

#[test]
fn a_delete_may_go_with_replaced_text_but_an_insert_may_not() {
    let out = edited("abcd", |e| {
        e.replace(0..4, "X");
        e.delete(1..2);
    });
    assert_eq!(out.text(), "X");
    for place in [Place::from(2), Place::before(1..2), Place::after(1..2)] {
        let error = refused("abcd", |b| {
            b.edit("p").replace(0..4, "X");
            b.edit("q").insert(place, "!");
        });
        assert_eq!(error.kind(), EditErrorKind::LostEdit);
    }
}

#[test]
fn a_literal_may_stand_for_another_range_than_its_edits() {
    let out = edited("abcd", |e| _ = e.replace(0..3, template!["x", literal("y").standing_for(1..2)]));
    let origins = Vec::from_iter(out.map().segments().map(|segment| segment.origin()));
    assert_eq!(
        origins,
        [Origin::Derived(span(0, 3)), Origin::Derived(span(1, 2)), Origin::Copied(span(3, 4))]
    );
}

#[test]
fn deletes_that_only_touch_keep_what_is_inserted_between() {
    let out = edited("012345", |e| {
        [1..3, 3..5, 2..3].into_iter().for_each(|gone| _ = e.delete(gone));
        e.insert(3, "|");
    });
    assert_eq!(out.text(), "0|5");
}

#[test]
fn a_quote_from_outside_may_take_what_a_replacement_keeps() {
    let quoting = |quote: std::ops::Range<u32>| {
        let mut out = buffer("abcdef;");
        out.edit("p").replace(0..6, template![4..6, 0..3, 1..2]);
        out.edit("q").replace(6..7, quote);
        out.commit().map(|()| out.text()[6..].to_owned()).map_err(|error| error.kind())
    };
    assert_eq!([0..1, 2..3, 4..6, 3..3].map(quoting), ["a", "c", "ef", ""].map(|text| Ok(text.to_owned())));
    assert_eq!([3..4, 2..5].map(quoting), [Err(EditErrorKind::StaleQuote), Err(EditErrorKind::StaleQuote)]);
}

#[test]
fn what_an_edit_writes_in_a_quote_from_outside_gains_the_site_unless_it_is_synthetic() {
    let out = edited("ab;", |e| {
        e.replace(0..1, "A");
        e.insert(1, literal("-").named("dash"));
        e.replace(2..3, 0..2);
    });
    assert_eq!(out.text(), "A-bA-b");
    let labels = Vec::from_iter(out.map().segments().skip(3).map(|it| (it.sites(), it.name())));
    assert_eq!(labels, [(&[span(2, 3)][..], None), (&[], None), (&[span(2, 3)], None)]);
}

#[test]
fn each_of_many_passes_is_named_on_its_own_text() {
    let (mut out, pass) = (buffer(&"x".repeat(24)), |at: u32| (at % 12).to_string());
    (0..24).for_each(|at| _ = out.edit(&pass(at)).replace(at..at + 1, "y"));
    out.commit().unwrap();
    assert!(out.map().segments().map(|segment| segment.pass().unwrap()).eq((0..24).map(pass)));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn deletes_remove_their_union(ranges in prop::collection::vec((0..20_u32, 1..7_u32), 0..9)) {
        const TEXT: &str = "abcdefghijklmnopqrstuvwxyz";
        let ranges = Vec::from_iter(ranges.into_iter().map(|(start, len)| start..start + len));
        let out = edited(TEXT, |e| ranges.iter().for_each(|gone| _ = e.delete(gone)));
        let kept = (0..).zip(TEXT.chars()).filter(|(at, _)| !ranges.iter().any(|gone| gone.contains(at)));
        prop_assert_eq!(out.text(), String::from_iter(kept.map(|(_, letter)| letter)));
    }
}
