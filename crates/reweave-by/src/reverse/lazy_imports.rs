//! Turns deferred imports back into plain ones.
//!
//! ```text
//! j = _by_lazy_module("json")   →  import json as j
//! lazy import json              →  import json
//! ```
//!
//! Where `.by` does not imply `lazy`, such as in a module-level `with`, the keyword is written or kept.

use reweave::{Context, template};
use reweave_by_syntax::ast::{self, Stmt};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};

use super::support::generated;
use super::support::quoted::Quoted;
use super::support::{can_rewrite, exactly, ident, warn_once};
use crate::forward::lazy_imports::{is_implicitly_lazy, is_lazy_place};
use crate::layout::with_space;
use crate::{By, Target, Tree, helpers};

pub(super) fn restore_implied(tree: &Tree, cx: &mut Context<By>) {
    restore(tree, cx, "import ", is_lazy_place);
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
        let Some((assignment, name, module)) = deferred_import(tree, &helper) else { continue };
        if applies(assignment.syntax()) && can_rewrite(assignment.syntax(), &[]) {
            let alias = (name.text() != module.text()).then(|| template![" as ", name]);
            cx.replace(assignment, template![keywords, module, alias]);
        }
    }
}

fn deferred_import(
    tree: &Tree,
    helper: &ast::Name,
) -> Option<(ast::Assign, reweave_by_syntax::SyntaxToken, Quoted)> {
    let assignment = helper.parent::<ast::Chain>()?.parent::<ast::Assign>()?;
    let [target] = exactly(assignment.targets())?;
    let module = Quoted::new(&generated::argument(tree, &assignment.value()?, &helpers::LAZY_MODULE)?)?;
    module.is_name().then_some((assignment, ident(&target)?, module))
}

pub(super) fn drop_keyword_and_warn(tree: &Tree, cx: &mut Context<By>) {
    let is_native = cx.env().target() >= Target::PY315;
    let imports =
        tree.nodes::<ast::Import>().map(Stmt::from).chain(tree.nodes::<ast::ImportFrom>().map(Stmt::from));
    let mut eager = Vec::new();
    for import in imports.filter(|import| is_lazy_place(import.syntax())) {
        if let Some(keyword) = import.token(SyntaxKind::LazyKw) {
            cx.delete(with_space(&keyword));
        } else if is_implicitly_lazy(import.syntax())
            && cx.is_authored(&import)
            && (is_native || is_deferred_by_polyfill(&import))
        {
            eager.push(import);
        }
    }
    eager.sort_by_key(|import| import.range().start());
    warn_once(cx, "lazy-imports", "in .by, this import runs its module only at first use", eager);
}

fn is_deferred_by_polyfill(import: &Stmt) -> bool {
    matches!(import, Stmt::Import(import) if import.aliases().any(|alias| !alias.is_dotted()))
}
