//! `reweave check`, with real checkers.

use expect_test::expect;

use crate::harness::{Outcome, Sandbox};

/// The fault is on line 3 of `src/shop/app.by`, from 1 at byte 31, character 25 and UTF-16 unit 26.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("pyproject.toml", "[project]\nname = 'shop'\nversion = '1'\n")
        .write("src/shop/__init__.by", "");
    sandbox.write("src/shop/tax.by", "def rate(p: (net: int)) -> int: return p.net\n");
    sandbox.write("src/shop/plain.py", "from .tax import rate as rate\n");
    sandbox.write(
        "src/shop/app.by",
        "import json\nfrom .plain import rate\nlet s = 'é日😀'; u = rate(json.dumps(s))\n",
    );
    sandbox
}

fn check(sandbox: &Sandbox, folder: &str, args: &[&str]) -> Outcome {
    let tools = ["ty", "pyright", "node"].map(|name| test_support::tool(name).parent().unwrap().to_owned());
    let mut command = sandbox.command(&[&["check"], args].concat());
    command.current_dir(sandbox.path(folder)).env("VIRTUAL_ENV", test_support::venv());
    let outcome = Outcome::of(command.env("PATH", std::env::join_paths(tools).unwrap()), b"");
    assert!(!format!("{outcome:?}").contains("reweave-check-"), "{outcome:?}");
    outcome
}

#[test]
#[ignore = "needs ty"]
fn ty_is_the_default_and_draws_on_the_source() {
    let sandbox = project();
    let before = sandbox.files();
    let outcome = check(&sandbox, "", &["src"]);
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    expect![[r#"
        error[invalid-argument-type]: Argument to function `rate` is incorrect
         --> src/shop/app.by:3:25
          |
        3 | let s = 'é日😀'; u = rate(json.dumps(s))
          |                           ^^^^^^^^^^^^^ Expected `(net: int)`, found `str`
        info: Function defined here
         --> src/shop/tax.by:1:5
          |
        1 | def rate(p: (net: int)) -> int: return p.net
          |     ^^^^ ------------- Parameter declared here

        Found 1 diagnostic
    "#]]
    .assert_eq(&outcome.stdout);
    assert_eq!(sandbox.files(), before);
    assert!(check(&sandbox, "src/shop", &["app.by"]).stdout.contains("--> app.by:3:25"));
    check(&sandbox, "", &["src/shop/tax.by"]).success();
}

#[test]
#[ignore = "needs ty"]
fn a_false_coding_line_is_refused_in_a_checked_file() {
    let sandbox = project();
    sandbox.write("src/shop/old.by", "# coding: latin-1\nname = 'é'\n");
    check(&sandbox, "", &["src"]).failure(1, &["src/shop/old.by is UTF-8", "declares the encoding latin-1"]);
    check(&sandbox, "", &["src/shop/tax.by"]).success();
}

#[test]
#[ignore = "needs mypy, pyright, pyrefly and ruff"]
fn every_checker_finds_the_fault_in_its_own_columns() {
    let sandbox = project();
    for (checker, place) in [
        (&["mypy", "--strict"][..], "src/shop/app.by:3:31: error"),
        (&["python", "-m", "mypy", "-O", "json"], "\"line\":3,\"column\":30,"),
        (&["pyright"], "src/shop/app.by:3:26 - error"),
        (
            &["pyrefly", "--output-format", "min-text", "--preset", "default"],
            "ERROR src/shop/app.by:3:25-38:",
        ),
        (&["ruff", "--select", "E702", "--output-format", "concise"], "src/shop/app.by:3:14: E702"),
    ] {
        let outcome = check(&sandbox, "", &[&["src", "--"], checker].concat());
        assert!(outcome.status == Some(1) && outcome.stdout.contains(place), "{checker:?}: {outcome:?}");
    }
}

#[test]
#[ignore = "needs ty and mypy"]
fn sound_code_passes_with_all_that_is_generated_for_it() {
    let sandbox = Sandbox::new();
    sandbox
        .write("hello.by", std::fs::read(test_support::workspace_root().join("examples/hello.by")).unwrap());
    check(&sandbox, "", &[]).success();
    check(&sandbox, "", &["--", "mypy"]).success();
}

/// All that is wrong with it is the unused import, the late import and the last line.
const LINTED: &str = "\
'''Doc.'''

import json
import os

type Pair[T] = (first: T, second: T)
import sys


def f[T](a: T | None, xs: list[int] = [], cb: (int) -> str = str) -> (x: int, y: int):  # noqa: ARG001
    return (x=a?.real?.imag ?? json.dumps(xs) ?? sys.argv[0]?.upper(), y=2)


print(f(1)?.x ?? 'a line that was too long before anything was generated for it, and still is')
";

#[test]
#[ignore = "needs ruff"]
fn ruff_is_silent_on_generated_text_in_every_format() {
    let sandbox = Sandbox::new();
    let ruff = |more: &[&str]| {
        check(&sandbox, "", &[&["--", "ruff", "--select", "E,F,W,I,N,B,UP,SIM,ARG,RUF"], more].concat())
    };
    for line_end in ["\n", "\r\n"] {
        sandbox.write("a.by", LINTED.replace('\n', line_end));
        let concise = ruff(&["--output-format", "concise"]).stdout;
        let found =
            concise.lines().filter_map(|line| Some((line.split(':').nth(1)?, line.split(' ').nth(1)?)));
        assert_eq!(Vec::from_iter(found), [("4", "F401"), ("7", "E402"), ("14", "E501")], "{concise}");
        assert!(concise.contains("Found 3 errors."), "{concise}");
    }
    let full = ruff(&[]).stdout;
    assert!(full.contains("4 | import os\n") && !full.contains("_by_") && !full.contains("RUF100"), "{full}");
    let json: Vec<serde_json::Value> = serde_json::from_str(&ruff(&["--output-format=json"]).stdout).unwrap();
    assert_eq!(json.len(), 3);
    assert_eq!(ruff(&["--ignore", "F401,E402,E501"]).success(), "All checks passed!\n");
}

#[test]
#[ignore = "needs ruff"]
fn ruff_judges_a_whole_file_and_a_return_by_the_authors_text() {
    let sandbox = Sandbox::new();
    sandbox.write("a.by", "def f(x=[]):\n    return x\ndef g():\n    y = f()\n    return y\n");
    let found =
        check(&sandbox, "", &["--", "ruff", "--select=D100,RET504", "--output-format=concise"]).stdout;
    let places = Vec::from_iter(found.lines().filter_map(|line| Some(line.split_once(": ")?.0)));
    assert_eq!(places, ["a.by:1:1", "a.by:5:12"], "{found}");
}

#[test]
#[ignore = "needs ty"]
fn the_transpilers_warnings_are_shown_for_checked_files() {
    let sandbox = project();
    sandbox.write("src/shop/odd.by", "def wrap(f): return f\n@wrap\ndef f(x=wrap(1)): ...\n");
    check(&sandbox, "", &["src/shop/odd.by"])
        .failure(0, &["warning[mutable-defaults]", "src/shop/odd.by:3:9"]);
    assert_eq!(check(&sandbox, "", &["src/shop/tax.by"]).failure(0, &[]), "");
}

#[test]
#[ignore = "needs ty"]
fn the_projects_settings_and_the_checkers_status_carry_over() {
    let sandbox = project();
    sandbox.write("ci/lax.toml", "[rules]\ninvalid-argument-type = 'ignore'\n");
    check(&sandbox, "", &["--", "ty", "--config-file", "ci/lax.toml"]).success();
    check(&sandbox, "", &["--", "ty", "--no-such-flag"]).failure(2, &["--no-such-flag"]);
    sandbox.write("ty.toml", sandbox.read("ci/lax.toml"));
    check(&sandbox, "", &[]).success();
}

#[test]
#[ignore = "needs ty"]
fn only_checked_files_must_transpile() {
    let sandbox = project();
    sandbox.write("src/shop/draft.by", "x = y?.[0]\n");
    check(&sandbox, "", &["src"]).failure(1, &["src/shop/draft.by:1:6"]);
    check(&sandbox, "", &["src/shop/tax.by"]).success();
}

#[test]
fn what_is_missing_is_named() {
    let sandbox = project();
    let run = |args: &[&str]| {
        Outcome::of(sandbox.command(args).env("PATH", sandbox.root()).env_remove("VIRTUAL_ENV"), b"")
    };
    run(&["check"]).failure(1, &["`ty` is not installed", "pip install ty"]);
    run(&["check", "nowhere"]).failure(1, &["cannot read nowhere"]);
    run(&["check", "pyproject.toml"]).failure(1, &["not a .by, .py or .pyi file"]);
}
