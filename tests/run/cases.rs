//! The language's own cases, on every interpreter.

use std::fs;

use serde_json::Value;
use test_support::{files_under, fixture};

use super::{Project, assert_frames};

#[test]
#[ignore = "needs Python"]
fn every_program_prints_what_it_should() {
    let mut failures = Vec::new();
    for project in Project::on_every_python() {
        for case in files_under(&fixture("cases/run"), "by") {
            // It reads `__final__`, which `typing.final` sets only from 3.11 on.
            if project.version == "3.10" && case.ends_with("t2_modifiers.by") {
                continue;
            }
            let outcome = project.run(&[case.to_str().unwrap()]);
            if outcome.status != Some(0)
                || outcome.stdout != fs::read_to_string(case.with_extension("out")).unwrap()
            {
                failures.push(format!("{} on {}: {outcome:?}", case.display(), project.version));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs Python"]
fn every_crash_shows_exactly_its_frames() {
    for project in Project::on_every_python() {
        for case in files_under(&fixture("cases/crash"), "by") {
            let expected: Value =
                serde_json::from_slice(&fs::read(case.with_extension("json")).unwrap()).unwrap();
            let text = |value: &Value, key: &str| value[key].as_str().unwrap().to_owned();
            let frames = expected["frames"].as_array().unwrap().iter();
            let frames: Vec<_> = frames
                .map(|it| (format!("case.by:{} in {}", it["line"], text(it, "function")), text(it, "text")))
                .collect();
            let frames: Vec<_> = frames.iter().map(|(place, text)| (place.as_str(), text.as_str())).collect();

            project.write("case.by", fs::read(&case).unwrap());
            let traceback = project.run(&["case.by"]).failure(1, &[]);
            assert_frames(project.version, &traceback, &frames);
            assert!(
                traceback.lines().last().unwrap().starts_with(&text(&expected, "exception")),
                "{traceback}"
            );
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn the_sample_runs_on_a_bare_python() {
    let sample = test_support::workspace_root().join("examples/hello.by");
    for version in test_support::PYTHON_VERSIONS {
        let project = bare_project(version);
        let printed = project.run(&[sample.to_str().unwrap()]).success();
        assert!(
            printed.ends_with("Kyōto → Uji → Nara: 42 km\nKyōto, then Uji\nNara, then the end of the line\n")
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn a_missing_typing_extensions_says_what_to_do() {
    let program = "from typing import Self\nprint(Self.__module__)\n";
    let project = bare_project("3.11");
    let advice = ["No module named 'typing_extensions'", "-m pip install typing_extensions", "--target 3.11"];
    project.write("a.by", program).run(&["a.by"]).failure(1, &advice);
    assert_eq!(project.run(&["--target", "3.11", "a.by"]).success(), "typing\n");
}

/// With a new virtual environment, which has no packages at all.
fn bare_project(version: &str) -> Project {
    let mut project = Project::with_python(&test_support::base_python(version));
    let environment = project.cache.path("bare");
    test_support::stdout_of(
        std::process::Command::new(&project.python).args(["-m", "venv", "--without-pip"]).arg(&environment),
    );
    project.python = environment.join("bin/python").display().to_string();
    project
}
