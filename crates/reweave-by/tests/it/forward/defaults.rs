//! Which defaults stay in the signature, and which are warned of.

use reweave_by::Options;

use super::{assert_prints, lower, warned};

#[track_caller]
fn is_moved(head: &str, default: &str) -> bool {
    let text = format!("{head}\ndef f(x={default}): return x\n");
    !lower(&Options::new(), &text).text().contains(&format!("def f(x={default}): return x"))
}

#[test]
fn a_marker_stays_under_any_alias() {
    for (head, default) in [
        ("from fastapi import Depends", "Depends(g)"),
        ("from fastapi import Query as Q", "Q([], min_length=3)"),
        ("import fastapi as api", "api.params.Header()"),
        ("import fastapi\napi = fastapi", "api.Cookie()"),
        ("import typer", "(typer.Option(1) if c else None)"),
        ("from pydantic.v1 import *", "Field(gt=0)"),
        ("try: from fastapi import Body\nexcept ImportError: Body = None", "Body()"),
        ("from .compat import Depends as Needs", "Needs(g)"),
        ("from fastapi import Form\nlet A = Form\nB = A", "B()"),
        ("import functools, typer\nFlag = functools.partial(typer.Option, False)", "Flag('-v')"),
        ("from fastapi import Security\ndef scoped(s): return Security(g, scopes=[s])", "scoped('me')"),
        ("from fastapi import Security\nscoped = lambda s: Security(g)", "scoped('me')"),
        ("from fastapi import params\nclass Mine(params.Depends): ...", "Mine(g)"),
        ("from fastapi import Depends\nclass A:\n  static def user(): return Depends(g)", "A.user()"),
        ("from fastapi import Depends\nclass A:\n  class B: D = Depends\nclass C(A): ...", "C.B.D(g)"),
        ("from fastapi import Depends\nclass A:\n  def user(self): return Depends(g)\na = A()", "a.user()"),
        ("from fastapi import Depends\nL, D = list, Depends", "D(g)"),
        ("import fastapi\nif a := fastapi: b = a.params", "b.Query()"),
        ("import typing, fastapi", "typing.cast(int, fastapi.Path())"),
    ] {
        assert!(!is_moved(head, default), "{head}: {default}");
        assert_eq!(warned(&format!("{head}\n@d\nasync def f(x={default}): ...\n")), [""; 0]);
    }
}

#[test]
fn look_alikes_move() {
    for (head, default) in [
        ("from pathlib import Path", "Path()"),
        ("class Query: ...", "Query()"),
        ("import fastapi, time", "time.time()"),
        ("import pydantic\nL, F = list, pydantic.Field", "L()"),
        ("import pydantic, shop", "shop.cart()"),
        ("from fastapi import Response", "Response()"),
        ("def a(): return b()\ndef b(): return a()", "a()"),
    ] {
        assert!(is_moved(head, default), "{head}: {default}");
        assert_eq!(warned(&format!("{head}\ndef f(x={default}): ...\n")), [""; 0]);
    }
}

#[test]
fn a_placeholder_that_may_be_read_is_warned_of() {
    for text in [
        "@app.get('/')\ndef f(a=[], x=g()): ...",
        "@staticmethod\n@d\ndef f(x=g()): ...",
        "from fastapi import Depends\ndef f(a=Depends(h), x=g()): ...",
        "from fastapi import Depends\ndef f(x=g()): ...\nd = Depends(dependency=f)",
        "from fastapi import Depends\nclass C:\n  def __init__(self, x=g()): ...\nd = Depends(C)",
        "import typer\ndef f(x=g()): ...\ntyper.run(f)",
        "from .compat import Query as g\ndef f(x=g()): ...",
        "from fastapi import HTTPException\nfrom .auth import admin as g\ndef f(x=g()): ...",
        "import typer, app.flags\ng = app.flags.Maker()\ndef f(x=g()): ...",
        "import fastapi\ng = getattr(fastapi, 'Depends')\ndef f(x=g()): ...",
        "from .web import Depends\nclass A:\n  def __call__(_): return Depends(h)\ng = A()\ndef f(x=g()): ...",
        "def make(g):\n  import fastapi\n  def f(x=g()): ...",
        "@d\ndef f(x=g(),\n  y='# by: once'): ...  # by: once",
    ] {
        assert_eq!(warned(text), ["g()"], "{text}");
    }
    for default in ["copy.copy(A)", "[pydantic.Field()][0]"] {
        let text = format!("import copy, pydantic\nA = pydantic.Field()\ndef f(x={default}): ...");
        assert_eq!(warned(&text), [default]);
    }
    let known = "import functools as ft, pytest\nfrom typing import final\n\
                 @classmethod\n@ft.lru_cache(1)\n@final\n@p.setter\n@pytest.mark.slow\ndef f(x=g()): ...";
    assert_eq!(warned(known), [""; 0]);
}

#[test]
fn a_default_that_waits_for_its_body_is_warned_of() {
    let defaults = "a, b=[a], c={'k': (x=-1)}, d=set(), e=[lambda: n], f=[n], g=a.b, h=now()";
    for function in ["async def f($): ...", "def f($): yield", "def f($):\n  def k(z=(yield)): ..."] {
        assert_eq!(warned(&function.replace('$', defaults)), ["[n]", "a.b", "now()"], "{function}");
    }
    assert_eq!(warned("def f(x=now()):\n  def g(): yield\n  return lambda: (yield)"), [""; 0]);
}

#[test]
fn super_is_refused_where_it_would_not_see_its_object() {
    for method in [
        "def m(self, a=[super().g() for _ in 'a']): ...",
        "static def m(x, a=super().g()): ...",
        "def m(*, a=super()): ...",
        "def m(self=super()): ...",
        "def m(self=(super)()): ...",
        "def m(self):\n    def h(other, a=super().g()): ...",
    ] {
        let source = reweave::Source::new("t.by", format!("class B(A):\n  {method}\n"));
        let error = reweave_by::transpile(source, &Options::new()).unwrap_err().to_string();
        assert!(error.contains("`super()` would mean something else"), "{method}: {error}");
    }
}

#[test]
fn a_comment_settles_it_either_way() {
    let text = "@d\r\nasync def f(\r\n  a=g(),  # noqa  # by: once, for the cache\r\n  b=h(  #by:each-call\r\n  ),\r\n): ...";
    assert_eq!(warned(text), [""; 0]);
    let python = lower(&Options::new(), text);
    assert!(
        python.text().contains("a=g(),") && python.text().contains("b=_by_MISSING,"),
        "{}",
        python.text()
    );
}

#[test]
#[ignore = "needs CPython"]
fn a_placeholder_is_right_for_those_who_read_and_copy_it() {
    let text = "\
import copy, inspect
def f(a=[1, -2], b={'k': ('' 'x',)},  # why
      c=list()):
    a.append(0)
    return a, c
shown = [it.default for it in inspect.signature(f).parameters.values()]
print(shown[:2], f(), f(), f(*shown), f(*copy.deepcopy(shown)), shown[0])
class A:
    def g(self): return self.n
class B(A):
    n = 1
    def m(self, a=super().g()): return a
print(B().m())
";
    let made = "([1, -2, 0], [])";
    assert_prints(text, &format!("[[1, -2], {{'k': ('x',)}}] {made} {made} {made} {made} [1, -2]\n1\n"));
}
