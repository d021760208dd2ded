//! Which defaults are evaluated at each call, and so what the names in them mean.

use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::{BindingKind, Symbol};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};
use rustc_hash::FxHashSet;

use super::mutable_defaults;
use super::signature_readers::Marker;
use crate::comments::Evaluation;
use crate::{Options, Tree};

/// The parameters whose defaults are moved into the body, in order, each with its default.
pub(crate) fn moved_defaults(tree: &Tree, function: &ast::FunctionDef) -> Vec<(SyntaxToken, Expr)> {
    let parameters = function.parameters().into_iter().flat_map(|list| list.items());
    let named: Vec<_> = parameters.filter_map(|it| Some((it.name()?, it.default()))).collect();
    let (mut earlier, mut moved) = (FxHashSet::default(), Vec::new());
    for (name, default) in &named {
        if let Some(default) =
            default.as_ref().filter(|it| is_moved(tree, it, &|name| earlier.contains(name)))
        {
            moved.push((name.clone(), default.clone()));
        }
        earlier.insert(name.text());
    }
    moved
}

/// The variable that an identifier means in `.by`. Unlike in Python, a moved default sees the parameters
/// before its own.
pub(super) fn resolve<'tree>(
    tree: &'tree Tree,
    options: &Options,
    name: &SyntaxToken,
) -> Option<Symbol<'tree>> {
    let in_python = tree.names().resolve(name);
    let as_parameter = || {
        let (function, default) = enclosing_default(name)?;
        if in_python.is_some_and(|symbol| is_bound_within(symbol, &default)) {
            return None;
        }
        let earlier = |name: &str| earlier_parameter(tree, &function, &default, name);
        earlier(name.text()).filter(|_| is_moved(tree, &default, &|name| earlier(name).is_some()))
    };
    if options.skips(mutable_defaults::NAME) { in_python } else { as_parameter().or(in_python) }
}

/// Whether a variable belongs to a lambda or a comprehension in `default`.
pub(crate) fn is_bound_within(symbol: Symbol<'_>, default: &Expr) -> bool {
    symbol.bindings().next().is_some_and(|first| default.range().contains_range(first.range()))
}

pub(super) fn earlier_parameter<'tree>(
    tree: &'tree Tree,
    function: &ast::FunctionDef,
    default: &Expr,
    name: &str,
) -> Option<Symbol<'tree>> {
    let symbol = tree.names().scope_of(function.body()?.syntax()).symbol(name)?;
    let (first, own) = (symbol.bindings().next()?, default.parent::<ast::Parameter>()?);
    let is_parameter = first.binding_kind() == Some(BindingKind::Parameter);
    (is_parameter && first.range().start() < own.range().start()).then_some(symbol)
}

fn is_moved(tree: &Tree, default: &Expr, is_earlier: &dyn Fn(&str) -> bool) -> bool {
    can_differ_between_calls(default, is_earlier)
        && tree.evaluation_of(default) != Some(Evaluation::Once)
        && Marker::of(tree, default) != Marker::Yes
}

/// Whether, outside any lambda, a default can build something new or reads an earlier parameter.
pub(crate) fn can_differ_between_calls(default: &Expr, is_earlier: &dyn Fn(&str) -> bool) -> bool {
    use SyntaxKind::{Arguments, Comprehension, Dict, Lambda, List, Name, Set, TupleValue};
    let mut pending = vec![default.syntax().clone()];
    while let Some(node) = pending.pop() {
        match node.kind() {
            List | Set | Dict | Comprehension | Arguments | TupleValue => return true,
            Name if !is_assigned(&node) && node.first_token().is_some_and(|it| is_earlier(it.text())) => {
                return true;
            }
            Lambda => {}
            _ => pending.extend(node.children()),
        }
    }
    false
}

fn is_assigned(name: &SyntaxNode) -> bool {
    name.parent().is_some_and(|parent| parent.kind() == SyntaxKind::Walrus) && name.prev_sibling().is_none()
}

fn enclosing_default(name: &SyntaxToken) -> Option<(ast::FunctionDef, Expr)> {
    let around = name.parent_ancestors().take_while(|node| node.kind() != SyntaxKind::Block);
    around.filter_map(ast::Parameter::cast).find_map(|parameter| {
        let default = parameter.default().filter(|it| it.range().contains_range(name.text_range()))?;
        Some((parameter.parent::<ast::Parameters>()?.parent()?, default))
    })
}
