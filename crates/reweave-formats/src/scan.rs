//! Classifies 64 bytes at a time, giving one bit for each byte.

use wide::u8x16;

pub(crate) const BLOCK: usize = 64;

/// Sets bit `n` if `test` sets the top bit of the lane that holds byte `n`.
#[inline(always)]
pub(crate) fn bits(block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let mut mask = 0;
    for (index, lanes) in block.as_chunks::<16>().0.iter().enumerate() {
        mask |= u64::from(test(u8x16::from_array(*lanes)).to_bitmask()) << (16 * index);
    }
    mask
}

#[inline(always)]
pub(crate) fn equal(lanes: u8x16, byte: u8) -> u8x16 {
    lanes.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
pub(crate) fn between(lanes: u8x16, low: u8, high: u8) -> u8x16 {
    equal((lanes - u8x16::splat(low)).saturating_sub(u8x16::splat(high - low)), 0)
}

/// Lends `N` bytes from `start`. Near the end of `bytes` they are copied into `spare`, filled up with `pad`.
#[inline(always)]
pub(crate) fn window<'a, const N: usize>(
    bytes: &'a [u8],
    start: usize,
    pad: u8,
    spare: &'a mut [u8; N],
) -> &'a [u8; N] {
    let rest = &bytes[start..];
    rest.first_chunk().unwrap_or_else(|| {
        spare.fill(pad);
        spare[..rest.len()].copy_from_slice(rest);
        spare
    })
}

/// Copies a block. As an assignment of arrays it stays a few vector moves, and never becomes a call.
#[inline(always)]
pub(crate) fn copy_block(from: &[u8], to: &mut [u8]) {
    let blocks = from.first_chunk::<BLOCK>().zip(to.first_chunk_mut());
    let (from, to) = blocks.expect("windows reach a block past every offset in use");
    *to = *from;
}
