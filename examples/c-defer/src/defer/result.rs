//! Names the type that a function returns, so that its value can wait while deferred statements run.

use reweave::{Context, TextRange, join, template};
use reweave_tree_sitter::{Grammar, Node};

/// Turns `static char *f(int a)` into `typedef char *result_type;`, and returns that name.
///
/// It goes before the function, where no parameter or variable can hide a name in it.
pub(super) fn declare_type(function: Node, cx: &mut Context<Grammar>) -> String {
    let ((whole, call), alias) = (declarators(function), cx.fresh_name("result_type"));
    let before = TextRange::new(whole.range().start(), call.range().start());
    let after = TextRange::new(call.range().end(), whole.range().end());
    let is_type =
        |node: &Node| node.field_name() == Some("type") || matches!(node.text(), "const" | "volatile");
    let specifiers = join(function.children().filter(is_type), " ");
    cx.insert_before(function, template!["typedef ", specifiers, " ", before, alias, after, "; "]);
    alias
}

pub(super) fn is_void(function: Node) -> bool {
    let (whole, call) = declarators(function);
    whole == call && function.field("type").is_some_and(|it| it.text() == "void")
}

/// For `int *f(void)`, these are `*f(void)` and `f(void)`.
fn declarators(function: Node<'_>) -> (Node<'_>, Node<'_>) {
    let whole = function.field("declarator").expect("a function without errors has a declarator");
    let name = whole.descendants().find(|node| node.kind() == "identifier").unwrap_or(whole);
    (whole, name.ancestors().find(|node| node.kind() == "function_declarator").unwrap_or(whole))
}
