//! `transpile` and `passes`.

use std::fs;
use std::process::Command;

use test_support::{files_under, fixture, python, stdout_of};

use crate::harness::{Outcome, Sandbox};

fn transpile(source: &str, flags: &[&str]) -> Outcome {
    Sandbox::new().run_with_stdin(&[&["transpile", "-"], flags].concat(), source)
}

#[test]
fn writes_the_text_and_a_map_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.write("app.by", "x: A & B\n");
    assert_eq!(sandbox.run(&["transpile", "app.by", "-o", "dist/app.py"]).success(), "");
    assert_eq!(sandbox.files(), ["app.by", "dist/app.py", "dist/app.py.map"]);
    let text = sandbox.read("dist/app.py");
    assert!(text.ends_with("x: Intersection[A, B]\n"), "{text}");
    assert_eq!(sandbox.run(&["transpile", "app.by"]).success(), text);

    let line = text.lines().count();
    let found = sandbox.run(&["lookup", "dist/app.py.map", &format!("{line}:20"), &format!("{line}:4")]);
    assert_eq!(found.success(), "app.by:1:8 exact\napp.by:1:4 derived\n");
}

#[test]
fn options_choose_the_passes() {
    let source = "from typing import Self\n";
    assert_eq!(transpile(source, &[]).success(), "from typing_extensions import Self\n");
    assert_eq!(transpile(source, &["--target", "3.11"]).success(), source);
    assert_eq!(transpile(source, &["--skip", "intersection,typing-redirect"]).success(), source);
    let enabled = transpile("x = 1\n", &["--enable", "future-annotations"]).success();
    assert!(enabled.starts_with("from __future__ import annotations\n"), "{enabled}");
}

#[test]
fn an_unknown_pass_or_target_is_wrong_usage() {
    transpile("", &["--skip", "typing_redirect"])
        .failure(2, &["`typing_redirect`", "did you mean `typing-redirect`"]);
    transpile("", &["--enable", "zzz"]).failure(2, &["--enable", "reweave passes"]);
    transpile("", &["--target", "3.9"]).failure(2, &["3.10 to 3.15"]);
}

#[test]
fn every_listed_pass_is_described_and_can_be_skipped() {
    let listing = Sandbox::new().run(&["passes", "--all"]).success();
    assert_eq!(Sandbox::new().run(&["passes"]).success().lines().count(), 15);
    let passes: Vec<_> = listing.lines().map(|line| line.split_once(' ').unwrap()).collect();
    assert!(passes.iter().all(|(_, summary)| !summary.trim().is_empty()), "{listing}");
    let names = passes.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(",");
    let source = "import json\nfrom typing import Self\nx: A & B\n";
    assert_eq!(transpile(source, &["--skip", &names]).success(), source);
    assert_eq!(transpile(source, &["--skip", &names, "--reverse"]).success(), source);
}

#[test]
fn a_syntax_error_shows_its_place_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("app.by", "ok = 1\r\ns = '😀' + )\r\n").write("app.py", "old");
    sandbox
        .run(&["transpile", "app.by", "-o", "app.py"])
        .failure(1, &["error", "app.by:2:12", "s = '😀' + )"]);
    sandbox.run(&["transpile", "app.by", "--columns", "chars"]).failure(1, &["app.by:2:11"]);
    assert_eq!(sandbox.files(), ["app.by", "app.py"]);
    assert_eq!(sandbox.read("app.py"), "old");
}

#[test]
fn files_come_out_as_they_were_saved() {
    let sources = [
        "",
        "\u{feff}",
        "\u{feff}from typing import Self\r\nx = 1\r\n",
        "from typing import Self\rx = 1\r",
        "\u{c}\nfrom typing import Self\nif x:\n\ty = 1",
    ];
    for source in sources {
        assert_eq!(transpile(source, &[]).success(), source.replace("typing", "typing_extensions"));
    }
}

#[test]
fn comments_are_pythons() {
    let text = transpile("x = 1", &["--inline-map"]).success();
    assert!(text.starts_with("x = 1\n# sourceMappingURL=data:application/json"), "{text}");
}

#[test]
fn trace_shows_each_phase_beside_the_result() {
    let source = "from typing import Self\nx: A & B\n";
    let traced = transpile(source, &["--trace"]);
    assert_eq!(traced.stdout, transpile(source, &[]).success());
    let diff = ["\n-x: A & B\n", "\n+x: Intersection[A, B]\n", "\n+from typing_extensions import Self\n"];
    let trace = traced.failure(0, &diff);
    assert!(trace.starts_with("phase "), "{trace}");
    for pass in ["intersection", "typing-redirect"] {
        let line = trace.lines().find(|line| line.trim_start().starts_with(pass)).unwrap();
        assert!(line.contains(" edit") && !line.contains(" 0 edits") && line.ends_with(" ms"), "{line}");
    }
}

#[test]
#[ignore = "needs Python"]
fn every_case_prints_what_it_should() {
    let sandbox = Sandbox::new();
    for case in files_under(&fixture("cases/run"), "by") {
        let output = format!("{}.py", case.file_stem().unwrap().display());
        sandbox.run(&["transpile", case.to_str().unwrap(), "-o", &output]).success();
        sandbox.run(&["validate", &format!("{output}.map")]).success();
        let printed =
            stdout_of(Command::new(python("3.11")).args(["-X", "utf8", &output]).current_dir(sandbox.root()));
        assert_eq!(printed, fs::read_to_string(case.with_extension("out")).unwrap(), "{output}");
    }
}

#[test]
fn a_link_to_an_earlier_map_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("app.by", "x = a ?? b\n# sourceMappingURL=earlier.map\n");
    sandbox.run(&["transpile", "app.by", "-o", "app.py"]).failure(0, &["hides app.py.map", "--map-comment"]);
    assert_eq!(sandbox.run(&["transpile", "app.by", "-o", "app.py", "--map-comment"]).stderr, "");
    assert_eq!(sandbox.run(&["lookup", "app.py", "1:1"]).success(), "app.by:1:1 exact\n");
}
