//! `mutable-defaults`, `modifiers` and `visibility`.

use expect_test::expect;
use reweave_by::{Options, Target};

use super::{assert_unchanged, check, check_with, targeting};

#[test]
fn guards_go_after_the_docstring() {
    check(
        "def f(a, x=$0[a]$0, *, y=a + 1):\n\t'doc'\n\t@d\n\tstatic def g(): ...\n",
        expect![[r#"
            class _by_MISSING: ...
            def f(a, x=_by_MISSING, *, y=_by_MISSING):
                       ^^^^^^^^^^^ derived from 11..14 by mutable-defaults: `[a]`
            	'doc'
            	x = ([a]) if x is _by_MISSING else x
            	 ^^^^ derived from 11..14 by mutable-defaults: `[a]`
            	     ^^^ copied from 11..14
            	        ^^^^^ derived from 11..14 by mutable-defaults: `[a]`
            	              ^^^^^^^^^^^^^^^^^^^^^ derived from 11..14 by mutable-defaults: `[a]`
            	                                    ^ derived from 11..14 by mutable-defaults: `[a]`
            	y = (a + 1) if y is _by_MISSING else y
            	@staticmethod
            	@d
            	def g(): ...
        "#]],
    );
}

#[test]
fn guards_join_a_body_on_one_line() {
    check(
        "def f(x={}): ...\ndef g(x=h()): 'doc'\ndef k(x=(a=1)):\n  'doc'; y\ndef m(x=[]):\n  'doc'\n",
        expect![[r#"
            from typing import NamedTuple
            _by_DEFAULT_1 = {}
            class _by_MISSING: ...
            _by_DEFAULT_2 = []
            class _AnonNamedTuple_1(NamedTuple):
                a: "object"
            _by_shape_089c0c07b5453942, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_089c0c07b5453942"
            def f(x=_by_DEFAULT_1): x = ({}) if x is _by_DEFAULT_1 else x; ...
            def g(x=_by_MISSING): 'doc'; x = (h()) if x is _by_MISSING else x
            def k(x=_by_MISSING):
              'doc'; x = (_AnonNamedTuple_1(a=1)) if x is _by_MISSING else x; y
            def m(x=_by_DEFAULT_2):
              'doc'
              x = ([]) if x is _by_DEFAULT_2 else x
        "#]],
    );
}

#[test]
fn other_defaults_stay() {
    let text = "def f(i=i, n=SIZE * 2, t=(1, b), k=lambda y=[]: g(i), j=(i := 1)): ...\ng = lambda x=[]: x\n";
    assert_unchanged(&Options::new(), text);
}

#[test]
fn a_move_that_keeps_the_meaning_is_no_error() {
    check(
        "class C:\n  a = 1\n  def list(self, a, b=a, c=[z for z in a], d=list()):\n    a = z = 2\n",
        expect![[r#"
            class _by_MISSING: ...
            class C:
              a = 1
              def list(self, a, b=_by_MISSING, c=_by_MISSING, d=_by_MISSING):
                b = (a) if b is _by_MISSING else b
                c = ([z for z in a]) if c is _by_MISSING else c
                d = (list()) if d is _by_MISSING else d
                a = z = 2
        "#]],
    );
}

#[test]
fn a_moved_default_reads_the_parameter_and_not_a_private_name() {
    check(
        "private def n(): ...\nclass C:\n  private def m(self, n=n, x=[n, self.m]): ...\n",
        expect![[r#"
            class _by_MISSING: ...
            def _n(): ...
            class C:
              def __m(self, n=_n, x=_by_MISSING): x = ([n, self.__m]) if x is _by_MISSING else x; ...
        "#]],
    );
}

#[test]
fn decorators_have_a_fixed_order() {
    check(
        "class C:\n    @one  # why\n    @two\n    abstract $0final$0 class override async def f(cls): ...\n    \
         static def g(): ...\n@three\nfrozen data final class D: ...\n",
        expect![[r#"
            from typing import final
            from typing_extensions import override
            from abc import abstractmethod
            from dataclasses import dataclass
            class C:
                @classmethod
                @one  # why
                @two
                @final
                ^^^^^^ derived from 47..52 by modifiers: `final`
                @override
                @abstractmethod
                async def f(cls): ...
                @staticmethod
                def g(): ...
            @three
            @final
            @dataclass(frozen=True, slots=True)
            class D: ...
        "#]],
    );
}

#[test]
fn generated_imports_follow_the_target() {
    check_with(
        &targeting(Target::PY312),
        "override def f(): ...\n",
        expect![[r#"
            from typing import override
            @override
            def f(): ...
        "#]],
    );
}

#[test]
fn bases_and_assignments() {
    check(
        "enum class A: ...\nenum class B(int, k=1): ...\nprotocol P(Q):\n    class $0x$0 = 1\n\
         let y = 1, 2; let z: A & B = 3\nnewtype N = (A) -> B\n",
        expect![[r#"
            from enum import Enum
            from typing import Protocol, Final, ClassVar, NewType, Callable
            class Intersection:
            class A(Enum): ...
            class B(int, Enum, k=1): ...
            class P(Q, Protocol):
                x: ClassVar = 1
                ^ copied from 71..72
            y: Final = 1, 2; z: Final[Intersection[A, B]] = 3
            N = NewType("N", Callable[[A], B])
        "#]],
    );
}

#[test]
fn public_names_are_exported_once() {
    check(
        "public def $0f$0(): ...\npublic def f(): ...\npublic protocol P:\n  public def g(): ...\npublic class µ: ...",
        expect![[r#"
            from typing import Protocol
            def f(): ...
                ^ copied from 11..12
            def f(): ...
            class P(Protocol):
              def g(): ...
            class µ: ...
            __all__ = ["f", "P", "μ"]
                        ^ copied from 11..12
        "#]],
    );
    check(
        "__all__ = ['x']\npublic def f(): ...\n",
        expect![[r#"
            __all__ = ['x']
            def f(): ...
            __all__ = [*__all__, "f"]
        "#]],
    );
}

#[test]
fn a_private_name_is_renamed_wherever_it_is_meant() {
    check(
        "private class $0A$0: ...\nprivate def _b(): ...\ndef f(x: (A: A)):\n  global A\n  \
         return f'{A}', x.A, g(A=A), 'A', lambda A: A\n",
        expect![[r#"
            from typing import NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                A: "_A"
            _by_shape_ee22208c69d3465b, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_ee22208c69d3465b"
            class _A: ...
                  ^ derived from 14..15 by visibility, named A: `A`
                   ^ copied from 14..15
            def _b(): ...
            def f(x: _AnonNamedTuple_1):
              global _A
              return f'{_A}', x.A, g(A=_A), 'A', lambda A: A
        "#]],
    );
}

#[test]
#[ignore = "needs CPython"]
fn a_private_class_is_renamed_in_quoted_types() {
    let text = "\
from typing import Literal, get_type_hints as hints
private class Node:
    link: 'Node | None'
    pair: (node: 'Node', kind: Literal['Node'])
pair = hints(hints(Node)['pair'])
print(hints(Node)['link'] == Node | None, pair['kind'], 'Node')
";
    super::assert_prints(text, "True typing.Literal['Node'] Node\n");
}

#[test]
fn a_private_member_is_renamed_through_its_class() {
    check(
        "class C:\n  private def m(me, other): return me.m, me?.m, C.m, other.m, other.me.m, lambda: me.m, m\n  \
         alias = m\n  static def s(x): x.m\n  @staticmethod\n  def t(x): x.m\n  class def k(cls): cls.m\n  \
         class D:\n    def n(self): self.m, C.m\nC.m\n",
        expect![[r#"
            from builtins import staticmethod as _by_staticmethod
            class C:
              def __m(me, other): return me.__m, (None if me is None else me.__m), C.__m, other.m, other.me.m, lambda: me.__m, m
              alias = __m
              @_by_staticmethod
              def s(x): x.m
              @staticmethod
              def t(x): x.m
              @classmethod
              def k(cls): cls.__m
              class D:
                def n(self): self.m, C.m
            C.m
        "#]],
    );
}
