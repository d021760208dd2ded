//! Every error of the language, at its place.

use reweave::{ColumnUnit, Source};
use reweave_by::{Options, Target, transpile};

/// Each text is refused with one error, which starts at the `$` and says this.
#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    assert_refused_with(&Options::new(), cases);
}

#[track_caller]
fn assert_refused_with(options: &Options, cases: &[(&str, &str)]) {
    // The first phase lowers this line, so errors of the second must be mapped back.
    const ABOVE: &str = "let above: (é: int) = (1,)\n";
    for (marked, message) in cases {
        let (before, after) = marked.split_once('$').unwrap();
        let source = Source::new("t.by", format!("{ABOVE}{before}{after}"));
        let Err(error) = transpile(source, options) else { panic!("accepted: {marked}") };
        let [only] = error.diagnostics() else { panic!("{marked}:\n{error}") };
        let (line, column) =
            (2 + before.matches('\n').count(), 1 + before.rsplit('\n').next().unwrap().len());
        let position = only.labels()[0].position(ColumnUnit::Utf8).unwrap();
        assert_eq!(position.to_string(), format!("{line}:{column}"), "{marked}:\n{error}");
        assert!(only.message().contains(message), "{marked}:\n{error}");
    }
}

#[test]
fn named_tuples() {
    assert_refused(&[
        ("(a: int, b$=1)", "cannot mix"),
        ("(a=1, $2)", "unnamed field cannot follow"),
        ("($*a, b=1)", "starred"),
        ("(a=1, $a=2)", "repeated"),
        ("(int, $arg0: str)", "repeated"),
        ("($_a: int)", "cannot start with `_`"),
        ("$(a=1) = b", "cannot assign"),
    ]);
}

#[test]
fn lazy_imports() {
    for target in [Target::PY310, Target::PY315] {
        assert_refused_with(
            &Options::new().with_target(target),
            &[
                ("def f(x=[]):\n  if x: $lazy import a", "in a function"),
                ("protocol C: $lazy from a import b", "in a class"),
                ("try: ...\nfinally: $lazy import a", "in a `try`"),
                ("$lazy from a import *", "`import *`"),
                ("$lazy from __future__ import annotations", "`__future__`"),
            ],
        );
    }
}

#[test]
fn none_operators() {
    assert_refused(&[
        ("a$?.(b)", "only a name"),
        ("a$?.[b]", "only a name"),
        ("$a?.b = 1", "cannot assign"),
        ("$a?.b.c += 1", "optional chain"),
        ("del $a?.b", "cannot delete"),
        ("for $a?.b in c: ...", "cannot assign"),
        ("with c as $a?.b: ...", "cannot assign"),
        ("a ??$= b", "expected an expression"),
    ]);
}

#[test]
fn arrows() {
    assert_refused(&[
        ("f = $(int) -> str", "where a type is"),
        ("x: Literal[$(int) -> str]", "where a type is"),
        ("x: (a: int, $str) -> T", "must come first"),
        ("x: (a: int, $a: str) -> T", "repeated"),
        ("x: (**k: int, $a: str) -> T", "no parameter can follow"),
        ("x: (a: int, $*) -> T", "bare `*`"),
        ("x: (*a: int, $/) -> T", "`/` must come before"),
    ]);
}

#[test]
fn moved_defaults() {
    assert_refused(&[
        ("def f(n=[$n]): ...", "its own or a later"),
        ("def f(a=g(lambda: $b), b=1): ...", "its own or a later"),
        ("def f(a=[$k], **k): ...", "its own or a later"),
        ("def f(a=[$b]):\n  for b in a: ...", "the body binds"),
        ("def f(a=[$b]):\n  global b", "`global`"),
        ("def g(b):\n  def f(a=[$b]):\n    nonlocal b", "`nonlocal`"),
        ("class C:\n  N = 1\n  def f(self, a=[$N]): ...", "the class body binds"),
        ("def f[T](a=[$T]): ...", "type parameter"),
        ("class C:\n  def m(self):\n    def f(other, a=$super().g()): ...", "`super()` would mean"),
        ("def f(a=dict($locals())): ...", "`locals()` would mean"),
        ("def f(a=[b $:= 1]): ...", "`:=`"),
        ("def g():\n  def f(a=[($yield)]): ...", "`yield`"),
        ("async def g():\n  def f(a=$await h()): ...", "`await`"),
        ("async def g():\n  def f(a=[x $async for x in y]): ...", "`async`"),
    ]);
}

#[test]
fn type_parameters_and_strings() {
    assert_refused(&[
        ("def f[T, $T](): ...", "repeated"),
        ("def f[T = int, $U](): ...", "without a default"),
        ("'''\n  a\\\\$\\\n  '''", "end in a backslash"),
    ]);
}

#[test]
fn modifiers() {
    assert_refused(&[
        ("final $final class C: ...", "repeated"),
        ("static $class def f(): ...", "both `static` and `class`"),
        ("class final $static def f(): ...", "both `static` and `class`"),
        ("data $enum class C: ...", "both `data` and `enum`"),
        ("$frozen class C: ...", "directly before `data`"),
        ("$frozen public data class C: ...", "directly before `data`"),
        ("$abstract class C: ...", "does not apply to a class"),
        ("$data def f(): ...", "does not apply to a function"),
        ("$final protocol P: ...", "does not apply to a protocol"),
        ("async $static def f(): ...", "`static` must come before `async`"),
        ("@d\nfinal async $private def f(): ...", "`private` must come before `async`"),
        ("$statc def f(): ...", "`statc` is not a modifier"),
        ("final $sealed class C:\n  pass", "`sealed` is not a modifier"),
        ("$private let x = 1", "`private` can only mark a `def`, `class` or `protocol`"),
        ("$final x = 1", "`final` can only mark"),
        ("def f():\n  global x\n  let $x = 1", "`global` here"),
        ("def f(x):\n  def g():\n    nonlocal x\n    let $x: int = 1", "`nonlocal` here"),
        ("class C:\n  global x\n  class $x = 1", "`global` here"),
        ("$class x = 1", "body of a class"),
        ("class C:\n  def f(): $class x = 1", "body of a class"),
    ]);
}

#[test]
fn names_are_compared_as_python_does() {
    assert_refused(&[
        ("x = (file=1, $ﬁle=2)", "`file` is repeated"),
        ("x = (1, $ａrg0=2)", "`arg0` is repeated"),
        ("x: (ﬁle: int, $file: int) -> int", "repeated"),
    ]);
}

#[test]
fn visibility() {
    assert_refused(&[
        ("public $private def f(): ...", "both `public` and `private`"),
        ("public final $public def f(): ...", "repeated"),
        ("def f():\n  $private class C: ...", "local to a function"),
        ("def f():\n  $public def g(): ...", "local to a function"),
        ("private def $f(): a._f", "already has"),
        ("private def $f(): a._ｆ", "already has"),
        ("private def $ｆ(): a._f", "already has"),
        ("class C:\n  private def $f(__f): ...", "already has"),
        ("from a import f\nprivate def $f(): ...", "an import also binds"),
    ]);
}

#[test]
fn self_documenting_fields() {
    assert_refused(&[
        ("f'{$a ?? b=}'", "changes the label"),
        ("f'{$g(a?.b) = !r}'", "changes the label"),
        ("f'{$(a=1)=}'", "changes the label"),
        ("private def g(): f'{$g=}'", "changes the label"),
        ("def g[T](): f'{$T=}'", "changes the label"),
        ("import sys\nf'{$sys.exception()=}'", "changes the label"),
        ("def g(x=[f'{$a ?? b=}']): ...", "changes the label"),
        ("f'''{$r\"\"\"\n  a\n  \"\"\"=}'''", "changes the label"),
    ]);
}
