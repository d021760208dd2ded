//! Writes the `mappings` string.

use super::{Mapping, NONE, RANGE};
use crate::position::Position;
use crate::sink::Sink;
use crate::vlq::pack_signed;

/// Streams mappings, which must come in generated order, into a sink.
pub(crate) struct MappingsWriter<'a> {
    out: &'a mut Sink,
    generated: Position,
    source: u32,
    original: Position,
    name: u32,
    /// How many segments the current line has.
    count: u32,
}

impl<'a> MappingsWriter<'a> {
    pub(crate) fn new(out: &'a mut Sink) -> Self {
        let start = Position::new(0, 0);
        Self { out, generated: start, source: 0, original: start, name: 0, count: 0 }
    }

    /// Writes a mapping, and gives its index among those of its line.
    #[inline(always)]
    pub(crate) fn push(&mut self, mapping: Mapping) -> u32 {
        let separator = match mapping.generated.line - self.generated.line {
            0 => b',',
            lines => {
                if lines > 1 {
                    self.out.repeat(b';', lines as usize - 1);
                }
                (self.generated.column, self.count) = (0, 0);
                b';'
            }
        };
        let room = self.out.room::<48>();
        room[0] = separator;
        let mut len = usize::from(self.count > 0 || separator == b';');
        let mut delta = |new: u32, old: &mut u32| {
            let (digits, count) = pack_signed(new.wrapping_sub(std::mem::replace(old, new)) as i32);
            room[len..len + 8].copy_from_slice(&digits.to_le_bytes());
            len += count;
        };
        delta(mapping.generated.column, &mut self.generated.column);
        if mapping.source != NONE {
            delta(mapping.source, &mut self.source);
            delta(mapping.original.line, &mut self.original.line);
            delta(mapping.original.column, &mut self.original.column);
            if mapping.name_and_range & !RANGE != NONE {
                delta(mapping.name_and_range & !RANGE, &mut self.name);
            }
        }
        self.out.advance(len);
        self.generated.line = mapping.generated.line;
        self.count += 1;
        self.count - 1
    }

    /// Maps the place `columns` after the last mapping, on both sides. It is not counted for range flags.
    pub(crate) fn step(&mut self, columns: u32) {
        let further = |position: Position| Position::new(position.line, position.column + columns);
        self.push(Mapping::new(further(self.generated), self.source, further(self.original)));
    }

    /// Takes a [step](Self::step) to each set bit of `bits`, whose lowest stands `ahead` columns further on.
    #[inline(always)]
    pub(crate) fn step_over(&mut self, mut ahead: usize, mut bits: u64) {
        if ahead + 64 > STEPS.len() {
            self.step(ahead as u32 + bits.trailing_zeros());
            (ahead, bits) = (1, bits >> bits.trailing_zeros() >> 1);
        }
        let room = self.out.room::<{ 512 + 8 }>();
        let (mut len, mut columns) = (0, 0);
        while bits != 0 {
            let next = ahead + bits.trailing_zeros() as usize;
            let step = &STEPS[(next - columns) % STEPS.len()];
            room[len % 512..][..8].copy_from_slice(step);
            (len, columns) = (len + usize::from(step[7]), next);
            bits &= bits - 1;
        }
        self.out.advance(len);
        self.generated.column += columns as u32;
        self.original.column += columns as u32;
    }

    /// Ends lines until `last_line` is the current one.
    pub(crate) fn finish(self, last_line: u32) {
        self.out.repeat(b';', last_line.saturating_sub(self.generated.line) as usize);
    }
}

/// The segment for a step of each width, with its comma, and its length in the last place.
///
/// Nearly all segments of a token map are steps.
static STEPS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut columns = 0;
    while columns < table.len() {
        let (digits, count) = pack_signed(columns as i32);
        let same_source_and_line = u16::from_le_bytes(*b"AA") as u64;
        let segment = digits | same_source_and_line << (8 * count) | digits << (8 * count + 16);
        table[columns] = (b',' as u64 | segment << 8 | (2 * count as u64 + 3) << 56).to_le_bytes();
        columns += 1;
    }
    table
};
