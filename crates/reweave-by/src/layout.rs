//! The white space around tokens: what goes with a token that is removed, and what new text needs.

use reweave::TextRange;
use reweave_by_syntax::SyntaxKind::{Bom, Comment, Newline, Whitespace};
use reweave_by_syntax::{SyntaxNode, SyntaxToken};

use crate::Tree;

/// What is left of `range` before, between and after the `cuts`, which are in order.
///
/// Quoting these instead of a construct's operands keeps the comments and line breaks among them.
pub(crate) fn between(range: TextRange, cuts: impl IntoIterator<Item = TextRange>) -> Vec<TextRange> {
    let mut start = range.start();
    let piece = |cut: TextRange| {
        let piece = TextRange::new(start, cut.start().clamp(start, range.end()));
        start = cut.end().clamp(start, range.end());
        piece
    };
    cuts.into_iter().chain([TextRange::empty(range.end())]).map(piece).collect()
}

/// A token with the spaces after it.
pub(crate) fn with_space(token: &SyntaxToken) -> TextRange {
    let space = token.next_token().filter(|next| next.kind() == Whitespace);
    space.map_or(token.text_range(), |space| token.text_range().cover(space.text_range()))
}

/// A token with the spaces on both sides, but without the indentation of its line.
pub(crate) fn padded(token: &SyntaxToken) -> TextRange {
    let space = token.prev_token().filter(|space| space.kind() == Whitespace && !starts_line(space));
    space.map_or(with_space(token), |space| with_space(token).cover(space.text_range()))
}

/// A space if a word written just before `node` would fuse with the one there, as in `return(a=1)`.
pub(crate) fn gap_before(node: &SyntaxNode) -> &'static str {
    let before = node.first_token().and_then(|first| first.prev_token());
    if before.is_some_and(|token| token.text().ends_with(char::is_alphanumeric)) { " " } else { "" }
}

/// The same for a word written just after it.
pub(crate) fn gap_after(node: &SyntaxNode) -> &'static str {
    let after = node.last_token().and_then(|last| last.next_token());
    if after.is_some_and(|token| token.text().starts_with(char::is_alphanumeric)) { " " } else { "" }
}

/// What joins `statement` to a new one beside it: a new line like its own, or `; ` if it shares its line.
pub(crate) fn separator(tree: &Tree, statement: &SyntaxNode) -> String {
    let Some(first) = statement.first_token() else { return String::new() };
    let space = first.prev_token().filter(|token| token.kind() == Whitespace);
    if starts_line(space.as_ref().unwrap_or(&first)) {
        format!("{}{}", tree.newline(), space.as_ref().map_or("", SyntaxToken::text))
    } else {
        "; ".to_owned()
    }
}

/// The comments of `node` that are in none of the `kept` ranges, last first.
pub(crate) fn comments_outside(node: &SyntaxNode, kept: &[TextRange]) -> Vec<SyntaxToken> {
    let is_kept = |range: TextRange| {
        kept[..kept.partition_point(|it| it.start() <= range.start())]
            .last()
            .is_some_and(|it| it.contains_range(range))
    };
    let (mut pending, mut comments) = (vec![node.clone()], Vec::new());
    while let Some(node) = pending.pop() {
        for child in node.children_with_tokens().filter(|child| !is_kept(child.text_range())) {
            comments.extend(child.as_token().filter(|token| token.kind() == Comment).cloned());
            pending.extend(child.into_node());
        }
    }
    comments.sort_by_key(|comment| std::cmp::Reverse(comment.text_range().start()));
    comments
}

/// A comment with the spaces before it, its line break, and the next line's indentation.
pub(crate) fn with_blanks(comment: &SyntaxToken) -> TextRange {
    let blank = |token: &SyntaxToken| token.kind() == Whitespace;
    let line_break = comment.next_token();
    let indentation = line_break.as_ref().and_then(SyntaxToken::next_token).filter(blank);
    let follows_code = |token: &SyntaxToken| token.prev_token().is_some_and(|it| !it.kind().is_trivia());
    let around = [comment.prev_token().filter(blank).filter(follows_code), line_break, indentation];
    around.iter().flatten().fold(comment.text_range(), |range, token| range.cover(token.text_range()))
}

fn starts_line(token: &SyntaxToken) -> bool {
    token.prev_token().is_none_or(|before| matches!(before.kind(), Newline | Bom))
}
