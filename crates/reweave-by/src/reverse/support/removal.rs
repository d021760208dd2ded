//! Removes statements and list items together with their separators, but never a comment beside them.

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr, Item, Stmt};
use reweave_by_syntax::{AstNode, PyLanguage, SyntaxElement, SyntaxKind, SyntaxNode};

use super::{can_rewrite, positional};
use crate::By;

/// Removes a statement with its `;`, or with its whole line if it is alone there.
pub(in crate::reverse) fn remove_statement(cx: &mut Context<By>, statement: &SyntaxNode) {
    let whole = SyntaxElement::from(statement.clone());
    let (mut range, mut next) = (statement.text_range(), following(&whole));
    let mut take = |kind| {
        let Some(found) = next.take_if(|element| element.kind() == kind) else { return false };
        (range, next) = (range.cover(found.text_range()), following(&found));
        true
    };
    take(SyntaxKind::Whitespace);
    let is_followed = take(SyntaxKind::Semicolon);
    take(SyntaxKind::Whitespace);
    let before = preceding(&whole);
    let blank = before.clone().filter(|element| element.kind() == SyntaxKind::Whitespace);
    let neighbour = blank.as_ref().map_or(before, preceding);
    match neighbour.as_ref().map(SyntaxElement::kind) {
        Some(SyntaxKind::Semicolon) if !is_followed => {
            range = neighbour.map_or(range, |semicolon| semicolon.text_range().cover(statement.text_range()));
        }
        None | Some(SyntaxKind::Newline | SyntaxKind::Bom) if take(SyntaxKind::Newline) => {
            range = blank.map_or(range, |blank| range.cover(blank.text_range()));
        }
        _ => {}
    }
    cx.delete(range);
}

/// Whether removing the statements before `next` would make a docstring of it.
pub(in crate::reverse) fn would_become_docstring(first_removed: &SyntaxNode, next: Option<&Stmt>) -> bool {
    first_removed.prev_sibling().is_none() && next.is_some_and(Stmt::is_string)
}

/// Removes some items of a list with commas, of which at least one stays.
pub(in crate::reverse) fn remove_items<N: AstNode<Language = PyLanguage>>(
    cx: &mut Context<By>,
    items: &[N],
    is_removed: impl Fn(&N) -> bool,
) {
    for item in items.iter().filter(|item| is_removed(item)) {
        cx.delete(item.syntax());
    }
    remove_separators(cx, items, is_removed);
}

/// Removes the commas and spaces of items that are moved or removed.
pub(in crate::reverse) fn remove_separators<N: AstNode<Language = PyLanguage>>(
    cx: &mut Context<By>,
    items: &[N],
    is_removed: impl Fn(&N) -> bool,
) {
    let last_kept = items.iter().rposition(|item| !is_removed(item)).unwrap_or_default();
    for (index, item) in items.iter().enumerate().filter(|(_, item)| is_removed(item)) {
        let before_gap = if index < last_kept { item } else { &items[index - 1] };
        let gap = std::iter::successors(before_gap.syntax().next_sibling_or_token(), |it| {
            it.next_sibling_or_token()
        });
        let gap: Vec<_> = gap.map_while(SyntaxElement::into_token).collect();
        let has_comment = gap.iter().any(|token| token.kind() == SyntaxKind::Comment);
        for token in gap.iter().filter(|token| !has_comment || token.kind() == SyntaxKind::Comma) {
            cx.delete(token);
        }
    }
}

fn following(element: &SyntaxElement) -> Option<SyntaxElement> {
    element
        .next_sibling_or_token()
        .or_else(|| element.ancestors().find_map(|node| node.next_sibling_or_token()))
}

fn preceding(element: &SyntaxElement) -> Option<SyntaxElement> {
    element
        .prev_sibling_or_token()
        .or_else(|| element.ancestors().find_map(|node| node.prev_sibling_or_token()))
}

/// The last of a class's bases that has no keyword.
pub(in crate::reverse) fn last_base(class: &ast::ClassDef) -> Option<Expr> {
    let is_keyword = |item: &Item| matches!(item, Item::NamedItem(_) | Item::Expr(Expr::DoubleStarred(_)));
    let arguments = class.arguments()?;
    let base = positional(arguments.items().filter(|item| !is_keyword(item)).last()?)?;
    let others: Vec<_> =
        arguments.items().map(|item| item.range()).filter(|&it| it != base.range()).collect();
    (can_rewrite(arguments.syntax(), &others) || !others.is_empty()).then_some(base)
}

/// Removes what [`last_base`] found, and the parentheses if nothing else is in them.
pub(in crate::reverse) fn remove_base(cx: &mut Context<By>, base: &Expr) {
    let Some(arguments) = base.parent::<ast::Arguments>() else { return };
    match &arguments.items().collect::<Vec<_>>()[..] {
        [_] => _ = cx.delete(arguments),
        items => remove_items(cx, items, |item| item.syntax() == base.syntax()),
    }
}
