//! The flags that turn one or more maps into the map that a command works on.

use std::path::{Path, PathBuf};

use anyhow::Result;
use reweave_formats::{Chain, MapFile, ReadOptions};

use crate::output::Outputs;
use crate::{map_file, terminal};

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
pub(super) struct ChainFlags {
    /// Go on through each source's own map, to the files that nothing generated
    #[arg(long)]
    pub(super) follow: bool,

    /// Add the columns that another tool's map leaves out, where its output repeats its source
    #[arg(long)]
    pub(super) refine: bool,
}

impl ChainFlags {
    /// Joins `files`, whose own warnings have been shown, and shows the new ones.
    ///
    /// `inspect` sees every map that was read, before they become one.
    pub(super) fn join<T>(
        self,
        files: Vec<MapFile>,
        options: &ReadOptions,
        inspect: impl FnOnce(&Chain) -> T,
    ) -> Result<(MapFile, T)> {
        let shown = files.iter().map(|file| file.warnings().len()).sum();
        let mut chain = Chain::new(files)?;
        if self.follow {
            chain = map_file::follow_chain(chain, options)?;
        }
        if self.refine {
            chain = chain.refine();
        }
        let found = inspect(&chain);
        let file = chain.join()?;
        file.warnings().iter().skip(shown).for_each(terminal::warn);
        Ok((file, found))
    }
}

/// Keeps `outputs` from overwriting an argument, a map of the chain or a text that one names.
pub(super) fn protect(outputs: &mut Outputs<'_>, arguments: &[PathBuf], chain: &Chain) {
    arguments.iter().for_each(|path| _ = outputs.protect(path));
    for file in chain.files() {
        let texts = file.sources().iter().chain([file.output()]).map(|text| Path::new(text.name()));
        texts.chain([file.path()]).for_each(|input| _ = outputs.protect(input));
    }
}
