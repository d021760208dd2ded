use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use reweave_formats::{MapFile, ReadOptions, WriteOptions};

use super::{open_with, real_place, show_warnings};
use crate::flags::{DialectFlags, RangesDialect, ScopesDialect};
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
    pub(crate) fn rewrite(&self, maps: &[PathBuf]) -> Result<()> {
        let files = maps.iter().map(|path| self.read(path)).collect::<Result<Vec<_>>>()?;
        let mut outputs = Outputs::new();
        for (path, file) in maps.iter().zip(&files) {
            let texts = file.sources().iter().chain([file.output()]).map(|text| Path::new(text.name()));
            texts.chain([path, file.path()]).for_each(|input| _ = outputs.protect(input));
        }
        let shown: Vec<_> = files.iter().flat_map(MapFile::warnings).cloned().collect();
        let file = self.reshaped(MapFile::compose(files)?)?;
        file.warnings().iter().filter(|warning| !shown.contains(warning)).for_each(terminal::warn);
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let real = real_place(output);
        let place = if is_stream(output) { file.path() } else { real.as_deref().unwrap_or(output) };
        outputs.add(output, file.to_json(place, &self.write_options())?.into_bytes()).write()
    }

    fn read(&self, path: &Path) -> Result<MapFile> {
        let file = open_with(path, &self.dialects.apply_to(self.read_options()))?;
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
        if self.strict { ReadOptions::strict() } else { ReadOptions::lenient() }
    }

    fn reshaped(&self, mut file: MapFile) -> Result<MapFile> {
        if self.no_ranges || self.to_ranges.is_some() {
            file = file.with_range_mappings(!self.no_ranges).context("cannot write the mappings anew")?;
        }
        if self.sources_content {
            file = file.with_embedded_sources();
            for source in file.sources().iter().filter(|source| source.text().is_none()) {
                terminal::warn(format_args!("`{}` is not at hand, and is not embedded", source.name()));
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
