use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, terminal};

const EXAMPLES: &str = "\
Examples:
  source <(reweave completions bash)
  reweave completions fish > ~/.config/fish/completions/reweave.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell that will load the script
    shell: Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        // The generator panics when a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "reweave", &mut script);
        terminal::print(script)
    }
}
