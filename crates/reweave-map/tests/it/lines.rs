use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave_map::{ColumnUnit, LineCol, LineEnds, LineIndex};

const PIECES: [&str; 10] = [
    "a",
    "\n",
    "\r",
    "\r\n",
    "é",
    "漢",
    "😀",
    "\u{2028}",
    "€",
    "a line of plain ASCII, longer than half a block",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(426), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_index_agrees_with_counting(
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..20),
        line_ends in prop::sample::select(&[LineEnds::Ascii, LineEnds::JavaScript][..]),
        unit in prop::sample::select(&[ColumnUnit::Utf8, ColumnUnit::Utf16, ColumnUnit::Chars][..]),
    ) {
        let text = pieces.concat();
        let (index, mut at) = (LineIndex::new(&text, line_ends), LineCol::default());
        for (offset, character) in text.char_indices() {
            let width = match unit {
                ColumnUnit::Utf8 => character.len_utf8(),
                ColumnUnit::Utf16 => character.len_utf16(),
                _ => 1,
            } as u32;
            let (start, inside) = ((offset as u32).into(), LineCol::new(at.line(), at.column() + width - 1));
            prop_assert_eq!(index.line_col(start, unit), at);
            prop_assert_eq!(index.line_col(((offset + character.len_utf8() - 1) as u32).into(), unit), at);
            prop_assert_eq!(index.offset(at, unit), Some(start));
            prop_assert_eq!(index.offset(inside, unit).is_some(), width == 1);
            let is_break = matches!(character, '\n' | '\r') || character == '\u{2028}' && line_ends == LineEnds::JavaScript;
            if is_break && !(character == '\n' && text[..offset].ends_with('\r')) {
                prop_assert_eq!(index.clamped_offset(LineCol::new(at.line(), u32::MAX), unit), start);
            }
            let next = LineCol::new(at.line(), at.column() + width);
            at = if is_break && !text[offset..].starts_with("\r\n") { LineCol::new(at.line() + 1, 0) } else { next };
            prop_assert_eq!(index.offset(next, unit).is_some(), at == next);
        }
        let end = (text.len() as u32).into();
        prop_assert_eq!((index.line_count(), index.line_col(u32::MAX.into(), unit)), (at.line() + 1, at));
        prop_assert_eq!(index.clamped_offset(LineCol::new(at.line() + 1, 0), unit), end);
        prop_assert_eq!(index.offset(LineCol::new(at.line(), at.column() + 1), unit), None);
    }
}
