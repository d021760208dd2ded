//! Puts edits in the order of the text, whatever order they were issued in.

const DIGIT_BITS: u32 = 11;
const BUCKETS: usize = 1 << DIGIT_BITS;

/// The indices of `offsets`, by rising offset and then by rising index. Those past `max` count as `max`.
pub(super) fn rising_order<I: Iterator<Item = u32>>(
    offsets: I,
    max: u32,
) -> impl Iterator<Item = u32> + use<I> {
    let mut keys: Vec<u64> =
        offsets.zip(0..).map(|(offset, index)| u64::from(offset.min(max)) << 32 | index).collect();
    if keys.len() < BUCKETS / 4 {
        keys.sort_unstable();
    } else if !keys.is_sorted() {
        radix_sort(&mut keys, max);
    }
    keys.into_iter().map(|key| key as u32)
}

/// Sorts by the upper halves, stably. On ten thousand edits it takes a third of a comparison sort's time.
fn radix_sort(keys: &mut Vec<u64>, max: u32) {
    let mut sorted = vec![0; keys.len()];
    for shift in (32..64 - max.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let bucket = |key: u64| (key >> shift) as usize % BUCKETS;
        let mut next = [0_u32; BUCKETS];
        keys.iter().for_each(|&key| next[bucket(key)] += 1);
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &key in keys.iter() {
            let place = &mut next[bucket(key)];
            sorted[*place as usize] = key;
            *place += 1;
        }
        std::mem::swap(keys, &mut sorted);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_stable_sort() {
        for (count, max) in [(5, 3), (600, 0), (600, 2047), (3000, 2048), (3000, 1 << 22), (3000, u32::MAX)] {
            let offset =
                |index: u32| (u64::from(index.wrapping_mul(2_654_435_761)) % (u64::from(max) + 1)) as u32;
            let mut expected: Vec<u32> = (0..count).collect();
            expected.sort_by_key(|&index| offset(index));
            assert!(rising_order((0..count).map(offset), max).eq(expected), "{count} offsets up to {max}");
        }
    }
}
