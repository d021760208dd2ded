use std::path::PathBuf;

use anyhow::Result;

use crate::map_file::RewriteFlags;

const EXAMPLES: &str = "\
Examples:
  reweave compose app.js.map app.min.js.map -o whole.map
  reweave compose lib/a.js.map lib/b.js.map dist/bundle.js.map -o dist/whole.map";

/// Join the source maps of several steps into one
///
/// Each map's generated file must be a source of a later map. If reweave wrote them all, the result is exact at
/// every byte too. Other tools' maps need none of their files to be at hand.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The maps, in the order that their steps ran
    #[arg(value_name = "MAP", required = true, num_args = 2..)]
    maps: Vec<PathBuf>,

    #[command(flatten)]
    flags: RewriteFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        self.flags.rewrite(&self.maps)
    }
}
