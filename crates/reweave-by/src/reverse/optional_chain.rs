//! Each of these becomes `a?.b`:
//!
//! ```python
//! None if a is None else a.b                        # where `a` is a bare name
//! None if (_by_t1 := a) is None else _by_t1.b
//! None if _by_hold(a) else _by_take().b
//! ```
//!
//! After `else` may come another test instead, whose subject goes on from the stand-in: `a?.b?.c`.

use reweave::{Context, template};
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};
use rustc_hash::FxHashSet;

use super::parentheses::{grouped, replace_grouped};
use super::support::generated::{self, Helper};
use super::support::{ident, identity_test};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let mut absorbed = FxHashSet::default();
    for conditional in tree.nodes::<ast::Conditional>() {
        if absorbed.contains(&conditional) {
            continue;
        }
        let mut later_tests = Vec::new();
        if let Some((receiver, links)) = chain(tree, &conditional, &mut later_tests) {
            let mut with = grouped(&receiver);
            for link in &links {
                with.push(template!["?", link]);
            }
            let kept: Vec<_> = [receiver.range()].into_iter().chain(links).collect();
            if replace_grouped(cx, conditional.syntax(), &kept, with) {
                absorbed.extend(later_tests);
            }
        }
    }
}

/// The receiver, and the trailers from each `?.` up to the next.
fn chain(
    tree: &Tree,
    first: &ast::Conditional,
    later_tests: &mut Vec<ast::Conditional>,
) -> Option<(Expr, Vec<TextRange>)> {
    let mut test = Test::of(tree, first)?;
    let (receiver, mut links) = (test.value.clone(), Vec::new());
    while let Expr::Conditional(conditional) = test.rest.clone() {
        let next = Test::of(tree, &conditional)?;
        links.push(test.trailers(tree, &next.value)?);
        later_tests.push(conditional);
        test = next;
    }
    links.push(test.trailers(tree, &test.rest)?);
    Some((receiver, links))
}

/// `None if ... else rest`.
struct Test {
    /// What is tested.
    value: Expr,
    /// The left side of `is None`. Without one, the helper holds the value.
    subject: Option<Expr>,
    rest: Expr,
}

impl Test {
    fn of(tree: &Tree, conditional: &ast::Conditional) -> Option<Self> {
        conditional.then().filter(Expr::is_none)?;
        let (condition, otherwise) = (conditional.condition()?, conditional.otherwise()?);
        let rest = otherwise.unparenthesized();
        if let Some(value) = generated::argument(tree, &condition, Helper::Hold) {
            return Some(Self { value, subject: None, rest });
        }
        let [subject, _] = identity_test(&condition, &[SyntaxKind::IsKw]).filter(|[_, none]| none.is_none())?;
        let value = match subject.clone().unparenthesized() {
            Expr::Walrus(walrus) => walrus.value()?,
            name => ident(&name).map(|_| name)?,
        };
        Some(Self { value, subject: Some(subject), rest })
    }

    /// If `expr` is this test's stand-in, an attribute and perhaps more trailers: those trailers.
    fn trailers(&self, tree: &Tree, expr: &Expr) -> Option<TextRange> {
        let Expr::Chain(chain) = expr else { return None };
        let (atom, mut trailers) = (chain.atom()?, chain.trailers());
        let is_stand_in = match &self.subject {
            Some(subject) => generated::held_value(tree, subject, &atom).is_some(),
            None => generated::is(tree, &atom, Helper::Take) && trailers.next()?.to_string() == "()",
        };
        let Trailer::Attribute(first) = trailers.next().filter(|_| is_stand_in)? else { return None };
        (!first.is_optional()).then(|| TextRange::new(first.range().start(), chain.range().end()))
    }
}
