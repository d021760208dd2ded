//! Removes the parentheses that the other passes wrote, where the grammar does not need them.
//!
//! A pass cannot know how tightly its operands or its surroundings will bind once other passes have
//! rewritten them. So it [groups](grouped) them, and this pass decides on the finished tree.

use reweave::{Context, Fragment, Template, template};
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

use super::support::{can_rewrite, tokens};
use crate::layout::{comments_outside, with_blanks};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    if cx.text() == cx.original_text() {
        return;
    }
    for paren in tree.nodes::<ast::Paren>() {
        if let (Some(open), Some(close)) = (paren.token(SyntaxKind::LParen), paren.token(SyntaxKind::RParen))
            && is_generated(cx, &paren)
            && is_needed(cx, &paren) == Some(false)
        {
            cx.replace(&open, space_if(open.prev_token(), |text| text.chars().next_back()));
            cx.replace(&close, space_if(close.next_token(), |text| text.chars().next()));
        }
    }
}

/// A fragment in parentheses that stay only if they are needed.
pub(super) fn grouped<M>(inner: impl Fragment<M>) -> Template {
    template!["(", inner, ")"]
}

/// Writes `with`, grouped, in place of an expression and of the parentheses around it. Of the old text only
/// the `kept` ranges survive, so it does nothing if more than punctuation would be lost. Says whether it wrote.
pub(super) fn replace_grouped(
    cx: &mut Context<By>,
    old: &SyntaxNode,
    kept: &[TextRange],
    with: Template,
) -> bool {
    let paren = old.parent().filter(|parent| parent.kind() == SyntaxKind::Paren);
    let widest = paren.iter().chain([old]).find(|node| can_rewrite(node, kept));
    widest.map(|node| cx.replace(node, grouped(with))).is_some()
}

/// Like [`replace_grouped`] for operands with an operator between them. Each operand is the range that it
/// keeps and what is written for it. A comment stays after the operand that it followed.
pub(super) fn replace_joined(
    cx: &mut Context<By>,
    old: &SyntaxNode,
    operands: Vec<(TextRange, Template)>,
    operator: &str,
) {
    let mut comments = comments_outside(old, &operands.iter().map(|&(range, _)| range).collect::<Vec<_>>());
    let (mut with, mut kept) = (Template::new(), Vec::new());
    for (index, (range, operand)) in operands.iter().enumerate() {
        with.push(operand);
        kept.push(*range);
        let next = operands.get(index + 1).map(|(next, _)| next.start());
        let follows = |comment: &mut SyntaxToken| {
            let start = comment.text_range().start();
            range.end() <= start && next.is_none_or(|next| start < next)
        };
        let mut operator = operator;
        while let Some(comment) = comments.pop_if(follows) {
            let comment = with_blanks(&comment);
            with.push(comment);
            kept.push(comment);
            operator = operator.trim_start();
        }
        with.push(next.map(|_| operator));
    }
    replace_grouped(cx, old, &kept, with);
}

fn is_generated(cx: &Context<By>, paren: &ast::Paren) -> bool {
    cx.written_by(paren).is_some()
}

/// Keeps a word outside the parentheses apart from what was inside.
fn space_if(neighbour: Option<SyntaxToken>, edge: fn(&str) -> Option<char>) -> &'static str {
    let is_word =
        neighbour.and_then(|token| edge(token.text())).is_some_and(|c| c.is_alphanumeric() || c == '_');
    if is_word { " " } else { "" }
}

fn is_needed(cx: &Context<By>, paren: &ast::Paren) -> Option<bool> {
    let parent = paren.syntax().parent()?;
    if parent.kind() == SyntaxKind::Paren {
        return Some(false);
    }
    let mut innermost = paren.clone();
    while let Expr::Paren(inner) = innermost.value()?
        && is_generated(cx, &inner)
    {
        innermost = inner;
    }
    let inner = innermost.value()?;
    Some(tightness(&inner) < required(&parent)? || hides_line_break(&innermost) || would_double_brace(paren))
}

/// How well an expression holds together, loosest first.
#[derive(PartialEq, PartialOrd)]
enum Tightness {
    Statement,
    Conditional,
    Coalesce,
    Operator,
    Type,
    OptionalChain,
    Primary,
}

fn tightness(expr: &Expr) -> Tightness {
    match expr.syntax().kind() {
        SyntaxKind::Yield | SyntaxKind::Walrus => Tightness::Statement,
        SyntaxKind::Conditional | SyntaxKind::Lambda => Tightness::Conditional,
        SyntaxKind::Coalesce => Tightness::Coalesce,
        SyntaxKind::BoolOp | SyntaxKind::Compare | SyntaxKind::BitOr => Tightness::Operator,
        SyntaxKind::Binary | SyntaxKind::Unary | SyntaxKind::Await => Tightness::Operator,
        SyntaxKind::Arrow | SyntaxKind::BitAnd => Tightness::Type,
        SyntaxKind::OptionalChain => Tightness::OptionalChain,
        _ => Tightness::Primary,
    }
}

fn required(parent: &SyntaxNode) -> Option<Tightness> {
    Some(match parent.kind() {
        // `(a?.b)?.c` is `a?.b?.c`, but `(a?.b).c` is not `a?.b.c`.
        SyntaxKind::Chain | SyntaxKind::OptionalChain => {
            match ast::Chain::cast(parent.clone())?.trailers().next()? {
                Trailer::Attribute(attribute) if attribute.is_optional() => Tightness::OptionalChain,
                _ => Tightness::Primary,
            }
        }
        SyntaxKind::Await | SyntaxKind::Unary | SyntaxKind::Binary | SyntaxKind::BitAnd => {
            Tightness::OptionalChain
        }
        SyntaxKind::BitOr | SyntaxKind::Arrow | SyntaxKind::Compare | SyntaxKind::BoolOp => Tightness::Type,
        SyntaxKind::Starred | SyntaxKind::DoubleStarred => Tightness::Type,
        SyntaxKind::Coalesce | SyntaxKind::Conditional | SyntaxKind::FStringField => Tightness::Coalesce,
        SyntaxKind::ForClause | SyntaxKind::IfClause => Tightness::Coalesce,
        _ => Tightness::Conditional,
    })
}

/// Whether a line break is in these parentheses and in no bracket within them.
fn hides_line_break(paren: &ast::Paren) -> bool {
    let mut depth = 0;
    tokens(paren.syntax()).any(|token| {
        match token.kind() {
            SyntaxKind::LParen | SyntaxKind::LBracket | SyntaxKind::LBrace => depth += 1,
            SyntaxKind::RParen | SyntaxKind::RBracket | SyntaxKind::RBrace => depth -= 1,
            _ => {}
        }
        token.kind() == SyntaxKind::Newline && depth == 1
    })
}

/// In an f-string, `{{` is no field.
fn would_double_brace(paren: &ast::Paren) -> bool {
    let first = tokens(paren.syntax()).find(|token| token.kind() != SyntaxKind::LParen);
    first.is_some_and(|token| token.kind() == SyntaxKind::LBrace)
        && paren.syntax().ancestors().any(|node| node.kind() == SyntaxKind::FStringField)
}
