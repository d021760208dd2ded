//! Each of these becomes `a ?? b`:
//!
//! ```python
//! a if a is not None else b  # where `a` is a bare name
//! (_by_t1, _by_t1 := None)[0] if (_by_t1 := a) is not None else b
//! (_by_box(a) or (b,))[0]
//! ```

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind};

use super::parentheses::{grouped, replace_joined};
use super::support::generated;
use super::support::{exactly, identity_test};
use crate::{By, Tree, helpers};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let tested = tree.nodes::<ast::Conditional>().filter_map(|it| Some((tested(tree, &it)?, Expr::from(it))));
    let boxed = generated::uses(tree, &helpers::BOX).filter_map(|name| boxed(tree, &name));
    for (operands, old) in tested.chain(boxed) {
        let operands = operands.iter().map(|it| (it.range(), grouped(it))).collect();
        replace_joined(cx, old.syntax(), operands, " ?? ");
    }
}

fn tested(tree: &Tree, conditional: &ast::Conditional) -> Option<Vec<Expr>> {
    let [subject, none] = identity_test(&conditional.condition()?, &[SyntaxKind::IsKw, SyntaxKind::NotKw])?;
    let (first, trailers) = generated::held_value(tree, &subject, &conditional.then()?)?;
    (none.is_none() && trailers.is_empty()).then_some(vec![first, conditional.otherwise()?])
}

/// From the first `_by_box` of a lowering: the operands, and the whole of it.
fn boxed(tree: &Tree, helper: &ast::Name) -> Option<(Vec<Expr>, Expr)> {
    let call = helper.parent::<ast::Chain>().filter(|call| call.syntax().prev_sibling().is_none())?;
    let alternatives = call.parent::<ast::BoolOp>().filter(|it| it.token(SyntaxKind::OrKw).is_some())?;
    let whole = alternatives.parent::<ast::Paren>()?.parent::<ast::Chain>()?;
    let [Trailer::Subscript(index)] = exactly(whole.trailers())? else { return None };
    let mut boxes: Vec<_> = alternatives.operands().collect();
    let Expr::Tuple(last) = boxes.pop().filter(|_| index.to_string() == "[0]")? else { return None };
    let [last] = exactly(last.items()).filter(|[last]| !matches!(last, Expr::Starred(_)))?;
    let operands =
        boxes.iter().map(|call| generated::argument(tree, call, &helpers::BOX)).chain([Some(last)]);
    Some((operands.collect::<Option<_>>()?, whole.into()))
}
