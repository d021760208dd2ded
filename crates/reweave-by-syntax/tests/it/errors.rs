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
    check_errors(
        Mode::Python,
        &texts,
        expect![[r#"
        x = «012»                        a decimal integer cannot start with 0; write `0o` for an octal one
        «1_»                             invalid decimal literal
        «0x»                             invalid hexadecimal literal
        «0b12»                           invalid binary literal
        «1e»                             invalid decimal literal
        a «$» b                          invalid character `$` (U+0024)
        a« »b                            invalid invisible character U+00A0
        a «?» b                          `?` stands only in `?.` and `??`
        # «␀»                            source code cannot hold a NUL byte
        a «\» b                          only a line break may follow a backslash
        a «\»⏎                           the file ends after a line continuation
        «'»a⏎b                           unterminated string
        «'''»a                           unterminated triple-quoted string
        «b'é'»                           a bytes literal can hold only ASCII characters
        '«\x4»'                          `\x` needs 2 hexadecimal digits
        '«\N»'                           `\N` needs a character's name in braces
        '«\U00110000»'                   this escape is beyond the last Unicode character
        'a' «b'b'»                       adjacent literals must all be strings, all bytes or all t-strings
        t'a' «'b'»                       adjacent literals must all be strings, all bytes or all t-strings
        f'«{»a'                          this f-string field is never closed
        f'a«}»'                          a single `}` in an f-string must be written `}}`
        f'{«}»'                          expected an expression, found `}`
        f'{a!«x»}'                       expected `s`, `r` or `a` directly after `!`
        f'«{»a:b'                        this f-string field is never closed
        «f'»a                            unterminated f-string
    "#]],
    );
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
    check_errors(
        Mode::Python,
        &texts,
        expect![[r#"
         «a»                             unexpected indent
        if a:«»⏎b                        expected an indented block after this line
        if a:⏎    b⏎«  »c                this line's indentation matches no outer block
        if a:⏎⇥b⏎«        »c             inconsistent use of tabs and spaces in indentation
        f«(»a⏎b = 1                      `(` is never closed
        a«)»                             unmatched `)`
        [a«)»                            closing `)` does not match opening `[`
        if a«»⏎  b                       expected `:`, found the end of the line
        «try»: a                         this `try` has no `except` or `finally` block
        «else»:⏎  a                      expected a statement, found `else`
        @d⏎«x» = 1                       expected `def` or `class` after a decorator, found `x`
        a «b»                            expected the end of the line, found `b`
        «print» 'a'                      `print` is a function: its arguments need parentheses
        a;«;»                            expected a statement, found `;`
    "#]],
    );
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
    check_errors(
        Mode::Python,
        &texts,
        expect![[r#"
        «1» = a                          cannot assign to a literal
        a, «f()» = b                     cannot assign to a function call
        «a + b» += 1                     cannot assign to an expression
        «a, b»: int                      an annotated or augmented assignment takes one target, not a tuple
        del «*a»                         cannot delete a starred expression
        for «f()» in a: b                cannot assign to a function call
        with a as «1»: b                 cannot assign to a literal
        («a.b» := 1)                     only a name can be the target of `:=`
        [a for «1» in b]                 cannot assign to a literal
        if a «=» 1: b                    a condition cannot assign; did you mean `==` or `:=`?
        «None» = 1                       cannot assign to a literal
    "#]],
    );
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
        "(*a or b, c)",
        "try: a\nexcept A, B as e: b",
        "match a:\n case P(k=1, b): c",
        "match a:\n case 1 + 1: c",
        "from a import b,",
    ];
    check_errors(
        Mode::Python,
        &texts,
        expect![[r#"
        f(a=1, «b»)                      a positional argument cannot follow a keyword argument
        f(**a, «*b»)                     a `*` argument cannot follow a `**` argument
        f(«a.b»=1)                       only a name can be an argument's keyword; did you mean `==`?
        f(a, «b for b in c»)             this generator expression needs its own parentheses
        def f(a=1, «b»): c               a parameter without a default cannot follow one with a default
        def f(«*»): c                    a named parameter must follow a bare `*`
        def f(**a, «b»): c               no parameter can follow the `**` one
        def f(«/»): c                    at least one parameter must come before `/`
        def f(*a, «/»): c                `/` must come before `*`
        lambda *a«=»1: c                 a starred parameter cannot have a default
        class C[«]»: c                   expected a type parameter, found `]`
        («*a»)                           a starred expression in parentheses needs a comma after it
        («*a or b», c)                   what is unpacked needs parentheses here
        try: a⏎except «A, B» as e: b     several exception types need parentheses before `as`
        match a:⏎ case P(k=1, «b»): c    a positional pattern cannot follow a keyword pattern
        match a:⏎ case «1 + 1»: c        a complex pattern is a real number plus or minus an imaginary one
        from a import b,«»               expected a name, found the end of the line
    "#]],
    );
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
    check_errors(
        Mode::By,
        &texts,
        expect![[r#"
        (a: int, b«=»1)                  a named tuple cannot mix `:` and `=` fields
        (a=1, «2»)                       an unnamed field cannot follow a named one
        («*»a, b=1)                      a field of a named tuple cannot be starred
        (a=1, «*»b)                      a field of a named tuple cannot be starred
        (a=1, «a»=2)                     the field name `a` is repeated
        (1, «arg0»=2)                    the field name `arg0` is repeated
        («_a»: int)                      a field's name cannot start with `_`
        «(a=1)» = b                      cannot assign to an anonymous named tuple
        a«?.»(b)                         only a name can follow `?.`: there is no optional call or subscript
        a«?.»[b]                         only a name can follow `?.`: there is no optional call or subscript
        «a?.b.c» = 1                     cannot assign to an optional chain
        del «a?.b»                       cannot delete an optional chain
        for «a?.b» in c: d               cannot assign to an optional chain
        a ??«=» b                        expected an expression, found `=`
        x: (k: A, «B») -> C              an arrow's unnamed parameters must come first
        x: (k: A, «k: B») -> C           this parameter's name is repeated
        x: (A, «...») -> C               `...` must be an arrow's only parameter
        x: («*») -> C                    a named parameter must follow a bare `*`
        let x«»                          expected `=`, found the end of the line
    "#]],
    );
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
    check_errors(
        Mode::Python,
        &texts,
        expect![[r#"
        a «??» b                         `??` is .by syntax, not Python
        a«?.»b                           `?.` is .by syntax, not Python
        («a»=1)                          a named field in parentheses is .by syntax, not Python
        x: «(»A) -> B                    an arrow type is .by syntax, not Python
        «let» x = 1                      this declaration is .by syntax, not Python
        «class» x = 1                    this declaration is .by syntax, not Python
        «final» class C: a               a modifier is .by syntax, not Python
        «protocol» P: a                  `protocol` is .by syntax, not Python
    "#]],
    );
}

#[test]
fn the_wildcard_is_no_class() {
    assert_eq!(
        parse_checked("match a:\n case _(b): c", Mode::Python).errors()[0].message(),
        "expected `:`, found `(`"
    );
}

#[test]
fn statements_after_an_error_are_still_parsed() {
    let parsed = parse_checked("a = (1,\nb = [\ndef f(:\n    return 1 +\n    c = 2\nd = 3\n", Mode::By);
    assert_eq!(parsed.errors().len(), 4);
    let statements: Vec<_> =
        parsed.nodes::<reweave_by_syntax::ast::Assign>().map(|it| it.to_string()).collect();
    assert_eq!(statements, ["a = (1,", "b = [", "c = 2", "d = 3"]);
}
