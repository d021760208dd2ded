//! A final `__all__ = [...]` that lists this module's declarations, in order, becomes `public` on each.

use reweave::Context;
use reweave_by_syntax::ast::{self, Declaration, Expr, Stmt};
use reweave_by_syntax::{AstNode, SyntaxToken};

use super::support::quoted::Quoted;
use super::support::removal::remove_statement;
use super::support::{can_rewrite, exactly, ident};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let Some(Stmt::Assign(last)) = tree.module().statements().last() else { return };
    let Some(keywords) = exported(tree, &last) else { return };
    for keyword in keywords {
        cx.insert_before(keyword, "public ");
    }
    remove_statement(cx, last.syntax());
}

/// The first keyword of each declaration that the assignment lists.
fn exported(tree: &Tree, assignment: &ast::Assign) -> Option<Vec<SyntaxToken>> {
    let [target] = exactly(assignment.targets())?;
    let all = tree.names().resolve(&ident(&target).filter(|name| name.text() == "__all__")?)?;
    let Expr::List(list) = assignment.value()? else { return None };
    let mut items = list.items().peekable();
    let extends = items.next_if(|item| item.to_string() == "*__all__").is_some();
    let keywords: Vec<_> = items.map(|item| declaration(tree, &item)?.keyword()).collect::<Option<_>>()?;
    let is_generated = extends == (all.bindings().len() > 1)
        && keywords.is_sorted_by(|a, b| a.text_range().start() < b.text_range().start())
        && can_rewrite(assignment.syntax(), &[]);
    (is_generated && !keywords.is_empty()).then_some(keywords)
}

fn declaration(tree: &Tree, item: &Expr) -> Option<Declaration> {
    let (module, name) = (tree.names().module(), Quoted::new(item)?);
    let bindings = module.symbol(name.text())?.bindings().filter(|binding| binding.scope() == module);
    let mut declarations = bindings.filter_map(|binding| Declaration::cast(binding.node()));
    declarations.find(|it| it.name().is_some_and(|it| it.text() == name.text()))
}
