//! The `reweave` command line. Each command is one file in `commands`; the other modules are what they share.

mod check;
mod columns;
mod commands;
mod diagnostics;
mod directives;
mod exit;
mod flags;
mod input;
mod locations;
mod map_file;
mod output;
pub mod plan;
mod programs;
mod remap;
mod runner;
mod terminal;
mod trace;
mod transpiler;
mod tree;

pub use crate::directives::{DirectiveError, LineDirectives};
use std::process::ExitCode;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  reweave transpile app.by -o app.py     Write app.py and app.py.map
  reweave lookup app.py.map 12:5         Where did line 12, column 5 come from?
  reweave segments app.py.map            What came from where, and which pass wrote it

Positions are LINE:COLUMN, both from 1. Offsets are bytes, from 0.
Exit status: 0 success, 1 a fault in the input, 2 wrong usage.";

/// Rewrite text without losing track of where it came from
#[derive(Parser)]
#[command(name = "reweave", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command that the arguments name.
pub fn main() -> ExitCode {
    exit::report(Cli::parse().command.run())
}
