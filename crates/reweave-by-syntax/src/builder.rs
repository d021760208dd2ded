//! Turns the parser's outline into a green tree, and the gaps between its tokens into trivia.
//!
//! rowan's own builder hashes every token and every small node into growing tables. Here a fixed table
//! shares only what repeats often: punctuation, words, indentation and `Name` nodes.

use std::hash::Hasher;

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHasher;

use crate::SyntaxKind;
use crate::lexer::{Token, first_trivia};
use crate::parser::Node;

/// Builds the tree. `nodes` come children first, and `tokens` end with `Eof`.
pub(crate) fn build(text: &str, tokens: &[Token], nodes: &[Node]) -> GreenNode {
    let mut builder = Builder::new(text, tokens);
    for node in nodes {
        builder.node(node);
    }
    builder.push_tokens_up_to(tokens.len());
    builder.push_trivia_up_to(text.len());
    GreenNode::new(SyntaxKind::Module.to_raw(), builder.stack)
}

struct Builder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The finished elements that have no parent yet. Together they cover `text[..offset]`.
    stack: Vec<NodeOrToken<GreenNode, GreenToken>>,
    offset: usize,
    /// For each token seen so far, its place on the stack, which a node that starts with it takes over.
    places: Vec<u32>,
    /// By kind: tokens with a fixed spelling, the single space and the line feed.
    by_kind: Vec<Option<GreenToken>>,
    /// By hash of their text. A collision evicts.
    by_text: Vec<Option<GreenToken>>,
    names: Vec<Option<(&'a str, GreenNode)>>,
}

impl<'a> Builder<'a> {
    fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        let slots = (tokens.len() / 4).clamp(16, 4096).next_power_of_two();
        Self {
            text,
            tokens,
            stack: Vec::new(),
            offset: 0,
            places: Vec::with_capacity(tokens.len()),
            by_kind: vec![None; SyntaxKind::ALL.len()],
            by_text: vec![None; slots],
            names: vec![None; slots],
        }
    }

    fn node(&mut self, node: &Node) {
        let first = node.first as usize;
        if node.kind == SyntaxKind::Name {
            self.push_tokens_up_to(first);
            let word = self.advance_over(self.tokens[first]);
            let name = self.name(word);
            self.stack.push(name.into());
        } else {
            self.push_tokens_up_to(node.end as usize);
            let green = GreenNode::new(node.kind.to_raw(), self.stack.drain(self.places[first] as usize..));
            self.stack.push(green.into());
        }
    }

    #[inline]
    fn push_tokens_up_to(&mut self, end: usize) {
        for &token in &self.tokens[self.places.len()..end] {
            if token.kind.is_layout() {
                self.places.push(self.stack.len() as u32);
            } else {
                let text = self.advance_over(token);
                self.push_token(token.kind, text);
            }
        }
    }

    /// Pushes the trivia before a token, and returns the token's text.
    #[inline]
    fn advance_over(&mut self, token: Token) -> &'a str {
        self.push_trivia_up_to(token.start as usize);
        self.places.push(self.stack.len() as u32);
        self.offset = token.end as usize;
        token.text(self.text)
    }

    #[inline]
    fn push_trivia_up_to(&mut self, end: usize) {
        while self.offset < end {
            let (kind, text) = first_trivia(&self.text[self.offset..end]);
            self.offset += text.len();
            self.push_token(kind, text);
        }
    }

    #[inline]
    fn push_token(&mut self, kind: SyntaxKind, text: &str) {
        let new = || GreenToken::new(kind.to_raw(), text);
        let token = if kind >= SyntaxKind::LParen || matches!(text, " " | "\n") && kind.is_trivia() {
            self.by_kind[kind as usize].get_or_insert_with(new).clone()
        } else if text.len() > 40 || kind == SyntaxKind::Comment {
            new()
        } else {
            let slot = slot(text, self.by_text.len());
            match &mut self.by_text[slot] {
                Some(known) if known.text() == text && known.kind() == kind.to_raw() => known.clone(),
                other => other.insert(new()).clone(),
            }
        };
        self.stack.push(token.into());
    }

    fn name(&mut self, word: &'a str) -> GreenNode {
        let slot = slot(word, self.names.len());
        match &mut self.names[slot] {
            Some((known, name)) if *known == word => name.clone(),
            other => {
                let token = GreenToken::new(SyntaxKind::Ident.to_raw(), word);
                let name = GreenNode::new(SyntaxKind::Name.to_raw(), [token.into()]);
                other.insert((word, name)).1.clone()
            }
        }
    }
}

fn slot(text: &str, slots: usize) -> usize {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish() as usize & (slots - 1)
}
