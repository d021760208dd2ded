//! Number literals.

use super::{IS_WORD_BYTE, Lexer};
use crate::SyntaxKind::Number;

impl Lexer<'_> {
    pub(super) fn number(&mut self) {
        let start = self.at;
        let (radix, invalid) = match (self.peek(0), self.peek(1).to_ascii_lowercase()) {
            (b'0', b'x') => (16, "invalid hexadecimal literal"),
            (b'0', b'o') => (8, "invalid octal literal"),
            (b'0', b'b') => (2, "invalid binary literal"),
            _ => (10, "invalid decimal literal"),
        };
        let mut fault = if radix == 10 {
            self.decimal()
        } else {
            self.at += if self.peek(2) == b'_' { 3 } else { 2 };
            (!self.digits(radix)).then_some(invalid)
        };
        if IS_WORD_BYTE[usize::from(self.peek(0))] && !self.at_keyword_that_may_touch_a_number() {
            self.skip_word();
            fault = Some(invalid);
        }
        if let Some(message) = fault {
            self.error(start..self.at, message);
        }
        self.push(Number, start);
    }

    fn decimal(&mut self) -> Option<&'static str> {
        let start = self.at;
        self.digits(10);
        let integer_end = self.at;
        if self.peek(0) == b'.' {
            self.at += 1;
            self.digits(10);
        }
        let sign = usize::from(matches!(self.peek(1), b'+' | b'-'));
        if matches!(self.peek(0), b'e' | b'E') && self.peek(1 + sign).is_ascii_digit() {
            self.at += 1 + sign;
            self.digits(10);
        }
        if matches!(self.peek(0), b'j' | b'J') {
            self.at += 1;
        }
        let digits = &self.bytes[start..self.at];
        let looks_octal = self.at == integer_end
            && digits[0] == b'0'
            && digits.iter().any(|digit| matches!(digit, b'1'..=b'9'));
        looks_octal.then_some("a decimal integer cannot start with 0; write `0o` for an octal one")
    }

    /// Skips digits with single underscores between them, and says whether there were any.
    fn digits(&mut self, radix: u32) -> bool {
        let start = self.at;
        while char::from(self.peek(0)).is_digit(radix) {
            self.at += if self.peek(1) == b'_' && char::from(self.peek(2)).is_digit(radix) { 2 } else { 1 };
        }
        self.at > start
    }

    /// `1if x else 2` is deprecated, but still Python.
    fn at_keyword_that_may_touch_a_number(&self) -> bool {
        ["and", "else", "for", "if", "in", "is", "not", "or"].iter().any(|keyword| {
            self.rest().starts_with(keyword.as_bytes())
                && !IS_WORD_BYTE[usize::from(self.peek(keyword.len()))]
        })
    }
}
