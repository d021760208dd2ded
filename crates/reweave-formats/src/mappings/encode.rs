//! Writes the `mappings` string.

use super::{Mapping, NONE, RANGE};
use crate::position::Position;
use crate::sink::Sink;
use crate::vlq::{pack_signed, pack_unsigned};

/// Streams mappings, which must come in generated order, into a sink.
pub(crate) struct MappingsWriter<'a> {
    pub(crate) out: &'a mut Sink,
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

    /// Takes note of segments that the caller wrote with [`in_run_step`], `columns` wide in all.
    #[inline(always)]
    pub(crate) fn stepped(&mut self, columns: u32) {
        self.generated.column += columns;
        self.original.column += columns;
    }

    /// Ends lines until `last_line` is the current one.
    pub(crate) fn finish(self, last_line: u32) {
        self.out.repeat(b';', last_line.saturating_sub(self.generated.line) as usize);
    }
}

/// The segment, with its comma, for a token `columns` after the last on both sides, and its length.
///
/// Nearly all segments of a token map have this form.
#[inline(always)]
pub(crate) fn in_run_step(columns: u8) -> (u64, usize) {
    static STEPS: [u64; 256] = {
        // A token at the very place of the last mapping needs no segment, so entry 0 is empty.
        let mut table = [0; 256];
        let mut columns = 1;
        while columns < 256 {
            let (digits, count) = pack_unsigned(2 * columns as u32);
            let same_source_and_line = u16::from_le_bytes(*b"AA") as u64;
            let segment = digits | same_source_and_line << (8 * count) | digits << (8 * count + 16);
            table[columns] = b',' as u64 | segment << 8 | (2 * count as u64 + 3) << 56;
            columns += 1;
        }
        table
    };
    let step = STEPS[usize::from(columns)];
    (step, (step >> 56) as usize & 7)
}
