//! W7: transpile the standard library, beside one parse of it by ruff.

use std::hint::black_box;

use reweave::Source;
use reweave_by::{Options, transpile};

use crate::corpus::Corpus;
use crate::harness::{Bench, Contender};

const TITLE: &str = "W7 transpile the library";

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) {
    if !bench.wants(TITLE) {
        return;
    }
    let options = Options::new();
    let offered = &corpus.files[..if bench.is_smoke() { 20 } else { corpus.files.len() }];
    let source = |text: &str| Source::new("module.by", text);
    let texts = offered.iter().map(|(_, text)| text.as_str());
    let accepted: Vec<&str> = texts.filter(|text| transpile(source(text), &options).is_ok()).collect();
    let megabytes = accepted.iter().map(|text| text.len()).sum::<usize>() as f64 / 1e6;
    let note =
        format!("{} files, {megabytes:.1} MB; {} refused", accepted.len(), offered.len() - accepted.len());

    // The two do different work, so all that they can agree on is how many files they accept.
    let ours = || {
        let outputs = accepted.iter().filter_map(|text| transpile(source(text), &options).ok());
        outputs.filter(|output| !black_box(output.map()).sources().is_empty()).count()
    };
    let ruff =
        || accepted.iter().filter(|text| black_box(ruff_python_parser::parse_module(text)).is_ok()).count();
    bench.compare(
        TITLE,
        vec![Contender::new("reweave", ours).note(note), Contender::new("one parse by ruff", ruff)],
    );
}
