//! Lazy imports below Python 3.15.
//!
//! ```text
//!                             TYPE_CHECKING = False
//!                             if TYPE_CHECKING: import a, d as e
//!                             del TYPE_CHECKING
//! import a, b.c, d as e   →   _by_lazy_module("a"); import b.c; _by_lazy_module("d", "e")
//! ```
//!
//! Only a whole module can wait: a proxy for anything else would break `is`, `type()` and `except`.
//!
//! The helper binds the name. So to a checker that reads a built library, the only binding is the import in the
//! preamble, and the module keeps its types.

use reweave::{Context, List, Need, join, template};
use reweave_by_syntax::ast;

use super::generated::{self, as_string};
use crate::{By, Tree, helpers};

/// The text before and after the imports that only checkers see. It spares the import of `typing`.
pub(crate) const FOR_CHECKERS: [&str; 2] =
    ["TYPE_CHECKING = False\nif TYPE_CHECKING: import ", "\ndel TYPE_CHECKING\n"];

pub(super) fn defer(import: &ast::Import, tree: &Tree, cx: &mut Context<By>) {
    if import.aliases().all(|alias| alias.is_dotted()) {
        return;
    }
    let helper = generated::helper(tree, cx, &helpers::LAZY_MODULE);
    let [open, close] = FOR_CHECKERS.map(|text| text.replace('\n', tree.newline()));
    let for_checkers = List::new(open, ", ", close);
    let statements = import.aliases().map(|alias| {
        if alias.is_dotted() {
            return template!["import ", alias];
        }
        let item = alias.as_name().map_or_else(|| alias.path(), |name| format!("{} as {name}", alias.path()));
        let need = Need::new(format!("lazy import {item}"), item).in_list(for_checkers.clone());
        template![
            helper,
            need,
            "(",
            join(alias.name().iter().chain(&alias.as_name()).map(as_string), ", "),
            ")"
        ]
    });
    cx.replace(import, join(statements, "; "));
}
