//! In a type position, `A & B` means "both A and B". Any other `&` is untouched.
//!
//! ```text
//! x: A & B & C | None    →    x: Intersection[A, B, C] | None
//! ```

use reweave::{Context, Pass, join, template};
use reweave_by_syntax::ast::{self, Expr};

use super::generated;
use crate::layout::{between, padded};
use crate::{By, Reader, Tree, helpers};

pub(super) struct Intersection;

impl Pass<By> for Intersection {
    fn name(&self) -> &str {
        "intersection"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for both in tree.nodes::<ast::BitAnd>().filter(|it| Expr::from(it.clone()).is_in_type_position()) {
            let helper = match cx.env().reader() {
                Reader::Ty => generated::import(tree, cx, "ty_extensions", "Intersection"),
                _ => generated::helper(tree, cx, &helpers::INTERSECTION),
            };
            let operands = between(both.range(), both.operators().map(|and| padded(&and)));
            cx.replace(&both, template![helper, "[", join(operands, ", "), "]"]);
        }
    }
}
