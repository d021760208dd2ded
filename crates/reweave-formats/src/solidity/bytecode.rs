//! The bytes of an `object`, and the lengths of the instructions in them.

use crate::{Error, ErrorKind};

const PUSH0: u8 = 0x5f;
const PUSH32: u8 = 0x7f;

/// The bytes that open a container of the EVM Object Format.
const EOF_MAGIC: [u8; 2] = [0xef, 0x00];

const ADDRESS_LENGTH: usize = 20;

/// Reads hex, with or without `0x`. The placeholder of an unlinked library becomes the zero address.
pub(super) fn from_hex(object: &str) -> Result<Vec<u8>, Error> {
    let mut rest = object.strip_prefix("0x").unwrap_or(object).as_bytes();
    let mut bytes = Vec::with_capacity(rest.len() / 2);
    while !rest.is_empty() {
        let invalid = |why| Error::invalid("object", why).at(object.len() - rest.len());
        rest = match rest {
            [b'_', b'_', ..] => {
                bytes.extend([0; ADDRESS_LENGTH]);
                rest.get(2 * ADDRESS_LENGTH..).ok_or_else(|| invalid("a library placeholder is cut off"))?
            }
            [high, low, after @ ..] => {
                let digits = char::from(*high).to_digit(16).zip(char::from(*low).to_digit(16));
                let (high, low) = digits.ok_or_else(|| invalid("expected two hex digits"))?;
                bytes.push((high * 16 + low) as u8);
                after
            }
            _ => return Err(invalid("the last byte has only one hex digit")),
        };
    }
    if bytes.starts_with(&EOF_MAGIC) {
        let message = "this is an EOF container; only legacy bytecode can be mapped";
        return Err(Error::new(ErrorKind::Unsupported, "object", message));
    }
    Ok(bytes)
}

/// The number of bytes that an instruction takes, with its data.
pub(super) fn instruction_length(opcode: u8) -> usize {
    match opcode {
        PUSH0..=PUSH32 => 1 + usize::from(opcode - PUSH0),
        _ => 1,
    }
}
