//! The lines of a stream, with as much look-ahead as a format needs.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use super::strings;

/// A longer line is handed on in pieces, so that memory stays bounded.
pub(super) const MAX_PIECE_BYTES: usize = 1 << 20;

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct Line {
    /// As it came, with its line end.
    pub(super) raw: Vec<u8>,
    /// Without byte order mark, colours and line end. Empty if the line is not UTF-8.
    pub(super) text: String,
    /// Whether the line goes on in the next piece.
    pub(super) is_cut: bool,
}

impl Line {
    fn new(raw: Vec<u8>, is_cut: bool) -> Self {
        let text = str::from_utf8(&raw).unwrap_or_default().trim_end_matches(['\r', '\n']);
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let text = if text.contains('\x1b') { without_colors(text) } else { text.to_owned() };
        Self { raw, text, is_cut }
    }

    pub(super) fn mark(&self) -> &'static str {
        if self.raw.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" }
    }

    pub(super) fn ending(&self) -> &'static str {
        ["\r\n", "\n"].into_iter().find(|end| self.raw.ends_with(end.as_bytes())).unwrap_or_default()
    }
}

fn without_colors(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// Text from a map or a source, made unable to break a line or steer a terminal. The escapes are JSON's, so
/// a report stays valid.
pub(super) fn inert(text: &str) -> Cow<'_, str> {
    let is_active = |character: char| character.is_control() && character != '\t';
    if !text.contains(is_active) {
        return text.into();
    }
    let spelled = |it: char| if is_active(it) { format!("\\u{:04x}", u32::from(it)) } else { it.to_string() };
    text.chars().map(spelled).collect()
}

/// Whether a line holds marks and nothing else.
pub(super) fn is_caret_line(line: &str) -> bool {
    line.contains(['^', '~']) && line.chars().all(|character| " \t^~".contains(character))
}

pub(super) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    ahead: VecDeque<Line>,
    /// What was read past the end of the last piece.
    rest: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(reader: impl Read + 'a) -> Self {
        let reader = BufReader::with_capacity(1 << 16, Box::new(reader) as _);
        Self { reader, ahead: VecDeque::new(), rest: Vec::new() }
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
            let mut raw = std::mem::take(&mut self.rest);
            let room = MAX_PIECE_BYTES - raw.len();
            self.reader.by_ref().take(room as u64).read_until(b'\n', &mut raw)?;
            if raw.is_empty() {
                break;
            }
            let is_cut = raw.len() == MAX_PIECE_BYTES && !raw.ends_with(b"\n");
            if is_cut {
                self.rest = raw.split_off(place_to_cut(&raw));
            }
            self.ahead.push_back(Line::new(raw, is_cut));
        }
        Ok(self.ahead.get(index))
    }

    /// Takes the first of the lines that were peeked at.
    pub(super) fn pop(&mut self) -> Option<Line> {
        self.ahead.pop_front()
    }
}

/// After a late string of JSON, so that the next piece starts outside one; or else between two characters.
fn place_to_cut(piece: &[u8]) -> usize {
    let text = piece.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let places = strings::literals(text).last().map(|last| last.end).into_iter().chain([text.len()]);
    places.into_iter().find(|&place| place > piece.len() / 2).unwrap_or(piece.len())
}
