//! Reads the preprocessor's directives. They may stand anywhere, where the grammar knows only some places, so they
//! are found by their first token.

use std::iter;

use reweave_tree_sitter::{Node, Tree};

/// Its strings are slices of the tree's text.
pub(crate) struct Directive<'tree> {
    pub(crate) token: Node<'tree>,
    /// Such as `include`.
    pub(crate) name: &'tree str,
    /// All of it, with its continued lines and its line break.
    pub(crate) line: &'tree str,
    /// What follows the name.
    pub(crate) rest: &'tree str,
}

pub(crate) fn directives(tree: &Tree) -> impl Iterator<Item = Directive<'_>> {
    let is_first = |node: &Node| node.kind().starts_with('#') || node.kind() == "preproc_directive";
    tokens(tree).filter(is_first).map(|token| {
        let text = &tree.text()[token.range().start().into()..];
        let mut ends = text.match_indices('\n').map(|(at, _)| at + 1);
        let end = ends.find(|&end| !text[..end].ends_with("\\\n") && !text[..end].ends_with("\\\r\n"));
        let line = &text[..end.unwrap_or(text.len())];
        let after_sign = line[1..].trim_start();
        let (name, rest) = after_sign.split_at(word_len(after_sign));
        Directive { token, name, line, rest: rest.trim() }
    })
}

/// With the comments.
pub(crate) fn tokens(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    tree.root().descendants().filter(|node| node.children().len() == 0 && !node.range().is_empty())
}

impl<'tree> Directive<'tree> {
    /// The words after its name, but not those in strings and comments.
    pub(crate) fn words(&self) -> impl Iterator<Item = &'tree str> + use<'tree> {
        let mut rest = self.rest;
        let pieces = iter::from_fn(move || {
            let len = match rest.chars().next()? {
                quote @ ('"' | '\'') => literal_len(rest, quote),
                _ if rest.starts_with("//") => rest.len(),
                _ if rest.starts_with("/*") => rest.find("*/").map_or(rest.len(), |at| at + 2),
                first => word_len(rest).max(first.len_utf8()),
            };
            let piece;
            (piece, rest) = rest.split_at(len);
            Some(piece)
        });
        pieces.filter(|piece| word_len(piece) > 0)
    }
}

fn word_len(text: &str) -> usize {
    text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len())
}

fn literal_len(text: &str, quote: char) -> usize {
    let mut is_escaped = true;
    let end = text.find(|it| {
        let is_end = it == quote && !is_escaped;
        is_escaped = it == '\\' && !is_escaped;
        is_end
    });
    end.map_or(text.len(), |at| at + 1)
}
