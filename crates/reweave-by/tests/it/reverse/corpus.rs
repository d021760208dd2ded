//! Whole programs: the cases, the standard library, and packages with their own tests.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use reweave::{Origin, Source};
use reweave_by::syntax::{Mode, SyntaxKind, check, parse};
use reweave_by::{Options, transpile, transpile_reverse};
use test_support::{files_under, fixture, python, sdist, stdlib_files, stdout_of, tool};

use super::{to_by, to_python};

#[test]
#[ignore = "needs Python"]
fn the_cases_survive_a_round_trip() {
    let (options, scratch) = (Options::new(), tempfile::tempdir().unwrap());
    for path in files_under(&fixture("cases/run"), "by") {
        let text = fs::read_to_string(&path).unwrap();
        let lowered = to_python(&text, &options);
        let by = to_by(lowered.text(), &options);
        for ((kind, written), (_, restored)) in forms(&text).into_iter().zip(forms(by.text())) {
            assert!(restored >= written, "{path:?} lost a {kind:?}, and became\n{}", by.text());
        }
        assert!(!by.text().contains("_by_") || text.contains("_by_"), "{path:?} became\n{}", by.text());

        let composed = lowered.map().compose(by.map()).unwrap();
        reweave::testing::assert_laws(&composed);
        for token in parse(by.text(), Mode::By).syntax().descendants_with_tokens() {
            if token.kind() == SyntaxKind::Number {
                let origin = composed.segment_at(token.text_range().start()).unwrap().origin();
                assert!(matches!(origin, Origin::Copied(_)) || text.contains("exp2"), "{path:?}: {token:?}");
            }
        }

        let script = scratch.path().join("case.py");
        fs::write(&script, to_python(by.text(), &options).text()).unwrap();
        let printed = stdout_of(Command::new(python("3.11")).arg(&script));
        assert_eq!(printed, fs::read_to_string(path.with_extension("out")).unwrap(), "{path:?}");
    }
}

/// How often each `.by` form occurs that a round trip must bring back.
fn forms(text: &str) -> Vec<(SyntaxKind, usize)> {
    use SyntaxKind::*;
    let kinds: Vec<_> =
        parse(text, Mode::By).syntax().descendants_with_tokens().map(|it| it.kind()).collect();
    let promised = [
        Amp,
        QuestionDot,
        QuestionQuestion,
        TupleType,
        TupleValue,
        Arrow,
        TypeParam,
        TypeAlias,
        Let,
        ClassVar,
        NewType,
        ProtocolKw,
        FinalKw,
        OverrideKw,
        AbstractKw,
        StaticKw,
        DataKw,
        FrozenKw,
        EnumKw,
    ];
    promised.map(|kind| (kind, kinds.iter().filter(|&&it| it == kind).count())).to_vec()
}

#[test]
#[ignore = "needs Python"]
fn the_standard_library_reverses_and_comes_back() {
    let (mut reversed, mut changed) = (0, 0);
    for path in stdlib_files("3.11") {
        let Ok(text) = fs::read_to_string(&path) else { continue };
        if !check(&text, Mode::Python).is_empty() {
            continue;
        }
        let by = transpile_reverse(Source::new(path.to_string_lossy(), &*text), &Options::new());
        let by = by.unwrap_or_else(|error| panic!("{error}"));
        by.map().verify().unwrap();
        reversed += 1;
        if by.text() != text {
            changed += 1;
            let skipping = Options::new().skip(by.diagnostics().iter().filter_map(|warning| warning.pass()));
            transpile(Source::new(path.to_string_lossy(), by.text()), &skipping)
                .unwrap_or_else(|error| panic!("{error}"));
        }
    }
    assert!(reversed > 1500 && changed > 100, "{changed} of {reversed} changed");
}

#[test]
#[ignore = "needs pytest and the source distributions"]
fn packages_pass_their_own_tests_after_a_round_trip() {
    for (name, code) in [("cachetools", "src"), ("pathspec", "pathspec"), ("pluggy", "src")] {
        let scratch = tempfile::tempdir().unwrap();
        stdout_of(Command::new("cp").arg("-R").arg(sdist(name).join(".")).arg(scratch.path()));
        let summary = pytest(scratch.path());
        assert!(round_trip_in_place(&scratch.path().join(code)) > 0, "nothing in {name} was reversed");
        assert_eq!(pytest(scratch.path()), summary, "{name}");
    }
}

/// Skips in all files each pass that warns in any, as a user would. Returns how many files had `.by` forms.
fn round_trip_in_place(folder: &Path) -> usize {
    let files = files_under(folder, "py");
    let texts: Vec<_> = files.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    let reversed: Vec<_> = texts.iter().map(|text| to_by(text, &Options::new())).collect();
    let warned: BTreeSet<_> =
        reversed.iter().flat_map(|by| by.diagnostics()).filter_map(|it| it.pass()).collect();
    let options = Options::new().skip(warned);
    for (path, by) in files.iter().zip(&reversed) {
        fs::write(path, to_python(by.text(), &options).text()).unwrap();
    }
    reversed.iter().filter(|by| !check(by.text(), Mode::Python).is_empty()).count()
}

/// Runs a package's tests on its own sources, and returns how many passed.
fn pytest(folder: &Path) -> u32 {
    let mut command = Command::new(tool("python"));
    command
        .args(["-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"])
        .current_dir(folder)
        .env("PYTHONPATH", "src:.");
    let printed = stdout_of(&mut command);
    printed.lines().last().and_then(|line| line.split_once(" passed")?.0.parse().ok()).expect(&printed)
}
