//! `reweave remap`.

mod checkers;
mod filter;
mod stacks;

use std::process::Command;

use crate::harness::{Outcome, Sandbox};

/// Writes `src/NAME.by`, and builds it into `dist/NAME.py` with its map.
fn build(sandbox: &Sandbox, name: &str, text: &str) {
    let (source, output) = (format!("src/{name}.by"), format!("dist/{name}.py"));
    sandbox.write(&source, text).run(&["transpile", &source, "-o", &output]).success();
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
