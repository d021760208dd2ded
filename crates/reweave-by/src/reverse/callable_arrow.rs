//! In a type position, `Callable[...]` and the hoisted protocols become arrows.
//!
//! ```text
//! Callable[[int, str], bool]   →  (int, str) -> bool
//! Callable[..., int]           →  (...) -> int
//! _Callable_1                  →  (int, k: str) -> bool
//! ```

use reweave::{Context, Template, join, template};
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};

use super::parentheses::{grouped, replace_grouped};
use super::support::hoisted::{self, Hoisted};
use super::support::quoted::Quoted;
use super::support::{exactly, is_single_type, subscript};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    // The one in `collections.abc` is another object, which shows only if annotations are evaluated.
    let is_future = |import: ast::ImportFrom| {
        import.is_from("__future__") && import.aliases().any(|alias| alias.path() == "annotations")
    };
    let is_postponed = tree.nodes().any(is_future);
    for found in tree.nodes::<ast::Subscript>().filter_map(|brackets| callable(tree, &brackets, is_postponed))
    {
        let Callable { whole, parameters, result } = found;
        let with = template!["(", parameters, ") -> ", grouped(&result)];
        replace_grouped(cx, whole.syntax(), &[parameters, result.range()], with);
    }
}

struct Callable {
    whole: Expr,
    /// The text between the inner brackets, or the `...`.
    parameters: TextRange,
    result: Expr,
}

fn callable(tree: &Tree, brackets: &ast::Subscript, is_postponed: bool) -> Option<Callable> {
    let [parameters, result] =
        exactly(brackets.items()).filter(|_| brackets.syntax().next_sibling().is_none())?;
    let is_ellipsis = |expr: &Expr| expr.token(SyntaxKind::Ellipsis).is_some();
    let parameters = match &parameters {
        Expr::List(list) if list.items().all(|item| !is_ellipsis(&item) && is_single_type(tree, &item)) => {
            let (open, close) = (list.token(SyntaxKind::LBracket)?, list.token(SyntaxKind::RBracket)?);
            TextRange::new(open.text_range().end(), close.text_range().start())
        }
        any => is_ellipsis(any).then(|| any.range())?,
    };
    let whole = brackets.parent::<Expr>().filter(Expr::is_in_type_position)?;
    let (name, _) = subscript(tree, &whole)?;
    let is_callable = match name?.as_str() {
        "typing.Callable" => true,
        "collections.abc.Callable" => is_postponed && is_in_annotation(&whole),
        _ => false,
    };
    (is_callable && is_single_type(tree, &result)).then_some(Callable { whole, parameters, result })
}

/// Whether a type is an annotation's, rather than an alias's.
fn is_in_annotation(ty: &Expr) -> bool {
    match ty.syntax().ancestors().find_map(Stmt::cast) {
        Some(Stmt::AnnAssign(it)) => it.annotation().is_some_and(|it| it.range().contains_range(ty.range())),
        other => matches!(other, Some(Stmt::FunctionDef(_) | Stmt::Let(_))),
    }
}

pub(super) fn inline_protocols(tree: &Tree, cx: &mut Context<By>) {
    for class in hoisted::classes(tree, hoisted::PROTOCOL, "Protocol") {
        let is_only_a_type = class.uses().all(|name| Expr::from(name).is_in_type_position());
        if let Some(arrow) = arrow(&class).filter(|_| is_only_a_type) {
            for name in class.uses() {
                replace_grouped(cx, name.syntax(), &[], arrow.clone());
            }
        }
    }
}

/// The arrow for a protocol whose only member is `def __call__(self, ...) -> "R": ...`.
fn arrow(class: &Hoisted<'_>) -> Option<Template> {
    let [Stmt::FunctionDef(method)] = &class.body[..] else { return None };
    let is_plain = method.syntax().first_token()?.kind() == SyntaxKind::DefKw
        && method.name()?.text() == "__call__"
        && method.type_params().is_none()
        && method.body()?.to_string() == "...";
    let mut parameters = method.parameters()?.items();
    parameters
        .next()
        .filter(|this| is_plain && this.name().is_some_and(|it| it.text_range() == this.range()))?;
    let parameters: Vec<_> = parameters.collect();
    let slash = parameters.iter().position(|parameter| parameter.token(SyntaxKind::Slash).is_some());
    let positional_only = parameters.iter().take(slash.unwrap_or_default()).enumerate();
    let unnamed = positional_only.take_while(|(index, it)| is_placeholder(it, *index)).count();
    // Unnamed parameters imply the `/` after them, but without it these would be a plain `Callable`.
    let implied = slash.filter(|&slash| slash == unnamed && slash + 1 < parameters.len());
    if slash == Some(0) && implied.is_none() || parameters.is_empty() {
        return None;
    }
    let written = parameters.iter().enumerate().filter(|&(index, _)| Some(index) != implied);
    let written: Vec<_> = written.map(|(index, it)| parameter(it, index < unnamed)).collect::<Option<_>>()?;
    Some(template!["(", join(written, ", "), ") -> ", grouped(Quoted::new(&method.returns()?)?)])
}

fn is_placeholder(parameter: &ast::Parameter, index: usize) -> bool {
    parameter.name().is_some_and(|name| name.text() == format!("_{index}"))
}

fn parameter(parameter: &ast::Parameter, is_unnamed: bool) -> Option<Template> {
    let Some(name) = parameter.name() else { return Some(template![parameter]) };
    let ty = Quoted::new(&parameter.annotation()?).filter(|_| parameter.default().is_none())?;
    let label = (!is_unnamed).then(|| template![parameter.star(), name, ": "]);
    (ty.text() != "...").then(|| template![label, ty])
}
