//! `intersection`, `anon-named-tuple`, `callable-arrow` and `type-params`.

use expect_test::expect;
use reweave_by::{Options, Target};

use super::{assert_unchanged, check, check_with, kit, targeting, without_helper_bodies};

#[test]
fn intersections_are_flat_unless_parenthesised() {
    check(
        "x: A&B & $0C$0 | None\ny: (A & B) & list[C & D]\nZ: t.TypeAlias = A & B\n",
        expect![[r#"
            class Intersection:
            x: Intersection[A, B, C] | None
                                  ^ copied from 9..10
            y: Intersection[(Intersection[A, B]), list[Intersection[C, D]]]
            Z: t.TypeAlias = Intersection[A, B]
        "#]],
    );
}

#[test]
fn an_intersection_keeps_its_comments() {
    check(
        "x: (\n    A  # first\n    & B  # second\n)\n",
        expect![[r#"
            class Intersection:
            x: (
                Intersection[A  # first
                , B]  # second
            )
        "#]],
    );
}

#[test]
fn other_ands_are_untouched() {
    let text =
        "X = list[A & B]\nx: Literal[A & B] = a & b\ny: Annotated[T, A & B]\nz: f(A & B)\nw: 'A & B'\n";
    assert_unchanged(&Options::new(), text);
}

#[test]
fn equal_shapes_share_a_class() {
    check(
        "A = (int, n: str)\nB = ( arg0:int,  # one\n  $0n$0:str, )\nC = (int, n: bytes)\np = (1, n=2)\nq = (3, n=4,)\n",
        expect![[r#"
            from typing import NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                arg0: "int"
                n: "str"
            _by_shape_9a445a7f624c8243, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_9a445a7f624c8243"
            class _AnonNamedTuple_2(NamedTuple):
                arg0: "int"
                n: "bytes"
            _by_shape_347c6c1dc92736df, _AnonNamedTuple_2.__qualname__ = _AnonNamedTuple_2, "_by_shape_347c6c1dc92736df"
            class _AnonNamedTuple_3(NamedTuple):
                arg0: "object"
                n: "object"
            _by_shape_b87f156c58d680cf, _AnonNamedTuple_3.__qualname__ = _AnonNamedTuple_3, "_by_shape_b87f156c58d680cf"
            A = _AnonNamedTuple_1
            B = (_AnonNamedTuple_1  # one
                ^^^^^^^^^^^^^^^^^^ derived from 22..51 by anon-named-tuple
              )
            C = _AnonNamedTuple_2
            p = _AnonNamedTuple_3(1, n=2)
            q = _AnonNamedTuple_3(3, n=4,)
        "#]],
    );
}

#[test]
fn a_hoisted_type_is_lowered_and_then_quoted() {
    let snapshot = kit(&Options::new())
        .crlf(false)
        .snapshot("x: (a: Literal[\"\\t\"], b: A |\n    $0B$0, c: (d: A & B))\n");
    expect![[r#"
        from typing import NamedTuple
        class Intersection:
        class _AnonNamedTuple_1(NamedTuple):
            a: "Literal[\"\\t\"]"
            b: "(A |\n    B)"
                          ^ copied from 33..34
            c: "_AnonNamedTuple_2"
        _by_shape_ede7f7683a9a8679, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_ede7f7683a9a8679"
        class _AnonNamedTuple_2(NamedTuple):
            d: "Intersection[A, B]"
        _by_shape_34284621ee758cce, _AnonNamedTuple_2.__qualname__ = _AnonNamedTuple_2, "_by_shape_34284621ee758cce"
        x: _AnonNamedTuple_1
    "#]]
    .assert_eq(&without_helper_bodies(&snapshot));
}

#[test]
fn a_name_does_not_fuse_with_a_keyword() {
    check(
        "def f() -> (a: int):\n    if c: return(1,)\n    return(a=1)if c else(a: int)or d\n",
        expect![[r#"
            from typing import NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                a: "int"
            _by_shape_fbd5d15fe58da3a1, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_fbd5d15fe58da3a1"
            class _AnonNamedTuple_2(NamedTuple):
                a: "object"
            _by_shape_089c0c07b5453942, _AnonNamedTuple_2.__qualname__ = _AnonNamedTuple_2, "_by_shape_089c0c07b5453942"
            def f() -> _AnonNamedTuple_1:
                if c: return _AnonNamedTuple_1(1,)
                return _AnonNamedTuple_2(a=1)if c else _AnonNamedTuple_1 or d
        "#]],
    );
}

#[test]
fn coercion_enters_fields_and_lists() {
    check(
        "let x: list[(a: (b: int), c: list[(b: int)])] = [((1,), [(2,), y]), (3, 4, 5), (*z, 6)]\n",
        expect![[r#"
            from typing import Final, NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                a: "_AnonNamedTuple_2"
                c: "list[_AnonNamedTuple_2]"
            _by_shape_c7856184a073fd99, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_c7856184a073fd99"
            class _AnonNamedTuple_2(NamedTuple):
                b: "int"
            _by_shape_21a8c78039d89a42, _AnonNamedTuple_2.__qualname__ = _AnonNamedTuple_2, "_by_shape_21a8c78039d89a42"
            x: Final[list[_AnonNamedTuple_1]] = [_AnonNamedTuple_1(_AnonNamedTuple_2(1,), [_AnonNamedTuple_2(2,), y]), (3, 4, 5), (*z, 6)]
        "#]],
    );
}

#[test]
fn coercion_leaves_the_rest_alone() {
    check(
        "def f(p: (a: int) = (1,)) -> (a: int):\n    def g(): return (1,)\n    x: (a: int) | None = (1,)\n    \
         y: set[(a: int)] = {(1,)}\n    return (1,) if c else (2,)\n",
        expect![[r#"
            from typing import NamedTuple
            class _AnonNamedTuple_1(NamedTuple):
                a: "int"
            _by_shape_fbd5d15fe58da3a1, _AnonNamedTuple_1.__qualname__ = _AnonNamedTuple_1, "_by_shape_fbd5d15fe58da3a1"
            def f(p: _AnonNamedTuple_1 = (1,)) -> _AnonNamedTuple_1:
                def g(): return (1,)
                x: _AnonNamedTuple_1 | None = (1,)
                y: set[_AnonNamedTuple_1] = {(1,)}
                return (1,) if c else (2,)
        "#]],
    );
}

#[test]
fn arrows_become_callables() {
    check(
        "a: ($0int, str$0) -> bool | None\nb: (...,) -> () -> A & B\nc: ((A)  # why\n    -> B)\n",
        expect![[r#"
            from typing import Callable
            class Intersection:
            a: Callable[[int, str], bool] | None
                         ^^^^^^^^ copied from 4..12
            b: Callable[..., Callable[[], Intersection[A, B]]]
            c: (Callable[[A], # why
                B])
        "#]],
    );
}

#[test]
fn named_parameters_call_for_a_protocol() {
    check(
        "a: (int, $0k$0: str) -> bool\nb: (int, k: str,) -> bool\nc: (A, _0: B, /, self: C, *: D, args: E, **: F) -> G\n\
         d: (*, k: A) -> (B) -> C\n",
        expect![[r#"
            from typing import Protocol, Callable
            class _Callable_1(Protocol):
                def __call__(self, _0: "int", /, k: "str") -> "bool": ...
                                                 ^ copied from 9..10
            class _Callable_2(Protocol):
                def __call__(self_, _0_: "A", _0: "B", /, self: "C", *args_: "D", args: "E", **kwargs: "F") -> "G": ...
            class _Callable_3(Protocol):
                def __call__(self, *, k: "A") -> "Callable[[B], C]": ...
            a: _Callable_1
            b: _Callable_1
            c: _Callable_2
            d: _Callable_3
        "#]],
    );
}

#[test]
fn type_parameters_become_variables() {
    check(
        "class S[T: int, U: (A, list[T])](B, k=1):\n    def f[V](self, x: $0T$0) -> V: return lambda T: (T, V)\n",
        expect![[r#"
            from typing import TypeVar, Generic
            _by_T_1 = TypeVar("T", bound="int")
            _by_U_2 = TypeVar("U", "A", "list[_by_T_1]")
            _by_V_3 = TypeVar("V")
            class S(B, Generic[_by_T_1, _by_U_2], k=1):
                def f(self, x: _by_T_1) -> _by_V_3: return lambda T: (T, _by_V_3)
                               ^^^^^^^ derived from 64..65 by type-params, named T: `T`
        "#]],
    );
}

#[test]
fn starred_type_parameters_and_defaults() {
    check(
        "class C[T = int, *Ts = *tuple[T], **P = [int]]:\n    def f(*args: *Ts) -> Callable[P, tuple[*Ts]]: g(*Ts)\n",
        expect![[r#"
            from typing_extensions import TypeVar, TypeVarTuple, Unpack, ParamSpec
            from typing import Generic
            _by_T_1 = TypeVar("T", default="int")
            _by_Ts_2 = TypeVarTuple("Ts", default=Unpack["tuple[_by_T_1]"])
            _by_P_3 = ParamSpec("P", default=["int"])
            class C(Generic[_by_T_1, Unpack[_by_Ts_2], _by_P_3]):
                def f(*args: Unpack[_by_Ts_2]) -> Callable[_by_P_3, tuple[Unpack[_by_Ts_2]]]: g(*_by_Ts_2)
        "#]],
    );
}

#[test]
fn python_3_10_gets_no_starred_type_from_a_backport() {
    let python = super::lower(&Options::new(), "def f[*Ts](*a: *tuple[int, *Ts]): ...\ntype A = tuple[*B]\n");
    assert!(python.text().contains("(*a: Unpack[tuple[int, Unpack[_by_Ts_1]]])"));
    assert!(python.text().contains("tuple[Unpack[B]]"));
}

#[test]
fn generic_goes_after_the_positional_bases() {
    check(
        "class A[T]: ...\nclass B[T](): ...\nclass C[T](k=1): ...\nclass D[T](k=1, *b): ...\nclass E[T](A,): ...\n\
         protocol P[T]: ...\nprotocol Q[T](k=1): ...\nprotocol R[T](P): ...\n",
        expect![[r#"
            from typing import Protocol, TypeVar, Generic
            _by_T_1 = TypeVar("T")
            _by_T_2 = TypeVar("T")
            _by_T_3 = TypeVar("T")
            _by_T_4 = TypeVar("T")
            _by_T_5 = TypeVar("T")
            _by_T_6 = TypeVar("T")
            _by_T_7 = TypeVar("T")
            _by_T_8 = TypeVar("T")
            class A(Generic[_by_T_1]): ...
            class B(Generic[_by_T_2]): ...
            class C(Generic[_by_T_3], k=1): ...
            class D(k=1, *b, *[Generic[_by_T_4]]): ...
            class E(A, Generic[_by_T_5],): ...
            class P(Protocol, Generic[_by_T_6]): ...
            class Q(Protocol, Generic[_by_T_7], k=1): ...
            class R(P, Protocol, Generic[_by_T_8]): ...
        "#]],
    );
}

#[test]
fn an_alias_is_quoted_unless_its_names_have_values() {
    check(
        "class A: ...\nif c:\n    class B: ...\n    type Near = A | B\ntype Far = B\ntype V[T] = list[T]\n\
         type Own = list[Own]\nclass C:\n    type Inner = Later\n    class Later: ...\n",
        expect![[r#"
            from typing import TypeVar
            from typing_extensions import TypeAliasType
            _by_T_1 = TypeVar("T")
            class A: ...
            if c:
                class B: ...
                Near = TypeAliasType("Near", A | B)
            Far = TypeAliasType("Far", "B")
            V = TypeAliasType("V", list[_by_T_1], type_params=(_by_T_1,))
            Own = TypeAliasType("Own", "list[Own]")
            class C:
                Inner = TypeAliasType("Inner", "C.Later")
                class Later: ...
        "#]],
    );
}

#[test]
fn only_what_the_target_lacks_is_backported() {
    let text = "def f[T](x: T): ...\ndef g[T = int](x: T): ...\ntype A = int\n";
    check_with(
        &targeting(Target::PY312),
        text,
        expect![[r#"
            from typing_extensions import TypeVar
            _by_T_1 = TypeVar("T", default="int")
            def f[T](x: T): ...
            def g(x: _by_T_1): ...
            type A = int
        "#]],
    );
    assert_unchanged(&targeting(Target::PY313), text);
}

#[test]
fn no_comment_in_a_hoisted_type_is_lost() {
    let form = "(  # 1\n  a: list[  # 2\n int],  # 3\n  b: (c: A  # 4\n)  # 5\n)";
    let text = format!(
        "x: {form}\ny: {form}\nf: {form} -> A\ng: {form} -> A\n\
         def h[  # 1\n  T: (A,  # 2\n B),  # 3\n  # 4\n  U: list[  # 5\n A]](): ..."
    );
    let python = super::lower(&Options::new(), &text);
    for (at, _) in text.match_indices('#') {
        assert_eq!(
            python.by_to_py((at as u32).into()).precision(),
            reweave::Precision::Exact,
            "{at}:\n{}",
            python.text()
        );
    }
    assert_eq!(python.text().matches('#').count(), 25, "{}", python.text());
}
