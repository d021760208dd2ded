//! Name resolution.

use expect_test::{Expect, expect};
use reweave_by_syntax::names::{BindingKind, Names, ScopeKind};
use reweave_by_syntax::{AstNode, SyntaxKind, ast};

use crate::parse_valid;

/// Shows each variable with the number of the scope that owns it (the module is 0), or `?`.
fn check_names(text: &str, expected: Expect) {
    let parsed = parse_valid(text);
    let names = Names::new(&parsed);
    let mut marked = String::new();
    for token in parsed.syntax().descendants_with_tokens().filter_map(|it| it.into_token()) {
        marked += token.text();
        if let Some(occurrence) = names.occurrence(&token) {
            let owner =
                occurrence.symbol().and_then(|it| names.scopes().position(|scope| scope == it.scope()));
            marked += &owner.map_or("?".to_owned(), |number| number.to_string());
        }
    }
    expected.assert_eq(&marked);
}

#[test]
fn functions_and_their_declarations() {
    check_names(
        "\
import a.b, c as d
@x
def f(x: x = x) -> x:
    global g
    g = y = len(a.x, y=y)
    def h():
        nonlocal y
        y += g
        return lambda y=y: y + x
x = (y=1, x=f'{d}')
",
        expect![[r#"
            import a0.b, c as d0
            @x0
            def f0(x1: x0 = x0) -> x0:
                global g0
                g0 = y1 = len?(a0.x, y=y1)
                def h1():
                    nonlocal y1
                    y1 += g0
                    return lambda y3=y1: y3 + x1
            x0 = (y=1, x=f'{d0}')
        "#]],
    );
}

#[test]
fn a_class_body_reads_outward_until_it_binds() {
    check_names(
        "\
x = y = i = 0
class C:
    y: y
    x = x
    z = x, y, [x for _ in x for _ in x]
    for i in i: i
    def m(self, p=x): return x, m
    def n[T](q: x, r: T = T): return x
",
        expect![[r#"
            x0 = y0 = i0 = 0
            class C0:
                y1: y0
                x1 = x0
                z1 = x1, y0, [x0 for _2 in x1 for _2 in x0]
                for i1 in i0: i1
                def m1(self3, p3=x1): return x0, m?
                def n1[T4](q5: x1, r5: T4 = T?): return x0
        "#]],
    );
}

#[test]
fn comprehensions_patterns_and_type_parameters() {
    check_names(
        "\
def f(v):
    [(w := v) for v in v if w]
    match v:
        case [a, *b, _] | {1: a, **b} | P(k=a) as c: del d
    with v as (e, v.k): pass
class S[T: U, U](B[T]):
    def m(self): return T
type A[T] = A[T]
",
        expect![[r#"
            def f0(v1):
                [(w1 := v2) for v2 in v1 if w1]
                match v1:
                    case [a1, *b1, _] | {1: a1, **b1} | P?(k=a1) as c1: del d1
                with v1 as (e1, v1.k): pass
            class S0[T3: U3, U3](B?[T3]):
                def m4(self5): return T3
            type A0[T6] = A0[T6]
        "#]],
    );
}

#[test]
fn names_are_normalised_and_mangled() {
    check_names(
        "ﬁ = __p = _C__q = 1\nfi\nclass C:\n    __p, __q\n",
        expect![[r#"
        ﬁ0 = __p0 = _C__q0 = 1
        fi0
        class C0:
            __p?, __q0
    "#]],
    );
}

#[test]
fn imports_give_qualified_names() {
    let text = "import t.u, t as v\nfrom ..m import a as b\nimport x\nx = 1\n[t.u.k, v, b.c, x, len, v().k]";
    let qualified = |text: &str| {
        let parsed = parse_valid(text);
        let names = Names::new(&parsed);
        let items = parsed.nodes::<ast::List>().next().unwrap().items();
        items.map(|item| names.qualified_name(&item).unwrap_or("-".into())).collect::<Vec<_>>()
    };
    assert_eq!(qualified(text), ["t.u.k", "t", "..m.a.c", "-", "builtins.len", "-"]);
    assert_eq!(qualified("from m import *\n[len]"), ["-"]);
}

#[test]
fn bindings_know_their_kinds_and_nodes() {
    let parsed = parse_valid("(y): int\na, [*x] = 1\nx += 1\nfor x in x: del x\ndef x(): global x");
    let names = Names::new(&parsed);
    assert_eq!(names.module().symbol("y"), None);
    assert_eq!(["a", "y", "z"].map(|name| names.is_bound_anywhere(name)), [true, false, false]);
    let x = names.module().symbol("x").unwrap();
    let bindings: Vec<_> = x.bindings().map(|it| (it.binding_kind().unwrap(), it.node().kind())).collect();
    let expected = [
        (BindingKind::Assignment, SyntaxKind::Assign),
        (BindingKind::AugmentedAssignment, SyntaxKind::AugAssign),
        (BindingKind::Target, SyntaxKind::For),
        (BindingKind::Deletion, SyntaxKind::Delete),
        (BindingKind::Function, SyntaxKind::FunctionDef),
    ];
    assert_eq!(bindings, expected);
    assert_eq!((x.reads().count(), x.occurrences().len()), (1, 7));
}

#[test]
fn a_node_is_evaluated_in_the_scope_around_those_it_makes() {
    let parsed = parse_valid("class C:\n def f(p=g(x for x in y)): lambda: 1");
    let names = Names::new(&parsed);
    let scope_of =
        |kind| names.scope_of(&parsed.syntax().descendants().find(|it| it.kind() == kind).unwrap());
    assert_eq!(scope_of(SyntaxKind::ClassDef).kind(), ScopeKind::Module);
    assert_eq!(scope_of(SyntaxKind::Comprehension).kind(), ScopeKind::Class);
    assert_eq!(scope_of(SyntaxKind::ForClause).kind(), ScopeKind::Comprehension);
    assert_eq!(scope_of(SyntaxKind::Literal).kind(), ScopeKind::Lambda);
    let function = parsed.nodes::<ast::FunctionDef>().next().unwrap();
    assert_eq!(&scope_of(SyntaxKind::Lambda).node(), function.syntax());
}
