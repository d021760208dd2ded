//! The parser held against CPython.

use std::collections::{BTreeSet, HashMap};
use std::process::Command;

use reweave_by_syntax::names::{Names, Scope, ScopeKind};
use reweave_by_syntax::{Mode, Parse, check, parse};
use test_support::{files_under, fixture, python, stdlib_files, stdout_of};

use crate::{parse_checked, parse_valid};

#[test]
#[ignore = "needs CPython"]
fn the_standard_library_round_trips() {
    for version in ["3.11", "3.13"] {
        let mut accepted = 0;
        for path in stdlib_files(version) {
            let Ok(text) = std::fs::read_to_string(&path) else { continue };
            let parsed = parse_checked(&text, Mode::Python);
            if parsed.errors().is_empty() {
                assert_eq!(check(&text, Mode::By), [], "{path:?}");
                accepted += 1;
                continue;
            }
            let compile = "import sys; compile(open(sys.argv[1], 'rb').read(), '', 'exec')";
            let output = Command::new(python(version)).args(["-c", compile]).arg(&path).output().unwrap();
            assert!(!output.status.success(), "{path:?}: {:?}", parsed.errors());
        }
        assert!(accepted > 1000, "only {accepted} files of {version}");
    }
}

#[test]
#[ignore = "needs CPython"]
fn damaged_statements_are_judged_as_cpython_judges_them() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mutants.py");
    let verdicts = stdout_of(Command::new(python("3.13")).args([script, "60000"]));
    let mut disagreements = Vec::new();
    let mut refused = 0;
    for record in verdicts.split_terminator('\0') {
        let (verdict, text) = record.split_once('\n').unwrap();
        let parsed = parse_checked(text, Mode::Python);
        refused += usize::from(verdict != "ok");
        if parsed.errors().is_empty() != (verdict == "ok") {
            disagreements.push(format!("{text}\n  CPython: {verdict}\n  ours: {:?}", parsed.errors()));
        }
    }
    assert!(refused > 10_000);
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n\n"));
}

#[test]
fn the_cases_parse() {
    for path in files_under(&fixture("cases"), "by") {
        parse_valid(&std::fs::read_to_string(path).unwrap());
    }
}

#[test]
#[ignore = "needs CPython"]
fn functions_have_the_variables_that_cpython_gives_them() {
    let (mut paths, mut ours) = (Vec::new(), Vec::new());
    for path in stdlib_files("3.11").into_iter().step_by(3) {
        // CPython leaves postponed annotations out of its tables, and some of its test data does not compile.
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let parsed = parse(&text, Mode::Python);
        if !text.is_empty() && parsed.errors().is_empty() && !text.contains("from __future__") {
            let names = Names::new(&parsed);
            ours.extend(
                function_variables(&names, &parsed).map(|line| format!("{}\t{line}", path.display())),
            );
            paths.push(path);
        }
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/symbols.py");
    let printed = stdout_of(Command::new(python("3.11")).args(["-X", "utf8", script]).args(paths));
    let (ours, theirs): (BTreeSet<_>, BTreeSet<_>) =
        (ours.iter().map(String::as_str).collect(), printed.lines().collect());
    assert!(theirs.len() > 10_000);
    assert_eq!(ours.symmetric_difference(&theirs).collect::<Vec<_>>(), [&""; 0]);
}

/// For each function, lambda and comprehension: its own variables, and the globals that it uses.
fn function_variables(names: &Names, parsed: &Parse) -> impl Iterator<Item = String> {
    let mut globals: HashMap<Scope<'_>, BTreeSet<&str>> = HashMap::new();
    for it in names.occurrences_in(parsed.module().range()).filter(|it| it.name() != "__class__") {
        if it.symbol().is_none_or(|symbol| symbol.scope() == names.module()) {
            globals.entry(it.scope()).or_default().insert(it.name());
        }
    }
    let spaced = |names: BTreeSet<&str>| Vec::from_iter(names).join(" ");
    names.scopes().filter(|scope| !matches!(scope.kind(), ScopeKind::Module | ScopeKind::Class)).map(
        move |scope| {
            let own = scope.symbols().map(|symbol| symbol.name()).collect();
            format!("{}\t{}", spaced(own), spaced(globals.remove(&scope).unwrap_or_default()))
        },
    )
}
