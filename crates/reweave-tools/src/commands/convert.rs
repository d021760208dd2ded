use std::path::PathBuf;

use anyhow::Result;

use super::chain::ChainFlags;
use super::rewrite::RewriteFlags;

const EXAMPLES: &str = "\
Examples:
  reweave convert app.js.map --to-ranges vlq0 -o new.js.map
  reweave convert app.js.map --scopes-dialect 2025 --to-scopes joined -o new.js.map
  reweave convert dist/app.js -o maps/app.js.map    # Takes an inline map out.";

/// Write a source map in other dialects, or in another folder
///
/// An index map is flattened, unknown fields are kept, and relative paths are changed to name the same files
/// from the new place.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A map, or a generated file that has one; `-` is standard input
    map: PathBuf,

    #[command(flatten)]
    flags: RewriteFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        self.flags.rewrite(&[self.map], ChainFlags::default())
    }
}
