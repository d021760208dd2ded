//! Warns of moved defaults that may not do what the author meant. A comment on the line settles each.

use std::cell::LazyCell;

use reweave::{Context, Diagnostic, TextRange};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};

use super::defaults::earlier_parameter;
use super::placeholders::is_constant;
use super::signature_readers::{
    Marker, handed_over, has_unknown_maker, holds_a_marker, imported_reader, unknown_decorator,
};
use crate::{By, Tree};

const HELP: &str = "end the line with `# by: once` to keep the default in the signature, as Python does, or with \
                    `# by: each-call` if it is right as it is";

/// What [`imported_reader`] found, once it has been asked.
#[derive(Default)]
struct ImportedReader(Option<Option<TextRange>>);

pub(super) fn warn<'a>(
    function: &ast::FunctionDef,
    moved: impl Iterator<Item = &'a Expr>,
    tree: &Tree,
    cx: &mut Context<By>,
) {
    let reader = LazyCell::new(|| sign_of_a_reader(function, tree));
    let start = LazyCell::new(|| delayed_start(function));
    for default in moved.filter(|it| !is_constant(it) && tree.evaluation_of(it).is_none()) {
        const HIDDEN: &str =
            "this default is evaluated on each call, so the signature shows only a placeholder";
        let warning = if let Some((sign, message)) = &*reader {
            let warning = Diagnostic::warning(HIDDEN).with_label(cx.label(default));
            warning.with_label(cx.label(sign).with_message(*message))
        } else if Marker::of(tree, default) == Marker::Perhaps {
            let warning = Diagnostic::warning(HIDDEN).with_label(cx.label(default));
            warning.with_note("it is named like a marker that a library looks for in signatures")
        } else if holds_a_marker(tree, default) {
            let warning = Diagnostic::warning(HIDDEN).with_label(cx.label(default));
            warning.with_note("it holds a marker that a library looks for in signatures")
        } else if has_unknown_maker(tree, default)
            && let Some(import) = *cx.state::<ImportedReader>().0.get_or_insert_with(|| imported_reader(tree))
        {
            let warning = Diagnostic::warning(HIDDEN).with_label(cx.label(default));
            let warning = warning.with_label(cx.label(import).with_message("this library reads signatures"));
            warning.with_note("the default may evaluate to a marker such as `Depends(...)`")
        } else if let Some(start) = *start
            && depends_on_its_moment(default, function, tree)
        {
            let message = format!("this default is evaluated when {start}, not when the function is called");
            Diagnostic::warning(message).with_label(cx.label(default))
        } else {
            continue;
        };
        cx.report(warning.with_help(HELP));
    }
}

/// What suggests that a library reads this signature, and how.
fn sign_of_a_reader(function: &ast::FunctionDef, tree: &Tree) -> Option<(Expr, &'static str)> {
    let mut defaults = function.parameters()?.items().filter_map(|parameter| parameter.default());
    let is_marker = |default: &Expr| Marker::of(tree, default) == Marker::Yes;
    (unknown_decorator(tree, function).map(|it| (it, "this decorator may read the signature")))
        .or_else(|| Some((defaults.find(is_marker)?, "this is for a library that reads the signature")))
        .or_else(|| Some((handed_over(tree, function)?, "this reads the signature")))
}

/// When the body starts, if not at the call.
fn delayed_start(function: &ast::FunctionDef) -> Option<&'static str> {
    let mut pending = vec![function.body()?.syntax().clone()];
    while let Some(node) = pending.pop() {
        let is_inner_body = |child: &SyntaxNode| match node.kind() {
            SyntaxKind::FunctionDef | SyntaxKind::ClassDef | SyntaxKind::Lambda => {
                child.next_sibling().is_none()
            }
            _ => false,
        };
        if node.kind() == SyntaxKind::Yield {
            return Some("the first item is asked for");
        }
        pending.extend(node.children().filter(|child| !is_inner_body(child)));
    }
    function.token(SyntaxKind::AsyncKw).map(|_| "the coroutine starts")
}

/// Whether a default does more than put literals and earlier parameters in new containers.
fn depends_on_its_moment(default: &Expr, function: &ast::FunctionDef, tree: &Tree) -> bool {
    use SyntaxKind::{
        Dict, DictItem, List, Literal, NamedItem, Paren, Set, Strings, Tuple, TupleValue, Unary,
    };
    let is_empty_container = |call: &ast::Chain| {
        let Some(ast::Trailer::Arguments(arguments)) = call.last_trailer() else { return false };
        let class = tree.names().qualified_receiver(&arguments.clone().into()).unwrap_or_default();
        arguments.items().next().is_none()
            && (class.starts_with("collections.")
                || ["list", "dict", "set", "frozenset", "tuple", "bytearray", "object"]
                    .contains(&class.trim_start_matches("builtins.")))
    };
    let mut pending = vec![default.syntax().clone()];
    while let Some(node) = pending.pop() {
        match (node.kind(), Expr::cast(node.clone())) {
            (List | Set | Dict | DictItem | Tuple | TupleValue | NamedItem | Paren | Strings | Unary, _) => {
                pending.extend(node.children());
            }
            (Literal | SyntaxKind::Lambda, _) => {}
            (_, Some(Expr::Name(name)))
                if earlier_parameter(tree, function, default, name.ident().text()).is_some() => {}
            (_, Some(Expr::Chain(call))) if is_empty_container(&call) => {}
            _ => return true,
        }
    }
    false
}
