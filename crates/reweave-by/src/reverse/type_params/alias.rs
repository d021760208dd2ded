//! `V = TypeAliasType("V", value, type_params=(...))` becomes `type V[...] = value`.

use reweave::{Context, literal};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::{Occurrence, Symbol};
use reweave_by_syntax::{AstNode, SyntaxKind};
use rustc_hash::FxHashSet;

use super::{brackets, variables};
use crate::forward::defaults::is_bound_within;
use crate::forward::type_params::is_bound_before;
use crate::reverse::parentheses::grouped;
use crate::reverse::support::hoisted::is_hoisted_name;
use crate::reverse::support::quoted::Quoted;
use crate::reverse::support::{call, can_rewrite, exactly, ident, is_typing, positional, tokens};
use crate::{By, Tree};

pub(super) fn rewrite<'t>(
    tree: &'t Tree,
    cx: &mut Context<By>,
    assignment: &ast::Assign,
    declared: &mut FxHashSet<Symbol<'t>>,
) -> Option<()> {
    let whole = assignment.value()?;
    let (_, arguments) = call(tree, &whole).filter(|(name, _)| is_typing(name.clone(), "TypeAliasType"))?;
    let [target] = exactly(assignment.targets())?;
    let mut items = arguments.items();
    let label = Quoted::new(&positional(items.next()?)?)?;
    let name = ident(&target).filter(|name| name.text() == label.text())?;
    let value = positional(items.next()?).filter(|value| can_rewrite(whole.syntax(), &[value.range()]))?;
    let parameters = match items.collect::<Vec<_>>().as_slice() {
        [] => Vec::new(),
        [only] if only.name()?.text() == "type_params" => match only.value()? {
            Expr::Tuple(tuple) => variables(tree, tuple.items())?,
            _ => return None,
        },
        _ => return None,
    };
    // The forward pass quotes a value just if some name in it is not ready, which may now be in a hoisted class.
    let is_ready = |name: &str| is_ready(tree, assignment, name);
    let with = match Quoted::new(&value) {
        Some(quoted) if quoted.names().any(|name| !is_ready(&name) || is_hoisted_name(tree, &name)) => {
            grouped(quoted)
        }
        _ if cannot_be_an_alias(&value) => return None,
        _ => {
            let is_own = |name: &Occurrence<'_>| name.symbol().is_some_and(|it| is_bound_within(it, &value));
            let mut outer = tree.names().occurrences_in(value.range()).filter(|name| !is_own(name));
            outer.all(|name| is_ready(name.name())).then(|| grouped(&value))?
        }
    };
    if !parameters.is_empty() {
        let brackets = brackets(tree, &parameters, whole.range(), declared)?;
        cx.insert_after(&name, brackets);
    }
    cx.insert_before(name, literal("type ").standing_for(&whole));
    cx.replace(whole, with);
    Some(())
}

/// A `type` statement allows none of these, or gives it another meaning.
fn cannot_be_an_alias(value: &Expr) -> bool {
    use SyntaxKind::{Amp, AwaitKw, ColonEq, YieldKw};
    tokens(value.syntax()).any(|token| matches!(token.kind(), Amp | AwaitKw | ColonEq | YieldKw))
}

/// Whether the file never binds a name, or an earlier statement of this block or of the module does.
fn is_ready(tree: &Tree, alias: &ast::Assign, name: &str) -> bool {
    match tree.names().scope_of(alias.syntax()).ancestors().find_map(|scope| scope.symbol(name)) {
        Some(symbol) => is_bound_before(symbol, alias.syntax()),
        None => !tree.names().is_bound_anywhere(name),
    }
}
