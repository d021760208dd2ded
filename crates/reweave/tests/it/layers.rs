//! How edits on one range stack, and what may be dropped under another.

use proptest::prelude::*;
use reweave::{EditErrorKind, Edits, Origin, Place, literal, template};

use crate::support::{edited, refused, seeded, span};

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
