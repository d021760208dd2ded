//! For a checker, a tuple type or a protocol arrow is a generic class, applied to the author's types.
//!
//! The types stay where they were written. So they may name type parameters and locals, and a `# type: ignore`
//! is still on their line.

use reweave::{Context, Need, Template, TextRange, template};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::Occurrence;
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashMap;

use super::callable_arrow::needs_protocol;
use super::generated;
use super::hoisting::in_quotes;
use crate::layout::{comments_outside, gap_before, with_blanks};
use crate::{By, Tree};

/// What a type variable of such a class stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// A field or a result.
    Output,
    Parameter,
    Any,
    /// An argument that may be left out.
    Optional,
}

#[derive(Default)]
struct Variables(FxHashMap<(Role, usize), Template>);

/// The type variable for this place in a class. All classes share them.
pub(super) fn variable(role: Role, index: usize, tree: &Tree, cx: &mut Context<By>) -> Template {
    if let Some(known) = cx.state::<Variables>().0.get(&(role, index)) {
        return known.clone();
    }
    let (stem, keyword) = match role {
        Role::Output => ("Out", template![", covariant=True"]),
        Role::Parameter => ("In", template![", contravariant=True"]),
        Role::Any => ("Value", Template::new()),
        Role::Optional => ("New", template![", default=", generated::typing(tree, cx, "Never")]),
    };
    let name = generated::fresh(tree, cx, &format!("_by_{stem}_{index}"));
    let class = match role {
        // That of `typing` takes no default before Python 3.13.
        Role::Optional => generated::import(tree, cx, "typing_extensions", "TypeVar"),
        _ => generated::typing(tree, cx, "TypeVar"),
    };
    let need =
        Need::new(&*name, template![name, " = ", class, "(\"", name, '"', keyword, ")", tree.newline()]);
    cx.state::<Variables>().0.entry((role, index)).or_insert(template![need, name]).clone()
}

/// Writes `class[types]` in place of a form, with the comments between them.
pub(super) fn apply(class: &str, form: &SyntaxNode, types: &[Expr], tree: &Tree, cx: &mut Context<By>) {
    let mut comments = comments_outside(form, &types.iter().map(Expr::range).collect::<Vec<_>>());
    let is_lazy = form.ancestors().skip(1).any(|around| is_read_late(&around));
    let mut applied = template![gap_before(form), class, "["];
    for (index, ty) in types.iter().enumerate() {
        applied.push((index > 0).then_some(", "));
        while let Some(comment) = comments.pop_if(|it| it.text_range().start() < ty.range().start()) {
            applied.push(with_blanks(&comment));
        }
        let mut names = tree.names().occurrences_in(ty.range());
        let needs_quotes = !is_lazy && names.any(|name| is_defined_later(name, form.text_range(), tree));
        applied.push(if needs_quotes { in_quotes(cx, ty) } else { template![ty] });
    }
    cx.overwrite(form, template![applied, comments.iter().rev().map(with_blanks).collect::<Vec<_>>(), "]"]);
}

/// Whether a node takes care of forward references in the types within it.
fn is_read_late(node: &SyntaxNode) -> bool {
    matches!(node.kind(), SyntaxKind::TupleType | SyntaxKind::TypeParam | SyntaxKind::TypeAlias)
        || ast::Arrow::cast(node.clone()).is_some_and(|arrow| needs_protocol(&arrow))
}

fn is_defined_later(name: Occurrence<'_>, form: TextRange, tree: &Tree) -> bool {
    match name.symbol().and_then(|symbol| symbol.bindings().next()) {
        Some(first) => first.node().text_range().end() > form.start(),
        None => tree.names().is_bound_anywhere(name.name()),
    }
}
