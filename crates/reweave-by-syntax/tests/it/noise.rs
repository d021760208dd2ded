//! Any text at all gives a well-formed tree.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave_by_syntax::Mode;

const PIECES: &str = "a|_|é|1|0x|.|,|:|;|=|:=|->|*|**|/|&|-|@|!|?.|??|(|)|(|)|[|]|{|}|'|\"|'''|f'|f\"|f'''|rb'|\\|\\N|#|\n|\n|\
    \r|\n  |\n\t| | |\x0c|\0|\u{feff}|if |else |elif |for |in |not |def |class |lambda |with |as |try:|except |match |case |\
    import |from |lazy |type |let |final |protocol |async |await |yield |del |return |global |\nmatch a:\n case ";

pub(crate) fn noise() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10_000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_text_has_a_tree(text in noise()) {
        crate::parse_checked(&text, Mode::By);
    }
}
