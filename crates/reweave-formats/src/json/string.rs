//! Reads JSON strings a block at a time.

use wide::u8x16;

use super::Text;
use crate::scan::{self, BLOCK};
use crate::sink::Sink;

/// Marks the bytes that cannot stand for themselves in a JSON string.
#[inline(always)]
pub(super) fn is_special(lanes: u8x16) -> u8x16 {
    scan::equal(lanes, b'"') | scan::equal(lanes, b'\\') | scan::between(lanes, 0, 0x1f)
}

/// What a backslash and this byte stand for, or 0.
static SHORT_ESCAPES: [u8; 256] = {
    let (written, meant) = (b"\"\\/bfnrt", b"\"\\/\x08\x0c\n\r\t");
    let mut table = [0; 256];
    let mut index = 0;
    while index < written.len() {
        table[written[index] as usize] = meant[index];
        index += 1;
    }
    table
};

/// Reads from after the opening quote to after the closing one.
///
/// On failure `offset` is at the fault, and the error says what was expected there.
pub(super) fn read<'a>(
    text: &'a str,
    offset: &mut usize,
    scratch: &mut Sink,
) -> Result<Text<'a>, &'static str> {
    let (bytes, start) = (text.as_bytes(), *offset);
    *offset = next_special(bytes, start);
    let plain = &text[start..*offset];
    if bytes.get(*offset) == Some(&b'"') {
        *offset += 1;
        return Ok(Text::Plain(plain));
    }
    scratch.clear();
    scratch.text(plain);
    loop {
        *offset = copy_until_unusual(bytes, *offset, scratch);
        match bytes[*offset..] {
            [b'"', ..] => {
                *offset += 1;
                return Ok(Text::Unescaped(scratch.as_str().into()));
            }
            [b'\\', b'u', ..] => {
                let character = unicode_escape(bytes, offset).ok_or("four hex digits after `\\u`")?;
                scratch.text(character.encode_utf8(&mut [0; 4]));
            }
            [b'\\', _, ..] => {
                *offset += 1;
                return Err("an escape such as `n` or `u` after the backslash");
            }
            _ => return Err("the string's closing quote"),
        }
    }
}

fn next_special(bytes: &[u8], mut offset: usize) -> usize {
    let mut spare = [0; 16];
    loop {
        let special = is_special(u8x16::from_array(*scan::window(bytes, offset, 0, &mut spare))).to_bitmask();
        if special != 0 {
            return offset + special.trailing_zeros() as usize;
        }
        offset += 16;
    }
}

/// Copies text and two-byte escapes, and gives the offset of the first thing that is neither.
fn copy_until_unusual(bytes: &[u8], mut offset: usize, out: &mut Sink) -> usize {
    let mut spare = [0; 2 * BLOCK + 1];
    loop {
        let input = scan::window(bytes, offset, 0, &mut spare);
        let room = out.room::<{ 2 * BLOCK }>();
        let mut special = scan::bits(input.first_chunk().expect("a window holds a block"), is_special);
        let (mut read, mut written) = (0, 0);
        scan::copy_block(input, room);
        while special != 0 {
            let at = special.trailing_zeros() as usize;
            written += at - read;
            let meant = SHORT_ESCAPES[usize::from(input[at + 1])];
            if input[at] != b'\\' || meant == 0 {
                out.advance(written);
                return offset + at;
            }
            room[written] = meant;
            (read, written) = (at + 2, written + 1);
            scan::copy_block(&input[read..], &mut room[written..]);
            special &= !(3 << at);
        }
        // An escape in the block's last byte has taken the first of the next block.
        let end = read.max(BLOCK);
        out.advance(written + end - read);
        offset += end;
    }
}

/// Reads `\uXXXX`, or a pair of them. A lone surrogate becomes U+FFFD, which is just as wide in UTF-16.
fn unicode_escape(bytes: &[u8], offset: &mut usize) -> Option<char> {
    let unit_at = |start: usize| {
        let digits = bytes.get(start..start + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
    };
    let units = [Some(unit_at(*offset)?), unit_at(*offset + 6)];
    let character = char::decode_utf16(units.into_iter().flatten()).next()?.unwrap_or('\u{fffd}');
    *offset += 6 * character.len_utf16();
    Some(character)
}
