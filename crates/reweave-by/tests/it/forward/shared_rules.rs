//! The header, layout, generated names and skipping, which all passes have in common.

use expect_test::expect;
use reweave::{Phase, Pipeline, Source};
use reweave_by::syntax::ast;
use reweave_by::{By, Options, Python, forward, transpile};

use super::{CHANGE_MEANING, assert_unchanged, check, check_with, lower};

#[test]
fn the_preamble_lands_after_the_header() {
    let needs_m =
        |name| Phase::new(name, Python).pass_fn(name, |_, cx| _ = cx.prepend("import m\n").key("import m"));
    let header = "\u{feff}#!/bin/py\n\"doc\"\nfrom __future__ import annotations\n";
    let pipeline = Pipeline::new().phase(needs_m("one")).phase(needs_m("two"));
    let python = Options::new().run(&pipeline, Source::new("t.py", format!("{header}f()\n"))).unwrap();
    assert_eq!(python.text(), format!("{header}import m\nf()\n"));
    assert_eq!(python.line_table(), [Some(0), Some(1), Some(2), None, Some(3)]);
}

#[test]
fn a_block_that_two_edits_empty_is_blamed_on_their_pass() {
    let strip = Phase::new("strip", By).pass_fn("drop-statements", |tree, cx| {
        tree.nodes::<ast::ExprStmt>().for_each(|statement| _ = cx.delete(statement));
    });
    let pipeline = Pipeline::new().phase(strip).then(forward());
    let error = Options::new().run(&pipeline, Source::new("t.by", "if c:\n  a\n  b\n")).unwrap_err();
    assert_eq!(error.diagnostics()[0].pass(), Some("drop-statements"));
    expect!["t.by:1:6: error: the text does not parse after phase `strip`, near an edit by pass `drop-statements`: expected an indented block after this line"].assert_eq(&error.to_string());
}

#[test]
fn the_header_stays_first() {
    const IMPORT: &str = "from typing import Final\n";
    for (header, lead) in [
        ("", ""),
        ("\u{feff}", ""),
        ("#!/bin/py\n\n# coding: utf-8\n", ""),
        ("\u{feff}('doc'\n 'more')  # why\n", ""),
        ("'doc';\n", ""),
        ("'doc'; ", "\n"),
        ("from __future__ import division\n# why\nfrom __future__ import annotations ;", "\n"),
    ] {
        let python = lower(&Options::new(), &format!("{header}let x = 1"));
        assert_eq!(python.text(), format!("{header}{lead}{IMPORT}x: Final = 1"));
    }
}

#[test]
fn generated_names_avoid_what_python_reads_as_the_same_name() {
    check(
        "Ｆinal = _by_Ｆinal = 0\nlet x = 1\nf: (ｓelf: A) -> B\n",
        expect![[r#"
            from typing import Final as _by_Final1, Protocol
            class _Callable_1(Protocol):
                def __call__(self_, ｓelf: "A") -> "B": ...
            Ｆinal = _by_Ｆinal = 0
            x: _by_Final1 = 1
            f: _Callable_1
        "#]],
    );
}

#[test]
fn the_preamble_has_imports_then_helpers_then_variables_then_classes() {
    check(
        "import m\nx: (a: A & B)\nabstract def f[T](y=[]): ...\ntype X = int\n",
        expect![[r#"
            TYPE_CHECKING = False
            if TYPE_CHECKING: import m
            del TYPE_CHECKING
            from abc import abstractmethod
            from typing import TypeVar, NamedTuple
            from typing_extensions import TypeAliasType
            def _by_lazy_module(name, alias=None):
            class Intersection:
            _by_DEFAULT_1 = []
            _by_T_1 = TypeVar("T")
            class _AnonNamedTuple_1(NamedTuple):
                a: "Intersection[A, B]"
            _by_shape_bf78d1793e55e6bf, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_bf78d1793e55e6bf"
            _by_lazy_module("m")
            x: _AnonNamedTuple_1
            @abstractmethod
            def f(y=_by_DEFAULT_1): y = ([]) if y is _by_DEFAULT_1 else y; ...
            X = TypeAliasType("X", int)
        "#]],
    );
}

#[test]
fn new_lines_end_as_the_first_line_does() {
    let text = "import a\npublic data class C:\n\tdef f(x: (k: A & B) -> C = []):\n\t\treturn (a='''\n\t\t b\n\t\t''')\n";
    let expected = lower(&Options::new(), text);
    for ending in ["\r\n", "\r"] {
        let python = lower(&Options::new(), &text.replace('\n', ending));
        assert_eq!(python.text(), expected.text().replace('\n', ending));
    }
}

#[test]
fn generated_names_avoid_the_authors() {
    check(
        "Final = staticmethod = object = _by_MISSING = _AnonNamedTuple_1 = a.Intersection  # Callable\n\
         let x: (A & B) -> C = (a=1)\nstatic def f(y=g()): ...\n",
        expect![[r#"
            from builtins import staticmethod as _by_staticmethod, object as _by_object
            from typing import Final as _by_Final, NamedTuple, Callable
            class _by_Intersection:
            class _by_MISSING1: ...
            class _by_AnonNamedTuple_1(NamedTuple):
                a: "_by_object"
            _by_shape_089c0c07b5453942, _by_AnonNamedTuple_1.__qualname__ = _by_AnonNamedTuple_1, "_by_shape_089c0c07b5453942"
            Final = staticmethod = object = _by_MISSING = _AnonNamedTuple_1 = a.Intersection  # Callable
            x: _by_Final[Callable[[_by_Intersection[A, B]], C]] = _by_AnonNamedTuple_1(a=1)
            @_by_staticmethod
            def f(y=_by_MISSING1): y = (g()) if y is _by_MISSING1 else y; ...
        "#]],
    );
}

#[test]
fn a_star_import_may_bind_any_name() {
    check(
        "from m import *\nclass def f(x: A & B): ...\n",
        expect![[r#"
            from builtins import classmethod as _by_classmethod
            class _by_Intersection:
            from m import *
            @_by_classmethod
            def f(x: _by_Intersection[A, B]): ...
        "#]],
    );
}

#[test]
fn generated_names_avoid_what_private_names_become() {
    check(
        "private def by_t1(): return (a=f() ?? 1)\nprivate class AnonNamedTuple_1: ...\n",
        expect![[r#"
            from typing import NamedTuple
            class _by_AnonNamedTuple_1(NamedTuple):
                a: "object"
            _by_shape_089c0c07b5453942, _by_AnonNamedTuple_1.__qualname__ = _by_AnonNamedTuple_1, "_by_shape_089c0c07b5453942"
            def _by_t1(): return _by_AnonNamedTuple_1(a=((_by_t11, _by_t11 := None)[0] if (_by_t11 := f()) is not None else 1))
            class _AnonNamedTuple_1: ...
        "#]],
    );
}

#[test]
fn fields_get_no_quotes_or_colons() {
    check(
        "f'{a?.b ?? (x=1).x!r:{f() ?? 3}} {a=:{b ?? 1}}'\n",
        expect![[r#"
            from typing import NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                x: "object"
            _by_shape_08f10e07b58d7ca7, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_08f10e07b58d7ca7"
            f'{((_by_t1, _by_t1 := None)[0] if (_by_t1 := (None if a is None else a.b)) is not None else _AnonNamedTuple_1(x=1).x)!r:{((_by_t2, _by_t2 := None)[0] if (_by_t2 := f()) is not None else 3)}} {a=:{(b if b is not None else 1)}}'
        "#]],
    );
}

#[test]
fn a_skipped_pass_leaves_its_syntax_as_written() {
    let text = "lazy import a\nfrom typing import Self\nimport math\n\
                private final def f[T](x: (a: A & B) -> (b: T), y=[]): return x?.y ?? math.exp2('''\n  z\n  ''')\n";
    let pipeline = forward();
    assert_unchanged(&Options::new().skip(pipeline.passes()), text);
    for (pass, syntax) in [
        ("anon-named-tuple", "(b: _by_T_1)"),
        ("callable-arrow", "]) -> _Anon"),
        ("modifiers", "\nfinal def _f"),
        ("visibility", "@final\nprivate def f"),
        ("intersection", "A & B"),
        ("optional-chain", "x?.y"),
        ("none-coalesce", " ?? "),
        ("mutable-defaults", "y=[]"),
        ("dedent-strings", "'''\n  z"),
        ("version-exprs", "math.exp2("),
        ("type-params", "f[T]("),
        ("typing-redirect", "from typing import Self"),
        ("lazy-imports", "\nimport math"),
        ("lazy-keyword", "lazy import a"),
    ] {
        assert!(lower(&Options::new().skip([pass]), text).text().contains(syntax), "{pass}");
        assert!(!lower(&Options::new(), text).text().contains(syntax), "{pass}");
    }
}

#[test]
fn plain_python_comes_out_byte_for_byte() {
    let text = "\u{feff}import a\r\nfrom typing import Self\x0c\ndata = let = 1; final(x)\r\
                def f(x: A & B = []):\n\t'''\n\t doc\n\t'''  # end";
    assert_unchanged(&Options::new().skip(CHANGE_MEANING), text);
    assert_unchanged(&Options::new(), "");
}

#[test]
fn pass_names_are_checked() {
    assert_eq!(forward().passes().count(), 15);
    for options in [Options::new().skip(["lazy"]), Options::new().enable(["lazy"])] {
        let error = transpile(Source::new("t.by", ""), &options).unwrap_err();
        assert!(error.to_string().contains("there is no pass `lazy`"), "{error}");
    }
}

#[test]
fn a_run_that_keeps_going_lowers_what_it_can() {
    check_with(
        &Options::new().keep_going(true),
        "x: A & B = = 1\nlet y = a ?? b\nz = a?.\n",
        expect![[r#"
            from typing import Final
            class Intersection:
            x: Intersection[A, B] = = 1
            y: Final = (a if a is not None else b)
            z = (None if a is None else a.)
            t.by:1:12: error: expected an expression, found `=`
            t.by:3:8: error: expected a name, found the end of the line
        "#]],
    );
}

#[test]
fn a_pass_of_ones_own_can_edit_inside_a_token() {
    let run = |is_slice| {
        let shout = Phase::new("shout", By).pass_fn("shout", move |_, cx| {
            let word = if is_slice { cx.text().matches("hello").next().unwrap() } else { "hello" };
            let word = cx.range_of(word);
            cx.insert_after(word, "!");
        });
        Options::new().run(&Pipeline::new().phase(shout).then(forward()), Source::new("t.by", "a ?? 'hello'"))
    };
    assert_eq!(run(true).unwrap().text(), "(a if a is not None else 'hello!')");
    assert_eq!(run(false).unwrap_err().diagnostics()[0].pass(), Some("shout"));
}
