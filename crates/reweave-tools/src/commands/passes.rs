use anyhow::Result;

use crate::cli::Invocation;
use crate::language::Role;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  reweave passes
  reweave transpile app.{source} --skip PASS,PASS";

/// List the transpiler's passes, in the order in which they run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Also list the supporting passes, which stand for no feature of the language
    #[arg(long)]
    all: bool,
}

impl Args {
    pub(crate) fn run(self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let language = transpiler.language();
        let names: Vec<_> =
            language.passes().filter(|pass| self.all || language.role(pass) != Role::Supporting).collect();
        let width = names.iter().map(|name| name.len()).max().unwrap_or(0);
        let line = |name: &&str| {
            let summary = language.description(name).map_or("", |described| &described.summary);
            let note = if language.role(name) == Role::OptIn { " (off unless enabled)" } else { "" };
            format!("{}\n", format!("{name:width$}  {summary}{note}").trim_end())
        };
        terminal::print(names.iter().map(line).collect::<String>())
    }
}
