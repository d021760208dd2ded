//! Lazy imports below Python 3.15.
//!
//! ```text
//! import a, b.c, d as e   →   a = _by_lazy_module("a"); import b.c; e = _by_lazy_module("d")
//! ```
//!
//! Only a whole module can wait: a proxy for anything else would break `is`, `type()` and `except`.

use reweave::{Context, join, template};
use reweave_by_syntax::ast;

use super::generated;
use crate::{By, Tree, helpers};

pub(super) fn defer(import: &ast::Import, tree: &Tree, cx: &mut Context<By>) {
    if import.aliases().all(|alias| alias.is_dotted()) {
        return;
    }
    let helper = generated::helper(tree, cx, &helpers::LAZY_MODULE);
    let statements = import.aliases().map(|alias| {
        if alias.is_dotted() {
            template!["import ", alias]
        } else {
            template![alias.bound_name(), " = ", helper, "(\"", alias.name(), "\")"]
        }
    });
    cx.replace(import, join(statements, "; "));
}
