//! The shapes of valid programs.

use expect_test::{Expect, expect};
use reweave_by_syntax::{Mode, SyntaxElement, SyntaxKind, ast, check};

use crate::parse_valid;

/// Prints a node as `Kind(children)`, a name or a token as its text, and no trivia.
fn sketch(element: &SyntaxElement) -> String {
    match element.as_node() {
        Some(node) if !matches!(node.kind(), SyntaxKind::Name | SyntaxKind::Literal) => {
            let children = node.children_with_tokens().filter(|child| !child.kind().is_trivia());
            format!(
                "{:?}<{}>",
                node.kind(),
                children.map(|child| sketch(&child)).collect::<Vec<_>>().join(" ")
            )
        }
        _ => element.to_string(),
    }
}

fn check_trees(texts: &[&str], expected: Expect) {
    let mut lines = String::new();
    for text in texts {
        for statement in parse_valid(text).syntax().children() {
            lines += &format!("{}\n", sketch(&statement.into()));
        }
    }
    expected.assert_eq(&lines);
}

#[test]
fn the_grammar_of_3_15_is_read() {
    for text in [
        "[*a for a in b], {*a for a in b}, {**a if c else d for a in b}",
        "(*a or c for a in b), f(*a for a in b)",
        "match a:\n  case +1 | +1+2j | {+1: b}: c",
    ] {
        assert_eq!(reweave_by_syntax::check(text, reweave_by_syntax::Mode::Python), [], "{text}");
    }
    for text in
        ["[*a or c for a in b]", "f(**a for a in b)", "f(1, *a for a in b)", "{**a or b}", "(*not a,)"]
    {
        assert_eq!(reweave_by_syntax::check(text, reweave_by_syntax::Mode::Python).len(), 1, "{text}");
    }
}

#[test]
fn operators_nest_by_precedence_and_runs_are_flat() {
    check_trees(
        &[
            "a + b - c * d",
            "-a ** -b ** c",
            "a | b & c & (d & e) ^ f",
            "a is not b not in c or not d and e",
            "not a ?? b + 1 if c ?? d else e ?? f ?? g",
            "await a?.b(c, *d, k=1, **e)[1:2, ::3].f",
            "[x for x in a ?? b if c ?? d]",
        ],
        expect![[r#"
            ExprStmt<Binary<a + b - Binary<c * d>>>
            ExprStmt<Unary<- Binary<a ** Unary<- Binary<b ** c>>>>>
            ExprStmt<BitOr<a | Binary<BitAnd<b & c & Paren<( BitAnd<d & e> )>> ^ f>>>
            ExprStmt<BoolOp<Compare<a is not b not in c> or BoolOp<Unary<not d> and e>>>
            ExprStmt<Conditional<Coalesce<Unary<not a> ?? Binary<b + 1>> if Coalesce<c ?? d> else Coalesce<e ?? f ?? g>>>
            ExprStmt<Await<await OptionalChain<a Attribute<?. b> Arguments<( c , Starred<* d> , NamedItem<k = 1> , DoubleStarred<** e> )> Subscript<[ Slice<1 : 2> , Slice<: : 3> ]> Attribute<. f>>>>
            ExprStmt<Comprehension<[ x ForClause<for x in Coalesce<a ?? b>> IfClause<if Coalesce<c ?? d>> ]>>
        "#]],
    );
}

#[test]
fn parentheses_are_told_apart() {
    check_trees(
        &[
            "(a), (a,), (), (a := 1), (lambda a, b=1: a), f(a=1), f(x for x in y)",
            "(int, name: str), (1, n=2,)",
            "x: (int) -> A & (k: str, /, *: int, **kw: B) -> C | None",
            "with (a as b, c): pass",
            "with (a, b) as c: pass",
            "with (a, b): pass",
            "with (a=1): pass",
            "with (yield): pass",
        ],
        expect![[r#"
            ExprStmt<Tuple<Paren<( a )> , Tuple<( a , )> , Tuple<( )> , Paren<( Walrus<a := 1> )> , Paren<( Lambda<lambda Parameters<Parameter<a> , Parameter<b = 1>> : a> )> , Chain<f Arguments<( NamedItem<a = 1> )>> , Chain<f Arguments<( Comprehension<x ForClause<for x in y>> )>>>>
            ExprStmt<Tuple<TupleType<( int , NamedItem<name : str> )> , TupleValue<( 1 , NamedItem<n = 2> , )>>>
            AnnAssign<x : BitOr<Arrow<( ArrowParam<int> ) -> BitAnd<A & Arrow<( ArrowParam<k : str> , ArrowParam</> , ArrowParam<* : int> , ArrowParam<** kw : B> ) -> C>>> | None>>
            With<with ( WithItem<a as b> , WithItem<c> ) : Block<Pass<pass>>>
            With<with WithItem<Tuple<( a , b )> as c> : Block<Pass<pass>>>
            With<with ( WithItem<a> , WithItem<b> ) : Block<Pass<pass>>>
            With<with WithItem<TupleValue<( NamedItem<a = 1> )>> : Block<Pass<pass>>>
            With<with WithItem<Paren<( Yield<yield> )>> : Block<Pass<pass>>>
        "#]],
    );
}

#[test]
fn soft_keywords_are_keywords_only_in_their_shapes() {
    check_trees(
        &[
            "match(x); match[1]: int; match -x; type(x); type = lazy; data = 1; let += 1; final(x)",
            "match (x):\n case [a, *_] | {1: b, **c} | P(d, k=-1+2j) | e.f as g if h: pass",
            "type X[T: int = str, *Ts, **P] = T; lazy import a.b as c; lazy from ..m import (n)",
            "let x: T = 1; class y = 2; newtype N = int",
            "@d\npublic frozen data class C(B): pass",
            "class private async def f(a, /, b=1, *c: *T, d, **e) -> R: pass",
            "class final: pass",
            "private protocol P[T]: pass",
        ],
        expect![[r#"
            ExprStmt<Chain<match Arguments<( x )>>>
            AnnAssign<Chain<match Subscript<[ 1 ]>> : int>
            ExprStmt<Binary<match - x>>
            ExprStmt<Chain<type Arguments<( x )>>>
            Assign<type = lazy>
            Assign<data = 1>
            AugAssign<let += 1>
            ExprStmt<Chain<final Arguments<( x )>>>
            Match<match Paren<( x )> : Case<case AsPattern<OrPattern<SequencePattern<[ CapturePattern<a> , StarPattern<* _> ]> | MappingPattern<{ MappingEntry<1 : CapturePattern<b>> , StarPattern<** c> }> | ClassPattern<P ( CapturePattern<d> , KeywordPattern<k = ValuePattern<Binary<Unary<- 1> + 2j>>> )> | ValuePattern<Chain<e Attribute<. f>>>> as g> if h : Block<Pass<pass>>>>
            TypeAlias<type X TypeParams<[ TypeParam<T : int = str> , TypeParam<* Ts> , TypeParam<** P> ]> = T>
            Import<lazy import Alias<a . b as c>>
            ImportFrom<lazy from ModulePath<. . m> import ( Alias<n> )>
            Let<let x : T = 1>
            ClassVar<class y = 2>
            NewType<newtype N = int>
            ClassDef<Decorator<@ d> Modifier<public> Modifier<frozen> Modifier<data> class C Arguments<( B )> : Block<Pass<pass>>>
            FunctionDef<Modifier<class> Modifier<private> async def f Parameters<( Parameter<a> , Parameter</> , Parameter<b = 1> , Parameter<* c : Starred<* T>> , Parameter<d> , Parameter<** e> )> -> R : Block<Pass<pass>>>
            ClassDef<class final : Block<Pass<pass>>>
            ClassDef<Modifier<private> protocol P TypeParams<[ TypeParam<T> ]> : Block<Pass<pass>>>
        "#]],
    );
}

#[test]
fn fields_of_f_strings_are_trees() {
    check_trees(
        &[r#"f"a{{{b ?? "c"=!r:>{w}}\N{DASH}" 'd'"#, r"rt'\{x:=5}{y!=z}'"],
        expect![[r#"
        ExprStmt<Strings<FString<f" a{{ FStringField<{ Coalesce<b ?? Strings<"c">> = ! r FormatSpec<: > FStringField<{ w }>> }> \N{DASH} "> 'd'>>
        ExprStmt<Strings<FString<rt' \ FStringField<{ x FormatSpec<: =5> }> FStringField<{ Compare<y != z> }> '>>>
    "#]],
    );
}

#[test]
fn clauses_belong_to_one_statement() {
    check_trees(
        &["if a: b\nelif c: d\nelse: e", "try: a\nexcept* A, B: b\nelse: c\nfinally: d"],
        expect![[r#"
            If<Branch<if a : Block<ExprStmt<b>>> Branch<elif c : Block<ExprStmt<d>>> Else<else : Block<ExprStmt<e>>>>
            Try<try : Block<ExprStmt<a>> Except<except * Tuple<A , B> : Block<ExprStmt<b>>> Else<else : Block<ExprStmt<c>>> Finally<finally : Block<ExprStmt<d>>>>
        "#]],
    );
}

#[test]
fn ranges_leave_out_trivia_and_separators() {
    let parsed = parse_valid("\u{feff}# top\r\nif a:  # why\r\n\tb = 1 ; c  # c\r\n\r\n# end\rd \\\n .e\x0c");
    let statements: Vec<_> = parsed.nodes::<ast::Stmt>().map(|statement| statement.to_string()).collect();
    assert_eq!(statements, ["if a:  # why\r\n\tb = 1 ; c", "b = 1", "c", "d \\\n .e"]);
}

#[test]
fn accessors_find_their_parts() {
    let parsed = parse_valid("import a . b as c\nx = y = t.Literal[1].z\ndef f(p: int = 2) -> r: 'doc'");
    let alias = parsed.nodes::<ast::Alias>().next().unwrap();
    assert_eq!((alias.path().as_str(), alias.bound_name().unwrap().text()), ("a.b", "c"));
    let assign = parsed.nodes::<ast::Assign>().next().unwrap();
    assert_eq!(assign.targets().map(|target| target.to_string()).collect::<Vec<_>>(), ["x", "y"]);
    assert_eq!(assign.value().unwrap().last_name(), None);
    let subscript = ast::Trailer::from(parsed.nodes::<ast::Subscript>().next().unwrap());
    assert_eq!(subscript.receiver_name().unwrap().text(), "Literal");
    assert_eq!(format!("{:?}", subscript.receiver_range().unwrap()), "26..35");
    let function = parsed.nodes::<ast::FunctionDef>().next().unwrap();
    let parameter = function.parameters().unwrap().items().next().unwrap();
    let parts = [parameter.annotation(), parameter.default(), function.returns()];
    assert_eq!(parts.map(|part| part.unwrap().to_string()), ["int", "2", "r"]);
    assert!(function.body().unwrap().statements().next().unwrap().is_string());
}

#[test]
fn odd_but_valid_python_is_accepted() {
    for text in [
        "",
        "\u{feff}",
        "# only a comment",
        "x = 1if y else 0x1for z",
        "0_0, 00, 01.5, 01j, 1_0.e-1_0, 0b_1, 1..real",
        "é = ℘ = x·y = 1",
        "if a:\n  \\\n  b\n  c\n",
        "if a:\n\x0c  b\n      # deeper\n  c",
        "for x, *y in *a, b: del (x), [y.z, y[0]],",
        "(a): int = 1; (a.b) += 1; [] = () = a[*b] = c",
        "x = '\\\r\n' f'''{\n a # c\n}''' R'\\x\\''",
        "f'{f'{f'{1}'}'}{a:{b}{c}}{*a,}{yield}{(lambda: 1)}'",
        "from . import a; from ...b import *",
        "f(a=1, *b); lambda *, a=1, b: 0",
        "x = (\nyield\n)\ny = [\n1\nfor a in b\nif c\n]",
    ] {
        parse_valid(text);
        assert_eq!(check(text, Mode::Python), [], "{text:?}");
    }
}
