//! What is refused, where, in which words, and what is left of the tree.

use expect_test::{Expect, expect};
use reweave_by_syntax::Mode;

use crate::parse_checked;

/// Each text must have exactly one error, which is shown between `«` and `»`.
fn check_errors(mode: Mode, texts: &[&str], expected: Expect) {
    let mut lines = String::new();
    for text in texts {
        let parsed = parse_checked(text, mode);
        let [error] = parsed.errors() else { panic!("{text:?} has {:?}", parsed.errors()) };
        let range = std::ops::Range::<usize>::from(error.range());
        let marked = format!("{}«{}»{}", &text[..range.start], &text[range.clone()], &text[range.end..]);
        let marked = marked.replace('\n', "⏎").replace('\t', "⇥").replace('\0', "␀");
        lines += &format!("{marked:32} {error}\n");
    }
    expected.assert_eq(&lines);
}

#[test]
fn bad_tokens() {
    let texts = [
        "x = 012",
        "1_",
        "0x",
        "0b12",
        "1e",
        "a $ b",
        "a\u{a0}b",
        "a ? b",
        "# \0",
        "a \\ b",
        "a \\\n",
        "'a\nb",
        "'''a",
        "b'é'",
        r"'\x4'",
        r"'\N'",
        r"'\U00110000'",
        "'a' b'b'",
        "t'a' 'b'",
        "f'{a'",
        "f'a}'",
        "f'{}'",
        "f'{a!x}'",
        "f'{a:b'",
        "f'a",
    ];
    check_errors(Mode::Python, &texts, expect![[""]]);
}

#[test]
fn bad_layout() {
    let texts = [
        " a",
        "if a:\nb",
        "if a:\n    b\n  c",
        "if a:\n\tb\n        c",
        "f(a\nb = 1",
        "a)",
        "[a)",
        "if a\n  b",
        "try: a",
        "else:\n  a",
        "@d\nx = 1",
        "a b",
        "print 'a'",
        "a;;",
    ];
    check_errors(Mode::Python, &texts, expect![[""]]);
}

#[test]
fn bad_targets() {
    let texts = [
        "1 = a",
        "a, f() = b",
        "a + b += 1",
        "a, b: int",
        "del *a",
        "for f() in a: b",
        "with a as 1: b",
        "(a.b := 1)",
        "[a for 1 in b]",
        "if a = 1: b",
        "None = 1",
    ];
    check_errors(Mode::Python, &texts, expect![[""]]);
}

#[test]
fn bad_order() {
    let texts = [
        "f(a=1, b)",
        "f(**a, *b)",
        "f(a.b=1)",
        "f(a, b for b in c)",
        "def f(a=1, b): c",
        "def f(*): c",
        "def f(**a, b): c",
        "def f(/): c",
        "def f(*a, /): c",
        "lambda *a=1: c",
        "class C[]: c",
        "(*a)",
        "[*a for a in b]",
        "try: a\nexcept A, B as e: b",
        "match a:\n case P(k=1, b): c",
        "match a:\n case 1 + 1: c",
        "from a import b,",
    ];
    check_errors(Mode::Python, &texts, expect![[""]]);
}

#[test]
fn bad_by_forms() {
    let texts = [
        "(a: int, b=1)",
        "(a=1, 2)",
        "(*a, b=1)",
        "(a=1, *b)",
        "(a=1, a=2)",
        "(1, arg0=2)",
        "(_a: int)",
        "(a=1) = b",
        "a?.(b)",
        "a?.[b]",
        "a?.b.c = 1",
        "del a?.b",
        "for a?.b in c: d",
        "a ??= b",
        "x: (k: A, B) -> C",
        "x: (k: A, k: B) -> C",
        "x: (A, ...) -> C",
        "x: (*) -> C",
        "let x",
    ];
    check_errors(Mode::By, &texts, expect![[""]]);
}

#[test]
fn by_forms_are_not_python() {
    let texts = [
        "a ?? b",
        "a?.b",
        "(a=1)",
        "x: (A) -> B",
        "let x = 1",
        "class x = 1",
        "final class C: a",
        "protocol P: a",
    ];
    check_errors(Mode::Python, &texts, expect![[""]]);
}

#[test]
fn statements_after_an_error_are_still_parsed() {
    let parsed = parse_checked("a = (1,\nb = [\ndef f(:\n    return 1 +\n    c = 2\nd = 3\n", Mode::By);
    assert_eq!(parsed.errors().len(), 4);
    let statements: Vec<_> =
        parsed.nodes::<reweave_by_syntax::ast::Assign>().map(|it| it.to_string()).collect();
    assert_eq!(statements, ["a = (1,", "b = [", "c = 2", "d = 3"]);
}
