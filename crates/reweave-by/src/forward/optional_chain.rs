//! `?.` evaluates its receiver once. If that is `None`, so is the rest of the chain.
//!
//! ```text
//! a?.b       →   (None if a is None else a.b)
//! f()?.x(y)  →   (None if (_by_t1 := f()) is None else (_by_t1, _by_t1 := None)[0].x(y))
//!                (None if _by_hold(f()) else _by_take().x(y))        where a walrus cannot stand
//! ```

use reweave::{Context, Pass, Template, TextRange, join, template};
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind};

use super::generated;
use super::narrowing::{Absent, Test, end_of_reference, mentions_its_head_again};
use super::temporaries::{Temporary, allows_walrus};
use crate::layout::between;
use crate::{By, Reader, Tree, helpers};

pub(super) struct OptionalChain;

impl Pass<By> for OptionalChain {
    fn name(&self) -> &str {
        "optional-chain"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let reader = cx.env().reader();
        for chain in tree.nodes::<ast::OptionalChain>() {
            let is_checked = reader != Reader::Interpreter;
            let test = is_checked.then(|| Test::around(&chain, tree)).flatten();
            // A checker learns about a receiver only if the check for `None` names it.
            let narrows = test.is_some() || is_checked && mentions_its_head_again(&chain, tree);
            let bare_name =
                chain.atom().filter(|atom| matches!(atom, Expr::Name(_))).map(|it| it.range().end());
            let repeatable = if narrows { end_of_reference(&chain) } else { bare_name };
            let Test { range, absent } = test.unwrap_or(Test { range: chain.range(), absent: Absent::None });
            let is_negated = absent == Absent::False;
            let (checks, value) =
                links(&chain, |receiver| repeatable >= Some(receiver.end()), is_negated, tree, cx);
            let value = match between(range, [chain.range()])[..] {
                [before, after] if range != chain.range() => template![before, value, after],
                _ => value,
            };
            let lowered = match absent {
                Absent::None => template!["(None if ", join(checks, " or "), " else ", value, ")"],
                Absent::True => template!["(", join(checks, " or "), " or ", value, ")"],
                Absent::False => template!["(", join(checks, " and "), " and ", value, ")"],
            };
            cx.replace(range, lowered);
        }
    }
}

/// For each `?.`, the check whether its receiver is `None` (or, negated, is not); and the chain's value.
fn links(
    chain: &ast::OptionalChain,
    may_repeat: impl Fn(TextRange) -> bool,
    is_negated: bool,
    tree: &Tree,
    cx: &mut Context<By>,
) -> (Vec<Template>, Template) {
    let link = |trailer: Trailer| {
        let question_mark = cx.text_of(trailer.token(SyntaxKind::QuestionDot)?).strip_suffix('.')?;
        Some((trailer.receiver_range()?, cx.range_of(question_mark)))
    };
    let (receivers, question_marks): (Vec<_>, Vec<_>) = chain.trailers().filter_map(link).unzip();
    let mut pieces = between(chain.range(), question_marks).into_iter();
    let allows_walrus = allows_walrus(chain.syntax(), cx.env().reader());
    let (is_none, not) = if is_negated { (" is not None", "not ") } else { (" is None", "") };

    let (mut checks, mut value) = (Vec::new(), template![pieces.next()]);
    for (receiver, trailers) in receivers.into_iter().zip(pieces) {
        let (check, stand_in) = if may_repeat(receiver) {
            (template![value, is_none], if checks.is_empty() { template![receiver] } else { value })
        } else if allows_walrus {
            let Temporary { name, taken } = Temporary::holding(receiver, tree, cx);
            (template!["(", name, " := ", value, ")", is_none], taken)
        } else {
            let [hold, take] = [helpers::HOLD, helpers::TAKE].map(|it| generated::helper(tree, cx, &it));
            (template![not, hold, "(", value, ")"], template![take, "()"].standing_for(receiver))
        };
        checks.push(check);
        value = template![stand_in, trailers];
    }
    (checks, value)
}
