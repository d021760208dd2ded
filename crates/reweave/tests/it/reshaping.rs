//! Indenting, dedenting and escaping.

use expect_test::expect;
use reweave::{Indent, quote, template};

use crate::support::{check, edited};

#[test]
fn indentation_reaches_nested_edits_and_skips_blank_lines() {
    let out = edited("a\r\n\r\nb\rc\n", |e| {
        e.replace(0..9, template!["if x:\n", quote(0..9).indented("\t")]);
        e.replace(5..6, "b1\nb2");
    });
    check(
        &out,
        expect![[r#"
        0..6 derived from 0..9 by p: "if x:\n"
        6..7 synthetic by p: "\t"
        7..12 copied from 0..5: "a\r\n\r\n"
        12..13 synthetic by p: "\t"
        13..16 derived from 5..6 by p: "b1\n"
        16..17 synthetic by p: "\t"
        17..19 derived from 5..6 by p: "b2"
        19..20 copied from 6..7: "\r"
        20..21 synthetic by p: "\t"
        21..23 copied from 7..9: "c\n"
    "#]],
    );
}

#[test]
fn indents_nest_and_can_hang() {
    let out = edited("a\nb\nc", |e| {
        e.replace(0..5, quote(0..5).indented(Indent::new("> ").hanging()));
        e.replace(2..5, quote(2..5).indented("- "));
    });
    assert_eq!(out.text(), "a\n> - b\n> - c");
}

#[test]
fn dedenting_takes_only_what_is_there() {
    let text = "    a\n  b\n    '''\n    c'''\n\td";
    let string = 14..26;
    let out = edited(text, |e| {
        _ = e.replace(0..text.len(), quote(0..text.len()).dedented(Indent::new("    ").protect([string])))
    });
    check(
        &out,
        expect![[r#"
        0..2 copied from 4..6: "a\n"
        2..4 copied from 8..10: "b\n"
        4..19 copied from 14..29: "'''\n    c'''\n\td"
    "#]],
    );
}

#[test]
fn a_margin_may_span_several_runs() {
    let out = edited("x\n  y", |e| {
        e.replace(0..5, quote(0..5).dedented("    "));
        e.insert(3, "   ");
    });
    assert_eq!(out.text(), "x\n y");
}

#[test]
fn bytes_between_escapes_stay_copied() {
    let escapes = [('"', "\\\""), ('\\', "\\\\"), ('\n', "\\n")];
    let out = edited("L[\"é\",\nA]", |e| {
        e.replace(0..10, template!['"', quote(0..10).escaped(&escapes), '"']);
        e.replace(8..9, "\"B\"");
    });
    check(
        &out,
        expect![[r#"
        0..1 derived from 0..10 by p: "\""
        1..3 copied from 0..2: "L["
        3..5 derived from 2..3 by p: "\\\""
        5..7 copied from 3..5: "é"
        7..9 derived from 5..6 by p: "\\\""
        9..10 copied from 6..7: ","
        10..12 derived from 7..8 by p: "\\n"
        12..17 derived from 8..9 by p: "\\\"B\\\""
        17..18 copied from 9..10: "]"
        18..19 derived from 0..10 by p: "\""
    "#]],
    );
}

#[test]
fn a_protected_range_is_found_behind_other_edits() {
    let out = edited("aaaa\n'b\nc'\nd", |e| {
        e.replace(0..12, quote(0..12).indented(Indent::new(" ").protect(Some(5..10))));
        e.replace(0..4, "longer");
    });
    assert_eq!(out.text(), " longer\n 'b\nc'\n d");
}
