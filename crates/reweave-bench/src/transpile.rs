//! W7: transpile the standard library, beside one parse of it by ruff. And the memory that a construct takes.

use std::hint::black_box;

use reweave::Source;
use reweave_by::{Options, transpile};

use crate::corpus::Corpus;
use crate::harness::{Bench, Contender};
use crate::heap;

const TITLE: &str = "W7 transpile the library";
const MEMORY: &str = "Memory for each construct";

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) {
    compare_with_ruff(bench, corpus);
    measure_memory(bench);
}

fn compare_with_ruff(bench: &mut Bench, corpus: &Corpus) {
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

/// One line for each kind of construct. `#` stands for a number that no other line has.
const CONSTRUCTS: [(&str, &str); 8] = [
    ("a?.b", "x = a?.b\n"),
    ("f()?.b", "x = f()?.b\n"),
    ("a ?? b", "x = a ?? b\n"),
    ("f() ?? b", "x = f() ?? b\n"),
    ("A & B", "x: A & B\n"),
    ("(A) -> B", "x: (A) -> B\n"),
    ("let", "let x# = 1\n"),
    ("a mutable default", "def f#(x=[]): pass\n"),
];

/// The peak heap of transpiling a file that holds nothing but one kind of construct, divided by their number.
fn measure_memory(bench: &mut Bench) {
    let count = if bench.is_smoke() { 100 } else { 20_000 };
    let contender = |(name, line): (&'static str, &str)| {
        let text: String = (0..count).map(|number| line.replace('#', &number.to_string())).collect();
        let run = move || {
            let output = transpile(Source::new("module.by", &*text), &Options::new());
            black_box(output.expect("the construct is valid").map());
        };
        let ((), peak) = heap::peak_of(&run);
        Contender::new(name, run).note(format!("{} bytes each", peak / count))
    };
    if bench.wants(MEMORY) {
        bench.compare(MEMORY, CONSTRUCTS.map(contender).into());
    }
}
