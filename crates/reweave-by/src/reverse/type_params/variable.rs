//! Reads `_by_T_1 = TypeVar("T", bound="int")` and its like.

use reweave::{Template, join, template};
use reweave_by_syntax::AstNode;
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::Symbol;

use super::unpacked;
use crate::Tree;
use crate::reverse::support::quoted::Quoted;
use crate::reverse::support::{call, can_rewrite, exactly, is_typing, positional};

/// A type variable that the forward pass made.
pub(in crate::reverse) struct Variable<'t> {
    pub(super) symbol: Symbol<'t>,
    /// The name that the author gave it.
    pub(super) written: Quoted,
    /// As a type parameter, under its generated name.
    pub(super) declaration: Template,
}

impl<'t> Variable<'t> {
    /// In the order of their definitions.
    pub(super) fn all(tree: &'t Tree) -> impl Iterator<Item = Self> {
        tree.names().module().symbols().filter_map(|symbol| Self::of(tree, symbol))
    }

    pub(in crate::reverse) fn of(tree: &Tree, symbol: Symbol<'t>) -> Option<Self> {
        let binding = symbol.only_binding().filter(|_| symbol.name().starts_with("_by_"))?;
        let definition =
            ast::Assign::cast(binding.node()).filter(|it| it.parent::<ast::Module>().is_some())?;
        exactly::<_, 1>(definition.targets()).filter(|[target]| target.range() == binding.range())?;
        let (constructor, arguments) =
            call(tree, &definition.value()?).filter(|_| can_rewrite(definition.syntax(), &[]))?;
        let constructors = [("TypeVar", ""), ("TypeVarTuple", "*"), ("ParamSpec", "**")];
        let (_, star) = constructors.into_iter().find(|(name, _)| is_typing(constructor.clone(), name))?;
        let mut items = arguments.items();
        let written = Quoted::new(&positional(items.next()?)?).filter(Quoted::is_name)?;
        let (mut constraints, mut bound, mut default) = (Vec::new(), None, None);
        for item in items {
            let value = item.value()?;
            match item.name().as_ref().map(|keyword| keyword.text()) {
                None if star.is_empty() => constraints.push(Quoted::new(&value)?),
                Some("bound") if star.is_empty() && constraints.is_empty() => {
                    bound = Some(template![": ", Quoted::new(&value)?])
                }
                Some("default") => default = Some(template![" = ", unquoted_default(tree, &value, star)?]),
                _ => return None,
            }
        }
        if !constraints.is_empty() {
            let comma = (constraints.len() == 1).then_some(",");
            bound = Some(template![": (", join(constraints, ", "), comma, ")"]);
        }
        Some(Self { symbol, written, declaration: template![star, symbol.name(), bound, default] })
    }
}

/// Reads `"T"`, `["A", "B"]` or `Unpack["T"]`.
fn unquoted_default(tree: &Tree, default: &Expr, star: &str) -> Option<Template> {
    if let Expr::List(parameters) = default {
        let types: Vec<_> = parameters.items().map(|ty| Quoted::new(&ty)).collect::<Option<_>>()?;
        return Some(template!["[", join(types, ", "), "]"]);
    }
    match unpacked(tree, default).filter(|_| star == "*") {
        Some(inner) => Some(template!["*", Quoted::new(&inner)?]),
        None => Some(template![Quoted::new(default)?]),
    }
}
