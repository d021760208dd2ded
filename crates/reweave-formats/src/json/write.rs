//! Writes compact JSON.

use super::string::is_special;
use crate::scan::{self, BLOCK};
use crate::sink::{Sink, store};

/// Writes an object's fields in the order given.
pub(crate) struct ObjectWriter<'a> {
    out: &'a mut Sink,
    is_empty: bool,
}

impl<'a> ObjectWriter<'a> {
    pub(crate) fn open(out: &'a mut Sink) -> Self {
        out.byte(b'{');
        Self { out, is_empty: true }
    }

    /// Writes a key. The caller writes its value next.
    pub(crate) fn key(&mut self, key: &str) -> &mut Sink {
        if !std::mem::take(&mut self.is_empty) {
            self.out.byte(b',');
        }
        write_string(self.out, key);
        self.out.byte(b':');
        self.out
    }

    pub(crate) fn string(&mut self, key: &str, value: &str) {
        write_string(self.key(key), value);
    }

    pub(crate) fn close(self) {
        self.out.byte(b'}');
    }
}

pub(crate) fn write_list<T>(
    out: &mut Sink,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Sink, T),
) {
    out.byte(b'[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.byte(b',');
        }
        write(out, item);
    }
    out.byte(b']');
}

pub(crate) fn write_optional_string(out: &mut Sink, text: Option<&str>) {
    match text {
        Some(text) => write_string(out, text),
        None => out.text("null"),
    }
}

pub(crate) fn write_string(out: &mut Sink, text: &str) {
    out.byte(b'"');
    // Setting up a block costs more than looking at a name's few bytes.
    if text.len() <= 32 && text.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
        out.text(text);
    } else {
        write_escaped(out, text.as_bytes());
    }
    out.byte(b'"');
}

fn write_escaped(out: &mut Sink, bytes: &[u8]) {
    let mut spare = [0; 2 * BLOCK];
    for start in (0..bytes.len()).step_by(BLOCK) {
        let input = scan::window(bytes, start, b' ', &mut spare);
        // Each byte can become six, and the copy after the last escape runs a block further.
        let room = out.room::<{ 7 * BLOCK + 8 }>();
        let mut special = scan::bits(input.first_chunk().expect("a window holds a block"), is_special);
        let (mut read, mut written) = (0, 0);
        scan::copy_block(input, room);
        while special != 0 {
            let at = special.trailing_zeros() as usize;
            let escape = ESCAPES[usize::from(input[at] & 0x7f)];
            written += at - read;
            store(&mut room[written..], escape.to_le_bytes());
            (read, written) = (at + 1, written + 2);
            if (escape >> 8) as u8 == b'u' {
                // A branch, so that the usual next store's place waits for no load.
                std::hint::cold_path();
                written += 4;
            }
            scan::copy_block(&input[read..], &mut room[written..]);
            special &= special - 1;
        }
        out.advance(written + BLOCK.min(bytes.len() - start) - read);
    }
}

/// The escape of each ASCII byte. Only those with a `u` use more than their first two bytes.
static ESCAPES: [u64; 128] = {
    let hex = b"0123456789abcdef";
    let mut table = [0; 128];
    let mut byte = 0;
    while byte < 128 {
        let letter = match byte as u8 {
            b'\n' => b'n',
            b'\r' => b'r',
            b'\t' => b't',
            0x08 => b'b',
            0x0c => b'f',
            quoted @ (b'"' | b'\\') => quoted,
            _ => b'u',
        };
        table[byte] = u64::from_le_bytes([b'\\', letter, b'0', b'0', hex[byte >> 4], hex[byte & 15], 0, 0]);
        byte += 1;
    }
    table
};
