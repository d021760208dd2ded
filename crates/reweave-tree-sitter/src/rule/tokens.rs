//! Tells a node's code from its comments and white space.

use reweave::TextSize;

use crate::Node;

/// Not a comment, nor a token that is blank or that the parser made up.
pub(super) fn is_code(node: &Node<'_>) -> bool {
    let is_blank = !node.is_named() && node.text().trim_start().is_empty();
    !is_comment(node) && !is_blank && !node.range().is_empty()
}

pub(super) fn is_separator(token: &str) -> bool {
    matches!(token, "," | ";")
}

/// The author's text of each token in `node`, but not of comments nor of the nodes to leave out.
pub(super) fn tokens<'tree>(
    node: Node<'tree>,
    is_left_out: impl Fn(&Node<'tree>) -> bool + Copy,
) -> impl Iterator<Item = &'tree str> {
    let is_in = move |inner: &Node<'tree>| !is_left_out(inner) && is_code(inner);
    let tokens = node.walk(move |inner| is_in(inner) && !is_token(inner));
    tokens.filter(move |inner| is_in(inner) && is_token(inner)).map(|token| token.text())
}

/// The end of a node's last token. Some grammars count a comment or a line break after that to the node.
pub(super) fn end_of_code(mut node: Node<'_>) -> TextSize {
    // The usual case must not take a step for each level.
    let last = node.descendants().next_back().unwrap_or(node);
    if last.range().end() == node.range().end()
        && is_code(&last)
        && !last.parent().is_some_and(|it| is_comment(&it))
    {
        return node.range().end();
    }
    loop {
        let (text, end) = (node.tree.text(), node.range().end());
        let hides_text =
            |last: Node<'_>| !text[last.range().end().into()..end.into()].trim_start().is_empty();
        match node.children().filter(is_code).last() {
            Some(inner) if !is_token(&node) && !node.children().last().is_some_and(hides_text) => {
                node = inner
            }
            _ => return end,
        }
    }
}

fn is_comment(node: &Node<'_>) -> bool {
    node.is_extra() && !node.entry().is_error
}

/// A string may have text beside its children, which are only its escapes.
fn is_token(node: &Node<'_>) -> bool {
    node.entry().children == 0 || node.kind().ends_with("_content")
}
