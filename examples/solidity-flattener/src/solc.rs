//! Runs the compiler.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

use reweave_formats::solidity::CompilerOutput;
use serde_json::json;

use crate::Result;

pub(crate) fn compile(name: &str, text: &str) -> Result<CompilerOutput> {
    let wanted =
        ["object", "sourceMap", "generatedSources"].map(|field| format!("evm.deployedBytecode.{field}"));
    let input = json!({
        "language": "Solidity",
        "sources": {name: {"content": text}},
        "settings": {"outputSelection": {"*": {"*": wanted}}},
    });
    let mut command = env::var_os("SOLC").map_or_else(from_npm, Command::new);
    let started = command.arg("--standard-json").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child =
        started.map_err(|error| format!("cannot start solc; install Node, or set SOLC: {error}"))?;
    child.stdin.take().ok_or("solc takes no input")?.write_all(input.to_string().as_bytes())?;
    Ok(CompilerOutput::from_json(&String::from_utf8(child.wait_with_output()?.stdout)?)?)
}

fn from_npm() -> Command {
    let mut command = Command::new("npx");
    command.args(["--yes", "solc@0.8.39"]);
    command
}
