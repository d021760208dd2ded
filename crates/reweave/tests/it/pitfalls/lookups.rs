use reweave::Precision::{Derived, Exact, Nearest};
use reweave::{Bias, Origin, SourceId};

use crate::support::{edited, hull, range, span, to_output, to_source};

#[test]
fn generated_text_inherits_no_origin() {
    let out = edited("a;b", |e| _ = e.insert(2, "log();"));
    let log = out.map().segment_at(2.into()).unwrap();
    assert_eq!(out.text(), "a;log();b");
    assert_eq!((log.output(), log.origin(), log.pass()), (range(2, 8), Origin::Synthetic, Some("p")));
}

#[test]
fn an_unmapped_position_never_comes_back_raw() {
    let out = edited("x", |e| _ = e.prepend("#\n#\n#\n"));
    assert!((0..6).all(|offset| to_source(&out, offset) == (0, Nearest)));
    assert_eq!(to_source(&out, 99), (1, Nearest));
    let lines: Vec<_> =
        out.map().line_table().unwrap().iter().map(|line| line.map(|line| line.line())).collect();
    assert_eq!(lines, [None, None, None, Some(0)]);
}

#[test]
fn the_end_of_a_range_is_no_point() {
    let out = edited("n: T=1", |e| _ = e.delete(1..4));
    assert_eq!((out.text(), hull(&out, 0, 1)), ("n=1", Some((span(0, 1), Exact))));
}

#[test]
fn a_caret_on_a_boundary_has_two_answers() {
    let out = edited("ab", |e| _ = e.insert(1, "--"));
    let forth = |bias| out.map().to_output_biased(SourceId::FIRST, 1.into(), bias);
    assert_eq!(
        [Bias::Left, Bias::Right].map(forth).map(|at| (at.offset().into(), at.precision())),
        [(1, Exact), (3_u32, Exact)]
    );
    let back = |bias| out.map().to_source_biased(1.into(), bias);
    assert_eq!(
        [Bias::Left, Bias::Right].map(back).map(|at| (at.offset().into(), at.precision())),
        [(1, Exact), (1_u32, Nearest)]
    );
}

#[test]
fn offsets_are_not_interpolated() {
    let out = edited("@n=1", |e| _ = e.replace(0..1, "self."));
    assert!((0..5).all(|at| hull(&out, at, at + 1) == Some((span(0, 1), Derived))));
    assert_eq!(hull(&out, 5, 6), Some((span(1, 2), Exact)));
    assert_eq!(out.map().to_source_biased(5.into(), Bias::Left).offset(), 1.into());
    assert_eq!(out.map().to_output_biased(SourceId::FIRST, 1.into(), Bias::Left).offset(), 5.into());
}

#[test]
fn deleted_source_has_no_copies() {
    let out = edited("a;b;c", |e| _ = e.delete(2..4));
    assert_eq!(out.map().copies_of(SourceId::FIRST, 2.into()).count(), 0);
    assert_eq!(to_output(&out, 2), (2, Nearest));
    let leaning_left = out.map().to_output_biased(SourceId::FIRST, 4.into(), Bias::Left);
    assert_eq!((leaning_left.offset(), leaning_left.precision()), (2.into(), Nearest));
}

#[test]
fn a_range_over_reordered_text_is_never_inverted() {
    let out = edited("a;b;c;", |e| _ = e.hoist(4..6, 0));
    let pieces: Vec<_> = out.map().segments_in(range(0, 4)).map(|piece| piece.origin()).collect();
    assert_eq!(pieces, [Origin::Copied(span(4, 6)), Origin::Copied(span(0, 2))]);
    assert_eq!((out.text(), hull(&out, 0, 4)), ("c;a;b;", Some((span(0, 6), Derived))));
}
