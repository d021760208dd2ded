//! Whole maps, and the lookups of the result.

use expect_test::{Expect, expect};
use reweave::{Precision, TextRange, TextSize};
use reweave_by::{Options, Transpiled};

use super::{kit, lower};

#[track_caller]
fn check_origins(fixture: &str, expected: Expect) {
    expected.assert_eq(&super::without_helper_bodies(&kit(&Options::new()).origins(fixture)));
}

fn range_of(text: &str, part: &str) -> TextRange {
    let start = text.rfind(part).unwrap_or_else(|| panic!("no `{part}` in:\n{text}"));
    TextRange::at(TextSize::new(start as u32), TextSize::of(part))
}

/// What a traceback underlines for this part of the output.
fn underlined<'a>(python: &'a Transpiled, part: &str) -> &'a str {
    let hull = python.map().hull(range_of(python.text(), part)).unwrap();
    python.map().source_text(hull.span()).unwrap()
}

#[test]
fn an_intersection() {
    check_origins(
        "x: A & B | None\n",
        expect![[r#"
            class Intersection:
            ^^^^^^^^^^^^^^^^^^^ synthetic by intersection
            x: Intersection[A, B] | None
            ^^^ copied from 0..3
               ^^^^^^^^^^^^^ derived from 3..8 by intersection: `A & B`
                            ^ copied from 3..4
                             ^^ derived from 3..8 by intersection: `A & B`
                               ^ copied from 7..8
                                ^ derived from 3..8 by intersection: `A & B`
                                 ^^^^^^^ copied from 8..16
        "#]],
    );
}

#[test]
fn a_lazy_import() {
    check_origins(
        "import json as j\n",
        expect![[r#"
            def _by_lazy_module(name, alias=None):
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by lazy-imports
            TYPE_CHECKING = False
            if TYPE_CHECKING: import json as j
            del TYPE_CHECKING
            _by_lazy_module("json", "j")
            ^^^^^^^^^^^^^^^^^ derived from 0..16 by lazy-imports: `import json as j`
                             ^^^^ copied from 7..11
                                 ^^^^ derived from 0..16 by lazy-imports: `import json as j`
                                     ^ copied from 15..16
                                      ^^ derived from 0..16 by lazy-imports: `import json as j`
                                        ^ copied from 16..17
        "#]],
    );
}

#[test]
fn a_hoisted_class() {
    check_origins(
        "def f() -> (n: int):\n    return 1,\n",
        expect![[r#"
            from typing import NamedTuple
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by anon-named-tuple
            class _AnonNamedTuple_1(NamedTuple):
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ derived from 11..19 by anon-named-tuple: `(n: int)`
                n: "int"
                ^ copied from 12..13
                 ^^^ derived from 11..19 by anon-named-tuple: `(n: int)`
                    ^^^ copied from 15..18
                       ^ derived from 11..19 by anon-named-tuple: `(n: int)`
            _by_shape_f0b77754432b3b56, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_f0b77754432b3b56"
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by anon-named-tuple
            def f() -> _AnonNamedTuple_1:
            ^^^^^^^^^^^ copied from 0..11
                       ^^^^^^^^^^^^^^^^^ derived from 11..19 by anon-named-tuple: `(n: int)`
                                        ^ copied from 19..32
                return _AnonNamedTuple_1(1,)
                       ^^^^^^^^^^^^^^^^^^ derived from 32..34 by anon-named-tuple: `1,`
                                         ^^ copied from 32..34
                                           ^ derived from 32..34 by anon-named-tuple: `1,`
                                            ^ copied from 34..35
        "#]],
    );
}

#[test]
fn all_three_nested() {
    check_origins(
        "import m\nx: (n: m.A & B) & C\n",
        expect![[r#"
            TYPE_CHECKING = False
            ^^^^^^^^^^^^^^^^^^^^^ synthetic by lazy-imports
            if TYPE_CHECKING: import m
            del TYPE_CHECKING
            from typing import NamedTuple
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by anon-named-tuple
            def _by_lazy_module(name, alias=None):
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by lazy-imports
            class Intersection:
            ^^^^^^^^^^^^^^^^^^^ synthetic by intersection
            class _AnonNamedTuple_1(NamedTuple):
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ derived from 12..24 by anon-named-tuple: `(n: m.A & B)`
                n: "Intersection[m.A, B]"
                ^ copied from 13..14
                 ^^^ derived from 12..24 by anon-named-tuple: `(n: m.A & B)`
                    ^^^^^^^^^^^^^ derived from 16..23 by intersection: `m.A & B`
                                 ^^^ copied from 16..19
                                    ^^ derived from 16..23 by intersection: `m.A & B`
                                      ^ copied from 22..23
                                       ^ derived from 16..23 by intersection: `m.A & B`
                                        ^ derived from 12..24 by anon-named-tuple: `(n: m.A & B)`
            _by_shape_7f4aa83624ce65df, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_7f4aa83624ce65df"
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ synthetic by anon-named-tuple
            _by_lazy_module("m")
            ^^^^^^^^^^^^^^^^^ derived from 0..8 by lazy-imports: `import m`
                             ^ copied from 7..8
                              ^^ derived from 0..8 by lazy-imports: `import m`
                                ^ copied from 8..12
            x: Intersection[_AnonNamedTuple_1, C]
               ^^^^^^^^^^^^^ derived from 12..28 by intersection: `(n: m.A & B) & C`
                            ^^^^^^^^^^^^^^^^^ derived from 12..24 by anon-named-tuple: `(n: m.A & B)`
                                             ^^ derived from 12..28 by intersection: `(n: m.A & B) & C`
                                               ^ copied from 27..28
                                                ^ derived from 12..28 by intersection: `(n: m.A & B) & C`
                                                 ^ copied from 28..29
        "#]],
    );
}

#[test]
fn the_result_maps_both_ways() {
    let text = "'doc'\nx: (n: Aa & Bb) = f()\n";
    let python = lower(&Options::new(), text);
    for word in ["Bb", "f()"] {
        let (by, py) = (range_of(text, word).start(), range_of(python.text(), word).start());
        assert_eq!((python.by_to_py(by).offset(), python.py_to_by(py).offset()), (py, by));
        assert_eq!(python.py_to_by(py).precision(), Precision::Exact);
    }
    let stand_in = python.py_to_by(range_of(python.text(), "_AnonNamedTuple_1 =").start());
    assert_eq!((stand_in.offset(), stand_in.precision()), (9.into(), Precision::Derived));
    assert_eq!(python.line_table(), [Some(0), None, None, None, None, None, Some(1), Some(1), None, Some(1)]);
}

#[test]
fn a_stand_in_counts_as_the_text_it_stands_for() {
    let python = lower(&Options::new(), "x = a?.b?.c.d()\nclass C: y = f()?.e?.g\n");
    assert_eq!(underlined(&python, "a.b"), "a?.b");
    assert_eq!(underlined(&python, "(_by_t1, _by_t1 := None)[0].c"), "a?.b?.c");
    assert_eq!(underlined(&python, "(_by_t1, _by_t1 := None)[0].c.d()"), "a?.b?.c.d()");
    assert_eq!(underlined(&python, "_by_take().e"), "f()?.e");
    assert_eq!(underlined(&python, "_by_take().g"), "f()?.e?.g");

    let python = lower(&Options::new(), "import math\ndef f(x=[1 / 0]): (a=1).b + (x ?? 2) * math.exp2(x)\n");
    assert_eq!(underlined(&python, "1 / 0"), "1 / 0");
    assert_eq!(underlined(&python, "_AnonNamedTuple_1(a=1).b"), "(a=1).b");
    assert_eq!(underlined(&python, "math.pow(2.0, x)"), "math.exp2(x)");
    assert_eq!(underlined(&python, "_by_lazy_module(\"math\")"), "import math");
}

#[test]
fn functions_are_frames_and_renamed_variables_have_bindings() {
    let text =
        "private def first[T](items):\n    x: T = items\n    return x\nclass C:\n    k = lambda y: y\n";
    let python = lower(&Options::new(), text);
    let frame_at = |part| {
        let frames = python.map().frames(range_of(python.text(), part).start());
        let variables = frames[0].variables();
        let bindings = variables.map(|it| format!("{}={}", it.name(), it.expression().unwrap()));
        format!("{}: {}", frames[0].name().unwrap(), bindings.collect::<Vec<_>>().join(" "))
    };
    expect![[r#"
        first: items=items x=x T=_by_T_1 first=_first C=C
        C: k=k first=_first C=C
        <lambda>: y=y k=k first=_first C=C"#]]
    .assert_eq(&["return", "k =", "y\n"].map(frame_at).join("\n"));
}
