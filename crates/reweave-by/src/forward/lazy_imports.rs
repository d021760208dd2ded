//! An import at module level, directly or only under `if`, runs its module's body at first use.
//!
//! ```text
//! import json as j   →   lazy import json as j             from 3.15
//!                        _by_lazy_module("json", "j")      below it
//! ```

use reweave::{Context, Pass};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, ast};

use super::polyfill;
use crate::{By, Options, Reader, Target, Tree};

pub(super) struct LazyImports;

impl Pass<By> for LazyImports {
    fn name(&self) -> &str {
        "lazy-imports"
    }

    fn is_enabled(&self, options: &Options) -> bool {
        options.reader() == Reader::Interpreter
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let imports = tree.nodes::<ast::Import>().map(|import| import.syntax().clone());
        let from_imports = tree.nodes::<ast::ImportFrom>().map(|import| import.syntax().clone());
        for import in imports.chain(from_imports).filter(is_implicitly_lazy) {
            if cx.is_synthetic(&import) {
                continue;
            }
            if cx.env().target() >= Target::PY315 {
                cx.insert_before(import, "lazy ");
            } else if let Some(import) = ast::Import::cast(import) {
                polyfill::defer(&import, tree, cx);
            }
        }
    }
}

/// Whether this import statement is lazy though it does not say so.
pub(crate) fn is_implicitly_lazy(import: &SyntaxNode) -> bool {
    let must_be_eager = |import: ast::ImportFrom| import.star().is_some() || import.is_from("__future__");
    is_lazy_place(import)
        && import.first_token().is_some_and(|first| first.kind() != SyntaxKind::LazyKw)
        && !ast::ImportFrom::cast(import.clone()).is_some_and(must_be_eager)
}

/// Whether a statement is at module level, directly or only under `if`.
pub(crate) fn is_lazy_place(statement: &SyntaxNode) -> bool {
    use SyntaxKind::{Block, Branch, Else, If, Module};
    statement.ancestors().skip(1).all(|around| matches!(around.kind(), Module | Block | Branch | Else | If))
}
