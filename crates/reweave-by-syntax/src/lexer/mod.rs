//! Splits a text into its significant tokens. Trivia is whatever lies between them.

mod layout;
mod number;
mod string;

use std::borrow::Cow;

use rowan::TextRange;

use crate::SyntaxError;
use crate::SyntaxKind::{self, *};
use crate::error::{Fault, MAX_FAULTS};
use layout::{Indentation, Restart};
use string::Quotes;

const BOM: &str = "\u{feff}";

/// Returns the tokens, which end with `Eof`, and what is wrong with them. It stops if there are too many.
pub(crate) fn lex(text: &str, max_tokens: usize) -> Option<(Vec<Token>, Vec<Fault>)> {
    let mut lexer = Lexer {
        text,
        bytes: text.as_bytes(),
        at: if text.starts_with(BOM) { BOM.len() } else { 0 },
        tokens: Vec::with_capacity(max_tokens.min(text.len() / 5) + 4),
        faults: Vec::new(),
        open: Vec::new(),
        indents: Vec::new(),
        last_opener: 0,
        restart: None,
        restarts_left: layout::MAX_RESTARTS,
    };
    lexer.run(max_tokens);
    lexer.reject_nul();
    lexer.tokens.shrink_to(text.len() / 5 + 4);
    (lexer.tokens.len() <= max_tokens).then_some((lexer.tokens, lexer.faults))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    /// On a `(`: `->` follows its `)`. This spares the parser a search.
    pub(crate) opens_arrow: bool,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Token {
    #[inline]
    pub(crate) fn text(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub(crate) fn range(self) -> TextRange {
        TextRange::new(self.start.into(), self.end.into())
    }
}

/// The first piece of a non-empty gap between two tokens.
#[inline]
pub(crate) fn first_trivia(gap: &str) -> (SyntaxKind, &str) {
    let bytes = gap.as_bytes();
    let (kind, len) = match bytes[0] {
        b'\n' | b'\r' => (Newline, line_break_len(bytes)),
        b'#' => (Comment, line_len(bytes)),
        0xEF => (Bom, BOM.len()),
        _ => {
            let mut len = 0;
            loop {
                len += match bytes.get(len) {
                    Some(b' ' | b'\t' | b'\x0c') => 1,
                    Some(b'\\') => 1 + line_break_len(&bytes[len + 1..]),
                    _ => break (Whitespace, len),
                };
            }
        }
    };
    (kind, &gap[..len])
}

fn line_break_len(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

fn line_len(bytes: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
}

static IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

struct Lexer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    tokens: Vec<Token>,
    faults: Vec<Fault>,
    open: Vec<Open>,
    indents: Vec<Indentation>,
    /// The token that opened the bracket which was closed last.
    last_opener: u32,
    restart: Option<Restart>,
    restarts_left: u32,
}

/// Something that is not closed yet, and the token that opened it.
#[derive(Clone, Copy)]
struct Open {
    what: Opened,
    token: u32,
}

#[derive(Clone, Copy)]
enum Opened {
    Bracket { closer: SyntaxKind },
    FString(Quotes),
    Field(Quotes),
    FormatSpec(Quotes),
}

impl Lexer<'_> {
    fn run(&mut self, max_tokens: usize) {
        self.start_line();
        while self.tokens.len() <= max_tokens {
            while matches!(self.peek(0), b' ' | b'\t' | b'\x0c') {
                self.at += 1;
            }
            match self.bytes.get(self.at) {
                Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => self.word(),
                Some(b'\n' | b'\r') => self.line_break(),
                Some(b'(') => self.open_bracket(LParen, RParen),
                Some(b'[') => self.open_bracket(LBracket, RBracket),
                Some(b'{') => self.open_bracket(LBrace, RBrace),
                Some(b')') => self.close_bracket(RParen),
                Some(b']') => self.close_bracket(RBracket),
                Some(b'}') => self.close_bracket(RBrace),
                Some(b',') => self.take(Comma, 1),
                Some(b':') => self.colon(),
                Some(b'0'..=b'9') => self.number(),
                Some(b'.') if self.peek(1).is_ascii_digit() => self.number(),
                Some(b'"' | b'\'') => self.string(self.at),
                Some(b'#') => self.at += line_len(self.rest()),
                Some(b'\\') => self.continuation(),
                Some(0x80..) if self.text[self.at..].starts_with(unicode_ident::is_xid_start) => self.word(),
                Some(_) => self.operator(),
                None if self.open.is_empty() => return self.end_file(),
                None => self.give_up_on_brackets(),
            }
        }
    }

    /// The byte `ahead` bytes on, or 0 past the end.
    #[inline]
    fn peek(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &[u8] {
        &self.bytes[self.at..]
    }

    /// Adds the token from `start` to here.
    #[inline]
    fn push(&mut self, kind: SyntaxKind, start: usize) {
        self.tokens.push(Token { kind, opens_arrow: false, start: start as u32, end: self.at as u32 });
    }

    #[inline]
    fn take(&mut self, kind: SyntaxKind, len: usize) {
        self.at += len;
        self.push(kind, self.at - len);
    }

    #[cold]
    fn error(&mut self, range: std::ops::Range<usize>, message: impl Into<Cow<'static, str>>) {
        if self.faults.len() < MAX_FAULTS {
            let range = TextRange::new((range.start as u32).into(), (range.end as u32).into());
            self.faults.push((self.tokens.len() as u32, SyntaxError::new(range, message)));
        }
    }

    #[inline]
    fn word(&mut self) {
        let start = self.at;
        self.skip_word();
        if matches!(self.peek(0), b'"' | b'\'') && string::is_prefix(&self.bytes[start..self.at]) {
            return self.string(start);
        }
        self.push(SyntaxKind::from_keyword(&self.text[start..self.at]).unwrap_or(Ident), start);
    }

    #[inline]
    fn skip_word(&mut self) {
        self.at += self.rest().iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count();
        if self.peek(0) >= 0x80 {
            let rest = &self.text[self.at..];
            self.at += rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len());
        }
    }

    fn open(&mut self, what: Opened) {
        self.open.push(Open { what, token: self.tokens.len() as u32 });
    }

    fn open_bracket(&mut self, kind: SyntaxKind, closer: SyntaxKind) {
        self.open(Opened::Bracket { closer });
        self.take(kind, 1);
    }

    fn close_bracket(&mut self, kind: SyntaxKind) {
        match self.open.last() {
            Some(&Open { what: Opened::Bracket { closer }, token }) => {
                if closer != kind {
                    let opener = self.tokens[token as usize].text(self.text);
                    let message =
                        format!("closing `{}` does not match opening `{opener}`", self.peek(0) as char);
                    self.error(self.at..self.at + 1, message);
                }
                self.open.pop();
                self.last_opener = token;
                self.take(kind, 1);
            }
            Some(Open { what: Opened::Field(_), .. }) if kind == RBrace => {
                self.open.pop();
                self.take(kind, 1);
                self.f_string_text();
            }
            _ => {
                self.error(self.at..self.at + 1, format!("unmatched `{}`", self.peek(0) as char));
                self.take(Unknown, 1);
            }
        }
    }

    fn colon(&mut self) {
        if let Some(Open { what, .. }) = self.open.last_mut()
            && let Opened::Field(quotes) = *what
        {
            *what = Opened::FormatSpec(quotes);
            self.take(Colon, 1);
            self.f_string_text();
        } else if self.peek(1) == b'=' {
            self.take(ColonEq, 2);
        } else {
            self.take(Colon, 1);
        }
    }

    fn operator(&mut self) {
        let Some((kind, len)) = operator(self.rest()) else { return self.unknown() };
        if kind == ThinArrow
            && self.tokens.last().is_some_and(|last| last.kind == RParen)
            && let Some(opener) = self.tokens.get_mut(self.last_opener as usize)
        {
            opener.opens_arrow = true;
        }
        self.take(kind, len);
    }

    #[cold]
    fn unknown(&mut self) {
        let found = self.text[self.at..].chars().next().unwrap_or_default();
        let code = u32::from(found);
        let message = match found {
            '?' => "`?` stands only in `?.` and `??`".to_owned(),
            '\u{feff}' | '\u{200b}'..='\u{200f}' => format!("invalid invisible character U+{code:04X}"),
            _ if found.is_control() || found.is_whitespace() => {
                format!("invalid invisible character U+{code:04X}")
            }
            _ => format!("invalid character `{found}` (U+{code:04X})"),
        };
        self.error(self.at..self.at + found.len_utf8(), message);
        self.take(Unknown, found.len_utf8());
    }

    /// Python allows no NUL, not even in a string or a comment.
    fn reject_nul(&mut self) {
        if let Some(at) = memchr::memchr(0, self.bytes) {
            let token = self.tokens.partition_point(|token| token.end as usize <= at);
            let range = TextRange::at((at as u32).into(), 1.into());
            self.faults
                .insert(0, (token as u32, SyntaxError::new(range, "source code cannot hold a NUL byte")));
        }
    }
}

#[inline]
fn operator(bytes: &[u8]) -> Option<(SyntaxKind, usize)> {
    let or_with_eq = |len: usize, plain, with_eq| match bytes.get(len) {
        Some(b'=') => (with_eq, len + 1),
        _ => (plain, len),
    };
    Some(match bytes {
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'.', ..] => (Dot, 1),
        [b'=', ..] => or_with_eq(1, Eq, EqEq),
        [b'!', ..] => or_with_eq(1, Bang, NotEq),
        [b'+', ..] => or_with_eq(1, Plus, PlusEq),
        [b'-', b'>', ..] => (ThinArrow, 2),
        [b'-', ..] => or_with_eq(1, Minus, MinusEq),
        [b'*', b'*', ..] => or_with_eq(2, StarStar, StarStarEq),
        [b'*', ..] => or_with_eq(1, Star, StarEq),
        [b'/', b'/', ..] => or_with_eq(2, SlashSlash, SlashSlashEq),
        [b'/', ..] => or_with_eq(1, Slash, SlashEq),
        [b'<', b'<', ..] => or_with_eq(2, Shl, ShlEq),
        [b'<', ..] => or_with_eq(1, Lt, LtEq),
        [b'>', b'>', ..] => or_with_eq(2, Shr, ShrEq),
        [b'>', ..] => or_with_eq(1, Gt, GtEq),
        [b'%', ..] => or_with_eq(1, Percent, PercentEq),
        [b'@', ..] => or_with_eq(1, At, AtEq),
        [b'&', ..] => or_with_eq(1, Amp, AmpEq),
        [b'|', ..] => or_with_eq(1, Pipe, PipeEq),
        [b'^', ..] => or_with_eq(1, Caret, CaretEq),
        [b'~', ..] => (Tilde, 1),
        [b';', ..] => (Semicolon, 1),
        [b'?', b'.', ..] => (QuestionDot, 2),
        [b'?', b'?', ..] => (QuestionQuestion, 2),
        _ => return None,
    })
}
