//! Reads the segments whose numbers are all short, as nearly all are.
//!
//! The lengths of numbers are close to random, so nothing here branches on them. The number that would start at
//! each byte of a chunk is worked out first, in loops that vectorise, and bits then tell which are real.

use std::hint::select_unpredictable;
use std::num::NonZero;

use wide::u8x16;

use crate::scan::{self, BLOCK};
use crate::vlq::CONTINUES;

const CHUNK: usize = 16 * BLOCK;

/// Five numbers of three digits, and a separator.
const LONGEST_SEGMENT: usize = 16;

/// From further into a chunk, a word of bits would reach past its end.
const LAST_START: usize = CHUNK - 64;

/// What stands among the digits for any other byte.
const OTHER: u8 = 0x80;

/// The numbers in a stretch of the text.
pub(super) struct Chunk<'a> {
    text: &'a [u8],
    start: usize,
    /// The signed number that starts at each byte, if it has at most three digits. At a separator it is 0.
    numbers: [i16; CHUNK],
    /// A bit for each digit that ends a number.
    ends: [u8; CHUNK / 8],
    /// A bit for each byte that is no digit, or is part of a long or oddly written number.
    stops: [u8; CHUNK / 8],
}

pub(super) struct ShortSegment {
    /// The last is 0 if the segment has only four.
    pub(super) deltas: [i64; 5],
    pub(super) has_name: bool,
    pub(super) ends_line: bool,
}

impl<'a> Chunk<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut chunk = Self { text, start: 0, numbers: [0; _], ends: [0; _], stops: [0; _] };
        chunk.move_to(0);
        chunk
    }

    /// Offers the segments from `offset` on, and gives the offset of the first that is not short or not taken.
    /// Offsets must not fall.
    #[inline(always)]
    pub(super) fn read_from(
        &mut self,
        mut offset: usize,
        mut take: impl FnMut(ShortSegment) -> bool,
    ) -> usize {
        loop {
            if offset - self.start > LAST_START {
                self.move_to(offset);
            }
            let (mut at, text) = (offset - self.start, &self.text[self.start..]);
            let mut stops = bits_from(&self.stops, at);
            while at <= LAST_START {
                let len = (stops | 1 << (LONGEST_SEGMENT - 1)).trailing_zeros() as usize;
                if !text.get(at + len).and_then(|&after| self.segment(at, len, after)).is_some_and(&mut take)
                {
                    return self.start + at;
                }
                // Loaded from here and not from the next segment, so that its length need not wait for the load.
                stops = bits_from(&self.stops, at) >> (len + 1);
                at += len + 1;
            }
            offset = self.start + at;
        }
    }

    #[inline(always)]
    fn segment(&self, at: usize, len: usize, after: u8) -> Option<ShortSegment> {
        let mut ends = bits_from(&self.ends, at) & !(u64::MAX << len);
        let mut deltas = [i64::from(self.numbers[at]); 5];
        for delta in &mut deltas[1..] {
            *delta = self.numbers[at + 1 + NonZero::new(ends)?.trailing_zeros() as usize].into();
            ends &= ends - 1;
        }
        let ends_line = after == b';';
        let is_whole =
            select_unpredictable(ends_line, b',', after) == b',' && ends & ends.wrapping_sub(1) == 0;
        is_whole.then_some(ShortSegment { deltas, has_name: ends != 0, ends_line })
    }

    #[inline(never)]
    fn move_to(&mut self, start: usize) {
        self.start = start;
        // The first stands for the separator before the chunk.
        let mut digits = [OTHER; 1 + CHUNK + 2];
        digits[1..].iter_mut().zip(&self.text[start..]).for_each(|(slot, &byte)| *slot = digit(byte));
        for (at, slot) in self.numbers.iter_mut().enumerate() {
            *slot = number([digits[at + 1], digits[at + 2], digits[at + 3]].map(i16::from));
        }
        let (ends, stops) = (self.ends.as_chunks_mut().0, self.stops.as_chunks_mut().0);
        for (index, (ends, stops)) in ends.iter_mut().zip(stops).enumerate() {
            let window = &digits[16 * index..][..16 + 3];
            let lanes = |ahead: usize| u8x16::from_array(window[ahead..].as_chunks().0[0]);
            let around = [lanes(0), lanes(1), lanes(2), lanes(3)];
            *ends = (scan::between(around[1], 0, CONTINUES - 1).to_bitmask() as u16).to_le_bytes();
            *stops = (is_stop(around).to_bitmask() as u16).to_le_bytes();
        }
    }
}

/// At least 57 bits, from the one for byte `at`.
#[inline(always)]
fn bits_from(bits: &[u8; CHUNK / 8], at: usize) -> u64 {
    u64::from_le_bytes(bits[at / 8..].as_chunks().0[0]) >> (at % 8)
}

#[inline(always)]
fn digit(byte: u8) -> u8 {
    let within = |first: u8, count: u8, value: u8| {
        let nth = byte.wrapping_sub(first);
        if nth < count { nth.wrapping_add(value) ^ OTHER } else { 0 }
    };
    let letter = within(b'A', 26, 0) | within(b'a', 26, 26);
    (letter | within(b'0', 10, 52) | within(b'+', 1, 62) | within(b'/', 1, 63)) ^ OTHER
}

#[inline(always)]
fn number([first, second, third]: [i16; 3]) -> i16 {
    let if_continued = |digit: i16, rest: i16| digit & 31 | rest << 5 & digit << 10 >> 15;
    let unsigned = if_continued(first, if_continued(second, third & 31));
    let sign = -(unsigned & 1);
    (unsigned >> 1 ^ sign) - sign
}

/// Besides what is no digit, it marks numbers that are cut off, padded, longer than three digits, or minus zero.
#[inline(always)]
fn is_stop([before, digit, next, after_next]: [u8x16; 4]) -> u8x16 {
    let continues = |lanes: u8x16| scan::between(lanes, CONTINUES, 63);
    let has_odd_tail = scan::equal(next & u8x16::splat(!OTHER), 0) | continues(next) & continues(after_next);
    digit | continues(digit) & has_odd_tail | scan::equal(digit, 1) & !continues(before)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vlq::{DIGITS, NOT_A_DIGIT, Reader, write_signed};

    #[test]
    fn digits_are_those_of_the_table() {
        for byte in 0..=u8::MAX {
            let expected = Some(DIGITS[usize::from(byte)]).filter(|&digit| digit != NOT_A_DIGIT);
            assert_eq!(digit(byte), expected.unwrap_or(OTHER));
        }
    }

    #[test]
    fn every_short_number_is_read_in_every_field_across_chunks() {
        let (mut text, mut values) = (String::new(), -16_383..=16_383);
        let fields = |value: i32| {
            [value, -value, value / 32, value / 1024, value].into_iter().take(4 + value as usize % 2)
        };
        for value in values.clone() {
            fields(value).for_each(|field| write_signed(&mut text, field));
            text.push(if value % 3 == 0 { ';' } else { ',' });
        }
        let end = Chunk::new(text.as_bytes()).read_from(0, |found| {
            let value = values.next().unwrap();
            assert!(fields(value).map(i64::from).chain([0]).take(5).eq(found.deltas), "{value}");
            assert_eq!((found.has_name, found.ends_line), (value % 2 != 0, value % 3 == 0));
            true
        });
        assert_eq!((end, values.next()), (text.len(), None));
    }

    #[test]
    fn what_it_accepts_the_plain_reader_reads_alike() {
        let (letters, mut accepted) = (b"ABCgh,=", 0);
        for code in 0..letters.len().pow(5) {
            let middle = (0..5).map(|place| letters[code / letters.len().pow(place) % letters.len()]);
            let text: Vec<u8> = middle.chain(*b"CC;").collect();
            let mut reader = Reader::starting_at(&text, 0);
            let end = Chunk::new(&text).read_from(0, |found| {
                for &delta in &found.deltas[..4 + usize::from(found.has_name)] {
                    assert_eq!(reader.signed().map(i64::from), Ok(delta), "{}", text.escape_ascii());
                }
                accepted += 1;
                assert!(reader.eat(if found.ends_line { b';' } else { b',' }), "{}", text.escape_ascii());
                true
            });
            assert_eq!(end, reader.offset());
        }
        assert!(accepted > 100);
    }
}
