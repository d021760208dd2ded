//! In a type position, `Intersection[A, B]` becomes `A & B`.

use reweave::Context;
use reweave_by_syntax::AstNode;
use reweave_by_syntax::ast::{self, Expr, Trailer};

use super::parentheses::{grouped, replace_joined};
use super::support::generated;
use super::support::{exactly, is_single_type, warn_once};
use crate::{By, Tree, helpers};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    for chain in generated::uses(tree, &helpers::INTERSECTION).filter_map(|name| name.parent::<ast::Chain>())
    {
        if let Some(operands) = operands(tree, &chain) {
            let operands = operands.iter().map(|it| (it.range(), grouped(it))).collect();
            replace_joined(cx, chain.syntax(), operands, " & ");
        }
    }
    let plain = tree.nodes::<ast::BitAnd>().map(Expr::from).filter(Expr::is_in_type_position);
    warn_once(cx, "intersection", "in .by, `&` in a type is an intersection", plain.map(|it| it.range()));
}

fn operands(tree: &Tree, chain: &ast::Chain) -> Option<Vec<Expr>> {
    let [Trailer::Subscript(brackets)] = exactly(chain.trailers())? else { return None };
    let operands: Vec<_> = brackets.items().collect();
    let is_intersection = operands.len() > 1 && operands.iter().all(|operand| is_single_type(tree, operand));
    (is_intersection && Expr::from(chain.clone()).is_in_type_position()).then_some(operands)
}
