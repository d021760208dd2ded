//! `?.` evaluates its receiver once. If that is `None`, so is the rest of the chain.
//!
//! ```text
//! a?.b?.c    →   (None if a is None or (_by_t1 := a.b) is None else _by_t1.c)
//! f()?.x(y)  →   (None if (_by_t2 := f()) is None else _by_t2.x(y))
//!                (None if _by_hold(f()) else _by_take().x(y))        where a walrus cannot stand
//! ```

use reweave::{Context, Pass, join, template};
use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind};

use super::generated;
use super::temporaries::{allows_walrus, temporary};
use crate::layout::between;
use crate::{By, Tree, helpers};

pub(super) struct OptionalChain;

impl Pass<By> for OptionalChain {
    fn name(&self) -> &str {
        "optional-chain"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for chain in tree.nodes::<ast::OptionalChain>() {
            let link = |trailer: Trailer| {
                let question_mark = cx.text_of(trailer.token(SyntaxKind::QuestionDot)?).strip_suffix('.')?;
                Some((trailer.receiver_range()?, cx.range_of(question_mark)))
            };
            let (receivers, question_marks): (Vec<_>, Vec<_>) = chain.trailers().filter_map(link).unzip();
            let mut pieces = between(chain.range(), question_marks).into_iter();
            let bare_name = chain.atom().filter(|atom| matches!(atom, Expr::Name(_))).map(|it| it.range());
            let allows_walrus = allows_walrus(chain.syntax());

            let (mut tests, mut value) = (Vec::new(), template![pieces.next()]);
            for (receiver, trailers) in receivers.into_iter().zip(pieces) {
                let (test, stand_in) = if Some(receiver) == bare_name {
                    (template![value, " is None"], template![receiver])
                } else if allows_walrus {
                    let variable = template![temporary(tree, cx)].standing_for(receiver);
                    (template!["(", variable, " := ", value, ") is None"], variable)
                } else {
                    let [hold, take] =
                        [helpers::HOLD, helpers::TAKE].map(|it| generated::helper(tree, cx, &it));
                    (template![hold, "(", value, ")"], template![take, "()"].standing_for(receiver))
                };
                tests.push(test);
                value = template![stand_in, trailers];
            }
            cx.replace(&chain, template!["(None if ", join(tests, " or "), " else ", value, ")"]);
        }
    }
}
