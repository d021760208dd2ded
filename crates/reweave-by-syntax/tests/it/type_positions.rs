//! In these programs `T & U` is in a type position, and `a & b` is not.

use reweave_by_syntax::ast;

#[test]
fn types_start_and_extend_as_documented() {
    let parsed = crate::parse_valid(
        "
def f(p: T & U = a & b, *q: *tuple[T & U]) -> (T & U) | None: return a & b
x: T & U = a & b
x[a & b]: int
let y: T & U = a & b
type X[P: T & U = T & U, Q: (T & U, [a & b])] = T & U
newtype N = T & U
X: typing.TypeAlias = T & U
X = list[a & b]
v = (T & U, n: T & U), (a & b, n=a & b)
x: (T & U, k: T & U) -> T & U
x: C[[T & U, (T & U,)], T & (T & U)]
x: Literal[a & b] | t.Annotated[T & U, a & b, list[a & b]] | Annotated[(T & U, a & b)]
x: [a & b] | (a & b,) | f(a & b) | f'{a & b}' | -(a & b) | (lambda: a & b) | C[a & b:]
x: C[a & b].D[T & U] | (a & b)[int] | C[[a & b] | D]
",
    );
    let mut counts = [0, 0];
    for both in parsed.nodes::<ast::BitAnd>() {
        let expected = both.to_string().starts_with('T');
        counts[usize::from(expected)] += 1;
        assert_eq!(ast::Expr::from(both.clone()).is_in_type_position(), expected, "{both:?}");
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
