//! Any text at all gives a well-formed tree.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave_by_syntax::names::Names;
use reweave_by_syntax::{Mode, ast};

const PIECES: &str = "a|_|é|1|0x|.|,|:|;|=|:=|->|*|**|/|&|-|@|!|?.|??|(|)|(|)|[|]|{|}|'|\"|'''|f'|f\"|f'''|rb'|\\|\\N|#|\n|\n|\
    \r|\n  |\n\t| | |\x0c|\0|\u{feff}|if |else |elif |for |in |not |def |class |lambda |with |as |try:|except |match |case |\
    import |from |lazy |type |let |final |protocol |async |await |yield |del |return |global |\nmatch a:\n case ";

fn noise() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10_000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_text_has_a_tree_and_names(text in noise()) {
        let parsed = crate::parse_checked(&text, Mode::By);
        let names = Names::new(&parsed);
        for name in parsed.nodes::<ast::Name>() {
            prop_assert!(names.occurrence(&name.ident()).is_some());
        }
    }
}
