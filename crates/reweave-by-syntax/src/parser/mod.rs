//! A recursive-descent parser over the lexer's tokens.
//!
//! It writes a flat list of nodes, children first, each a kind and a run of tokens. So a node needs no
//! announcement: remember the position, parse, and call `finish` once the kind is known. It backtracks in one
//! place only, over the first line of a `with`.

mod atom;
mod by_forms;
mod compound;
mod declaration;
mod expression;
mod pattern;
mod simple;
mod target;

use std::borrow::Cow;

use rowan::TextRange;

use crate::SyntaxKind::{self, *};
use crate::error::{self, Fault, MAX_FAULTS};
use crate::lexer::{self, Token};
use crate::parse::{MAX_LEN, MAX_NESTING};
use crate::{Mode, SyntaxError};

/// All that is known of a text, short of its nodes.
pub(crate) struct Outline {
    pub(crate) tokens: Vec<Token>,
    pub(crate) errors: Vec<SyntaxError>,
    /// Whether the nodes that were handed out are not to be used.
    pub(crate) is_too_deep: bool,
}

/// Hands `take` the nodes of one top-level statement after the other, so that they are never all in memory.
///
/// It fails if the text is too large to be looked at.
pub(crate) fn outline(
    text: &str,
    mode: Mode,
    max_tokens: usize,
    take: &mut dyn FnMut(&[Token], &[Node]),
) -> Result<Outline, SyntaxError> {
    if text.len() > MAX_LEN {
        return Err(SyntaxError::too_large(format!("{} MiB", MAX_LEN >> 20)));
    }
    let (tokens, mut faults) = lexer::lex(text, max_tokens).ok_or_else(|| {
        SyntaxError::too_large(format!("{max_tokens} tokens; split it, or raise `max-tokens`"))
    })?;
    let mut parser = Parser::new(text, mode, tokens);
    parser.statements(|parser| {
        parser.statement();
        parser.too_deep = parser.too_deep.or_else(|| parser.too_tall());
        if parser.too_deep.is_none() {
            take(&parser.tokens, &parser.nodes);
        }
        parser.nodes.clear();
    });
    let Parser { tokens, too_deep, faults: parser_faults, .. } = parser;
    if let Some(at) = too_deep {
        let message = format!("the code nests too deeply: the limit is {MAX_NESTING} levels");
        let errors = vec![SyntaxError::new(tokens[at as usize].range(), message)];
        return Ok(Outline { tokens, errors, is_too_deep: true });
    }
    faults.extend(parser_faults);
    let errors = error::first_of_each_line(faults, &tokens);
    Ok(Outline { tokens, errors, is_too_deep: false })
}

/// A node over the tokens `first..end`, which begin and end with ones that have text.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) kind: SyntaxKind,
    pub(crate) first: u32,
    pub(crate) end: u32,
}

impl Node {
    pub(crate) fn range(&self, tokens: &[Token]) -> TextRange {
        TextRange::new(tokens[self.first as usize].start.into(), tokens[self.end as usize - 1].end.into())
    }
}

/// rowan drops a tree recursively. One level of nesting can add several nodes to its height.
const MAX_HEIGHT: u32 = 3200;

/// No level of nesting adds more nodes than this.
const MAX_HEIGHT_PER_LEVEL: u32 = 24;

struct Parser<'a> {
    text: &'a str,
    mode: Mode,
    tokens: Vec<Token>,
    /// The index of the current token, and its kind.
    at: u32,
    current: SyntaxKind,
    /// One past the last token consumed that has text.
    end: u32,
    nodes: Vec<Node>,
    faults: Vec<Fault>,
    /// Counts faults even past the number that are recorded.
    fault_count: usize,
    depth: u32,
    deepest: u32,
    too_deep: Option<u32>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, mode: Mode, tokens: Vec<Token>) -> Self {
        Self {
            text,
            mode,
            at: 0,
            current: tokens[0].kind,
            end: 0,
            nodes: Vec::new(),
            tokens,
            faults: Vec::new(),
            fault_count: 0,
            depth: 0,
            deepest: 0,
            too_deep: None,
        }
    }

    #[inline]
    fn nth(&self, ahead: u32) -> SyntaxKind {
        self.tokens.get((self.at + ahead) as usize).map_or(Eof, |token| token.kind)
    }

    fn token_text(&self, index: u32) -> &'a str {
        self.tokens[index as usize].text(self.text)
    }

    /// The soft keyword that the token `ahead` tokens on could be.
    fn soft_keyword(&self, ahead: u32) -> Option<SyntaxKind> {
        (self.nth(ahead) == Ident).then(|| SyntaxKind::from_soft_keyword(self.token_text(self.at + ahead)))?
    }

    #[inline]
    fn at_line_end(&self) -> bool {
        matches!(self.current, EndOfLine | Eof)
    }

    #[inline]
    fn move_to(&mut self, index: u32) {
        self.at = index;
        self.current = self.tokens[index as usize].kind;
    }

    /// Consumes the current token, which has text.
    #[inline]
    fn bump(&mut self) {
        debug_assert!(!self.current.is_layout());
        self.move_to(self.at + 1);
        self.end = self.at;
    }

    fn bump_as(&mut self, kind: SyntaxKind) {
        self.tokens[self.at as usize].kind = kind;
        self.bump();
    }

    /// Makes a node of the current token.
    #[inline]
    fn leaf(&mut self, kind: SyntaxKind) {
        self.bump();
        self.finish(kind, self.at - 1);
    }

    #[inline]
    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.current == kind;
        if found {
            self.bump();
        }
        found
    }

    fn eat_layout(&mut self, kind: SyntaxKind) -> bool {
        let found = self.current == kind;
        if found {
            self.move_to(self.at + 1);
        }
        found
    }

    #[inline]
    fn expect(&mut self, kind: SyntaxKind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected_token(kind);
        }
        found
    }

    /// Makes a node of all that was consumed since `first`, if anything was.
    #[inline]
    fn finish(&mut self, kind: SyntaxKind, first: u32) {
        if first < self.end {
            self.nodes.push(Node { kind, first, end: self.end });
        }
    }

    /// The kind of the node just finished, if it began at `first`.
    fn kind_since(&self, first: u32) -> Option<SyntaxKind> {
        self.nodes.last().filter(|node| node.first == first).map(|node| node.kind)
    }

    /// Goes one level deeper. Past the limit it jumps to the end of the file, so that every caller returns.
    #[inline]
    fn enter(&mut self) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        if self.depth > MAX_NESTING {
            self.too_deep.get_or_insert(self.at);
            self.move_to(self.tokens.len() as u32 - 1);
        }
    }

    #[inline]
    fn leave(&mut self) {
        self.depth -= 1;
    }

    /// The first token of a node whose subtree is too high to drop safely.
    fn too_tall(&self) -> Option<u32> {
        if (self.deepest + 1) * MAX_HEIGHT_PER_LEVEL <= MAX_HEIGHT {
            return None;
        }
        let mut orphans: Vec<(u32, u32)> = Vec::new();
        for node in &self.nodes {
            let mut height = 1;
            while let Some((_, below)) = orphans.pop_if(|(first, _)| *first >= node.first) {
                height = height.max(below + 1);
            }
            if height > MAX_HEIGHT {
                return Some(node.first);
            }
            orphans.push((node.first, height));
        }
        None
    }

    /// Parses items with commas between them and perhaps after them, and the closing bracket.
    #[inline]
    fn list(&mut self, closer: SyntaxKind, mut item: impl FnMut(&mut Self)) {
        while self.current != closer && !self.at_line_end() {
            item(self);
            if !self.separator(closer) {
                break;
            }
        }
        self.close(closer);
    }

    /// After an item in brackets: consumes the comma, and says whether there was one.
    #[inline]
    fn separator(&mut self, closer: SyntaxKind) -> bool {
        if self.current != Comma && self.current != closer {
            self.missing_separator(closer);
        }
        self.eat(Comma)
    }

    #[cold]
    fn missing_separator(&mut self, closer: SyntaxKind) {
        self.expected(&format!("`,` or `{}`", closer.text().unwrap_or_default()));
        self.skip_until(|kind| kind == Comma || is_closer(kind));
    }

    #[inline]
    fn close(&mut self, closer: SyntaxKind) {
        if !self.expect(closer) {
            self.skip_until(is_closer);
            if is_closer(self.current) {
                self.bump();
            }
        }
    }

    /// Puts tokens in an `Error` node, up to a wanted one outside brackets or the end of the line.
    #[cold]
    fn skip_until(&mut self, wanted: fn(SyntaxKind) -> bool) {
        let first = self.at;
        let mut brackets = 0u32;
        while !self.current.is_layout() && (brackets > 0 || !wanted(self.current)) {
            if matches!(self.current, LParen | LBracket | LBrace | FStringStart) {
                brackets += 1;
            } else if is_closer(self.current) {
                brackets = brackets.saturating_sub(1);
            }
            self.bump();
        }
        self.finish(Error, first);
    }

    #[cold]
    fn error_at(&mut self, first: u32, end: u32, message: impl Into<Cow<'static, str>>) {
        self.fault_count += 1;
        if self.faults.len() < MAX_FAULTS {
            let range = Node { kind: Error, first, end: end.max(first + 1) }.range(&self.tokens);
            self.faults.push((first, SyntaxError::new(range, message)));
        }
    }

    /// Reports the current token.
    #[cold]
    fn error(&mut self, message: &'static str) {
        self.error_at(self.at, self.at + 1, message);
    }

    /// Reports all that was consumed since `first`.
    #[cold]
    fn error_since(&mut self, first: u32, message: &'static str) {
        self.error_at(first, self.end, message);
    }

    #[cold]
    fn expected(&mut self, what: &str) {
        let found = match self.current {
            EndOfLine => "the end of the line".into(),
            Eof => "the end of the file".into(),
            Indent | Dedent => "a change of indentation".into(),
            Str | Bytes | FStringStart => "a string".into(),
            FStringText => "the text of an f-string".into(),
            _ => format!("`{}`", self.token_text(self.at).chars().take(40).collect::<String>()),
        };
        self.error_at(self.at, self.at + 1, format!("expected {what}, found {found}"));
    }

    #[cold]
    fn expected_token(&mut self, kind: SyntaxKind) {
        match kind.text() {
            Some(text) => self.expected(&format!("`{text}`")),
            None if kind == Ident => self.expected("a name"),
            None => self.expected("the end of the string"),
        }
    }
}

fn is_closer(kind: SyntaxKind) -> bool {
    matches!(kind, RParen | RBracket | RBrace | FStringEnd)
}
