//! The parser held against CPython.

use std::process::Command;

use reweave_by_syntax::{Mode, check};
use test_support::{files_under, python, shared, stdlib_files, stdout_of};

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
#[ignore = "needs the shared cases"]
fn the_cases_parse() {
    for path in files_under(&shared("cases"), "by") {
        parse_valid(&std::fs::read_to_string(path).unwrap());
    }
}
