//! One rule with nested matches, beside ast-grep's own rewriting repeated until nothing matches.
//!
//! `cargo bench` runs all sizes, and `cargo test` only the smallest. Both must first give the same text.

use std::hint::black_box;
use std::{env, fs};

use ast_grep_core::matcher::PatternBuilder;
use ast_grep_core::tree_sitter::{LanguageExt, StrDoc, TSLanguage};
use ast_grep_core::{Language, Pattern, PatternError};
use cpu_time::ThreadTime;
use reweave::{FrontEnd, Phase, Pipeline, Source};
use reweave_tree_sitter::Grammar;

/// Every link of `a.b(c.d).e` is a match, and no replacement is one.
const RULE: (&str, &str) = ("$A.$B", "$A[$B]");

fn main() {
    let count = if env::args().any(|argument| argument == "--bench") { 3 } else { 1 };
    let python = Grammar::new(tree_sitter_python::LANGUAGE);
    let rule = python.rule("index", RULE.0, RULE.1).unwrap();
    let pipeline = Pipeline::new().phase(Phase::new("lower", python.clone()).pass(rule));
    let pattern = Pattern::new(&RULE.0.replace('$', "µ"), Python);

    let libraries =
        [100_000, 1_000_000, 10_000_000].into_iter().take(count).map(|size| library(&python, size));
    let chains = [100, 1_000].into_iter().take(count).map(|links| format!("a{}\n", ".b".repeat(links)));
    println!("| bytes | matches | ast-grep's rounds | one parse, ms | reweave, ms | ast-grep, ms | ratio |");
    for text in libraries.chain(chains) {
        let ours = || {
            let output = pipeline.run(Source::new("a.py", &*text)).unwrap();
            black_box(output.map().to_source(0.into()));
            output.text().to_owned()
        };
        let (theirs, rounds) = until_stable(&pattern, &text);
        // ast-grep indents the later lines of a variable anew.
        assert!(ours().split_whitespace().eq(theirs.split_whitespace()), "the texts differ");
        let matches = theirs.matches('[').count() - text.matches('[').count();
        let [parse, ours, theirs] =
            best_times([&|| drop(black_box(Python.ast_grep(&text))), &|| drop(black_box(ours())), &|| {
                drop(black_box(until_stable(&pattern, &text)))
            }]);
        let (bytes, ratio) = (text.len(), theirs / ours);
        println!("| {bytes} | {matches} | {rounds} | {parse:.2} | {ours:.2} | {theirs:.2} | {ratio:.1} |");
    }
}

/// Whole files of Python's standard library, without its tests, up to `size` bytes.
fn library(python: &Grammar, size: usize) -> String {
    let is_test =
        |part: std::path::Component| ["test", "tests", "idle_test"].iter().any(|it| part.as_os_str() == *it);
    let paths = test_support::stdlib_files("3.11").into_iter().filter(|path| !path.components().any(is_test));
    let mut text = String::new();
    for file in paths.filter_map(|path| fs::read_to_string(path).ok()) {
        if text.len() + file.len() < size && !python.parse(&file, &(), &mut Vec::new()).root().has_error() {
            text += &(file + "\n");
        }
    }
    text
}

/// Each round rewrites the outermost matches, as a run of `ast-grep --update-all` does.
fn until_stable(pattern: &Pattern, text: &str) -> (String, usize) {
    let (mut text, mut rounds) = (text.to_owned(), 1);
    let replacement = ast_grep_core::replacer::TemplateFix::try_new(RULE.1, &Python).unwrap();
    loop {
        let edits = Python.ast_grep(&text).root().replace_all(pattern, &replacement);
        if edits.is_empty() {
            return (text, rounds);
        }
        let (mut next, mut done) = (Vec::with_capacity(text.len() + edits.len()), 0);
        for edit in edits {
            next.extend_from_slice(&text.as_bytes()[done..edit.position]);
            next.extend_from_slice(&edit.inserted_text);
            done = edit.position + edit.deleted_length;
        }
        next.extend_from_slice(&text.as_bytes()[done..]);
        (text, rounds) = (String::from_utf8(next).unwrap(), rounds + 1);
    }
}

/// The least processor time of each in milliseconds, of three turns.
fn best_times<const N: usize>(contenders: [&dyn Fn(); N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for _ in 0..3 {
        for (best, run) in best.iter_mut().zip(contenders) {
            let start = ThreadTime::now();
            run();
            *best = best.min(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    best
}

#[derive(Clone)]
struct Python;

impl Language for Python {
    /// Python allows no `$` in a name.
    fn expando_char(&self) -> char {
        'µ'
    }

    fn kind_to_id(&self, kind: &str) -> u16 {
        self.get_ts_language().id_for_node_kind(kind, true)
    }

    fn field_to_id(&self, field: &str) -> Option<u16> {
        self.get_ts_language().field_id_for_name(field).map(u16::from)
    }

    fn build_pattern(&self, builder: &PatternBuilder<'_>) -> Result<Pattern, PatternError> {
        builder.build(|text| StrDoc::try_new(text, Self))
    }
}

impl LanguageExt for Python {
    fn get_ts_language(&self) -> TSLanguage {
        tree_sitter_python::LANGUAGE.into()
    }
}
