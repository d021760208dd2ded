//! `reweave remap`.

mod checkers;
mod compilers;
mod elsewhere;
mod filter;
mod frames;
mod recipes;
mod reports;
mod sites;
mod stacks;

use std::process::Command;

use serde_json::json;

use crate::harness::{Outcome, Sandbox};

/// Writes `src/NAME.by`, and builds it into `dist/NAME.py` with its map.
fn build(sandbox: &Sandbox, name: &str, text: &str) {
    let (source, output) = (format!("src/{name}.by"), format!("dist/{name}.py"));
    sandbox.write(&source, text).run(&["transpile", &source, "-o", &output]).success();
}

/// Writes `NAME.src`, and makes `NAME` of it by two lines in front and a longer text for each `@@`.
fn lower(sandbox: &Sandbox, name: &str, text: &str) {
    let (preamble, longer) =
        if name.ends_with(".py") { ("#\n#\n", "'é日';") } else { ("//\n//\n", "/*é日*/") };
    let replace = |(at, _)| json!({"op": "replace", "range": [at, at + 2], "with": longer});
    let mut edits = Vec::from_iter(text.match_indices("@@").map(replace));
    edits.push(json!({"op": "prepend", "with": preamble}));
    let source = format!("{name}.src");
    sandbox.write(&source, text).write("plan.json", json!({"phases": [{"edits": edits}]}).to_string());
    sandbox.run(&["splice", &source, "--plan", "plan.json", "-o", name]).success();
}

/// Writes another tool's map for `name`, in which all of line 1 stands for line 10 of `source`.
fn foreign_map(sandbox: &Sandbox, name: &str, source: &str) {
    let map = json!({"version": 3, "sources": [source], "mappings": "AASA"});
    sandbox.write(&format!("{name}.map"), map.to_string());
}

/// What an installed tool prints, given a command without quotes.
fn tool_output(sandbox: &Sandbox, command: &str) -> String {
    let words = Vec::from_iter(command.split(' '));
    printed_by(sandbox, Command::new(test_support::tool(words[0])).args(&words[1..]).env("LC_ALL", "C.UTF-8"))
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

/// The output of a run that gives exactly one warning, which holds `part`.
#[track_caller]
fn warned(sandbox: &Sandbox, args: &[&str], input: &str, part: &str) -> String {
    let outcome = sandbox.run_with_stdin(&[&["remap"], args].concat(), input);
    assert!(outcome.stderr.contains(part) && outcome.stderr.lines().count() == 1, "{outcome:?}");
    outcome.success()
}

/// What a command prints on both streams, in the sandbox.
fn printed_by(sandbox: &Sandbox, command: &mut Command) -> String {
    let outcome =
        Outcome::of(command.current_dir(sandbox.root()).env("NO_COLOR", "1").env("PYTHONUTF8", "1"), b"");
    outcome.stdout + &outcome.stderr
}

/// The filtered text, in which the sandbox's path is `/ROOT`. There must be no message.
#[track_caller]
fn remap(sandbox: &Sandbox, args: &[&str], input: &str) -> String {
    let outcome = sandbox.run_with_stdin(&[&["remap"], args].concat(), input);
    assert_eq!(outcome.stderr, "", "for:\n{input}");
    outcome.success().replace(sandbox.root().canonicalize().unwrap().to_str().unwrap(), "/ROOT")
}
