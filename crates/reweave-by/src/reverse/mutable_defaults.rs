//! Moves a default from its guard back into the signature.
//!
//! ```text
//! def f(x=_by_MISSING):                      def f(x=[]):
//!     x = ([]) if x is _by_MISSING else x  →     return x
//!     return x
//! ```

use std::cell::LazyCell;

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::{BindingKind, Occurrence, Scope, ScopeKind};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};
use rustc_hash::FxHashSet;

use super::parentheses::grouped;
use super::support::generated;
use super::support::removal::{remove_statement, would_become_docstring};
use super::support::{can_rewrite, exactly, ident, identity_test, same_tokens, tokens, warn_once};
use crate::forward::defaults::{can_differ_between_calls, is_bound_within, moved_defaults};
use crate::{By, Tree, helpers};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let mut shared = Vec::new();
    for function in tree.nodes::<ast::FunctionDef>() {
        let Some(parameters) = function.parameters() else { continue };
        for guard in guards(tree, &function, &parameters).unwrap_or_default() {
            cx.replace(guard.sentinel, grouped(guard.default));
            remove_statement(cx, guard.statement.syntax());
        }
        let moved = moved_defaults(tree, &function).into_iter().map(|(_, default)| default);
        shared.extend(moved.filter(|default| tree.evaluation_of(default).is_none()).map(|it| it.range()));
    }
    warn_once(cx, "mutable-defaults", "in .by, this default is evaluated at each call", shared);
}

struct Guard {
    statement: Stmt,
    sentinel: Expr,
    default: TextRange,
}

/// The guards that the body starts with, if there is one for each sentinel, in their order.
fn guards(tree: &Tree, function: &ast::FunctionDef, parameters: &ast::Parameters) -> Option<Vec<Guard>> {
    let is_guarded = |it: &ast::Parameter| it.default().is_some_and(|it| is_placeholder(tree, &it));
    let mut statements = function.body()?.statements().peekable();
    statements.next_if(Stmt::is_string);
    let declared = LazyCell::new(|| declared_names(tree, function));
    let guards =
        parameters.items().filter(is_guarded).map(|it| guard(tree, &it, statements.next()?, &declared));
    let guards: Vec<_> = guards.collect::<Option<_>>()?;
    let (first, next) = (guards.first()?.statement.syntax().clone(), statements.next());
    let leaves_a_body = next.is_some() || first.prev_sibling().is_some();
    (leaves_a_body && !would_become_docstring(&first, next.as_ref())).then_some(guards)
}

fn is_placeholder(tree: &Tree, default: &Expr) -> bool {
    let symbol = ident(default).and_then(|name| tree.names().resolve(&name));
    symbol.is_some_and(generated::is_likeness) || generated::is(tree, default, &helpers::MISSING)
}

/// The names that a function declares `global` or `nonlocal`.
fn declared_names<'tree>(tree: &'tree Tree, function: &ast::FunctionDef) -> FxHashSet<&'tree str> {
    let own = function.body().map(|body| tree.names().scope_of(body.syntax()));
    let inside = tree.names().occurrences_in(function.range());
    inside.filter(|it| it.is_declaration() && Some(it.scope()) == own).map(Occurrence::name).collect()
}

/// Reads `x = (default) if x is _by_MISSING else x`.
fn guard(
    tree: &Tree,
    parameter: &ast::Parameter,
    statement: Stmt,
    declared: &FxHashSet<&str>,
) -> Option<Guard> {
    let Stmt::Assign(assignment) = &statement else { return None };
    let Expr::Conditional(choice) = assignment.value()? else { return None };
    let [target] = exactly(assignment.targets())?;
    let [subject, sentinel] = identity_test(&choice.condition()?, &[SyntaxKind::IsKw])?;
    let name = parameter.name()?;
    let is_parameter = |expr: &Expr| ident(expr).is_some_and(|it| it.text() == name.text());
    let value = choice.then()?;
    let default = match (value.token(SyntaxKind::LParen), value.token(SyntaxKind::RParen), &value) {
        (Some(open), Some(close), Expr::Paren(_)) => {
            TextRange::new(open.text_range().end(), close.text_range().start())
        }
        _ => value.range(),
    };
    let is_guard = [target, subject, choice.otherwise()?].iter().all(is_parameter)
        && same_tokens(sentinel.syntax(), parameter.default()?.syntax())
        && can_rewrite(assignment.syntax(), &[default]);
    (is_guard && would_move_again(tree, parameter, &value, declared)).then_some(Guard {
        statement,
        sentinel: parameter.default()?,
        default,
    })
}

/// Whether the forward pass would move this default, and not refuse it for what it refers to.
fn would_move_again(
    tree: &Tree,
    parameter: &ast::Parameter,
    default: &Expr,
    declared: &FxHashSet<&str>,
) -> bool {
    let function = tree.names().scope_of(default.syntax());
    let around = function.ancestors().skip(1).find(|scope| scope.kind() != ScopeKind::TypeParams);
    let class = around.filter(|scope| scope.kind() == ScopeKind::Class);
    let is_earlier = |name: &str| {
        function.symbol(name).and_then(|symbol| symbol.bindings().next()).is_some_and(|first| {
            first.binding_kind() == Some(BindingKind::Parameter)
                && first.range().start() < parameter.range().start()
        })
    };
    let means_the_same = |name: Occurrence<'_>| match name.symbol() {
        Some(symbol) if symbol.scope() == function => is_earlier(name.name()),
        Some(symbol) if is_bound_within(symbol, default) => true,
        Some(symbol)
            if Some(symbol.scope()) == function.parent().filter(|it| it.kind() == ScopeKind::TypeParams) =>
        {
            false
        }
        _ => !declared.contains(name.name()) && class.is_none_or(|class| !binds_before(class, name)),
    };
    let is_refused = |kind| matches!(kind, SyntaxKind::ColonEq | SyntaxKind::YieldKw | SyntaxKind::AwaitKw);
    can_differ_between_calls(default, &is_earlier)
        && tree.names().occurrences_in(default.range()).all(means_the_same)
        && !tokens(default.syntax()).any(|token| is_refused(token.kind()))
}

fn binds_before(class: Scope<'_>, name: Occurrence<'_>) -> bool {
    let own_def = |binding: &Occurrence<'_>| binding.node().text_range().contains_range(name.range());
    let first = class.symbol(name.name()).and_then(|symbol| symbol.bindings().next());
    first.is_some_and(|first| first.range().start() < name.range().start() && !own_def(&first))
}
