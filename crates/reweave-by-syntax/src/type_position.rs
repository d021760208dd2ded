//! Where an expression is a type, so that `&` and `->` have their `.by` meanings.

use rowan::ast::AstNode;

use crate::ast::{self, Expr};
use crate::{SyntaxKind, SyntaxNode};

impl Expr {
    /// Whether this expression stands where `.by` expects a type.
    ///
    /// Types start at annotations; at the right side of `type X =`, `newtype X =` and `X: TypeAlias =`; at a
    /// type parameter's bound, constraints and default; and at the parts of arrows and tuple types. They
    /// extend through parentheses, `*`, `|`, `&` and the items of a subscript, with list and tuple displays
    /// there, but not into `Literal[...]` or the metadata of `Annotated[...]`.
    ///
    /// ```
    /// use reweave_by_syntax::{Mode, ast, parse};
    ///
    /// let parsed = parse("x: list[A & B] = a & b", Mode::By);
    /// let found = parsed.nodes::<ast::BitAnd>().map(|it| ast::Expr::from(it).is_in_type_position());
    /// assert_eq!(found.collect::<Vec<_>>(), [true, false]);
    /// ```
    pub fn is_in_type_position(&self) -> bool {
        let mut node = self.syntax().clone();
        // A display passes the position on only if a subscript is found around it.
        let mut in_display = false;
        while let Some(parent) = node.parent() {
            match parent.kind() {
                SyntaxKind::Paren | SyntaxKind::Starred => {}
                SyntaxKind::BitAnd | SyntaxKind::BitOr if !in_display => {}
                SyntaxKind::Tuple if is_constraints(&parent) => return !in_display,
                SyntaxKind::Tuple if is_whole_index_of_annotated(&parent) && !is_first(&node) => {
                    return false;
                }
                SyntaxKind::Tuple | SyntaxKind::List => in_display = true,
                SyntaxKind::Subscript if holds_type(&parent, &node) => in_display = false,
                SyntaxKind::Chain
                    if node.kind() == SyntaxKind::Subscript && node.next_sibling().is_none() => {}
                _ => return !in_display && starts_type(&parent, &node),
            }
            node = parent;
        }
        false
    }
}

fn starts_type(parent: &SyntaxNode, child: &SyntaxNode) -> bool {
    match (parent.kind(), introducer(child)) {
        (SyntaxKind::TupleType | SyntaxKind::Arrow | SyntaxKind::ArrowParam | SyntaxKind::TypeParam, _)
        | (SyntaxKind::Parameter | SyntaxKind::AnnAssign, Some(SyntaxKind::Colon))
        | (SyntaxKind::Let | SyntaxKind::NamedItem, Some(SyntaxKind::Colon))
        | (SyntaxKind::FunctionDef, Some(SyntaxKind::ThinArrow))
        | (SyntaxKind::TypeAlias | SyntaxKind::NewType, Some(SyntaxKind::Eq)) => true,
        (SyntaxKind::AnnAssign, Some(SyntaxKind::Eq)) => ast::AnnAssign::cast(parent.clone())
            .and_then(|assignment| assignment.annotation()?.unparenthesized().last_name())
            .is_some_and(|name| name.text() == "TypeAlias"),
        _ => false,
    }
}

/// The kind of what comes just before a node in its parent.
fn introducer(node: &SyntaxNode) -> Option<SyntaxKind> {
    let before = node.siblings_with_tokens(rowan::Direction::Prev).skip(1);
    before.map(|element| element.kind()).find(|kind| !kind.is_trivia())
}

fn is_first(item: &SyntaxNode) -> bool {
    item.prev_sibling().is_none()
}

fn is_constraints(tuple: &SyntaxNode) -> bool {
    tuple.parent().is_some_and(|parent| parent.kind() == SyntaxKind::TypeParam)
        && introducer(tuple) == Some(SyntaxKind::Colon)
}

fn holds_type(subscript: &SyntaxNode, item: &SyntaxNode) -> bool {
    !is_subscript_of(subscript, "Literal") && (is_first(item) || !is_subscript_of(subscript, "Annotated"))
}

/// `Annotated[(T, meta)]` is `Annotated[T, meta]`.
fn is_whole_index_of_annotated(tuple: &SyntaxNode) -> bool {
    tuple.next_sibling().is_none()
        && tuple
            .parent()
            .is_some_and(|it| it.kind() == SyntaxKind::Subscript && is_subscript_of(&it, "Annotated"))
}

fn is_subscript_of(subscript: &SyntaxNode, name: &str) -> bool {
    let receiver =
        subscript.prev_sibling().filter(|it| matches!(it.kind(), SyntaxKind::Name | SyntaxKind::Attribute));
    receiver.and_then(|it| it.last_token()).is_some_and(|last| last.text() == name)
}
