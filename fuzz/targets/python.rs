//! Python and `.by`: the parser, and the transpiler in both directions.
//!
//! The first byte picks the options, and the rest is the file.

#![no_main]

use std::ops::Range;

use reweave::{Diagnostic, PipelineError, Source};
use reweave_by::syntax::{Mode, check, parse};
use reweave_by::{Options, Reader, Target, Transpiled, transpile, transpile_reverse};
use reweave_fuzz::{assert_drawable, assert_lawful};

/// The passes that change what plain Python means, and those that lower newer Python for older targets.
const CHANGE_PYTHON: [&str; 9] = [
    "intersection",
    "typing-redirect",
    "lazy-imports",
    "future-annotations",
    "mutable-defaults",
    "dedent-strings",
    "version-exprs",
    "lazy-keyword",
    "type-params",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let Ok(text) = str::from_utf8(text) else { return };
    let options = options(choice.into());
    let is_by = check_tree(text);
    let is_python = check(text, Mode::Python).is_empty();
    assert!(is_by || !is_python, "Python is not valid `.by`");

    let source = Source::new("fuzz", text);
    if is_python {
        let same = transpile(source.clone(), &options.clone().skip(CHANGE_PYTHON)).unwrap();
        assert_eq!(same.text(), text);
        check_reverse(source.clone(), &options);
    }
    match checked(transpile(source, &options.clone().keep_going(!is_by))) {
        Some(python) if is_by && !is_python => {
            let by = check_reverse(python.map().output().clone(), &options);
            assert_lawful(&python.map().compose(by.map()).unwrap());
        }
        outcome => assert!(is_by || outcome.is_some(), "a run that keeps going has stopped"),
    }
});

fn options(choice: usize) -> Options {
    let reader = [Reader::Interpreter, Reader::Interpreter, Reader::Checker, Reader::Ty][choice / 8 % 4];
    let options = Options::new().with_target(Target::all().nth(choice % 8).unwrap_or_default());
    options.with_reader(reader).enable((choice & 32 != 0).then_some("future-annotations"))
}

/// Checks the shape of the tree, and says whether the text is valid `.by`.
fn check_tree(text: &str) -> bool {
    let parsed = parse(text, Mode::By);
    assert!(parsed.syntax().text() == text, "the tree does not hold the text");
    assert_eq!(check(text, Mode::By), parsed.errors());
    for node in parsed.syntax().descendants().skip(1) {
        for edge in [node.first_child_or_token(), node.last_child_or_token()] {
            assert!(edge.is_some_and(|edge| !edge.kind().is_trivia()), "{node:?} is empty or ends in trivia");
        }
    }
    for error in parsed.errors() {
        assert!(text.get(Range::<usize>::from(error.range())).is_some(), "{error:?}");
    }
    parsed.errors().is_empty()
}

/// All Python can be reversed.
fn check_reverse(python: Source, options: &Options) -> Transpiled {
    let by = transpile_reverse(python, options).unwrap_or_else(|error| panic!("{error}"));
    checked(Ok(by)).unwrap()
}

/// A run gives a lawful map, and blames nothing but the program.
fn checked(outcome: Result<Transpiled, PipelineError>) -> Option<Transpiled> {
    let diagnostics: &[Diagnostic] = match &outcome {
        Ok(transpiled) => transpiled.diagnostics(),
        Err(error) => error.diagnostics(),
    };
    for diagnostic in diagnostics {
        assert!(!diagnostic.message().contains("pass `"), "{}", diagnostic.draw());
    }
    diagnostics.first().into_iter().chain(diagnostics.last()).for_each(assert_drawable);
    outcome.ok().inspect(|transpiled| assert_lawful(transpiled.map()))
}
