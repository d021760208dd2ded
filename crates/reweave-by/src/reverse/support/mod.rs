//! What several reverse passes need.

mod former;
pub(super) mod generated;
pub(super) mod hoisted;
pub(super) mod quoted;
pub(super) mod removal;

use reweave::{Context, Diagnostic};
use reweave_by_syntax::ast::{self, Expr, Item, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken, TextRange};

use crate::layout::comments_outside;
use crate::warnings::report_first;
use crate::{By, Tree};

/// Warns, at the first of `places`, that the forward `pass` would change their meaning.
pub(super) fn warn_once(
    cx: &mut Context<By>,
    pass: &str,
    message: &str,
    places: impl IntoIterator<Item = TextRange>,
) {
    report_first(cx, places.into_iter().collect(), || {
        Diagnostic::warning(format!("{message}; skip `{pass}` to keep Python's meaning"))
            .with_help(format!("transpile with `--skip {pass}`, in both directions"))
    });
}

/// The items of an iterator that has exactly `N`.
pub(super) fn exactly<T, const N: usize>(items: impl IntoIterator<Item = T>) -> Option<[T; N]> {
    items.into_iter().take(N + 1).collect::<Vec<_>>().try_into().ok()
}

/// Whether a qualified name is `name` from `typing` or `typing_extensions`.
pub(super) fn is_typing(qualified: Option<String>, name: &str) -> bool {
    matches!(qualified.as_deref().and_then(|it| it.split_once('.')), Some(("typing" | "typing_extensions", it)) if it == name)
}

/// The last trailer of a chain.
fn last_trailer(expr: &Expr) -> Option<Trailer> {
    ast::Chain::cast(expr.syntax().clone())
        .filter(|it| it.syntax().kind() == SyntaxKind::Chain)?
        .last_trailer()
}

/// If `expr` calls a dotted name: what imports say that name is, and the arguments.
pub(super) fn call(tree: &Tree, expr: &Expr) -> Option<(Option<String>, ast::Arguments)> {
    let trailer @ Trailer::Arguments(arguments) = &last_trailer(expr)? else { return None };
    Some((tree.names().qualified_receiver(trailer), arguments.clone()))
}

/// If `expr` subscripts a dotted name: what imports say that name is, and the brackets.
pub(super) fn subscript(tree: &Tree, expr: &Expr) -> Option<(Option<String>, ast::Subscript)> {
    let trailer @ Trailer::Subscript(brackets) = &last_trailer(expr)? else { return None };
    Some((tree.names().qualified_receiver(trailer), brackets.clone()))
}

/// An argument that has no keyword and no star.
pub(super) fn positional(item: Item) -> Option<Expr> {
    match item {
        Item::Expr(Expr::Starred(_) | Expr::DoubleStarred(_)) => None,
        // A generator that has only the call's parentheses cannot leave them.
        Item::Expr(Expr::Comprehension(it)) if it.syntax().first_child_or_token()?.as_node().is_some() => {
            None
        }
        Item::Expr(value) => Some(value),
        _ => None,
    }
}

/// Whether an item of a subscript is still one type once it is out of the brackets.
pub(super) fn is_single_type(tree: &Tree, item: &Expr) -> bool {
    let item = item.clone().unparenthesized();
    !matches!(item, Expr::Starred(_) | Expr::Slice(_) | Expr::List(_) | Expr::Tuple(_) | Expr::Walrus(_))
        && subscript(tree, &item).is_none_or(|(name, _)| !is_typing(name, "Unpack"))
}

/// The identifier of an expression that is a bare name.
pub(super) fn ident(expr: &Expr) -> Option<SyntaxToken> {
    ast::Name::cast(expr.syntax().clone()).map(|name| name.ident())
}

/// For `left is right` or `left is not right`: the two sides.
pub(super) fn identity_test(expr: &Expr, operator: &[SyntaxKind]) -> Option<[Expr; 2]> {
    let Expr::Compare(test) = expr else { return None };
    exactly(test.operands()).filter(|_| test.operators().map(|it| it.kind()).eq(operator.iter().copied()))
}

/// The tokens of a node, trivia too.
pub(super) fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// The text of a node without its trivia.
pub(super) fn spelling(node: &SyntaxNode) -> String {
    tokens(node)
        .filter(|token| !token.kind().is_trivia())
        .fold(String::new(), |text, token| text + token.text())
}

/// Whether two nodes differ in trivia alone.
pub(super) fn same_tokens(a: &SyntaxNode, b: &SyntaxNode) -> bool {
    let words =
        |node| tokens(node).filter(|token| !token.kind().is_trivia()).map(|token| token.text().to_owned());
    words(a).eq(words(b))
}

/// Whether `node` can be rebuilt from the `kept` ranges, which are in order, with nothing lost: it has no
/// comment elsewhere, and no f-string prints its text.
pub(super) fn can_rewrite(node: &SyntaxNode, kept: &[TextRange]) -> bool {
    comments_outside(node, kept).is_empty() && !is_printed(node)
}

/// Whether a self-documenting f-string field prints this node's text.
pub(super) fn is_printed(node: &SyntaxNode) -> bool {
    node.ancestors().filter_map(ast::FStringField::cast).any(|field| field.is_self_documenting())
}

/// The runs of identifier characters in a text.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}
