//! What the passes that take types out of their place have in common.

use reweave::{Context, Template, template};
use reweave_by_syntax::ast::Expr;
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

use crate::By;

/// A type, lowered, in a string literal. It may name a local or a later definition, so it must not be
/// evaluated where it lands.
pub(super) fn quoted(cx: &Context<By>, ty: &Expr) -> Template {
    const ESCAPES: &[(char, &str)] = &[('\\', r"\\"), ('"', r#"\""#), ('\n', r"\n"), ('\r', r"\r")];
    // A star cannot go in parentheses, and only brackets can have put a line break after it.
    let spans_lines = cx.text_of(ty).contains(['\n', '\r']) && !matches!(ty, Expr::Starred(_));
    let (open, close) = if spans_lines { ("\"(", ")\"") } else { ("\"", "\"") };
    template![open, template![ty].escaped(ESCAPES), close]
}

/// A text that is equal for two types if their tokens are, trailing commas aside.
pub(super) fn spelling(node: &SyntaxNode) -> String {
    let tokens = node.descendants_with_tokens().filter_map(|element| element.into_token());
    let significant = tokens.filter(|token| !token.kind().is_trivia() && !is_idle_comma(token));
    significant.fold(String::new(), |spelling, token| spelling + token.text() + "\0")
}

/// Whether this is a trailing comma that does not make a tuple of one.
fn is_idle_comma(token: &SyntaxToken) -> bool {
    let Some(list) = token.parent().filter(|_| token.kind() == SyntaxKind::Comma) else { return false };
    let mut following = std::iter::successors(token.next_token(), SyntaxToken::next_token);
    let next = following.find(|next| !next.kind().is_trivia()).map(|next| next.kind());
    let is_single = || list.children().filter(|item| Expr::can_cast(item.kind())).nth(1).is_none();
    matches!(next, Some(SyntaxKind::RParen | SyntaxKind::RBracket))
        && !(matches!(list.kind(), SyntaxKind::Tuple | SyntaxKind::Subscript) && is_single())
}
