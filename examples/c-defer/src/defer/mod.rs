//! Lowers `defer STATEMENT`: the statement is quoted at every way out of its block.
//!
//! ```c
//! int size(void) {              typedef int result_type;
//!     defer close(fd);          int size(void) {
//!     return count(fd);             { result_type result = count(fd); close(fd); return result; }
//! }                             }
//! ```

mod function;
mod macros;
mod names;
mod result;

use std::collections::HashMap;

use reweave::{Context, Template, template};
use reweave_tree_sitter::{Grammar, Node, Tree};

use self::function::{Function, Refusal, body_of, is_defer, is_jump};
use self::macros::Macros;

pub(crate) fn lower(tree: &Tree, cx: &mut Context<Grammar>) {
    let is_function = |node: &Node| node.kind() == "function_definition";
    let macros = Macros::new(tree, cx);
    let mut before = HashMap::new();
    for node in tree.root().walk(|node| !is_function(node)) {
        if is_defer(&node) {
            cx.error(node, "`defer` must stand in a function");
        } else if is_function(&node) && node.descendants().any(|inner| is_defer(&inner)) {
            Function::new(node, before.get(&node.range()).copied(), &macros)
                .and_then(|function| lower_function(&function, cx))
                .unwrap_or_else(|refusal| refusal.report(cx));
        } else {
            let code = || node.children().filter(|child| child.kind() != "comment");
            let functions = code().skip(1).zip(code()).filter(|(child, _)| is_function(child));
            before.extend(functions.map(|(function, previous)| (function.range(), previous)));
        }
    }
}

fn lower_function<'tree>(
    function: &Function<'tree>,
    cx: &mut Context<Grammar>,
) -> Result<(), Refusal<'tree>> {
    let mut result_type = None;
    for node in function.node.descendants() {
        if is_defer(&node) {
            cx.delete(node);
        }
        let deferred = function.deferred_at(node)?;
        if deferred.is_empty() {
            continue;
        }
        let (line, starts_line) = line_of(node, cx.text());
        let inner = format!("{line}    ");
        let cleanup: Template = deferred.iter().map(|&defer| template![inner, body_of(defer)]).collect();
        let value = node.named_children().next().filter(|_| node.kind() == "return_statement");
        match value {
            _ if !is_jump(&node) => {
                // The first statement goes on the line that the brace had.
                let first = if starts_line { "    " } else { &inner };
                let bodies = deferred.iter().map(|&defer| body_of(defer));
                cx.insert_before(node, template![first, reweave::join(bodies, &inner), line])
            }
            None => cx.wrap(node, template!["{", cleanup, inner], template![line, "}"]),
            Some(value) if result::is_void(function.node) => {
                cx.replace(node, template!["{", inner, value, ";", cleanup, inner, "return;", line, "}"])
            }
            Some(value) => {
                let declare = || result::declare_type(function.node, cx);
                let (result_type, result) =
                    (result_type.get_or_insert_with(declare), cx.shared_name("result"));
                let (open, close) = if value.kind() == "comma_expression" { ("(", ")") } else { ("", "") };
                let compute = template![*result_type, " ", result, " = ", open, value, close, ";"];
                let leave = template!["return ", result, ";"];
                cx.replace(node, template!["{", inner, compute, cleanup, inner, leave, line, "}"])
            }
        };
    }
    Ok(())
}

/// A line break with the indentation of the node's line, and whether the node is first on that line.
///
/// Each deferred statement gets a line of its own, since a `#line` directive cannot name a part of one.
fn line_of(node: Node, text: &str) -> (String, bool) {
    let before = &text[..node.range().start().into()];
    let (earlier, before) = before.rsplit_once('\n').unwrap_or(("", before));
    let code = before.trim_start_matches([' ', '\t']);
    let line_end = if earlier.ends_with('\r') { "\r\n" } else { "\n" };
    ([line_end, &before[..before.len() - code.len()]].concat(), code.is_empty())
}
