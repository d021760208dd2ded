//! What `convert` and `compose` share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use reweave_formats::{MapFile, ReadOptions, WriteOptions};

use super::chain::{self, ChainFlags};
use super::embeds::Embeds;
use crate::flags::{DialectFlags, RangesDialect, ScopesDialect};
use crate::map_file::{open_with, real_place, show_warnings};
use crate::output::{Outputs, is_stream};
use crate::{input, terminal};

/// How maps that exist are read, and written again as one.
#[derive(clap::Args)]
pub(crate) struct RewriteFlags {
    /// Write the map here [default: standard output, with paths as in the map that is read last]
    #[arg(short, long, value_name = "MAP")]
    output: Option<PathBuf>,

    /// The dialect in which to write range mappings; reweave's own maps gain them [default: vlq0]
    #[arg(long, value_name = "DIALECT")]
    to_ranges: Option<RangesDialect>,

    /// The dialect in which to write scopes [default: joined]
    #[arg(long, value_name = "DIALECT")]
    to_scopes: Option<ScopesDialect>,

    /// Write no range mappings; reweave's own maps get a mapping for each token instead
    #[arg(long, conflicts_with = "to_ranges")]
    no_ranges: bool,

    /// Write no scopes
    #[arg(long, conflicts_with = "to_scopes")]
    no_scopes: bool,

    /// Embed the text of the sources that are on disk
    #[arg(long)]
    sources_content: bool,

    /// Leave the sources' text out of the map
    #[arg(long, conflicts_with = "sources_content")]
    no_sources_content: bool,

    /// Add `sourcesHash`, a SHA-256 of each source whose text is at hand
    #[arg(long)]
    sources_hash: bool,

    /// Stop at faults that would otherwise be skipped with a warning
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl RewriteFlags {
    /// Writes the composition of `maps`, which for one map is that map.
    pub(crate) fn rewrite(&self, maps: &[PathBuf], chain: ChainFlags) -> Result<()> {
        let files = maps.iter().map(|path| self.read(path)).collect::<Result<Vec<_>>>()?;
        let mut outputs = Outputs::new();
        let (file, embeds) = chain.join(files, &self.read_options(), |chain| {
            chain::protect(&mut outputs, maps, chain);
            Embeds::new(maps, chain.files())
        })?;
        let file = self.reshaped(file)?;
        let sources = file.sources().iter().zip(file.source_map().sources());
        let embedded = sources.filter(|(_, entry)| entry.content().is_some() && !self.no_sources_content);
        embeds.warn_of(embedded.map(|(source, _)| source));
        let mut options = self.write_options();
        // Refining also gives each token a mapping, and most tools do not read ranges.
        if chain.refine && self.to_ranges.is_none() && file.source_map().ranges_dialect().is_none() {
            options = options.ranges_dialect(None);
        }
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let real = real_place(output);
        let place = if is_stream(output) { file.path() } else { real.as_deref().unwrap_or(output) };
        outputs.add(output, file.to_json(place, &options)?.into_bytes()).write()
    }

    fn read(&self, path: &Path) -> Result<MapFile> {
        let file = open_with(path, &self.read_options())?;
        show_warnings(path, &file);
        let has_lost_mappings = file.warnings().iter().any(|warning| warning.field() == Some("mappings"));
        ensure!(
            !has_lost_mappings || file.source_map().mappings().next().is_some(),
            "{}: none of its mappings can be read",
            input::name(path)
        );
        Ok(file)
    }

    fn read_options(&self) -> ReadOptions {
        self.dialects.apply_to(if self.strict { ReadOptions::strict() } else { ReadOptions::lenient() })
    }

    fn reshaped(&self, mut file: MapFile) -> Result<MapFile> {
        if self.no_ranges || self.to_ranges.is_some() {
            file = file.with_range_mappings(!self.no_ranges).context("cannot write the mappings anew")?;
        }
        if self.sources_content {
            file = file.with_embedded_sources();
            for source in file.sources().iter().filter(|source| source.text().is_none()) {
                let name = terminal::printable(source.name());
                terminal::warn(format_args!("`{name}` is not at hand, and is not embedded"));
            }
        }
        Ok(file)
    }

    fn write_options(&self) -> WriteOptions {
        let mut options =
            WriteOptions::new().sources_content(!self.no_sources_content).sources_hash(self.sources_hash);
        if self.no_ranges || self.to_ranges.is_some() {
            options = options.ranges_dialect(self.to_ranges.map(Into::into));
        }
        if self.no_scopes || self.to_scopes.is_some() {
            options = options.scopes_dialect(self.to_scopes.map(Into::into));
        }
        options
    }
}
