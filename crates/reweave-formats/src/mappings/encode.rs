//! Writes the `mappings` string.

use std::hint::select_unpredictable;
use std::mem::replace;

use super::{Mapping, NONE, RANGE};
use crate::position::Position;
use crate::sink::{Sink, store};
use crate::vlq::pack_signed;

/// Streams mappings, which must come in generated order, into a sink.
pub(crate) struct MappingsWriter<'a> {
    out: &'a mut Sink,
    last: Last,
    /// The index on its line of the next segment, as far as [`Self::push`] has counted.
    index: u32,
}

impl<'a> MappingsWriter<'a> {
    pub(crate) fn new(out: &'a mut Sink) -> Self {
        Self { out, last: Last::default(), index: 0 }
    }

    /// Writes a mapping, and gives its index among those of its line.
    #[inline(always)]
    pub(crate) fn push(&mut self, mapping: Mapping) -> u32 {
        let index = select_unpredictable(mapping.generated.line == self.last.generated.line, self.index, 0);
        match self.last.short_segment(mapping) {
            Some(segment) => {
                let len = segment.store(self.out.room::<{ ShortSegment::ROOM }>());
                self.out.advance(len);
            }
            None => self.last = write_any(self.out, self.last, mapping),
        }
        self.index = index + 1;
        index
    }

    /// Writes many mappings, uncounted. It looks up a batch of digits before it stores any, since a processor may hold
    /// back loads until it knows where the stores before them go.
    pub(crate) fn push_all(&mut self, mut mappings: &[Mapping]) {
        const BATCH: usize = 64;
        let (mut batch, mut last) = ([ShortSegment::default(); BATCH], self.last);
        while !mappings.is_empty() {
            let mut count = 0;
            for (slot, &mapping) in batch.iter_mut().zip(mappings) {
                let Some(segment) = last.short_segment(mapping) else { break };
                (*slot, count) = (segment, count + 1);
            }
            let room = self.out.room::<{ (BATCH + 1) * ShortSegment::ROOM }>();
            let store = |len: usize, segment: &ShortSegment| {
                len + segment.store(&mut room[len % (BATCH * ShortSegment::ROOM)..])
            };
            let len = batch[..count].iter().fold(0, store);
            self.out.advance(len);
            mappings = &mappings[count..];
            if count < BATCH
                && let Some(&long) = mappings.split_off_first()
            {
                last = write_any(self.out, last, long);
            }
        }
        self.last = last;
    }

    /// Maps the start of the next line to the start of the next line.
    #[inline(always)]
    pub(crate) fn next_line(&mut self) {
        let (digits, count) = pack_signed(-(self.last.original.column as i32));
        let room = self.out.room::<12>();
        store(room, *b";AAC");
        store(&mut room[4..], digits.to_le_bytes());
        self.out.advance(4 + count);
        self.last.generated = Position::new(self.last.generated.line + 1, 0);
        self.last.original = Position::new(self.last.original.line + 1, 0);
        self.index = 1;
    }

    /// Maps the place `columns` after the last mapping, on both sides. It is not counted for range flags.
    #[inline]
    pub(crate) fn step(&mut self, columns: u32) {
        let further = |position: Position| Position::new(position.line, position.column + columns);
        let mapping =
            Mapping::new(further(self.last.generated), self.last.source, further(self.last.original));
        self.last = write_any(self.out, self.last, mapping);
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
            let width = (next - columns) % STEPS.len();
            store(&mut room[len % 512..], STEPS[width].to_le_bytes());
            // Worked out and not looked up, so that the next store's place waits for no load.
            (len, columns) = (len + if width < 16 { 5 } else { 7 }, next);
            bits &= bits - 1;
        }
        self.out.advance(len);
        self.last.generated.column += columns as u32;
        self.last.original.column += columns as u32;
    }

    /// Ends lines until `last_line` is the current one.
    pub(crate) fn finish(self, last_line: u32) {
        self.out.repeat(b';', last_line.saturating_sub(self.last.generated.line) as usize);
    }
}

/// What the next segment's numbers are differences from.
#[derive(Clone, Copy, Default)]
struct Last {
    generated: Position,
    source: u32,
    original: Position,
    name: u32,
    is_started: bool,
}

impl Last {
    /// Moves on to `mapping` if it is of the usual kind: near the last one, and in the same source.
    ///
    /// Which numbers are long and which segments have a name is close to random, so nothing branches on that.
    #[inline(always)]
    fn short_segment(&mut self, mapping: Mapping) -> Option<ShortSegment> {
        let Mapping { generated, original, .. } = mapping;
        let lines = generated.line - self.generated.line;
        if mapping.source != self.source || lines > 1 || !self.is_started {
            return None;
        }
        let has_name = mapping.name_and_range & !RANGE != NONE;
        let name = select_unpredictable(has_name, mapping.name_and_range & !RANGE, self.name);
        let slot = |new: u32, old: u32| new.wrapping_sub(old).wrapping_add(SHORT.len() as u32 / 2) as usize;
        let slots = [
            slot(generated.column, select_unpredictable(lines == 0, self.generated.column, 0)),
            slot(original.line, self.original.line),
            slot(original.column, self.original.column),
            slot(name, self.name),
        ];
        if slots.iter().fold(0, |all, slot| all | slot) >= SHORT.len() {
            return None;
        }
        (self.generated, self.original, self.name) = (generated, original, name);
        let mut fields = slots.map(|slot| SHORT[slot % SHORT.len()]);
        fields[3] = select_unpredictable(has_name, fields[3], 0);
        Some(ShortSegment { separator: b',' + (b';' - b',') * lines as u8, fields })
    }
}

/// A segment whose source does not change: entries of [`SHORT`] for its other numbers. The last may be empty.
#[derive(Clone, Copy, Default)]
struct ShortSegment {
    separator: u8,
    fields: [u32; 4],
}

impl ShortSegment {
    const ROOM: usize = 16;

    /// Writes the segment, and gives its length.
    #[inline(always)]
    fn store(self, room: &mut [u8]) -> usize {
        let room = &mut room[..Self::ROOM];
        let [column, line, original_column, name] = self.fields;
        let mut len = 0;
        let mut put = |word: u32, lead: usize, digits: u32| {
            store(&mut room[len..], word.to_le_bytes());
            len += lead + (digits >> 24) as usize % 4;
        };
        put(column << 8 | u32::from(self.separator), 1, column);
        put(line << 8 | u32::from(b'A'), 1, line);
        put(original_column, 0, original_column);
        put(name, 0, name);
        len
    }
}

#[inline(never)]
fn write_any(out: &mut Sink, mut last: Last, mapping: Mapping) -> Last {
    match mapping.generated.line - last.generated.line {
        0 if last.is_started => out.byte(b','),
        lines => {
            out.repeat(b';', lines as usize);
            last.generated = Position::new(mapping.generated.line, 0);
        }
    }
    let mut put = |new: u32, old: &mut u32| out.word(pack_signed(new.wrapping_sub(replace(old, new)) as i32));
    put(mapping.generated.column, &mut last.generated.column);
    if let Some(original) = mapping.original() {
        put(original.source, &mut last.source);
        put(original.position.line, &mut last.original.line);
        put(original.position.column, &mut last.original.column);
        original.name.into_iter().for_each(|name| put(name, &mut last.name));
    }
    Last { is_started: true, ..last }
}

/// The VLQ of each small signed value, with 0 in the middle. The top byte counts the digits.
static SHORT: [u32; 1 << 14] = {
    let mut table = [0; 1 << 14];
    let mut slot = 0;
    while slot < table.len() {
        let (digits, count) = pack_signed(slot as i32 - table.len() as i32 / 2);
        table[slot] = digits as u32 | (count as u32) << 24;
        slot += 1;
    }
    table
};

/// The segment for a step of each width, with its comma. Nearly all segments of a token map are steps.
static STEPS: [u64; 256] = {
    let mut table = [0; 256];
    let mut columns = 0;
    while columns < table.len() {
        let (digits, count) = pack_signed(columns as i32);
        let same_source_and_line = u16::from_le_bytes(*b"AA") as u64;
        let segment = digits | same_source_and_line << (8 * count) | digits << (8 * count + 16);
        table[columns] = b',' as u64 | segment << 8;
        columns += 1;
    }
    table
};
