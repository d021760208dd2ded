//! Base64 variable-length quantities.
//!
//! A digit holds five bits of the value, low group first, and a sixth that says another digit follows.
//! A signed value keeps its sign in the lowest bit.

use std::fmt;

pub(crate) const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The bit of a digit that says another follows.
pub(crate) const CONTINUES: u8 = 32;

/// What [`DIGITS`] holds for a byte outside the alphabet.
pub(crate) const NOT_A_DIGIT: u8 = 0xff;

/// The value of each byte as a base64 digit.
pub(crate) static DIGITS: [u8; 256] = {
    let mut table = [NOT_A_DIGIT; 256];
    let mut digit = 0;
    while digit < 64 {
        table[ALPHABET[digit] as usize] = digit as u8;
        digit += 1;
    }
    table
};

/// A cursor over a string of VLQs and separators.
#[derive(Clone, Debug)]
pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self::starting_at(text.as_bytes(), 0)
    }

    pub(crate) fn starting_at(bytes: &'a [u8], offset: usize) -> Self {
        Self { bytes, offset }
    }

    /// The offset of the next byte. After an error, that of the byte at fault.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn peek(&self) -> Option<u8> {
        self.bytes.get(self.offset).copied()
    }

    /// Passes over `byte` if it comes next.
    pub(crate) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.offset += usize::from(found);
        found
    }

    /// Whether `,`, `;` or the end of the text comes next.
    pub(crate) fn at_separator(&self) -> bool {
        matches!(self.peek(), None | Some(b',' | b';'))
    }

    /// Reads one plain base64 digit.
    pub(crate) fn digit(&mut self) -> Result<u8, VlqError> {
        let byte = self.peek().ok_or(VlqError::CutOff)?;
        match DIGITS[usize::from(byte)] {
            NOT_A_DIGIT if self.at_separator() => Err(VlqError::CutOff),
            NOT_A_DIGIT => Err(VlqError::BadCharacter(byte)),
            digit => {
                self.offset += 1;
                Ok(digit)
            }
        }
    }

    pub(crate) fn unsigned(&mut self) -> Result<u32, VlqError> {
        let start = self.offset;
        let (mut value, mut shift) = (0u64, 0);
        loop {
            let digit = self.digit()?;
            value |= u64::from(digit & !CONTINUES) << shift;
            let Ok(value) = u32::try_from(value) else {
                self.offset = start;
                return Err(VlqError::TooLarge);
            };
            if digit & CONTINUES == 0 {
                return Ok(value);
            }
            // Any number of zero digits may pad a value, so the shift stops growing.
            shift = (shift + 5).min(35);
        }
    }

    pub(crate) fn signed(&mut self) -> Result<i32, VlqError> {
        self.unsigned().map(to_signed)
    }
}

/// Why a VLQ cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VlqError {
    BadCharacter(u8),
    CutOff,
    TooLarge,
}

impl fmt::Display for VlqError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::BadCharacter(byte) if byte.is_ascii() => {
                write!(f, "{:?} is not a base64 digit", char::from(byte))
            }
            Self::BadCharacter(_) => f.write_str("a character outside ASCII is not a base64 digit"),
            Self::CutOff => f.write_str("a number is missing or cut off"),
            Self::TooLarge => f.write_str("a number does not fit in 32 bits"),
        }
    }
}

/// The digits of a value, first one in the lowest byte, and how many there are.
#[inline(always)]
pub(crate) const fn pack_unsigned(value: u32) -> (u64, usize) {
    /// Values of one or two digits, with the count in the top byte.
    static SHORT: [u32; 1024] = {
        let mut table = [0; 1024];
        let mut value = 0;
        while value < table.len() {
            let (digits, count) = pack_by_digit(value as u32);
            table[value] = digits as u32 | (count as u32) << 24;
            value += 1;
        }
        table
    };
    if value >= 1024 {
        return pack_by_digit(value);
    }
    let entry = SHORT[value as usize];
    (entry as u16 as u64, (entry >> 24) as usize & 3)
}

#[inline(always)]
pub(crate) const fn pack_signed(value: i32) -> (u64, usize) {
    pack_unsigned(to_unsigned(value))
}

#[inline]
const fn pack_by_digit(mut value: u32) -> (u64, usize) {
    let (mut digits, mut count) = (0, 0);
    while value >= 32 {
        digits |= (ALPHABET[(value as u8 & 31 | CONTINUES) as usize] as u64) << (8 * count);
        (value, count) = (value >> 5, count + 1);
    }
    (digits | (ALPHABET[value as usize] as u64) << (8 * count), count + 1)
}

pub(crate) fn write_unsigned(out: &mut String, value: u32) {
    let (digits, count) = pack_unsigned(value);
    out.extend(digits.to_le_bytes()[..count].iter().copied().map(char::from));
}

pub(crate) fn write_signed(out: &mut String, value: i32) {
    write_unsigned(out, to_unsigned(value));
}

/// The standard gives "minus zero" to `i32::MIN`, whose magnitude would not fit.
#[inline]
pub(crate) const fn to_signed(value: u32) -> i32 {
    // Signs are close to random, so this negates without a branch.
    let sign = -((value & 1) as i32);
    if value == 1 { i32::MIN } else { ((value >> 1) as i32 ^ sign) - sign }
}

#[inline]
pub(crate) const fn to_unsigned(value: i32) -> u32 {
    value.unsigned_abs() << 1 | (value < 0) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_values_go_both_ways() {
        let table = [
            ("A", 0, 0),
            ("B", 1, i32::MIN),
            ("C", 2, 1),
            ("D", 3, -1),
            ("gB", 32, 16),
            ("hB", 33, -16),
            ("+/////D", u32::MAX - 1, i32::MAX),
        ];
        for (text, unsigned, signed) in table {
            assert_eq!(Reader::new(text).unsigned(), Ok(unsigned));
            assert_eq!(Reader::new(text).signed(), Ok(signed));
            let mut out = String::new();
            write_unsigned(&mut out, unsigned);
            write_signed(&mut out, signed);
            assert_eq!(out, text.repeat(2));
        }
    }

    #[test]
    fn the_limit_is_on_the_value_and_not_the_length() {
        assert_eq!(Reader::new(&format!("i{}A", "g".repeat(500))).signed(), Ok(1));
        assert_eq!(Reader::new(&format!("i{}B", "g".repeat(500))).signed(), Err(VlqError::TooLarge));
        assert_eq!(Reader::new("ggggggE").unsigned(), Err(VlqError::TooLarge));
    }

    #[test]
    fn broken_numbers_are_refused() {
        assert_eq!(Reader::new("g,A").unsigned(), Err(VlqError::CutOff));
        assert_eq!(Reader::new("g=").unsigned(), Err(VlqError::BadCharacter(b'=')));
    }
}
