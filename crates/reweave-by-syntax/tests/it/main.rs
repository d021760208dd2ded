//! Tests of the parser and its analyses, through the public API.

mod cpython;
mod errors;
mod limits;
mod names;
mod noise;
mod trees;
mod type_positions;

use reweave_by_syntax::{Mode, Parse, SyntaxKind, ast, check, parse};

/// Parses, and asserts what holds of every tree whatever the text.
#[track_caller]
fn parse_checked(text: &str, mode: Mode) -> Parse {
    let parsed = parse(text, mode);
    let root = parsed.syntax();
    assert!(root.text() == text, "the tree does not hold the text {text:?}");
    assert_eq!(check(text, mode), parsed.errors());
    for node in root.descendants().skip(1) {
        for edge in [node.first_child_or_token(), node.last_child_or_token()] {
            assert!(edge.is_some_and(|edge| !edge.kind().is_trivia()), "{node:?} in {text:?}");
        }
    }
    for error in parsed.errors() {
        assert!(text.get(std::ops::Range::<usize>::from(error.range())).is_some(), "{error:?} in {text:?}");
    }
    assert_index_matches_walk::<ast::Expr>(&parsed);
    assert_index_matches_walk::<ast::Stmt>(&parsed);
    assert!(parsed.contains(SyntaxKind::Module));
    parsed
}

#[track_caller]
fn assert_index_matches_walk<N>(parsed: &Parse)
where
    N: reweave_by_syntax::AstNode<Language = reweave_by_syntax::PyLanguage> + PartialEq,
{
    assert!(parsed.nodes::<N>().eq(parsed.syntax().descendants().filter_map(N::cast)));
}

#[track_caller]
fn parse_valid(text: &str) -> Parse {
    let parsed = parse_checked(text, Mode::By);
    assert_eq!(parsed.errors(), [], "{text:?}");
    parsed
}
