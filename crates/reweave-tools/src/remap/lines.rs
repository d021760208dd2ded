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
    /// Without byte order mark, colours and line end. A byte that is not UTF-8 has a [stand-in](is_stand_in).
    pub(super) text: String,
    /// Whether the line goes on in the next piece.
    pub(super) is_cut: bool,
}

impl Line {
    fn new(raw: Vec<u8>, is_cut: bool) -> Self {
        let text = str::from_utf8(&raw).map_or_else(|_| with_stand_ins(&raw).into(), Cow::Borrowed);
        let text = text.trim_end_matches(['\r', '\n']);
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        let text = if text.contains('\x1b') { without_colors(text) } else { text.to_owned() };
        Self { raw, text, is_cut }
    }

    pub(super) fn seems_utf16(&self) -> bool {
        matches!(self.raw[..], [0, 1..=255, 0, 1..=255, ..] | [1..=255, 0, 1..=255, 0, ..])
    }

    pub(super) fn mark(&self) -> &'static str {
        if self.raw.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" }
    }

    pub(super) fn ending(&self) -> &'static str {
        ["\r\n", "\n", "\r"].into_iter().find(|end| self.raw.ends_with(end.as_bytes())).unwrap_or_default()
    }
}

/// The character for byte 0, in a plane for private use.
const STAND_INS: u32 = 0x10_fe00;

/// Whether a character stands for a byte that is not UTF-8, as in a log that has some Latin-1 in it.
pub(super) fn is_stand_in(character: char) -> bool {
    (STAND_INS + 0x80..=STAND_INS + 0xff).contains(&character.into())
}

fn with_stand_ins(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().filter_map(|&byte| char::from_u32(STAND_INS + u32::from(byte))));
    }
    text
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
    has_stand_ins: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(reader: impl Read + 'a) -> Self {
        let reader = BufReader::with_capacity(1 << 16, Box::new(reader) as _);
        Self { reader, ahead: VecDeque::new(), rest: Vec::new(), has_stand_ins: false }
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
            self.has_stand_ins |= str::from_utf8(&raw).is_err();
            // A carriage return alone ends a line too, as after a progress bar.
            let mut lines = raw.chunk_by(|&byte, next| byte != b'\r' || b"\r\n".contains(next)).peekable();
            while let Some(line) = lines.next() {
                self.ahead.push_back(Line::new(line.to_vec(), is_cut && lines.peek().is_none()));
            }
        }
        Ok(self.ahead.get(index))
    }

    /// The bytes to write for a text that was made of these lines.
    pub(super) fn bytes_of(&self, text: String) -> Vec<u8> {
        if !self.has_stand_ins {
            return text.into_bytes();
        }
        let bytes = |it: char| match is_stand_in(it) {
            true => vec![(u32::from(it) - STAND_INS) as u8],
            false => it.to_string().into_bytes(),
        };
        text.chars().flat_map(bytes).collect()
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
