//! Logical lines and indentation, and the way back to them from a bracket that is never closed.

use super::{IS_WORD_BYTE, Lexer, Opened, line_break_len, line_len};
use crate::SyntaxKind::{self, *};

/// Each restart reads some text again, so their number is bounded.
pub(super) const MAX_RESTARTS: u32 = 8;

/// A width measured with two tab sizes. Two lines compare only if both measures agree.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Indentation {
    wide: usize,
    narrow: usize,
}

/// The first line break inside brackets after which the text could be a new statement.
pub(super) struct Restart {
    at: usize,
    tokens: usize,
    faults: usize,
}

impl Lexer<'_> {
    pub(super) fn line_break(&mut self) {
        if self.open.is_empty() {
            self.end_line();
            return self.start_line();
        }
        let at = self.at;
        self.at += line_break_len(self.rest());
        let indentation = self.indentation();
        if matches!(self.peek(0), b'\n' | b'\r' | b'#') {
            return;
        }
        if indentation.wide <= self.innermost().wide
            && self.restart.as_ref().is_none_or(|restart| restart.tokens <= self.open[0].token as usize)
        {
            self.restart = Some(Restart { at, tokens: self.tokens.len(), faults: self.faults.len() });
        }
        if self.at_statement_keyword() {
            self.at = at;
            self.give_up_on_brackets();
        }
    }

    fn at_statement_keyword(&self) -> bool {
        let len = self.rest().iter().take_while(|&&byte| IS_WORD_BYTE[usize::from(byte)]).count();
        let keyword = SyntaxKind::from_keyword(&self.text[self.at..self.at + len]);
        self.peek(len) < 0x80
            && matches!(
                keyword,
                Some(DefKw | ClassKw | ReturnKw | ImportKw | TryKw | WhileKw | WithKw | RaiseKw)
            )
    }

    /// Reports the innermost open bracket, and goes on from where its statement most likely ended.
    #[cold]
    pub(super) fn give_up_on_brackets(&mut self) {
        let (outermost, innermost) = (self.open[0], self.open[self.open.len() - 1]);
        let opener = self.tokens[innermost.token as usize];
        if let Some(restart) = self.restart.take()
            && restart.tokens > outermost.token as usize
            && self.restarts_left > 0
        {
            self.restarts_left -= 1;
            self.at = restart.at;
            self.tokens.truncate(restart.tokens);
            self.faults.truncate(restart.faults);
        }
        // An opener beyond the restart is met again, and reported then.
        let opener = if innermost.token as usize >= self.tokens.len() {
            self.tokens[outermost.token as usize]
        } else {
            opener
        };
        let message = match innermost.what {
            Opened::Field(_) | Opened::FormatSpec(_) => "this f-string field is never closed".to_owned(),
            _ => format!("`{}` is never closed", opener.text(self.text)),
        };
        self.error(opener.start as usize..opener.end as usize, message);
        self.open.clear();
    }

    fn end_line(&mut self) {
        if self.tokens.last().is_some_and(|last| !last.kind.is_layout()) {
            self.push(EndOfLine, self.at);
        }
    }

    pub(super) fn end_file(&mut self) {
        self.end_line();
        while self.indents.pop().is_some() {
            self.push(Dedent, self.at);
        }
        self.push(Eof, self.at);
    }

    /// Skips blank lines and comments, and compares the next line's indentation with the open blocks'.
    pub(super) fn start_line(&mut self) {
        loop {
            let start = self.at;
            let indentation = self.indentation();
            match self.bytes.get(self.at) {
                None => return,
                Some(b'#') => self.at += line_len(self.rest()),
                Some(b'\n' | b'\r') => self.at += 1,
                Some(_) => return self.indent_to(indentation, start),
            }
        }
    }

    fn indentation(&mut self) -> Indentation {
        let spaces = self.rest().iter().take_while(|&&byte| byte == b' ').count();
        self.at += spaces;
        let mut width = Indentation { wide: spaces, narrow: spaces };
        // As in CPython, the first backslash that is itself indented fixes the width.
        let mut fixed = None;
        loop {
            match self.peek(0) {
                b' ' => width = Indentation { wide: width.wide + 1, narrow: width.narrow + 1 },
                b'\t' => width = Indentation { wide: (width.wide / 8 + 1) * 8, narrow: width.narrow + 1 },
                b'\x0c' => width = Indentation::default(),
                b'\\' if self.escaped_break_len().is_some_and(|len| self.at + len < self.bytes.len()) => {
                    fixed = fixed.or((width.wide > 0).then_some(width));
                    self.at += line_break_len(&self.rest()[1..]);
                }
                _ => return fixed.unwrap_or(width),
            }
            self.at += 1;
        }
    }

    fn innermost(&self) -> Indentation {
        self.indents.last().copied().unwrap_or_default()
    }

    fn indent_to(&mut self, new: Indentation, line_start: usize) {
        const MIXED: &str = "inconsistent use of tabs and spaces in indentation";
        if new.wide > self.innermost().wide {
            if new.narrow <= self.innermost().narrow {
                self.error(line_start..self.at, MIXED);
            }
            self.indents.push(new);
            return self.push(Indent, self.at);
        }
        while new.wide < self.innermost().wide {
            self.indents.pop();
            self.push(Dedent, self.at);
        }
        if new.wide != self.innermost().wide {
            self.error(line_start..self.at, "this line's indentation matches no outer block");
        } else if new != self.innermost() {
            self.error(line_start..self.at, MIXED);
        }
    }

    /// At a backslash: its length together with the line break after it.
    fn escaped_break_len(&self) -> Option<usize> {
        Some(1 + line_break_len(&self.rest()[1..])).filter(|&len| len > 1)
    }

    pub(super) fn continuation(&mut self) {
        let backslash = self.at..self.at + 1;
        let Some(len) = self.escaped_break_len() else {
            self.error(backslash, "only a line break may follow a backslash");
            return self.take(Unknown, 1);
        };
        self.at += len;
        if self.at == self.bytes.len() {
            self.error(backslash, "the file ends after a line continuation");
        }
    }
}
