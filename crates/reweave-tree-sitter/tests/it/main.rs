//! The front end and its rules, on the real grammars of C, JavaScript and Python.

mod front_end;
mod rules;

use reweave::{Output, Precision};
use reweave_tree_sitter::Grammar;

fn c() -> Grammar {
    Grammar::new(tree_sitter_c::LANGUAGE)
}

fn python() -> Grammar {
    Grammar::new(tree_sitter_python::LANGUAGE)
}

/// Each time that `word` is in the output, it is the author's only `word`.
#[track_caller]
fn assert_maps_to_itself(output: &Output, word: &str) {
    let source = output.map().sources()[0].text().unwrap().find(word).unwrap() as u32;
    assert!(output.text().contains(word));
    for (at, _) in output.text().match_indices(word) {
        let found = output.map().to_source((at as u32).into());
        assert_eq!((found.offset(), found.precision()), (source.into(), Precision::Exact), "{word}");
    }
}
