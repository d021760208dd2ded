//! Turns deferred imports back into plain ones.
//!
//! ```text
//! _by_lazy_module("json", "j")  →  import json as j
//! lazy import json              →  import json
//! ```
//!
//! Where `.by` does not imply `lazy`, such as in a module-level `with`, the keyword is written or kept.

use reweave::{Context, Template, template};
use reweave_by_syntax::ast::{self, Stmt, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};

use super::support::generated;
use super::support::quoted::Quoted;
use super::support::removal::remove_statement;
use super::support::{can_rewrite, exactly, ident, positional, spelling, warn_once};
use crate::forward::lazy_imports::{is_implicitly_lazy, is_lazy_place};
use crate::forward::polyfill::FOR_CHECKERS;
use crate::layout::with_space;
use crate::{By, Target, Tree, helpers};

pub(super) const RUNS_LATER: &str = "in .by, this import runs its module only at first use";

pub(super) fn restore_implied(tree: &Tree, cx: &mut Context<By>) {
    restore(tree, cx, "import ", is_lazy_place);
    remove_imports_for_checkers(tree, cx);
}

pub(super) fn restore_explicit(tree: &Tree, cx: &mut Context<By>) {
    let forbids = |node: SyntaxNode| {
        matches!(node.kind(), SyntaxKind::FunctionDef | SyntaxKind::ClassDef | SyntaxKind::Try)
    };
    restore(tree, cx, "lazy import ", |statement| {
        !is_lazy_place(statement) && !statement.ancestors().any(forbids)
    });
}

fn restore(tree: &Tree, cx: &mut Context<By>, keywords: &str, applies: impl Fn(&SyntaxNode) -> bool) {
    for helper in generated::uses(tree, &helpers::LAZY_MODULE) {
        let Some((statement, import)) = deferred_import(&helper) else { continue };
        if applies(statement.syntax()) && can_rewrite(statement.syntax(), &[]) {
            cx.replace(statement, template![keywords, import]);
        }
    }
}

/// The statement that calls the helper, and what follows `import` in its place.
fn deferred_import(helper: &ast::Name) -> Option<(Stmt, Template)> {
    let call = helper.parent::<ast::Chain>()?;
    let [Trailer::Arguments(arguments)] = exactly(call.trailers())? else { return None };
    let names = arguments.items().map(|item| Quoted::new(&positional(item)?).filter(Quoted::is_name));
    let (statement, names) = (call.parent::<Stmt>()?, names.collect::<Option<Vec<_>>>()?);
    let mut names = names.into_iter();
    let import = match (&statement, names.next()?, names.next(), names.next()) {
        (Stmt::ExprStmt(_), module, alias, None) => template![module, alias.map(|it| template![" as ", it])],
        // Earlier releases wrote `j = _by_lazy_module("json")`.
        (Stmt::Assign(assignment), module, None, _) => {
            let name = exactly(assignment.targets()).and_then(|[target]| ident(&target))?;
            template![module, (name.text() != module.text()).then(|| template![" as ", name])]
        }
        _ => return None,
    };
    Some((statement, import))
}

/// Removes the imports that were written for checkers, once the real ones are back.
fn remove_imports_for_checkers(tree: &Tree, cx: &mut Context<By>) -> Option<()> {
    generated::uses(tree, &helpers::LAZY_MODULE)
        .find(|call| call.syntax().ancestors().nth(2).is_some_and(|it| it.kind() == SyntaxKind::ExprStmt))?;
    let flag = tree.names().module().symbol("TYPE_CHECKING")?.bindings().next()?.node();
    let statements: [_; 3] = exactly(std::iter::successors(Some(flag), SyntaxNode::next_sibling).take(3))?;
    let [open, close] = FOR_CHECKERS.map(|text| text.replace(char::is_whitespace, ""));
    let spelled: String = statements.iter().map(spelling).collect();
    let imports =
        ast::If::cast(statements[1].clone())?.syntax().descendants().filter(|it| Stmt::can_cast(it.kind()));
    if spelled.starts_with(&open) && spelled.ends_with(&close) && imports.count() == 2 {
        statements.iter().for_each(|statement| remove_statement(cx, statement));
    }
    Some(())
}

pub(super) fn drop_keyword_and_warn(tree: &Tree, cx: &mut Context<By>) {
    let is_native = cx.env().target() >= Target::PY315;
    let imports =
        tree.nodes::<ast::Import>().map(Stmt::from).chain(tree.nodes::<ast::ImportFrom>().map(Stmt::from));
    let (mut unused, mut eager) = (Vec::new(), Vec::new());
    for import in imports.filter(|import| is_lazy_place(import.syntax())) {
        if let Some(keyword) = import.token(SyntaxKind::LazyKw) {
            cx.delete(with_space(&keyword));
        } else if is_implicitly_lazy(import.syntax())
            && cx.is_authored(&import)
            && (is_native || is_deferred_by_polyfill(&import))
        {
            let list = if is_for_its_effect(&import, tree) { &mut unused } else { &mut eager };
            list.push(import.range());
        }
    }
    // One warning is enough, and one about a module that would never run is the more urgent.
    if unused.is_empty() {
        warn_once(cx, "lazy-imports", RUNS_LATER, eager);
    } else {
        warn_once(
            cx,
            "lazy-imports",
            "in .by, this module may never run, since this file does not use it",
            unused,
        );
    }
}

/// Whether an `import` binds a name that nothing reads. One in a block may be there for type checkers.
fn is_for_its_effect(import: &Stmt, tree: &Tree) -> bool {
    let Stmt::Import(import) = import else { return false };
    let mut symbols = import.aliases().filter_map(|alias| tree.names().resolve(&alias.bound_name()?));
    import.parent::<ast::Module>().is_some() && symbols.any(|symbol| symbol.reads().next().is_none())
}

fn is_deferred_by_polyfill(import: &Stmt) -> bool {
    matches!(import, Stmt::Import(import) if import.aliases().any(|alias| !alias.is_dotted()))
}
