//! Finds which deferred statements run at each way out of a block, and refuses what cannot be lowered.

use std::collections::HashMap;
use std::iter;

use reweave::{Context, Diagnostic};
use reweave_tree_sitter::{Grammar, Node};

use super::macros::Macros;
use super::names::Names;

/// A function that has a `defer`.
pub(super) struct Function<'tree> {
    pub(super) node: Node<'tree>,
    /// For each node, the last `defer` that it comes after, in its own block or one around it.
    last_defer: HashMap<Node<'tree>, Node<'tree>>,
    labels: HashMap<&'tree str, Node<'tree>>,
    names: Names<'tree>,
}

/// A mistake of the author's, and the `defer` that makes it one.
pub(super) struct Refusal<'tree> {
    at: Node<'tree>,
    defer: Node<'tree>,
    message: String,
}

impl<'tree> Function<'tree> {
    /// `before` is the code before the function.
    pub(super) fn new(
        node: Node<'tree>,
        before: Option<Node<'tree>>,
        macros: &'tree Macros<'tree>,
    ) -> Result<Self, Refusal<'tree>> {
        let (mut last_defer, mut labels) = (HashMap::new(), HashMap::new());
        let unread = first_unread(node).or(before.filter(is_cut_off));
        if let Some((at, defer)) = unread.zip(node.descendants().find(is_defer)) {
            return refuse(at, defer, "`dc` cannot read this, so it cannot lower `defer` safely");
        }
        for parent in node.descendants() {
            let mut last = last_defer.get(&parent).copied();
            for child in parent.children() {
                last_defer.extend(last.map(|last| (child, last)));
                if is_defer(&child) {
                    check_defer(child, parent)?;
                    last = Some(child);
                }
            }
            if parent.kind() == "labeled_statement" {
                labels.extend(parent.field("label").map(|label| (label.text(), parent)));
            }
        }
        let function = Self { node, last_defer, labels, names: Names::new(node, macros) };
        node.descendants().try_for_each(|inner| function.check_hidden_jump(inner, macros))?;
        Ok(function)
    }

    /// A jump in the body or the arguments of a macro would pass over the deferred statements.
    fn check_hidden_jump(&self, token: Node<'tree>, macros: &Macros<'tree>) -> Result<(), Refusal<'tree>> {
        let is_keyword = !token.is_named() && !token.parent().is_some_and(|parent| is_jump(&parent));
        let is_word = is_keyword || matches!(token.kind(), "identifier" | "type_identifier");
        let Some(jump) = is_word.then(|| macros.jump_in(token.text())).flatten() else { return Ok(()) };
        let defer = match jump {
            "goto" => self.node.descendants().find(is_defer),
            _ => token.ancestors().find(is_defer).or(self.last_defer.get(&token).copied()),
        };
        let message = format!("a `{jump}` in a macro would not run the deferred statements");
        defer.map_or(Ok(()), |defer| refuse(token, defer, &message))
    }

    /// The `defer`s that run at a jump or at the brace that ends a block, last first.
    pub(super) fn deferred_at(&self, node: Node<'tree>) -> Result<Vec<Node<'tree>>, Refusal<'tree>> {
        let Some((from, to)) = self.way(node) else { return Ok(Vec::new()) };
        let (left, entered) = (from.ancestors().find(is_defer), to.ancestors().find(is_defer));
        if let Some(defer) = left.or(entered).filter(|_| left != entered) {
            return refuse(node, defer, "a jump cannot leave or enter a deferred statement");
        }
        let last_before = |node: &Node<'tree>| self.last_defer.get(node).copied();
        let mut deferred = Vec::new();
        for defer in iter::successors(last_before(&from), last_before) {
            if Some(defer) == last_before(&to) {
                return Ok(deferred);
            }
            if let Some(name) = self.names.hidden_at(from, body_of(defer)) {
                let message = format!("this hides the `{}` that a deferred statement uses", name.text());
                return refuse(name, defer, &message);
            }
            deferred.push(defer);
        }
        last_before(&to).map_or(Ok(deferred), |defer| refuse(node, defer, "this jumps past a `defer`"))
    }

    /// Where control comes from and goes to at this node, if it does not just flow on.
    fn way(&self, node: Node<'tree>) -> Option<(Node<'tree>, Node<'tree>)> {
        let around = |kinds: &[&str]| node.ancestors().find(|outer| kinds.contains(&outer.kind()));
        let to = match node.kind() {
            "return_statement" => self.node,
            "break_statement" => {
                around(&["for_statement", "while_statement", "do_statement", "switch_statement"])?
            }
            "continue_statement" => around(&["for_statement", "while_statement", "do_statement"])?,
            "goto_statement" => *self.labels.get(node.field("label")?.text())?,
            "case_statement" => return Some((around(&["switch_statement"])?, node)),
            // After a jump, the end of the block is never reached.
            "}" => {
                node.parent().filter(|block| !block.named_children().last().is_some_and(|it| is_jump(&it)))?
            }
            _ => return None,
        };
        Some((node, to))
    }
}

/// The grammar reads `defer` as `if(1)`.
pub(super) fn is_defer(node: &Node) -> bool {
    node.kind() == "if_statement" && node.text().starts_with("defer")
}

pub(super) fn is_jump(node: &Node) -> bool {
    matches!(node.kind(), "return_statement" | "break_statement" | "continue_statement" | "goto_statement")
}

pub(super) fn body_of(defer: Node<'_>) -> Node<'_> {
    defer.field("consequence").expect("an `if` without errors has a body")
}

fn check_defer<'tree>(defer: Node<'tree>, block: Node<'tree>) -> Result<(), Refusal<'tree>> {
    let is_expression =
        block.parent().is_some_and(|it| matches!(it.kind(), "parenthesized_expression" | "argument_list"));
    if block.kind() != "compound_statement" || is_expression {
        return refuse(
            defer,
            defer,
            "`defer` must stand directly in a block: put braces around it and its scope",
        );
    }
    if let Some(alternative) = defer.field("alternative") {
        return refuse(alternative, defer, "`defer` takes no `else`");
    }
    let is_unique = |node: &Node| matches!(node.kind(), "labeled_statement" | "static");
    match body_of(defer).walk(|inner| !is_defer(inner)).find(is_unique) {
        Some(at) => {
            refuse(at, defer, "a deferred statement is copied, so it cannot hold a label or a `static`")
        }
        None => Ok(()),
    }
}

/// A syntax error, or a macro that heads a block and so reads as a function: either may be a loop or a jump.
/// The arguments of a macro, as in `va_arg(list, char *)`, are taken to be neither.
fn first_unread(function: Node<'_>) -> Option<Node<'_>> {
    let is_code = |node: &Node| node.kind() != "argument_list";
    function.walk(is_code).filter(is_code).find(|node| match node.kind() {
        "ERROR" => true,
        "function_definition" if *node != function => true,
        _ => node.has_error() && !node.children().any(|child| child.has_error()),
    })
}

/// Such code may have taken the first words of what follows it.
fn is_cut_off(node: &Node) -> bool {
    node.has_error() && !node.text().ends_with([';', '}', '\n']) && node.kind() != "preproc_include"
}

fn refuse<'tree, T>(at: Node<'tree>, defer: Node<'tree>, message: &str) -> Result<T, Refusal<'tree>> {
    Err(Refusal { at, defer, message: message.to_owned() })
}

impl Refusal<'_> {
    pub(super) fn report(self, cx: &mut Context<Grammar>) {
        let error = Diagnostic::error(self.message).with_label(cx.label(self.at));
        let cause = (self.at != self.defer).then(|| cx.label(self.defer).with_message("deferred here"));
        cx.report(cause.into_iter().fold(error, Diagnostic::with_label));
    }
}
