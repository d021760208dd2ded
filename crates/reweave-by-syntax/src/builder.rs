//! Turns the parser's outline into a green tree, and the gaps between its tokens into trivia.
//!
//! rowan's own builder hashes every token and every small node into growing tables. Here a fixed table
//! shares only what repeats often: punctuation, words, indentation, and the smallest nodes.

use std::hash::{BuildHasher, Hasher};

use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken, TextRange};
use rustc_hash::{FxBuildHasher, FxHasher};

use crate::SyntaxKind;
use crate::lexer::{Token, first_trivia};
use crate::parser::Node;

pub(crate) struct Builder<'a> {
    text: &'a str,
    /// For each kind, the ranges of its nodes.
    index: Vec<Vec<TextRange>>,
    /// The finished elements that have no parent yet. Together they cover `text[..offset]`.
    stack: Vec<NodeOrToken<GreenNode, GreenToken>>,
    offset: usize,
    /// The number of tokens in earlier statements.
    passed: usize,
    /// For each token since, its place on the stack, which a node that starts with it takes over.
    places: Vec<u32>,
    /// By kind: tokens with a fixed spelling, the single space and the line feed.
    by_kind: Vec<Option<GreenToken>>,
    /// By hash of their text. A collision evicts.
    by_text: Vec<Option<GreenToken>>,
    names: Vec<Option<(&'a str, GreenNode)>>,
    /// Nodes of one or two children, by hash of their kind and the addresses of those.
    small: Vec<Option<GreenNode>>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let slots = (text.len() / 32).clamp(16, 4096).next_power_of_two();
        Self {
            text,
            index: vec![Vec::new(); SyntaxKind::ALL.len()],
            stack: Vec::new(),
            offset: 0,
            passed: 0,
            places: Vec::new(),
            by_kind: vec![None; SyntaxKind::ALL.len()],
            by_text: vec![None; slots],
            names: vec![None; slots],
            small: vec![None; slots],
        }
    }

    /// Adds the nodes of a top-level statement, which come children first.
    pub(crate) fn add(&mut self, tokens: &[Token], nodes: &[Node]) {
        for node in nodes {
            self.index[node.kind as usize].push(node.range(tokens));
            let first = node.first as usize;
            let green = if node.kind == SyntaxKind::Name {
                self.push_tokens(&tokens[..first]);
                let word = self.advance_over(tokens[first]);
                self.name(word)
            } else {
                self.push_tokens(&tokens[..node.end as usize]);
                self.node(node.kind, self.places[first - self.passed] as usize)
            };
            self.stack.push(green.into());
        }
        self.passed += self.places.len();
        self.places.clear();
    }

    /// The tree, and for each kind the ranges of its nodes.
    pub(crate) fn finish(mut self, tokens: &[Token]) -> (GreenNode, Vec<Vec<TextRange>>) {
        self.push_tokens(tokens);
        self.push_trivia_up_to(self.text.len());
        let root = GreenNode::new(SyntaxKind::Module.to_raw(), self.stack);
        self.index[SyntaxKind::Module as usize].push(TextRange::up_to(root.text_len()));
        (root, self.index)
    }

    /// Makes a node of the stack from `first` on.
    #[inline]
    fn node(&mut self, kind: SyntaxKind, first: usize) -> GreenNode {
        use SyntaxKind::{Arguments, Attribute, Chain, Literal, Parameter};
        let children = &self.stack[first..];
        if children.len() > 2 || !matches!(kind, Arguments | Attribute | Literal | Parameter | Chain) {
            return GreenNode::new(kind.to_raw(), self.stack.drain(first..));
        }
        let addresses = || {
            children.iter().map(|child| match child {
                NodeOrToken::Node(node) => address(NodeOrToken::Node(node)),
                NodeOrToken::Token(token) => address(NodeOrToken::Token(token)),
            })
        };
        let slot = FxBuildHasher.hash_one(addresses().sum::<usize>()) as usize & (self.small.len() - 1);
        match &mut self.small[slot] {
            Some(known) if known.kind() == kind.to_raw() && known.children().map(address).eq(addresses()) => {
                self.stack.truncate(first);
                known.clone()
            }
            other => other.insert(GreenNode::new(kind.to_raw(), self.stack.drain(first..))).clone(),
        }
    }

    /// Pushes those of `tokens` that were not pushed yet.
    #[inline]
    fn push_tokens(&mut self, tokens: &[Token]) {
        for &token in &tokens[self.passed + self.places.len()..] {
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

fn address(element: NodeOrToken<&GreenNodeData, &GreenTokenData>) -> usize {
    match element {
        NodeOrToken::Node(node) => std::ptr::from_ref(node).addr(),
        NodeOrToken::Token(token) => std::ptr::from_ref(token).addr(),
    }
}

fn slot(text: &str, slots: usize) -> usize {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish() as usize & (slots - 1)
}
