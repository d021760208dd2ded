//! The names in `x: "Node[T]"`. To the language they are only text, but checkers and `get_type_hints` read them.

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::names::Symbol;
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange};

use crate::{By, Tree};

/// Each name in a string in a type position, with the variable that it means there.
pub(crate) fn all<'t>(tree: &'t Tree, cx: &Context<By>) -> Vec<(TextRange, Symbol<'t>)> {
    let strings = tree.nodes::<ast::Strings>().filter(|it| it.f_strings().next().is_none());
    let mut found = Vec::new();
    for string in strings.filter(|it| Expr::from(it.clone()).is_in_type_position()) {
        let scope = tree.names().scope_of(string.syntax());
        let literals = string.plain().filter(|token| token.kind() == SyntaxKind::Str);
        for name in literals.flat_map(|literal| names_in(cx.text_of(literal))) {
            let symbol = scope.ancestors().find_map(|it| it.symbol(name));
            found.extend(symbol.map(|symbol| (cx.range_of(name), symbol)));
        }
    }
    found
}

/// The first word of each dotted name in a literal, but not in a string within that, as in `"Literal['T']"`.
fn names_in(literal: &str) -> impl Iterator<Item = &str> {
    let unquoted = literal.split(['"', '\'']).skip(1).step_by(2);
    let dotted = unquoted.flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && !"_.".contains(it)));
    dotted.filter_map(|name| name.split('.').next()).filter(|name| !name.is_empty())
}
