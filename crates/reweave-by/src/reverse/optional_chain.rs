//! Each of these becomes `a?.b`:
//!
//! ```python
//! None if a is None else a.b  # where `a` is a bare name
//! None if (_by_t1 := a) is None else (_by_t1, _by_t1 := None)[0].b
//! None if _by_hold(a) else _by_take().b
//! ```
//!
//! For `a?.b?.c`, more tests follow after `or`. Each goes on from the stand-in of the one before.

use reweave::{Context, template};
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};

use super::parentheses::{grouped, replace_joined};
use super::support::generated;
use super::support::{ident, identity_test};
use crate::{By, Tree, helpers};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    for conditional in tree.nodes::<ast::Conditional>() {
        if let Some((receiver, links)) = chain(tree, &conditional) {
            let mut pieces = vec![(receiver.range(), grouped(&receiver))];
            pieces.extend(links.into_iter().map(|link| (link, template![link])));
            replace_joined(cx, conditional.syntax(), pieces, "?");
        }
    }
}

/// The receiver, and the trailers from each `?.` up to the next.
fn chain(tree: &Tree, conditional: &ast::Conditional) -> Option<(Expr, Vec<TextRange>)> {
    conditional.then().filter(Expr::is_none)?;
    let conditions = match conditional.condition()? {
        Expr::BoolOp(several) if several.token(SyntaxKind::OrKw).is_some() => several.operands().collect(),
        one => vec![one],
    };
    let tests: Vec<_> =
        conditions.iter().map(|condition| Test::of(tree, condition)).collect::<Option<_>>()?;
    let continuations = tests.iter().skip(1).map(|next| next.value.clone()).chain(conditional.otherwise());
    let links = tests.iter().zip(continuations).map(|(test, next)| test.trailers(tree, &next));
    Some((tests.first()?.value.clone(), links.collect::<Option<_>>()?))
}

/// One test for `None`.
struct Test {
    /// What is tested.
    value: Expr,
    /// The left side of `is None`. Without one, the helper holds the value.
    subject: Option<Expr>,
}

impl Test {
    fn of(tree: &Tree, condition: &Expr) -> Option<Self> {
        if let Some(value) = generated::argument(tree, condition, &helpers::HOLD) {
            return Some(Self { value, subject: None });
        }
        let [subject, _] =
            identity_test(condition, &[SyntaxKind::IsKw]).filter(|[_, none]| none.is_none())?;
        let value = match subject.clone().unparenthesized() {
            Expr::Walrus(walrus) => walrus.value()?,
            name => ident(&name).map(|_| name)?,
        };
        Some(Self { value, subject: Some(subject) })
    }

    /// If `expr` is this test's stand-in, an attribute and perhaps more trailers: those trailers.
    fn trailers(&self, tree: &Tree, expr: &Expr) -> Option<TextRange> {
        let Expr::Chain(chain) = expr else { return None };
        let first = match &self.subject {
            Some(subject) => generated::held_value(tree, subject, expr)?.1.into_iter().next(),
            None => {
                let mut trailers = chain.trailers();
                let takes = generated::is(tree, &chain.atom()?, &helpers::TAKE)
                    && trailers.next()?.to_string() == "()";
                trailers.next().filter(|_| takes)
            }
        };
        let Trailer::Attribute(first) = first? else { return None };
        (!first.is_optional()).then(|| TextRange::new(first.range().start(), chain.range().end()))
    }
}
