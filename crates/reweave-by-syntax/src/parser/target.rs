//! Checks that an expression, already parsed, can be assigned to or deleted.

use super::{Node, Parser};
use crate::SyntaxKind::{self, *};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Assign,
    Delete,
    /// Of an annotated or augmented assignment, which cannot unpack.
    Single,
}

impl Parser<'_> {
    /// Checks the expression that began at `first` and has just ended.
    pub(super) fn check_target(&mut self, first: u32, target: Target) {
        let mut rest = &self.nodes[..];
        let mut fault = None;
        // Read backwards, the list has parents first.
        while let Some((&node, before)) = rest.split_last()
            && node.first >= first
        {
            rest = before;
            let last_child = before.last().map(|child| child.kind);
            match node.kind {
                Name | Paren => continue,
                Tuple | List if target != Target::Single => continue,
                Starred if target == Target::Assign => continue,
                Chain if last_child != Some(Arguments) => {}
                _ => fault = Some(node),
            }
            rest = &rest[..rest.iter().rposition(|inner| inner.first < node.first).map_or(0, |at| at + 1)];
        }
        if let Some(Node { kind, first, end }) = fault {
            let what = describe(kind);
            let message = match target {
                Target::Delete => format!("cannot delete {what}"),
                Target::Single if matches!(kind, Tuple | List | Starred) => {
                    format!("an annotated or augmented assignment takes one target, not {what}")
                }
                _ => format!("cannot assign to {what}"),
            };
            self.error_at(first, end, message);
        }
    }
}

fn describe(kind: SyntaxKind) -> &'static str {
    match kind {
        Chain => "a function call",
        OptionalChain => "an optional chain",
        Literal | Strings => "a literal",
        Tuple => "a tuple",
        List => "a list",
        Set | Dict => "a set or dict display",
        Starred => "a starred expression",
        Comprehension => "a comprehension",
        Compare => "a comparison",
        Conditional => "a conditional expression",
        Lambda => "a lambda",
        TupleType | TupleValue => "an anonymous named tuple",
        _ => "an expression",
    }
}
