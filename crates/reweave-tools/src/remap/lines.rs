//! The lines of a stream, with as much look-ahead as a format needs.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

/// A longer line is handed on in pieces, so that memory stays bounded.
const MAX_LINE_BYTES: u64 = 200_000_000;

pub(super) struct Line {
    /// As it came, with its line end.
    pub(super) raw: Vec<u8>,
    /// Without colours and line end. Empty if the line is not UTF-8.
    pub(super) text: String,
}

impl Line {
    fn new(raw: Vec<u8>) -> Self {
        let text = str::from_utf8(&raw).unwrap_or_default().trim_end_matches(['\r', '\n']);
        let text = if text.contains('\x1b') { without_colors(text) } else { text.to_owned() };
        Self { raw, text }
    }

    pub(super) fn ending(&self) -> &'static str {
        ["\r\n", "\n"].into_iter().find(|end| self.raw.ends_with(end.as_bytes())).unwrap_or_default()
    }
}

fn without_colors(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

pub(super) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    ahead: VecDeque<Line>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(reader: impl Read + 'a) -> Self {
        Self { reader: BufReader::with_capacity(1 << 16, Box::new(reader)), ahead: VecDeque::new() }
    }

    /// The line `index` places ahead. `before_waiting` is called if it has not arrived yet.
    pub(super) fn peek(
        &mut self,
        index: usize,
        mut before_waiting: impl FnMut() -> io::Result<()>,
    ) -> io::Result<Option<&Line>> {
        while self.ahead.len() <= index {
            if !self.reader.buffer().contains(&b'\n') {
                before_waiting()?;
            }
            let mut raw = Vec::new();
            if self.reader.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut raw)? == 0 {
                break;
            }
            self.ahead.push_back(Line::new(raw));
        }
        Ok(self.ahead.get(index))
    }

    /// Takes the first of the lines that were peeked at.
    pub(super) fn pop(&mut self) -> Option<Line> {
        self.ahead.pop_front()
    }
}
