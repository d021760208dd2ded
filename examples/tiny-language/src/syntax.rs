//! The parser: ordinary rowan, with no word of reweave but the `FrontEnd` at the end.
//!
//! ```text
//! program = (name "=" pipe ";")*
//! pipe    = power ("|>" atom)*
//! power   = atom ("^" power)?
//! atom    = name | number | "(" pipe ")" | name "(" pipe ("," pipe)* ")"
//! ```

use reweave::rowan::Tree;
use reweave::{FrontEnd, SyntaxError, TextRange, TextSize};
use rowan::{GreenNodeBuilder, Language, SyntaxKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Token,
    Program,
    Pipe,
    Power,
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tiny;

impl Language for Tiny {
    type Kind = Kind;

    fn kind_from_raw(raw: SyntaxKind) -> Kind {
        [Kind::Token, Kind::Program, Kind::Pipe, Kind::Power, Kind::Atom][usize::from(raw.0)]
    }

    fn kind_to_raw(kind: Kind) -> SyntaxKind {
        SyntaxKind(kind as u16)
    }
}

/// Keeps the recursion of the parser, and of rowan's `Drop`, off the end of the stack.
const MAX_DEPTH: u32 = 200;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    tree: GreenNodeBuilder<'static>,
    error: Option<SyntaxError>,
}

impl<'a> Parser<'a> {
    fn program(&mut self) {
        self.tree.start_node(Tiny::kind_to_raw(Kind::Program));
        while self.error.is_none() && !self.rest().is_empty() {
            self.word();
            self.expect("=");
            self.pipe(0);
            self.expect(";");
        }
        self.take(self.text.len() - self.at);
        self.tree.finish_node();
    }

    fn pipe(&mut self, mut depth: u32) {
        let start = self.start();
        self.power(depth);
        while self.eat("|>") {
            depth += 1;
            self.atom(depth);
            self.finish(start, Kind::Pipe);
        }
    }

    fn power(&mut self, depth: u32) {
        let start = self.start();
        self.atom(depth);
        if self.eat("^") {
            self.power(depth + 1);
            self.finish(start, Kind::Power);
        }
    }

    fn atom(&mut self, depth: u32) {
        if depth > MAX_DEPTH {
            return self.fail("this is nested too deeply");
        }
        let start = self.start();
        if !self.rest().starts_with('(') {
            self.word();
        }
        if self.eat("(") {
            self.pipe(depth + 1);
            while self.eat(",") {
                self.pipe(depth + 1);
            }
            self.expect(")");
        }
        self.finish(start, Kind::Atom);
    }

    fn word(&mut self) {
        let rest = self.rest();
        self.start();
        match rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()) {
            0 => self.fail("expected a name or a number"),
            len => self.take(len),
        }
    }

    fn expect(&mut self, sign: &str) {
        if !self.eat(sign) {
            self.fail(&format!("expected `{sign}`"));
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.error.is_none() && self.rest().starts_with(sign);
        if found {
            self.start();
            self.take(sign.len());
        }
        found
    }

    fn fail(&mut self, message: &str) {
        let at = TextSize::of(self.text) - TextSize::of(self.rest());
        self.error.get_or_insert(SyntaxError::new(TextRange::empty(at), message));
    }

    fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start()
    }

    /// Takes the white space first, so that no node begins with any.
    fn start(&mut self) -> rowan::Checkpoint {
        self.take(self.text.len() - self.at - self.rest().len());
        self.tree.checkpoint()
    }

    fn finish(&mut self, start: rowan::Checkpoint, kind: Kind) {
        self.tree.start_node_at(start, Tiny::kind_to_raw(kind));
        self.tree.finish_node();
    }

    fn take(&mut self, len: usize) {
        if len > 0 {
            self.tree.token(Tiny::kind_to_raw(Kind::Token), &self.text[self.at..][..len]);
            self.at += len;
        }
    }
}

// ANCHOR: front_end
impl FrontEnd for Tiny {
    type Tree = Tree<Tiny>;
    type Env = ();

    fn parse(&self, text: &str, _: &(), errors: &mut Vec<SyntaxError>) -> Tree<Tiny> {
        let mut parser = Parser { text, at: 0, tree: GreenNodeBuilder::new(), error: None };
        parser.program();
        errors.extend(parser.error);
        Tree::new(rowan::SyntaxNode::new_root(parser.tree.finish()))
    }
}
// ANCHOR_END: front_end
