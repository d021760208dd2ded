//! The names in `x: "Node[T]"`. To the language they are only text, but checkers and `get_type_hints` read them.

use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::Symbol;
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange, TextSize};

use crate::Tree;

/// Each name in a string in a type position, with the variable that it means there.
pub(crate) fn all(tree: &Tree) -> impl Iterator<Item = (TextRange, Symbol<'_>)> {
    let strings = tree.nodes::<ast::Strings>().filter(|it| it.f_strings().next().is_none());
    strings.filter(|it| Expr::from(it.clone()).is_in_type_position()).flat_map(|string| {
        let (scope, mut found) = (tree.names().scope_of(string.syntax()), Vec::new());
        for token in string.plain().filter(|token| token.kind() == SyntaxKind::Str) {
            for name in names_in(token.text()) {
                let start = TextSize::new((name.as_ptr().addr() - token.text().as_ptr().addr()) as u32);
                let range = TextRange::at(token.text_range().start() + start, TextSize::of(name));
                found.extend(scope.ancestors().find_map(|it| it.symbol(name)).map(|symbol| (range, symbol)));
            }
        }
        found
    })
}

/// The first word of each dotted name in a literal, but not in a string within that, as in `"Literal['T']"`.
fn names_in(literal: &str) -> impl Iterator<Item = &str> {
    let unquoted = literal.split(['"', '\'']).skip(1).step_by(2);
    let dotted = unquoted.flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && !"_.".contains(it)));
    dotted.filter_map(|name| name.split('.').next()).filter(|name| !name.is_empty())
}
