//! Reads the segments whose numbers are all short, as nearly all are.
//!
//! The lengths of numbers are close to random, so nothing here branches on them. The number that would start at
//! each byte of a chunk is worked out first, in loops that vectorise, and bits then tell which are real.

use wide::{i32x4, u8x16};

use crate::scan::{self, BLOCK};
use crate::vlq::CONTINUES;

const CHUNK: usize = 16 * BLOCK;

/// The most digits in a short segment.
const LONGEST_SEGMENT: usize = 12;

/// From further into a chunk, a word of bits would reach past its end.
const LAST_START: usize = CHUNK - 64;

/// What stands among the digits for a `,`, for a `;` with 1 added, and for any other byte.
const SEPARATOR: u8 = 0xc0;
const OTHER: u8 = 0x80;

/// The numbers in a stretch of the text.
pub(super) struct Chunk<'a> {
    text: &'a [u8],
    start: usize,
    /// The value of each byte, from the one before the chunk.
    digits: [u8; 1 + CHUNK + 2],
    /// The signed number that starts at each byte, if it has at most three digits. At a separator it is 0.
    /// The room at the end spares a check of each index.
    numbers: [i16; CHUNK + 256],
    /// A bit for each digit that ends a number.
    ends: [u8; CHUNK / 8],
    /// A bit for each byte that is no digit, or is part of a long or oddly written number.
    stops: [u8; CHUNK / 8],
}

pub(super) struct ShortSegment {
    /// Those of the column, the source, the original line and the original column.
    pub(super) deltas: i32x4,
    /// 0 if it has no name.
    pub(super) name_delta: i32,
    pub(super) has_name: bool,
    pub(super) ends_line: bool,
}

impl<'a> Chunk<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut chunk =
            Self { text, start: 0, digits: [OTHER; _], numbers: [0; _], ends: [0; _], stops: [0; _] };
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
            let mut at = offset - self.start;
            let mut stops = bits_from(&self.stops, at);
            while at <= LAST_START {
                let len = (stops | 1 << LONGEST_SEGMENT).trailing_zeros() as usize;
                if !self.segment(at, len).is_some_and(&mut take) {
                    return self.start + at;
                }
                // Loaded from here and not from the next segment, so that its length need not wait for the load.
                stops = bits_from(&self.stops, at) >> 1 >> len;
                at += len + 1;
            }
            offset = self.start + at;
        }
    }

    #[inline(always)]
    fn segment(&self, at: usize, len: usize) -> Option<ShortSegment> {
        let shape = &SHAPES[(bits_from(&self.ends, at) & !(u64::MAX << len)) as usize % SHAPES.len()];
        let after = self.digits[1 + at + len];
        let number = |start: u8| i32::from(self.numbers[at + usize::from(start)]);
        let [source, line, column, name] = shape.starts;
        (after & shape.separator == SEPARATOR).then(|| ShortSegment {
            deltas: i32x4::from_array([0, source, line, column].map(number)),
            name_delta: number(name),
            has_name: shape.has_name,
            ends_line: after & 1 == 1,
        })
    }

    #[inline(never)]
    fn move_to(&mut self, start: usize) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn with_avx2(chunk: &mut Chunk<'_>, start: usize) {
                chunk.work_out(start);
            }
            // SAFETY: The processor has AVX2, which saves a tenth of the time that decoding takes.
            return unsafe { with_avx2(self, start) };
        }
        self.work_out(start);
    }

    #[inline(always)]
    fn work_out(&mut self, start: usize) {
        self.start = start;
        let (digits, text) = (&mut self.digits, &self.text[start..]);
        digits[1..].iter_mut().zip(text).for_each(|(slot, &byte)| *slot = digit(byte));
        digits[(1 + text.len()).min(1 + CHUNK + 2)..].fill(OTHER);
        for (at, slot) in self.numbers[..CHUNK].iter_mut().enumerate() {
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

/// Where the numbers of a segment lie.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Shape {
    /// Where the second to the fifth start. Without a fifth, the last is the place of the separator.
    starts: [u8; 4],
    has_name: bool,
    /// [`SEPARATOR`] if there are four or five numbers, and else 0. One test then checks both.
    separator: u8,
}

/// By the bits of the digits that end a number.
static SHAPES: [Shape; 1 << LONGEST_SEGMENT] = {
    let mut table = [Shape { starts: [0; 4], has_name: false, separator: 0 }; _];
    let mut ends = 0;
    while ends < table.len() {
        let (shape, mut rest, mut field) = (&mut table[ends], ends, 0);
        while field < 4 && rest != 0 {
            shape.starts[field] = rest.trailing_zeros() as u8 + 1;
            (rest, field) = (rest & (rest - 1), field + 1);
        }
        shape.has_name = rest != 0;
        shape.separator = if field == 4 && rest.count_ones() <= 1 { SEPARATOR } else { 0 };
        ends += 1;
    }
    table
};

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
    let separator = within(b',', 1, SEPARATOR) | within(b';', 1, SEPARATOR + 1);
    (letter | within(b'0', 10, 52) | within(b'+', 1, 62) | within(b'/', 1, 63) | separator) ^ OTHER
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
    let has_odd_tail = next | scan::equal(next, 0) | continues(next) & continues(after_next);
    digit | continues(digit) & has_odd_tail | scan::equal(digit, 1) & !continues(before)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vlq::{DIGITS, NOT_A_DIGIT, Reader, write_signed};

    fn deltas(found: &ShortSegment) -> Vec<i32> {
        found.deltas.to_array().into_iter().chain(found.has_name.then_some(found.name_delta)).collect()
    }

    #[test]
    fn digits_are_those_of_the_table() {
        for byte in 0..=u8::MAX {
            let expected = Some(DIGITS[usize::from(byte)]).filter(|&digit| digit != NOT_A_DIGIT);
            let separator = b",;".iter().position(|&sign| sign == byte).map(|nth| SEPARATOR + nth as u8);
            assert_eq!(digit(byte), expected.or(separator).unwrap_or(OTHER));
        }
    }

    #[test]
    fn every_short_number_is_read_in_every_field_across_chunks() {
        let segment = |(value, long): (i32, usize)| -> Vec<i32> {
            let short = |field| if field == long { value } else { value / 64 };
            (0..5).map(short).take(5.min(4 + value as usize % 2 + long / 4)).collect()
        };
        let all = (-16_383..=16_383).flat_map(|value| (0..5).map(move |long| (value, long)));
        let (mut text, mut expected) = (String::new(), all.map(segment));
        for fields in expected.clone() {
            fields.iter().for_each(|&field| write_signed(&mut text, field));
            text.push(if fields[0] % 3 == 0 { ';' } else { ',' });
        }
        let end = Chunk::new(text.as_bytes()).read_from(0, |found| {
            let fields = expected.next().unwrap();
            assert_eq!((deltas(&found), found.ends_line), (fields.clone(), fields[0] % 3 == 0));
            assert!(found.has_name || found.name_delta == 0);
            true
        });
        assert_eq!((end, expected.next()), (text.len(), None));
    }

    #[test]
    fn what_it_accepts_the_plain_reader_reads_alike() {
        let (letters, mut accepted) = (b"ABCgh,=", 0);
        for code in 0..letters.len().pow(5) {
            let middle = (0..5).map(|place| letters[code / letters.len().pow(place) % letters.len()]);
            let text: Vec<u8> = middle.chain(*b"CC;").collect();
            let mut reader = Reader::starting_at(&text, 0);
            let end = Chunk::new(&text).read_from(0, |found| {
                for delta in deltas(&found) {
                    assert_eq!(reader.signed(), Ok(delta), "{}", text.escape_ascii());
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
