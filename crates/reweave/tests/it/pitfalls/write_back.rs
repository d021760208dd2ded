use reweave::{Refusal, SourceSpan, TrackedBuffer, template};

use crate::support::{edited, range, span};

fn write_back(
    buffer: &TrackedBuffer,
    edits: &[(u32, u32, &str)],
) -> Result<Vec<(SourceSpan, String)>, Refusal> {
    let carried = buffer.map().write_back(edits.iter().map(|&(start, end, text)| (range(start, end), text)));
    carried
        .map(|edits| edits.iter().map(|edit| (edit.span(), edit.text().into())).collect())
        .map_err(|error| error.refusal())
}

#[test]
fn an_edit_never_lands_in_unrelated_source() {
    let out = edited("f(n)", |e| _ = e.prepend("use t;"));
    assert_eq!(write_back(&out, &[(8, 9, "m")]), Ok(vec![(span(2, 3), "m".into())]));
    assert_eq!(write_back(&out, &[(4, 5, "u")]), Err(Refusal::Synthetic));
    assert_eq!(write_back(&out, &[(4, 7, "u")]), Err(Refusal::Straddles));
    assert_eq!(write_back(&out, &[(6, 6, "g"), (6, 6, ";")]), Ok(vec![(span(0, 0), "g;".into())]));
    assert_eq!(write_back(&out, &[(8, 9, "m"), (4, 5, "u")]), Err(Refusal::Synthetic), "all or nothing");
    assert_eq!(write_back(&out, &[(9, 11, "")]), Err(Refusal::OutOfBounds));

    let gap = edited("a:T=1", |e| _ = e.delete(1..3));
    assert_eq!(
        write_back(&gap, &[(1, 1, "b")]),
        Err(Refusal::Straddles),
        "before or after what was deleted?"
    );
}

#[test]
fn copies_do_not_multiply_an_edit() {
    let out = edited("x??y", |e| _ = e.replace(0..4, template![0..1, " if ", 0..1, " else ", 3..4]));
    assert_eq!(write_back(&out, &[(0, 1, "z"), (5, 6, "z")]), Ok(vec![(span(0, 1), "z".into())]));
    assert_eq!(write_back(&out, &[(0, 1, "z"), (5, 6, "w")]), Err(Refusal::Conflict));
    assert_eq!(write_back(&out, &[(2, 4, "when")]), Err(Refusal::Derived));
}
