//! Finds where tokens may start, in any language.

use std::ops::Range;

use wide::u8x16;

use crate::scan::{self, BLOCK};

/// One bit for each byte of a text: set at the start of each ASCII word, and at every other character that
/// is not white space.
///
/// That is more places than any lexer has, which does no harm: each gets a true mapping.
pub(super) struct TokenStarts(Vec<[u8; 8]>);

impl TokenStarts {
    /// How many bits one unaligned read always gives.
    pub(super) const WINDOW: usize = 56;

    pub(super) fn new(text: &str) -> Self {
        let is_word = |lanes: u8x16| {
            let letters = scan::between(lanes | u8x16::splat(0x20), b'a', b'z');
            letters | scan::between(lanes, b'0', b'9') | scan::equal(lanes, b'_')
        };
        let never_starts = |lanes: u8x16| scan::between(lanes, 0, b' ') | scan::between(lanes, 0x80, 0xbf);
        let (mut spare, mut in_word) = ([0; BLOCK], 0);
        let starts = |start| {
            let block = scan::window(text.as_bytes(), start, b' ', &mut spare);
            let words = scan::bits(block, is_word);
            let continued = words & (words << 1 | std::mem::replace(&mut in_word, words >> 63));
            !(continued | scan::bits(block, never_starts))
        };
        // One block more, so that a window can be read from any offset.
        Self((0..text.len()).step_by(BLOCK).map(starts).chain([0]).map(u64::to_le_bytes).collect())
    }

    /// The bits of `range`, or of its first [`Self::WINDOW`] offsets, with its start in the lowest.
    #[inline(always)]
    pub(super) fn window(&self, range: Range<usize>) -> u64 {
        let word = self.0.as_flattened()[range.start / 8..]
            .first_chunk()
            .map_or(0, |bytes| u64::from_le_bytes(*bytes));
        word >> (range.start % 8) & ((1 << range.len().min(Self::WINDOW)) - 1)
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(|&block| u64::from_le_bytes(block).count_ones() as usize).sum()
    }

    pub(super) fn contains(&self, offset: usize) -> bool {
        self.window(offset..offset + 1) == 1
    }
}
