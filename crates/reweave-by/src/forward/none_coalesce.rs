//! `a ?? b` evaluates `a` once and yields it unless it is `None`; only then is `b` evaluated.
//!
//! ```text
//! a ?? b    →   (a if a is not None else b)
//! f() ?? b  →   ((_by_t1, _by_t1 := None)[0] if (_by_t1 := f()) is not None else b)
//!               (_by_box(f()) or (b,))[0]        where a walrus cannot stand
//! ```

use reweave::{Context, Pass, Template, TextRange, template};
use reweave_by_syntax::AstNode;
use reweave_by_syntax::ast::{self, Expr};

use super::generated;
use super::temporaries::{Temporary, allows_walrus};
use crate::layout::{between, padded};
use crate::{By, Tree, helpers};

/// Each conditional nests in the one before it, and Python's compiler recurses on that. Boxes are flat.
const MAX_CONDITIONALS: usize = 16;

pub(super) struct NoneCoalesce;

impl Pass<By> for NoneCoalesce {
    fn name(&self) -> &str {
        "none-coalesce"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for run in tree.nodes::<ast::Coalesce>() {
            let mut tested = between(run.range(), run.operators().map(|operator| padded(&operator)));
            let Some(fallback) = tested.pop() else { continue };
            let needs_variable = run.operands().take(tested.len()).any(|it| !matches!(it, Expr::Name(_)));
            let lowered = if tested.len() > MAX_CONDITIONALS
                || needs_variable && !allows_walrus(run.syntax(), cx.env().reader())
            {
                boxes(&tested, fallback, tree, cx)
            } else {
                conditionals(run.operands().zip(tested), fallback, tree, cx)
            };
            cx.replace(&run, lowered);
        }
    }
}

fn conditionals(
    tested: impl Iterator<Item = (Expr, TextRange)>,
    fallback: TextRange,
    tree: &Tree,
    cx: &mut Context<By>,
) -> Template {
    let cases = tested.map(|(operand, written)| {
        if let Expr::Name(name) = &operand {
            return template![name, " if ", written, " is not None else "];
        }
        let Temporary { name, taken } = Temporary::holding(operand.range(), tree, cx);
        template![taken, " if (", name, " := ", written, ") is not None else "]
    });
    template!["(", cases.collect::<Template>(), fallback, ")"]
}

fn boxes(tested: &[TextRange], fallback: TextRange, tree: &Tree, cx: &mut Context<By>) -> Template {
    let helper = generated::helper(tree, cx, &helpers::BOX);
    let cases: Template = tested.iter().map(|operand| template![helper, "(", operand, ") or "]).collect();
    template!["(", cases, "(", fallback, ",))[0]"]
}
