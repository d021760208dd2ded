//! Moves a default from its guard back into the signature.
//!
//! ```text
//! def f(x=_by_MISSING):                      def f(x=[]):
//!     x = ([]) if x is _by_MISSING else x  →     return x
//!     return x
//! ```

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::{BindingKind, Occurrence, ScopeKind};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};

use super::parentheses::grouped;
use super::support::generated::{self, Helper};
use super::support::removal::{remove_statement, would_become_docstring};
use super::support::{can_rewrite, exactly, ident, identity_test, tokens, warn_once};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let mut shared = Vec::new();
    for function in tree.nodes::<ast::FunctionDef>() {
        let Some(parameters) = function.parameters() else { continue };
        for guard in guards(tree, &function, &parameters).unwrap_or_default() {
            cx.replace(guard.sentinel, grouped(guard.default));
            remove_statement(cx, guard.statement.syntax());
        }
        shared.extend(moved_defaults(&parameters));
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
    let is_guarded = |it: &ast::Parameter| it.default().is_some_and(|it| generated::is(tree, &it, Helper::Missing));
    let mut statements = function.body()?.statements().peekable();
    statements.next_if(Stmt::is_string);
    let guards = parameters.items().filter(is_guarded).map(|it| guard(tree, &it, statements.next()?));
    let guards: Vec<_> = guards.collect::<Option<_>>()?;
    let (first, next) = (guards.first()?.statement.syntax().clone(), statements.next());
    let leaves_a_body = next.is_some() || first.prev_sibling().is_some();
    (leaves_a_body && !would_become_docstring(&first, next.as_ref())).then_some(guards)
}

/// Reads `x = (default) if x is _by_MISSING else x`.
fn guard(tree: &Tree, parameter: &ast::Parameter, statement: Stmt) -> Option<Guard> {
    let Stmt::Assign(assignment) = &statement else { return None };
    let Expr::Conditional(choice) = assignment.value()? else { return None };
    let [target] = exactly(assignment.targets())?;
    let [subject, sentinel] = identity_test(&choice.condition()?, &[SyntaxKind::IsKw])?;
    let name = parameter.name()?;
    let is_parameter = |expr: &Expr| ident(expr).is_some_and(|it| it.text() == name.text());
    let value = choice.then()?;
    let default = match (value.token(SyntaxKind::LParen), value.token(SyntaxKind::RParen), &value) {
        (Some(open), Some(close), Expr::Paren(_)) => TextRange::new(open.text_range().end(), close.text_range().start()),
        _ => value.range(),
    };
    let is_guard = [target, subject, choice.otherwise()?].iter().all(is_parameter)
        && generated::is(tree, &sentinel, Helper::Missing)
        && can_rewrite(assignment.syntax(), &[default]);
    (is_guard && would_move_again(tree, parameter, &value)).then_some(Guard { statement, sentinel: parameter.default()?, default })
}

/// Whether the forward pass would move this default, and not refuse it for what it refers to.
fn would_move_again(tree: &Tree, parameter: &ast::Parameter, default: &Expr) -> bool {
    let function = tree.names().scope_of(default.syntax());
    let around = function.ancestors().skip(1).find(|scope| scope.kind() != ScopeKind::TypeParams);
    let class = around.filter(|scope| scope.kind() == ScopeKind::Class);
    let means_the_same = |name: Occurrence<'_>| match name.symbol() {
        Some(symbol) if symbol.scope() == function => symbol.bindings().next().is_some_and(|first| {
            first.binding_kind() == Some(BindingKind::Parameter) && first.range().start() < parameter.range().start()
        }),
        Some(symbol) if default.range().contains_range(symbol.scope().node().text_range()) => true,
        Some(symbol) if symbol.occurrences().any(|it| it.is_declaration() && it.scope() == function) => false,
        _ => class.is_none_or(|class| class.symbol(name.name()).is_none()),
    };
    let is_refused = |kind| matches!(kind, SyntaxKind::ColonEq | SyntaxKind::YieldKw | SyntaxKind::AwaitKw);
    is_moved(parameter, default)
        && tree.names().occurrences_in(default.range()).all(means_the_same)
        && !tokens(default.syntax()).any(|token| is_refused(token.kind()))
}
