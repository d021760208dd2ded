use std::path::PathBuf;

use anyhow::Result;
use clap::Command;
use clap_mangen::Man;

use crate::cli::Invocation;
use crate::output::Outputs;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  reweave man | man -l -
  reweave man -o ~/.local/share/man/man1";

/// Print the manual page, or write one for every command
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write {program}.1 and {program}-COMMAND.1 into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self, Invocation { root, .. }: Invocation) -> Result<()> {
        let mut root = root.disable_help_subcommand(true);
        root.build();
        let Some(folder) = self.output else { return terminal::print(page(&root)?) };
        let mut outputs = Outputs::new();
        for command in [&root].into_iter().chain(root.get_subcommands()) {
            let name = command.get_display_name().unwrap_or(command.get_name());
            outputs.add(folder.join(format!("{name}.1")), page(command)?);
        }
        outputs.write()
    }
}

fn page(command: &Command) -> Result<Vec<u8>> {
    let mut roff = Vec::new();
    Man::new(command.clone()).render(&mut roff)?;
    Ok(roff)
}
