//! Turns generated type variables and `TypeAliasType` back into type parameters and `type` statements.
//!
//! ```text
//! class S(B, Generic[_by_T_1])                               →  class S[T: int](B)
//! def f(x: _by_T_2)                                          →  def f[T](x: T)
//! V = TypeAliasType("V", list[_by_T_3], type_params=(...))   →  type V[T] = list[T]
//! ```
//!
//! The parameters are first declared under their generated names. Once the bounds are out of their strings,
//! the resolver finds every use, and they are renamed.

mod alias;
mod variable;

use std::cell::OnceCell;

use indexmap::IndexMap;
use reweave::{Context, Template, join, template};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::Symbol;
use reweave_by_syntax::{AstNode, SyntaxNode, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::variable::Variable;
use super::support::removal::{last_base, remove_base};
use super::support::{exactly, ident, is_typing, subscript};
use crate::{By, Tree, forward_references};

pub(super) fn declare(tree: &Tree, cx: &mut Context<By>) {
    let mut declared = FxHashSet::default();
    for assignment in tree.nodes::<ast::Assign>() {
        alias::rewrite(tree, cx, &assignment, &mut declared);
    }
    for class in tree.nodes::<ast::ClassDef>() {
        generic_class(tree, cx, &class, &mut declared);
    }
    let mut functions: IndexMap<ast::FunctionDef, Vec<Variable>> = IndexMap::new();
    let quoted = OnceCell::new();
    for variable in Variable::all(tree).filter(|variable| !declared.contains(&variable.symbol)) {
        if let Some(function) =
            innermost_function(variable.symbol, quoted.get_or_init(|| quoted_uses(tree, cx)))
        {
            functions.entry(function).or_default().push(variable);
        }
    }
    for (function, variables) in functions {
        if let Some(name) = function.name()
            && function.type_params().is_none()
            && let Some(brackets) = brackets(tree, &variables, function.range(), &mut declared)
        {
            cx.insert_after(name, brackets);
        }
    }
}

type QuotedUses<'t> = FxHashMap<Symbol<'t>, Vec<TextRange>>;

fn quoted_uses<'t>(tree: &'t Tree, cx: &Context<By>) -> QuotedUses<'t> {
    let mut uses = QuotedUses::default();
    for (range, symbol) in forward_references::all(tree, cx) {
        uses.entry(symbol).or_default().push(range);
    }
    uses
}

pub(super) fn restore_names(tree: &Tree, cx: &mut Context<By>) {
    let quoted = OnceCell::new();
    for name in tree.nodes::<ast::TypeParam>().filter_map(|parameter| parameter.name()) {
        let generated = tree.names().module().symbol(name.text()).and_then(|it| Variable::of(tree, it));
        let (Some(variable), Some(parameter)) = (generated, tree.names().resolve(&name)) else { continue };
        for read in parameter.reads() {
            let token = read.token();
            if let Some(unpack) = unpacking(tree, &read.node()) {
                cx.replace(unpack, template!["*", token]);
            }
            cx.rename(token, variable.written.text());
        }
        for range in quoted.get_or_init(|| quoted_uses(tree, cx)).get(&parameter).into_iter().flatten() {
            cx.rename(range, variable.written.text());
        }
        cx.replace(name, variable.written);
    }
}

/// The `Unpack[Ts]` around a name, if `*Ts` can stand in its place.
fn unpacking(tree: &Tree, name: &SyntaxNode) -> Option<Expr> {
    let unpack = name.ancestors().nth(2).and_then(Expr::cast)?;
    let place = unpack.syntax().parent()?;
    let is_variadic =
        ast::Parameter::cast(place.clone()).and_then(|it| it.star()).is_some_and(|it| it.text() == "*");
    (unpacked(tree, &unpack)?.syntax() == name && (is_variadic || ast::Subscript::can_cast(place.kind())))
        .then_some(unpack)
}

/// The `Ts` of `Unpack[Ts]` or `*Ts`.
fn unpacked(tree: &Tree, item: &Expr) -> Option<Expr> {
    if let Expr::Starred(starred) = item {
        return starred.value();
    }
    let (name, brackets) = subscript(tree, item)?;
    exactly(brackets.items()).map(|[inner]| inner).filter(|_| is_typing(name, "Unpack"))
}

fn generic_class<'t>(
    tree: &'t Tree,
    cx: &mut Context<By>,
    class: &ast::ClassDef,
    declared: &mut FxHashSet<Symbol<'t>>,
) -> Option<()> {
    let (name, base) = (class.name()?, last_base(class).filter(|_| class.type_params().is_none())?);
    let (_, items) = subscript(tree, &base).filter(|(name, _)| is_typing(name.clone(), "Generic"))?;
    let extent = TextRange::new(name.text_range().end(), class.range().end());
    let brackets = brackets(tree, &variables(tree, items.items())?, extent, declared)?;
    cx.insert_after(name, brackets);
    remove_base(cx, &base);
    Some(())
}

/// The generated variables that a list of type parameters names, if it names nothing else.
fn variables(tree: &Tree, items: impl Iterator<Item = Expr>) -> Option<Vec<Variable<'_>>> {
    let variable = |item: Expr| {
        Variable::of(tree, tree.names().resolve(&ident(&unpacked(tree, &item).unwrap_or(item))?)?)
    };
    items.map(variable).collect()
}

/// Declares `variables` for `extent`, if that is where all their uses are and their written names are free.
fn brackets<'t>(
    tree: &'t Tree,
    variables: &[Variable<'t>],
    extent: TextRange,
    declared: &mut FxHashSet<Symbol<'t>>,
) -> Option<Template> {
    let written: FxHashSet<_> = variables.iter().map(|variable| variable.written.text()).collect();
    let is_local = |variable: &Variable<'t>| {
        !declared.contains(&variable.symbol)
            && variable.symbol.reads().all(|read| extent.contains_range(read.range()))
    };
    // An inner declaration may reuse a written name, as long as the outer parameter is not used within it.
    let is_shadowed = |variable: &Variable<'t>| {
        let mut scopes = variable.symbol.reads().flat_map(|read| read.scope().ancestors());
        scopes.any(|it| {
            it.symbol(variable.written.text()).is_some() && extent.contains_range(it.node().text_range())
        })
    };
    let captures = tree.names().occurrences_in(extent).filter(|it| written.contains(it.name())).any(|it| {
        it.symbol().is_none_or(|symbol| !extent.contains_range(symbol.scope().node().text_range()))
    });
    if written.len() < variables.len()
        || captures
        || !variables.iter().all(|it| is_local(it) && !is_shadowed(it))
    {
        return None;
    }
    declared.extend(variables.iter().map(|variable| variable.symbol));
    Some(template!["[", join(variables.iter().map(|variable| &variable.declaration), ", "), "]"])
}

/// The innermost function whose annotations and body hold every use of a variable.
fn innermost_function<'t>(variable: Symbol<'t>, quoted: &QuotedUses<'t>) -> Option<ast::FunctionDef> {
    let first = variable.reads().next()?.node();
    // A string outside this one is in a hoisted class, which is about to go.
    let outermost = first.ancestors().filter_map(ast::FunctionDef::cast).last()?.range();
    let quoted = quoted.get(&variable).into_iter().flatten().filter(|&&it| outermost.contains_range(it));
    let sees = |function: &ast::FunctionDef, name: &SyntaxNode| {
        let is_default = |parameter: ast::Parameter| {
            parameter.syntax().ancestors().nth(2).as_ref() == Some(function.syntax())
                && parameter
                    .default()
                    .is_some_and(|default| default.range().contains_range(name.text_range()))
        };
        function.name().is_some_and(|it| it.text_range().end() <= name.text_range().start())
            && function.range().contains_range(name.text_range())
            && !name.ancestors().filter_map(ast::Parameter::cast).any(is_default)
    };
    first
        .ancestors()
        .filter_map(ast::FunctionDef::cast)
        .filter(|it| quoted.clone().all(|&range| it.range().contains_range(range)))
        .find(|it| variable.reads().all(|read| sees(it, &read.node())))
}
