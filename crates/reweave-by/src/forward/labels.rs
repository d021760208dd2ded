//! Refuses a rewrite inside a self-documenting field: `f"{a ?? b=}"` would print the lowered text.

use reweave::{Context, Pass};
use reweave_by_syntax::ast;

use crate::{By, Tree};

/// Runs after the passes that rewrite expressions, so none of them has to think of it.
pub(super) struct Labels;

impl Pass<By> for Labels {
    fn name(&self) -> &str {
        "labels"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let fields = tree.nodes::<ast::FStringField>().filter(ast::FStringField::is_self_documenting);
        for label in fields.filter_map(|field| field.value()) {
            let Some(written) = cx.source_span(&label) else { continue };
            if !cx.is_authored(&label) || written.range().len() != label.range().len() {
                let message = "this would be rewritten, which changes the label that `=` prints; \
                               write the label as text";
                cx.error(label, message);
            }
        }
    }
}
