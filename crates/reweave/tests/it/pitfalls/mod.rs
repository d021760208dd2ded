//! The faults that users of rewriters and source maps keep reporting, one test each.

mod coordinates;
mod interference;
mod lookups;
mod origins;
mod several_passes;
mod write_back;

use reweave::{Indent, Origin, Precision, quote};

use crate::support::{buffer, edited, to_source};

#[test]
fn indenting_leaves_a_string_alone() {
    let string = 2..11;
    let out = edited("s=\"\"\"a\nb\"\"\"\n", |e| {
        _ = e.replace(0..12, quote(0..12).indented(Indent::new("  ").protect([string])))
    });
    assert_eq!(out.text(), "  s=\"\"\"a\nb\"\"\"\n");
    assert_eq!(to_source(&out, 9), (7, Precision::Exact));
    assert_eq!(out.map().segment_at(0.into()).unwrap().origin(), Origin::Synthetic);
}

#[test]
fn the_map_follows_the_edits_not_the_text() {
    let out = edited(&"x".repeat(50 << 20), |e| _ = e.prepend("#\n"));
    assert_eq!(out.map().segments().len(), 2);
    assert_eq!(to_source(&out, 40_000_002), (40_000_000, Precision::Exact));

    let mut many = buffer(&"ab".repeat(100_000));
    (0..100_000).rev().for_each(|at| _ = many.edit("p").replace(2 * at..2 * at + 1, "AA"));
    many.commit().unwrap();
    assert_eq!(many.map().segments().len(), 200_000);
    assert_eq!(to_source(&many, 299_999), (199_999, Precision::Exact));
}
