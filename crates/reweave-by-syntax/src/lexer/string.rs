//! String literals, and the text parts of f- and t-strings.

use super::{Lexer, Open, Opened, line_break_len};
use crate::SyntaxKind::*;

/// How a literal is quoted.
#[derive(Clone, Copy)]
pub(super) struct Quotes {
    mark: u8,
    len: u8,
    raw: bool,
    bytes: bool,
}

pub(super) fn is_prefix(word: &[u8]) -> bool {
    match *word {
        [one] => matches!(one.to_ascii_lowercase(), b'r' | b'u' | b'b' | b'f' | b't'),
        [first, second] => matches!(
            [first.to_ascii_lowercase(), second.to_ascii_lowercase()],
            [b'r', b'b' | b'f' | b't'] | [b'b' | b'f' | b't', b'r']
        ),
        _ => false,
    }
}

impl Lexer<'_> {
    /// At the opening quote of a literal whose prefix begins at `start`.
    pub(super) fn string(&mut self, start: usize) {
        let prefix = &self.bytes[start..self.at];
        let has = |letter: u8| prefix.iter().any(|byte| byte.to_ascii_lowercase() == letter);
        let mark = self.peek(0);
        let len = if self.peek(1) == mark && self.peek(2) == mark { 3 } else { 1 };
        let quotes = Quotes { mark, len, raw: has(b'r'), bytes: has(b'b') };
        self.at += usize::from(len);
        if has(b'f') || has(b't') {
            self.open(Opened::FString(quotes));
            self.push(FStringStart, start);
            return self.f_string_text();
        }
        let opening = start..self.at;
        if !self.skip_string_body(quotes) {
            self.unterminated(opening, quotes);
        } else if quotes.bytes && !self.bytes[start..self.at].is_ascii() {
            self.error(start..self.at, "a bytes literal can hold only ASCII characters");
        }
        self.push(if quotes.bytes { Bytes } else { Str }, start);
    }

    /// Says whether the closing quotes were found.
    fn skip_string_body(&mut self, quotes: Quotes) -> bool {
        loop {
            let rest = self.rest();
            let stop = if quotes.len == 3 {
                memchr::memchr2(quotes.mark, b'\\', rest)
            } else {
                rest.iter().position(|&byte| byte == quotes.mark || matches!(byte, b'\\' | b'\n' | b'\r'))
            };
            self.at += stop.unwrap_or(rest.len());
            match self.peek(0) {
                b'\\' => self.escape(quotes),
                _ if self.at_closing(quotes) => {
                    self.at += usize::from(quotes.len);
                    return true;
                }
                byte if byte == quotes.mark => self.at += 1,
                _ => return false,
            }
        }
    }

    fn at_closing(&self, quotes: Quotes) -> bool {
        (0..usize::from(quotes.len)).all(|ahead| self.peek(ahead) == quotes.mark)
    }

    #[cold]
    fn unterminated(&mut self, opening: std::ops::Range<usize>, quotes: Quotes) {
        // In `f"{a"` the last quote opens a string, but what is missing is the brace.
        if let Some(&Open { what: Opened::Field(outer), token }) = self.open.last()
            && (outer.mark, outer.len) == (quotes.mark, quotes.len)
        {
            let brace = self.tokens[token as usize].start as usize;
            self.open.truncate(self.open.len() - 2);
            return self.error(brace..brace + 1, "this f-string field is never closed");
        }
        let triple = quotes.len == 3;
        self.error(opening, if triple { "unterminated triple-quoted string" } else { "unterminated string" });
    }

    /// Skips an escape sequence. A brace is never part of one, except in `\N{...}`.
    fn escape(&mut self, quotes: Quotes) {
        let start = self.at;
        self.at += 1;
        let digits = match self.peek(0) {
            b'\n' | b'\r' => return self.at += line_break_len(self.rest()),
            b'\\' | b'"' | b'\'' => return self.at += 1,
            _ if quotes.raw => return,
            b'x' => 2,
            _ if quotes.bytes => return,
            b'u' => 4,
            b'U' => 8,
            b'N' => return self.named_escape(start),
            _ => return,
        };
        self.at += 1;
        let found = self.rest().iter().take(digits).take_while(|byte| byte.is_ascii_hexdigit()).count();
        self.at += found;
        if found < digits {
            let escape = &self.text[start..start + 2];
            self.error(start..self.at, format!("`{escape}` needs {digits} hexadecimal digits"));
        } else if u32::from_str_radix(&self.text[start + 2..self.at], 16).is_ok_and(|code| code > 0x10_FFFF) {
            self.error(start..self.at, "this escape is beyond the last Unicode character");
        }
    }

    fn named_escape(&mut self, start: usize) {
        self.at += 1;
        let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'-');
        let len = self.rest().iter().skip(1).take_while(in_name).count();
        if self.peek(0) == b'{' && len > 0 && self.peek(1 + len) == b'}' {
            self.at += len + 2;
        } else {
            self.error(start..self.at, "`\\N` needs a character's name in braces");
        }
    }

    /// Reads on in an f-string or a format specifier, up to the next piece of code.
    pub(super) fn f_string_text(&mut self) {
        while let Some(&Open { what, token }) = self.open.last() {
            let (quotes, in_spec) = match what {
                Opened::FString(quotes) => (quotes, false),
                Opened::FormatSpec(quotes) => (quotes, true),
                Opened::Bracket { .. } | Opened::Field(_) => return,
            };
            let start = self.at;
            self.skip_f_string_text(quotes, in_spec);
            if self.at > start {
                self.push(FStringText, start);
            }
            if self.peek(0) == b'{' {
                self.open(Opened::Field(quotes));
                return self.take(LBrace, 1);
            }
            self.open.pop();
            let opener = self.tokens[token as usize];
            let opener = opener.start as usize..opener.end as usize;
            match self.peek(0) {
                b'}' => self.take(RBrace, 1),
                // A line break ends the specifier, though not its field.
                b'\n' | b'\r' if in_spec => self.open.push(Open { what: Opened::Field(quotes), token }),
                _ if in_spec => self.error(opener, "this f-string field is never closed"),
                _ if self.at_closing(quotes) => self.take(FStringEnd, usize::from(quotes.len)),
                _ => self.error(opener, "unterminated f-string"),
            }
        }
    }

    fn skip_f_string_text(&mut self, quotes: Quotes, in_spec: bool) {
        while let Some(&byte) = self.bytes.get(self.at) {
            match byte {
                b'\\' => self.escape(quotes),
                b'{' | b'}' if !in_spec && self.peek(1) == byte => self.at += 2,
                b'}' if !in_spec => {
                    self.error(self.at..self.at + 1, "a single `}` in an f-string must be written `}}`");
                    self.at += 1;
                }
                b'{' | b'}' => return,
                b'\n' | b'\r' if quotes.len == 1 => return,
                _ if self.at_closing(quotes) => return,
                _ => self.at += 1,
            }
        }
    }
}
