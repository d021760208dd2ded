//! Puts the hoisted `NamedTuple` classes back where they are used.
//!
//! ```text
//! _AnonNamedTuple_1             →  (name: str, n: int)
//! _AnonNamedTuple_2(x=1, y=2)   →  (x=1, y=2)
//! return (n: int)(1)            →  return (1,)     where the function returns that type
//! ```

use reweave::{Context, Template, join, template};
use reweave_by_syntax::ast::{self, Expr, Item, Stmt, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxToken, TextRange};
use rustc_hash::FxHashMap;

use super::support::hoisted::{self, Hoisted};
use super::support::quoted::Quoted;
use super::support::removal::remove_statement;
use super::support::{exactly, ident, positional, same_tokens};
use crate::forward::anon_named_tuple::{coercion_sites, element_of_list};
use crate::{By, Tree};

pub(super) fn inline_classes(tree: &Tree, cx: &mut Context<By>) {
    let classes = hoisted::classes(tree, hoisted::TUPLE, "NamedTuple");
    if classes.is_empty() {
        return;
    }
    let displays = uncoerced_displays(tree);
    for class in classes {
        let Some(fields) = fields(&class) else { continue };
        if class.uses().any(|name| displays.get(&name.range()) == Some(&fields.len())) {
            continue;
        }
        let is_untyped = fields.iter().all(|field| field.is_object(tree));
        // A value form and a type form would get a class each, so all uses take the same form.
        let are_values = is_untyped && class.uses().all(|name| is_value_form(&name, &fields));
        let type_form = type_form(&fields);
        if let Some(naming) = &class.naming {
            remove_statement(cx, naming.syntax());
        }
        for name in class.uses() {
            if are_values {
                cx.delete(name);
            } else {
                cx.replace(name, &type_form);
            }
        }
    }
}

/// Drops the type before a call's parentheses where coercion would put it back.
pub(super) fn restore_displays(tree: &Tree, cx: &mut Context<By>) {
    if !tree.parse().contains(SyntaxKind::TupleType) {
        return;
    }
    let mut pending: Vec<_> = coercion_sites(tree).collect();
    while let Some((ty, value)) = pending.pop() {
        for (ty, value) in through_lists(ty, value) {
            let Expr::TupleType(ty) = ty else { continue };
            let Some((callee, arguments, items)) = construction(&ty, &value) else { continue };
            cx.delete(callee);
            if let ([only], None) = (&items[..], arguments.token(SyntaxKind::Comma)) {
                cx.insert_after(only, ",");
            }
            pending.extend(ty.fields().filter_map(|field| field.value()).zip(items));
        }
    }
}

/// Whether `.by` would coerce some tuple display in `value`, were it paired with `ty`.
pub(super) fn would_coerce(ty: Expr, value: Expr) -> bool {
    through_lists(ty, value).iter().any(|pair| matches!(pair, (Expr::TupleType(_), Expr::Tuple(_))))
}

struct Field {
    name: SyntaxToken,
    ty: Quoted,
}

impl Field {
    fn is_object(&self, tree: &Tree) -> bool {
        match tree.names().module().symbol(self.ty.text()) {
            Some(alias) => alias.import_path().is_some_and(|path| path == "builtins.object"),
            None => self.ty.text() == "object",
        }
    }

    fn is_unnamed_at(&self, index: usize) -> bool {
        self.name.text() == format!("arg{index}")
    }
}

fn fields(class: &Hoisted<'_>) -> Option<Vec<Field>> {
    let mut seen = rustc_hash::FxHashSet::default();
    let field = |statement: &Stmt| {
        let Stmt::AnnAssign(field) = statement else { return None };
        let name = ident(&field.target()?).filter(|name| !name.text().starts_with('_'))?;
        let is_plain = field.value().is_none() && seen.insert(name.text().to_owned());
        Some(Field { name, ty: Quoted::new(&field.annotation()?)? }).filter(|_| is_plain)
    };
    class.body.iter().map(field).collect()
}

fn type_form(fields: &[Field]) -> Template {
    let all_but_last = fields.iter().enumerate().take(fields.len() - 1);
    let unnamed = all_but_last.take_while(|(index, field)| field.is_unnamed_at(*index)).count();
    let written = fields
        .iter()
        .enumerate()
        .map(|(index, field)| template![(index >= unnamed).then(|| template![field.name, ": "]), field.ty]);
    template!["(", join(written, ", "), ")"]
}

/// Whether `name` is called with the arguments that a value form with these fields has.
fn is_value_form(name: &ast::Name, fields: &[Field]) -> bool {
    let Some(arguments) = name.parent::<ast::Chain>().and_then(|chain| chain.trailers().next()) else {
        return false;
    };
    let Trailer::Arguments(arguments) = arguments else { return false };
    let items: Vec<_> = arguments.items().collect();
    let fits = |(index, (item, field)): (usize, (&Item, &Field))| match item.name() {
        Some(keyword) => keyword.text() == field.name.text(),
        None => field.is_unnamed_at(index) && positional(item.clone()).is_some(),
    };
    items.len() == fields.len()
        && items.last().is_some_and(|last| last.name().is_some())
        && items.iter().zip(fields).enumerate().all(fits)
}

/// If `value` calls a type like `ty` with one plain argument for each field: the parts of that call.
fn construction(ty: &ast::TupleType, value: &Expr) -> Option<(Expr, ast::Arguments, Vec<Expr>)> {
    let Expr::Chain(call) = value else { return None };
    let [Trailer::Arguments(arguments)] = exactly(call.trailers())? else { return None };
    let callee = call.atom().filter(|callee| same_tokens(callee.syntax(), ty.syntax()))?;
    let items: Vec<_> = arguments.items().map(positional).collect::<Option<_>>()?;
    (items.len() == ty.fields().count()).then_some((callee, arguments, items))
}

/// The lengths of the plain tuples that are paired with a type, by where that type is. Inlining a class of
/// that length there would turn them into instances of it.
fn uncoerced_displays(tree: &Tree) -> FxHashMap<TextRange, usize> {
    let pairs = coercion_sites(tree).flat_map(|(ty, value)| through_lists(ty, value));
    let length = |(ty, value): (Expr, Expr)| {
        let Expr::Tuple(display) = value else { return None };
        let is_plain = !display.items().any(|item| matches!(item, Expr::Starred(_)));
        is_plain.then(|| (ty.range(), display.items().count()))
    };
    pairs.filter_map(length).collect()
}

/// Pairs the `T` of `list[T]` with each item of a list display, at any depth.
fn through_lists(ty: Expr, value: Expr) -> Vec<(Expr, Expr)> {
    let (mut pending, mut pairs) = (vec![(ty, value)], Vec::new());
    while let Some((ty, value)) = pending.pop() {
        let (ty, value) = (ty.unparenthesized(), value.unparenthesized());
        match (ast::Chain::cast(ty.syntax().clone()).as_ref().and_then(element_of_list), &value) {
            (Some(ty), Expr::List(list)) => pending.extend(list.items().map(|item| (ty.clone(), item))),
            _ => pairs.push((ty, value)),
        }
    }
    pairs
}
