//! The command line of a language.

mod command;
mod help;
mod language_flags;

use std::process::ExitCode;

pub use self::command::Command;
pub(crate) use self::command::{Invocation, Takes};
use crate::{Language, commands, exit};

const EXAMPLES: &str = "\
Examples:
  reweave transpile app.{source} -o app.{target}\tWrite app.{target} and app.{target}.map
  reweave lookup app.{target}.map 12:5\tWhere did line 12, column 5 come from?
  reweave segments app.{target}.map\tWhat came from where, and which pass wrote it

Positions are LINE:COLUMN, both from 1. Offsets are bytes, from 0.
Exit status: 0 success, 1 a fault in the input, 2 wrong usage.";

/// A whole program for a [`Language`]: `transpile`, `build`, `passes`, `view` and the map commands, with
/// their help, manual pages and completions. The [crate's front page](crate) has an example.
#[derive(Debug)]
#[must_use]
pub struct Cli {
    root: clap::Command,
    language: Language,
    added: Vec<Command>,
}

impl Cli {
    /// The command line of the program `name`.
    pub fn new(name: &str, language: Language) -> Self {
        let root = clap::Command::new(name.to_owned())
            .about("Turn .{source} files into .{target} files, and trace the results back to their sources")
            .after_help(EXAMPLES)
            .max_term_width(110)
            .subcommand_required(true)
            .arg_required_else_help(true);
        Self { root, language, added: Vec::new() }
    }

    /// Sets the line at the top of the help.
    pub fn about(self, about: &str) -> Self {
        Self { root: self.root.about(about.to_owned()), ..self }
    }

    /// Adds `--version`. Most programs pass `env!("CARGO_PKG_VERSION")`.
    pub fn version(self, version: &str) -> Self {
        Self { root: self.root.version(version.to_owned()), ..self }
    }

    /// Adds a command. It replaces any other of the same name, so a command that a later release of this
    /// crate adds never gets in its way.
    pub fn command(mut self, command: Command) -> Self {
        self.added.retain(|earlier| earlier.name() != command.name());
        self.added.push(command);
        self
    }

    /// Runs the command that the process's arguments name. The status is 0 for success, 1 for a fault in
    /// the input and 2 for wrong usage.
    pub fn main(self) -> ExitCode {
        let Self { root, language, added } = self;
        let commands = commands::all(&language, added);
        let root = root.subcommands(commands.iter().map(|command| command.parser(&language)));
        let root = help::fill_in(root, &language);
        let matches = root.clone().get_matches();
        let (name, matches) = matches.subcommand().expect("a command is required");
        let command = commands.into_iter().find(|command| command.name() == name).expect("it was parsed");
        command.run(matches, &language, root).unwrap_or_else(|error| exit::report(Err(error)))
    }
}
