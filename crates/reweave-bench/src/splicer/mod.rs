//! W9: the whole run of `examples/ruff-driver`, with its plain splicer and with `Splicer`.

// Links to the example's own files.
mod after;
mod before;
mod collect;
mod passes;

use std::hint::black_box;

use reweave::driver::line_table_by_copies;

use self::collect::{Collected, Environment, collect};
use crate::corpus::Corpus;
use crate::harness::{Bench, Contender};

const TITLE: &str = "W9 a splicing driver on the library";

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) {
    if !bench.wants(TITLE) {
        return;
    }
    let environment = Environment { constants: [("__debug__", "False"), ("__name__", "module_name")].into() };
    let plain = |source: &str, edits: &Collected| {
        let (text, lines) = before::splice(source, edits);
        black_box(lines);
        text
    };
    let ours = |infers: bool| {
        move |source: &str, edits: &Collected| {
            let splicer = after::splicer("module.py", source).infer_origins(infers);
            let spliced = after::splice(splicer, edits).expect("the splicer is tolerant");
            black_box(line_table_by_copies(spliced.map()));
            spliced.text().to_owned()
        }
    };
    let offered = &corpus.files[..if bench.is_smoke() { 20 } else { corpus.files.len() }];
    let edits_of = |source: &str| collect(source, &environment).ok();
    let (mut sources, mut count) = (Vec::new(), 0);
    for (source, edits) in offered.iter().filter_map(|(_, source)| Some((source, edits_of(source)?))) {
        // Where the plain splicer loses an edit, the texts differ. Such a file is timed, but not compared.
        sources.push((source, plain(source, &edits) == ours(false)(source, &edits)));
        count += edits.edits.len();
    }
    let differing = sources.iter().filter(|(_, agree)| !agree).count();
    let note = format!("{} files, {count} edits; the plain splicer loses some in {differing}", sources.len());

    let whole_run = |splice: &dyn Fn(&str, &Collected) -> String| -> Vec<String> {
        let text = |&(source, agree): &(&String, bool)| {
            Some(black_box(splice(source, &edits_of(source)?))).filter(|_| agree)
        };
        sources.iter().filter_map(text).collect()
    };
    bench.compare(
        TITLE,
        vec![
            Contender::new("reweave", || whole_run(&ours(false))).note(note),
            Contender::new("reweave, origins inferred", || whole_run(&ours(true))),
            Contender::new("plain splicer", || whole_run(&plain)),
        ],
    );
}
