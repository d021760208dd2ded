//! What the forward passes wrote becomes what the author wrote.

use reweave::{Origin, Precision, TextSize};
use reweave_by::{Options, Target};

use super::{to_by, to_python};

/// Each text comes back as it was, with LF and with CRLF.
#[track_caller]
fn check(texts: &[&str]) {
    for text in texts {
        check_becomes(text, text);
    }
}

#[track_caller]
fn check_becomes(text: &str, expected: &str) {
    for line_end in ["\n", "\r\n"] {
        let [text, expected] = [text, expected].map(|text| format!("{text}\n").replace('\n', line_end));
        let python = to_python(&text, &Options::new());
        assert_eq!(to_by(python.text(), &Options::new()).text(), expected, "through\n{}", python.text());
    }
}

#[test]
fn intersections() {
    check(&[
        "x: A & B & C | None",
        "x: (A & B) & (C | D)",
        "x: list[A & m.B[C & D]]",
        "Intersection = 1\nx: A & B",
    ]);
}

#[test]
fn named_tuples() {
    check(&[
        "def f() -> (name: str, n: A & B):\n    return ('a', 1)",
        "p = (x=1, y=(2, z=3)).x",
        "x: (int, inner: list[(a: Literal['\"', \"\\\\\"])]) = (1, [(2,)])",
        "x: (a: int, b: int) = (1, 2, 3)",
        "x = (a: int)(1)",
    ]);
    check_becomes("def f() -> (a: int, b: int): return 1, 2", "def f() -> (a: int, b: int): return (1, 2)");
}

#[test]
fn a_class_that_is_called_and_named_stays_one_class() {
    check(&["x = isinstance((a: object)(a=1), (a: object))"]);
}

#[test]
fn comments_and_line_breaks_inside_a_form_survive() {
    check(&[
        "x: (A # c\n  & B)",
        "y = (x?.a  # c\n  ?.b)",
        "y = (f()  # c\n  # d\n  ?? b)",
        "x: (a: Literal['''q\n'''])",
    ]);
}

#[test]
fn imports() {
    check(&[
        "from typing import Self",
        "from typing import Any, Self as S",
        "'doc'\nimport json as j\nif j:\n    import os",
        "with x:\n    lazy import json",
    ]);
    check_becomes("lazy import json", "import json");
}

#[test]
fn the_lazy_keyword_goes_where_it_is_implied() {
    let (options, text) =
        (Options::new().with_target(Target::PY315), "from a import b\nwith x:\n    lazy import c\n");
    let by = to_by(to_python(text, &options).text(), &options);
    assert_eq!((by.text(), by.diagnostics().len()), (text, 0));
}

#[test]
fn optional_values() {
    check(&[
        "x = a ?? f() ?? b.c ?? d",
        "x = f()?.b?.c(d?.e)[0] ?? 1",
        "x = (a?.b).c, (a ?? b) + 1, -a?.b, (a ?? b)?.c",
        "x = not a ?? b + 1 if c ?? d else (lambda: 1) ?? (e if f else g)",
        "class C:\n    x = [n?.a for n in m ?? () if n ?? k]",
        "x = f'{a?.b ?? c!r:{w ?? 3}}'",
        "async def f():\n    return await g()?.h() ?? (yield)",
    ]);
}

#[test]
fn arrows() {
    check(&[
        "x: (int, str) -> bool",
        "x: () -> (...) -> A & B | None",
        "x: ((int) -> str) -> (str | None)",
        "x: (int, k: str) -> bool",
        "x: (a: int, /, *args: str, flag: (n: int), **extra: A & B) -> None",
        "x: (*, key: (k: int) -> str) -> None",
        "x: (int, /) -> None",
    ]);
}

#[test]
fn defaults() {
    check(&[
        "def f(a, x=[a], *, y={}):\n    'doc'\n    return x",
        "def f(x=[]): return x",
        "def f(x=[1, -2], y={'a': []}, z=[1, -2]): return x",
        "def f(x=g()):\n    'doc'",
        "def f(x=(a=1), y=[b?.c ?? 2]):\n\t@d\n\tdef g(): ...",
    ]);
}

#[test]
fn type_parameters() {
    check(&[
        "class S[T: int](B, k=1):\n    x: T\n    def m[U: T, V: (int, str) = int](self, u: U, v: V) -> T: ...",
        "T = 1\ndef f[T, *Ts, **P](x: T, *a: *Ts) -> tuple[*Ts, C[P]]: ...",
        "def f[T: (a: A & B)](x: (b: T)): ...",
        "class C[*Ts = *tuple[int, ...], **P = [int, str]]: ...",
        "class N[T]:\n    next: 'N[T]'\n    kind: \"Literal['T']\"",
        "def f[T](x: 'list[T]', y: (a: 'T')):\n    def g(z: T): ...",
        "type V[T] = list[T]",
        "type Hook = (n: int, then: Later) -> None\ntype Pair = list[(a: Later)]\nclass Later: ...",
        "type Tree[T] = T | list[Tree[T]]",
        "class A[T]:\n    class B[T]:\n        x: T",
    ]);
}

#[test]
fn strings() {
    check(&[
        "s = \"\"\"\n    one\n\n      two\n    \"\"\"",
        "def f():\n    '''\n    doc\n    '''\n    return f'''\n        a {\nb ?? c}\n        d\n        '''",
    ]);
}

#[test]
fn modifiers_and_visibility() {
    check(&[
        "class C:\n    @d\n    static final override abstract async def f(): ...\n    class def g(cls): ...",
        "final frozen data class C:\n    class x = 1\n    let y: A & B = 2\ndata class D: ...",
        "enum class E(str, k=1): ...\nenum class F: ...\nprotocol P[T](B):\n    x: T",
        "let x = 1; newtype N = A & B",
        "public def f(): ...\nif x:\n    public final class C: ...",
        "__all__ = ['x']\npublic protocol P: ...",
        "final = staticmethod = 1\nclass C:\n    static final def f(): ...",
    ]);
    check_becomes("private def f(): f()", "def _f(): _f()");
}

#[test]
fn the_output_of_the_first_release_is_still_read() {
    let by = to_by(include_str!("first_release.py.txt"), &Options::new());
    let written = "import json as j\ndef f(x=[], y=(a=1)):\n    return j.loads(x)?.a?.b ?? g() ?? y\nclass C: k = f()?.a\n";
    assert_eq!(by.text(), written);
}

#[test]
fn composed_maps_take_each_operand_back_to_its_own_bytes() {
    let text = "import zmod\ndef zf[ZT: zbound](zp: ZA & ZB, zq=[zdefault]) -> (zfield: (zarg) -> zresult, zv: ZT):\n    \
                return (zr?.zattr ?? zs, '''\n        ztext\n        ''')\n";
    let python = to_python(text, &Options::new());
    let by = to_by(python.text(), &Options::new());
    assert_eq!(by.text(), text);
    let map = python.map().compose(by.map()).unwrap();
    for word in "zmod zf ZT zbound zp ZA ZB zq zdefault zfield zarg zresult zv zr? zattr zs ztext".split(' ')
    {
        let at = TextSize::try_from(text.find(word).unwrap()).unwrap();
        let found = map.to_source(at);
        assert_eq!((found.offset(), found.precision()), (at, Precision::Exact), "{word}");
    }
    let arrow = TextSize::try_from(text.rfind("->").unwrap()).unwrap();
    assert!(matches!(map.segment_at(arrow).unwrap().origin(), Origin::Derived(_)));
    assert_eq!(by.py_to_by(by.by_to_py(4.into()).offset()).precision(), Precision::Derived);
}
