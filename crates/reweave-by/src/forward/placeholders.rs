//! What a signature shows in place of a moved default.

use reweave::{Context, Need, Template, template};
use reweave_by_syntax::ast::Expr;
use reweave_by_syntax::{AstNode, SyntaxKind};
use rustc_hash::FxHashMap;

use super::generated;
use crate::{By, Reader, Tree, helpers};

/// How the names of likenesses start.
pub(crate) const LIKENESS: &str = "_by_DEFAULT";

/// The likenesses so far, by their values.
#[derive(Default)]
struct Likenesses(FxHashMap<String, (String, Need)>);

/// A constant such as `[]` gets a *likeness*: an equal object, so that whoever reads the signature finds the
/// right value. All other defaults share one sentinel.
pub(super) fn placeholder(default: &Expr, tree: &Tree, cx: &mut Context<By>) -> Template {
    if !is_constant(default) || cx.env().reader() != Reader::Interpreter {
        return generated::helper(tree, cx, &helpers::MISSING);
    }
    let tokens = default.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
    let value = tokens.filter(|it| !it.kind().is_trivia()).fold(String::new(), |mut value, token| {
        let is_apart =
            value.ends_with([',', ':', '"', '\'']) && !token.text().starts_with([',', ':', ']', '}', ')']);
        value.extend([if is_apart { " " } else { "" }, token.text()]);
        value
    });
    let Likenesses(known) = cx.state();
    if let Some((name, need)) = known.get(&value) {
        return template![need, name];
    }
    let wanted = format!("{LIKENESS}_{}", known.len() + 1);
    let name = generated::fresh(tree, cx, &wanted);
    let need = Need::new(&*name, template![name, " = ", value, tree.newline()]);
    cx.state::<Likenesses>().0.insert(value, (name.clone(), need.clone()));
    template![need, name]
}

/// Whether an expression is made of displays and one-line literals alone, so that its value is always equal.
pub(crate) fn is_constant(expr: &Expr) -> bool {
    use SyntaxKind::{Dict, DictItem, List, Literal, Paren, Set, Strings, Tuple, Unary};
    expr.syntax().descendants().all(|node| match node.kind() {
        Strings => !node.text().contains_char('\n') && !node.text().contains_char('\r'),
        Unary => node.first_token().is_some_and(|sign| sign.kind() != SyntaxKind::NotKw),
        kind => matches!(kind, List | Set | Dict | DictItem | Tuple | Paren | Literal),
    })
}
