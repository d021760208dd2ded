mod checkers;
mod declarations;
mod defaults;
mod errors;
mod expressions;
mod generator;
mod golden;
mod imports;
mod lifetimes;
mod programs;
mod robustness;
mod shared_rules;
mod stdlib;
mod types;
mod warnings;

use std::process::Command;

use expect_test::Expect;
use reweave::testing::{Check, assert_laws};
use reweave::{Output, Source};
use reweave_by::{Options, Target, Transpiled, transpile};

/// The passes that change what plain Python means.
const CHANGE_MEANING: [&str; 7] = [
    "intersection",
    "typing-redirect",
    "lazy-imports",
    "future-annotations",
    "mutable-defaults",
    "dedent-strings",
    "version-exprs",
];

fn kit(options: &Options) -> Check<'_> {
    let keywords = ["import", "from", "typing", "final", "override", "class", "frozen"];
    Check::with(|source| transpile(source, options).map(Output::from)).file_name("t.by").may_respell(keywords)
}

#[track_caller]
fn check(fixture: &str, expected: Expect) {
    check_with(&Options::new(), fixture, expected);
}

#[track_caller]
fn check_with(options: &Options, fixture: &str, expected: Expect) {
    expected.assert_eq(&without_helper_bodies(&kit(options).snapshot(fixture)));
}

/// What helpers do is tested by running them.
fn without_helper_bodies(snapshot: &str) -> String {
    let mut in_helper = false;
    let lines = snapshot.split_inclusive('\n').filter(|line| {
        if !line.starts_with([' ', '^']) {
            in_helper = line.starts_with("def _by_") || line.trim_end().ends_with("Intersection:");
        }
        !(in_helper && line.starts_with(' '))
    });
    lines.collect()
}

#[track_caller]
fn assert_unchanged(options: &Options, text: &str) {
    assert_eq!(lower(options, text).text(), text);
}

#[track_caller]
fn lower(options: &Options, text: &str) -> Transpiled {
    let python = transpile(Source::new("t.by", text), options).unwrap_or_else(|error| panic!("{error}"));
    assert_laws(python.map());
    python
}

fn targeting(target: Target) -> Options {
    Options::new().with_target(target)
}

/// What a program prints. It must succeed.
#[track_caller]
fn printed(version: &str, program: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.py");
    std::fs::write(&path, program).unwrap();
    test_support::stdout_of(Command::new(test_support::python(version)).args(["-Werror", "-Xutf8"]).arg(path))
}

#[track_caller]
fn assert_prints(text: &str, expected: &str) {
    for (version, target) in interpreters() {
        let python = lower(&targeting(target), text);
        assert_eq!(printed(version, python.text()), expected, "{version} for {target}");
    }
}

/// The text that each warning points at.
#[track_caller]
fn warned(text: &str) -> Vec<&str> {
    lower(&Options::new(), text).diagnostics().iter().map(|it| &text[it.labels()[0].range()]).collect()
}

/// Each installed Python, with the oldest target and with its own.
fn interpreters() -> impl Iterator<Item = (&'static str, Target)> {
    let versions = test_support::PYTHON_VERSIONS.into_iter();
    let own = versions.clone().skip(1).map(|version| (version, version.parse().unwrap()));
    versions.map(|version| (version, Target::PY310)).chain(own)
}

/// A small generator of pseudo-random numbers, so that a seed means the same everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
