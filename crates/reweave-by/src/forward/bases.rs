//! Adds to the bases of a class.

use reweave::{Context, List, Template, TextRange, template};
use reweave_by_syntax::SyntaxKind;
use reweave_by_syntax::ast::{self, Expr, Item};

use crate::By;

/// Puts `base`, which stands for `cause`, after the written positional bases and those added before it.
pub(super) fn add_base(class: &ast::ClassDef, base: Template, cause: TextRange, cx: &mut Context<By>) {
    let base = base.standing_for(cause);
    let Some(arguments) = class.arguments() else {
        if let Some(colon) = class.token(SyntaxKind::Colon) {
            cx.insert_before(colon, base).in_list(List::new("(", ", ", ")"));
        }
        return;
    };
    let is_keyword = |item: &Item| matches!(item, Item::NamedItem(_) | Item::Expr(Expr::DoubleStarred(_)));
    let first_keyword = arguments.items().find(is_keyword).map(|keyword| keyword.range());
    if let Some(last) = arguments.items().filter(|item| !is_keyword(item)).last() {
        // In `(k=1, *bases)`, only another star may follow.
        let follows_keyword = first_keyword.is_some_and(|keyword| keyword.start() < last.range().start());
        let (open, close) = if follows_keyword { (", *[", "]") } else { (", ", "") };
        cx.insert_after(last, template![open, base, close].standing_for(cause));
    } else if let Some(open) = arguments.token(SyntaxKind::LParen) {
        let close = if first_keyword.is_some() { ", " } else { "" };
        cx.insert_after(open, base).in_list(List::new("", ", ", close));
    }
}
