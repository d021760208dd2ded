//! A small language on rowan: words, and groups in parentheses, which must close and not be empty.

use std::sync::atomic::{AtomicUsize, Ordering};

use reweave::rowan::Tree;
use reweave::{FrontEnd, SyntaxError, TextRange};
use rowan::ast::AstNode;
use rowan::{GreenNodeBuilder, Language, SyntaxKind, SyntaxNode};

use crate::support::range;

pub(crate) const TOKEN: SyntaxKind = SyntaxKind(0);
pub(crate) const WORD: SyntaxKind = SyntaxKind(1);
/// Holds one word or group, and has the very same range.
pub(crate) const ITEM: SyntaxKind = SyntaxKind(2);
pub(crate) const GROUP: SyntaxKind = SyntaxKind(3);
const ROOT: SyntaxKind = SyntaxKind(4);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Words;

impl Language for Words {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: SyntaxKind) -> SyntaxKind {
        raw
    }

    fn kind_to_raw(kind: SyntaxKind) -> SyntaxKind {
        kind
    }
}

pub(crate) struct Word(SyntaxNode<Words>);

impl AstNode for Word {
    type Language = Words;

    fn can_cast(kind: SyntaxKind) -> bool {
        kind == WORD
    }

    fn cast(node: SyntaxNode<Words>) -> Option<Self> {
        Self::can_cast(node.kind()).then_some(Self(node))
    }

    fn syntax(&self) -> &SyntaxNode<Words> {
        &self.0
    }
}

pub(crate) fn words<'a>(tree: &'a Tree<Words>, spelling: &'a str) -> impl Iterator<Item = Word> {
    tree.nodes::<Word>().filter(move |word| word.0.text() == spelling)
}

/// The environment counts the parses.
impl FrontEnd for Words {
    type Tree = Tree<Words>;
    type Env = AtomicUsize;

    fn parse(&self, text: &str, parses: &AtomicUsize, errors: &mut Vec<SyntaxError>) -> Tree<Words> {
        parses.fetch_add(1, Ordering::Relaxed);
        let (mut builder, mut open, mut at) = (GreenNodeBuilder::new(), Vec::new(), 0);
        builder.start_node(ROOT);
        while let Some(first) = text[at..].chars().next() {
            let word = text[at..].find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len() - at);
            let token = &text[at..at + word.max(first.len_utf8())];
            let here = range(at as u32, (at + token.len()) as u32);
            if word > 0 || first == '(' {
                builder.start_node(ITEM);
                builder.start_node(if word > 0 { WORD } else { GROUP });
                open.push(here);
            }
            builder.token(TOKEN, token);
            if word > 0 || first == ')' {
                close(&mut builder, open.pop(), here, text, errors);
            }
            at += token.len();
        }
        for group in open {
            errors.push(SyntaxError::new(group, "unclosed group"));
            (0..2).for_each(|_| builder.finish_node());
        }
        builder.finish_node();
        Tree::new(SyntaxNode::new_root(builder.finish()))
    }
}

fn close(
    builder: &mut GreenNodeBuilder,
    first: Option<TextRange>,
    last: TextRange,
    text: &str,
    errors: &mut Vec<SyntaxError>,
) {
    let Some(first) = first else { return errors.push(SyntaxError::new(last, "stray `)`")) };
    if text[first.cover(last)].trim_matches(['(', ')', ' ']).is_empty() {
        errors.push(SyntaxError::new(first.cover(last), "empty group"));
    }
    (0..2).for_each(|_| builder.finish_node());
}
