use std::io;

use anyhow::{Result, ensure};

use crate::flags::DialectFlags;
use crate::remap::{Filter, Format, Maps};
use crate::{exit, terminal};

const EXAMPLES: &str = "\
Examples:
  ty check dist | reweave remap
  mypy --no-native-parser --show-error-end dist | reweave remap --format mypy
  node dist/app.js 2>&1 | reweave remap

Each file's map is FILE.map, or the one that its last comment names. Other lines pass unchanged.
The exit status is 1 if a map was stale or could not be read.";

/// Turn the positions in a checker's output or a stack trace into the author's
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The tool that wrote standard input [default: recognised where that is safe]
    #[arg(long, value_name = "TOOL")]
    format: Option<Format>,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let mut maps = Maps::on_disk(self.dialects);
        Filter::new(io::stdin(), terminal::stdout(), &mut maps, self.format).run()?;
        ensure!(!maps.had_faults(), exit::silently(1));
        Ok(())
    }
}
