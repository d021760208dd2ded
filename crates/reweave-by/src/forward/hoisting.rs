//! What the passes that take types out of their place have in common.

use reweave::{Context, Template, TextRange, template};
use reweave_by_syntax::ast::Expr;
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

use super::hoisted_names::InStrings;
use crate::layout::{comments_outside, gap_after, gap_before, with_blanks};
use crate::{By, Reader};

/// A type, lowered, in a string literal. It may name a local or a later definition, so it must not be
/// evaluated where it lands.
pub(super) fn quoted(cx: &mut Context<By>, ty: &Expr) -> Template {
    if ty.syntax().ancestors().any(|around| around.kind() == SyntaxKind::ClassDef) {
        let names = ty
            .syntax()
            .descendants()
            .filter(|it| matches!(it.kind(), SyntaxKind::Name | SyntaxKind::Attribute));
        cx.state::<InStrings>().0.extend(names.filter_map(|it| Some(it.last_token()?.text_range())));
    }
    in_quotes(cx, ty)
}

pub(super) fn in_quotes(cx: &Context<By>, ty: &Expr) -> Template {
    const ESCAPES: &[(char, &str)] = &[('\\', r"\\"), ('"', r#"\""#), ('\n', r"\n"), ('\r', r"\r")];
    let text = cx.text_of(ty);
    let has_line_break = text.contains(['\n', '\r']);
    // Checkers refuse escapes in a type, so they get quotes that need none.
    if cx.env().reader() != Reader::Interpreter && !text.contains('\\') {
        let choices = &["\"", "'", "\"\"\"", "'''"][if has_line_break { 2 } else { 0 }..];
        let is_free = |quotes: &&&str| !text.contains(**quotes) && !text.ends_with(&quotes[..1]);
        match choices.iter().find(is_free) {
            _ if matches!(ty, Expr::Strings(_)) => return template![ty],
            Some(&quotes) => return template![quotes, ty, quotes],
            None => {}
        }
    }
    // A star cannot go in parentheses, and only brackets can have put a line break after it.
    let spans_lines = has_line_break && !matches!(ty, Expr::Starred(_));
    let (open, close) = if spans_lines { ("\"(", ")\"") } else { ("\"", "\"") };
    template![open, template![ty].escaped(ESCAPES), close]
}

/// Writes `name` in place of a form of which only the `hoisted` ranges are written elsewhere. Its other comments
/// stay here.
pub(super) fn stand_in(form: &SyntaxNode, name: &str, hoisted: &[TextRange], cx: &mut Context<By>) {
    let comments: Vec<_> = comments_outside(form, hoisted).iter().rev().map(with_blanks).collect();
    if comments.is_empty() {
        cx.overwrite(form, template![gap_before(form), name, gap_after(form)]);
    } else {
        cx.overwrite(form, template!["(", name, comments, ")"]);
    }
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
