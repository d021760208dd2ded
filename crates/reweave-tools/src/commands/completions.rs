use anyhow::Result;
use clap_complete::Shell;

use crate::cli::Invocation;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  source <(reweave completions bash)
  reweave completions fish > ~/.config/fish/completions/{program}.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell that will load the script
    shell: Shell,
}

impl Args {
    pub(crate) fn run(self, Invocation { mut root, .. }: Invocation) -> Result<()> {
        // The generator panics when a write fails, so it gets a buffer.
        let (mut script, program) = (Vec::new(), root.get_name().to_owned());
        clap_complete::generate(self.shell, &mut root, program, &mut script);
        terminal::print(script)
    }
}
