//! Finds where tokens may start, in any language.

use std::ops::Range;

use wide::u8x16;

use crate::scan::{self, BLOCK};

/// One bit for each byte of a text: set at the start of each ASCII word, and at every other character that
/// is not white space.
///
/// That is more places than any lexer has, which does no harm: each gets a true mapping.
pub(super) struct TokenStarts(Vec<u64>);

impl TokenStarts {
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
        // One block more, so that 64 bits can be read from any offset.
        Self((0..text.len()).step_by(BLOCK).map(starts).chain([0]).collect())
    }

    /// The bits of the first 64 offsets of `range` that is not empty, with its start in the lowest.
    #[inline(always)]
    pub(super) fn first_block(&self, range: Range<usize>) -> u64 {
        let (word, shift) = (range.start / BLOCK, range.start % BLOCK);
        let pair = u128::from(self.0[word]) | u128::from(self.0[word + 1]) << BLOCK;
        (pair >> shift) as u64 & u64::MAX >> BLOCK.saturating_sub(range.len())
    }

    pub(super) fn contains(&self, offset: usize) -> bool {
        self.0[offset / BLOCK] >> (offset % BLOCK) & 1 == 1
    }
}
