use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::chain::ChainFlags;
use super::rewrite::RewriteFlags;
use crate::exit;

const EXAMPLES: &str = "\
Examples:
  reweave compose app.js.map app.min.js.map -o whole.map
  reweave compose lib/a.js.map lib/b.js.map dist/bundle.js.map -o dist/whole.map
  reweave compose --follow dist/bundle.js.map -o dist/whole.map";

/// Join the source maps of several steps into one
///
/// Each map's generated file should be a source of a later map. With --follow, the last map is enough. If reweave
/// wrote them all, the result is exact at every byte too. Other tools' maps need none of their files to be at hand.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The maps, in the order that their steps ran
    #[arg(value_name = "MAP", required = true)]
    maps: Vec<PathBuf>,

    #[command(flatten)]
    chain: ChainFlags,

    #[command(flatten)]
    flags: RewriteFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let has_work = self.maps.len() > 1 || self.chain != ChainFlags::default();
        ensure!(has_work, exit::usage("give two maps or more, or one map with --follow"));
        self.flags.rewrite(&self.maps, self.chain)
    }
}
