use reweave::ColumnUnit::{Chars, Utf8, Utf16};
use reweave::{LineCol, LineEnds, LineIndex, OneBased, Source};

use crate::support::{edited, to_source};

#[test]
fn column_units_are_kept_apart() {
    let out = edited("é😀x", |e| _ = e.prepend("\n"));
    for (text, line, offset) in [(&out.map().sources()[0], 0, 6.into()), (out.output(), 1, 7.into())] {
        for (unit, column) in [(Utf8, 6), (Utf16, 3), (Chars, 2)] {
            assert_eq!(text.line_index().unwrap().line_col(offset, unit), LineCol::new(line, column));
            assert_eq!(text.line_index().unwrap().offset(LineCol::new(line, column), unit), Some(offset));
        }
    }
}

#[test]
fn line_ends_are_the_languages() {
    assert_eq!(LineIndex::new("a\r\nb\rc\nd", LineEnds::Ascii).line(7.into()), 3);
    let line_of_b = |name: &str| Source::new(name, "a\u{2028}b").line_index().unwrap().line(4.into());
    assert_eq!((line_of_b("x.js"), line_of_b("x.py")), (1, 0));
}

#[test]
fn a_replacement_has_line_breaks_inside() {
    let out = edited("a;b", |e| _ = e.replace(0..1, "p\nq"));
    let b = out.output().line_index().unwrap().offset(LineCol::new(1, 2), Utf16).unwrap();
    assert_eq!(to_source(&out, b.into()).0, 2);
    assert!(out.map().line_table().unwrap().iter().all(|line| line.unwrap().line() == 0));
}

#[test]
fn counting_from_one_has_its_own_type() {
    let out = edited("f()", |e| _ = e.prepend("import m\n"));
    let frame =
        out.output().line_index().unwrap().offset(OneBased::new(2, 1).unwrap().zero_based(), Utf8).unwrap();
    let source =
        out.map().sources()[0].line_index().unwrap().line_col(out.map().to_source(frame).offset(), Utf8);
    assert_eq!(source.one_based().to_string(), "1:1");
    assert_eq!(OneBased::new(0, 1), None);
}

#[test]
fn a_byte_order_mark_counts_and_stays_first() {
    let out = edited("\u{feff}x", |e| _ = e.replace(3..4, "y"));
    assert_eq!((out.text(), to_source(&out, 3).0), ("\u{feff}y", 3));
    let index = out.output().line_index().unwrap();
    assert_eq!(
        (index.line_col(3.into(), Utf16), index.offset(LineCol::new(0, 1), Utf16)),
        (LineCol::new(0, 1), Some(3.into()))
    );
    assert_eq!(edited("\u{feff}x", |e| _ = e.prepend("use t;")).text(), "\u{feff}use t;x");
}
