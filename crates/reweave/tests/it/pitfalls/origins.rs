use reweave::Precision::{Derived, Exact};
use reweave::{SourceId, template};

use crate::support::{edited, hull, range, span, to_output, to_source};

#[test]
fn operands_are_not_spelled_out_again() {
    let out = edited("a&b", |e| _ = e.replace(0..3, template!["And[", 0..1, ", ", 2..3, "]"]));
    assert_eq!(out.text(), "And[a, b]");
    assert_eq!([hull(&out, 4, 5), hull(&out, 7, 8)], [Some((span(0, 1), Exact)), Some((span(2, 3), Exact))]);
    assert_eq!(hull(&out, 0, 4), Some((span(0, 3), Derived)));
    assert_eq!(out.map().outputs_of(span(0, 3)).collect::<Vec<_>>(), [range(0, 9)]);
}

#[test]
fn a_hoist_is_no_delete_and_insert() {
    let out =
        edited("r();use a;use b;", |e| [4..10, 10..16].into_iter().for_each(|used| _ = e.hoist(used, 0)));
    assert_eq!(out.text(), "use a;use b;r();");
    assert_eq!((to_source(&out, 10), to_output(&out, 14)), ((14, Exact), (10, Exact)));
}

#[test]
fn one_source_has_many_outputs() {
    let out = edited("x??y", |e| _ = e.replace(0..4, template![0..1, " if ", 0..1, " else ", 3..4]));
    assert_eq!(out.map().outputs_of(span(0, 1)).collect::<Vec<_>>(), [range(0, 1), range(5, 6)]);
    assert_eq!(out.map().copies_of(SourceId::FIRST, 0.into()).collect::<Vec<_>>(), [0.into(), 5.into()]);
    assert_eq!([to_source(&out, 0), to_source(&out, 5)], [(0, Exact); 2]);
}

#[test]
fn a_wrapper_has_an_origin() {
    let out = edited("<p>", |e| _ = e.wrap(0..3, "h(", ")"));
    assert_eq!((out.text(), hull(&out, 0, 1)), ("h(<p>)", Some((span(0, 3), Derived))));
}
