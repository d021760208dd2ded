use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use reweave_formats::{CommentStyle, DebugId, Export, Links, relative_url};
use reweave_map::{ProvenanceMap, Source};

use super::{map_path, real_place};
use crate::exit;
use crate::flags::{RangesDialect, ScopesDialect};
use crate::output::{Outputs, folder_of, is_stream};
use crate::terminal;

/// Where one text and its map go.
#[derive(clap::Args)]
pub(crate) struct OutputFlags {
    /// Write the text here, and its map to OUT.map [default: the text alone, to standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Write the map here instead
    #[arg(long, value_name = "MAP", conflicts_with_all = ["no_map", "inline_map"], help_heading = "Map")]
    map: Option<PathBuf>,

    #[command(flatten)]
    flags: MapFlags,
}

impl OutputFlags {
    /// Writes the output of `map`, and `map`. A stream gets the comments of a file named like `kind`.
    pub(crate) fn write(&self, map: &ProvenanceMap, inputs: &[&Path], kind: &Path) -> Result<()> {
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        let file = Some(output).filter(|output| !is_stream(output));
        let map_file = self.map.clone().or_else(|| self.flags.path_beside(file?));
        ensure!(
            !self.flags.map_comment || map_file.is_some(),
            exit::usage("--map-comment needs a map file to name: add -o or --map, or use --inline-map")
        );
        let style = CommentStyle::for_path(file.unwrap_or(kind));
        let (text, json) = self.flags.render(map, file, map_file.as_deref(), style)?;
        self.flags.warning(map, map_file.as_deref()).into_iter().for_each(terminal::warn);

        let mut outputs = Outputs::new();
        inputs.iter().for_each(|input| _ = outputs.protect(input));
        outputs.add(output, text.into_bytes());
        if let Some((path, json)) = map_file.zip(json) {
            outputs.add(path, json.into_bytes());
        }
        outputs.write()
    }
}

/// What goes into a map, and what links the text to it.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Map")]
pub(crate) struct MapFlags {
    /// End the text with a `sourceMappingURL` comment that names the map
    #[arg(long)]
    map_comment: bool,

    /// Put the map into such a comment, and write no map file
    #[arg(long, conflicts_with = "map_comment")]
    inline_map: bool,

    /// Give the text and the map one `debugId`, derived from their contents
    #[arg(long)]
    debug_id: bool,

    #[command(flatten)]
    content: ContentFlags,

    /// Write no map
    #[arg(long, conflicts_with_all = ["map_comment", "inline_map", "debug_id"])]
    no_map: bool,
}

impl MapFlags {
    /// The map file that goes with `output`, if there is one.
    pub(crate) fn path_beside(&self, output: &Path) -> Option<PathBuf> {
        (!self.no_map && !self.inline_map).then(|| map_path(output))
    }

    /// Readers follow a link that the text took over from its input, and not the new map file.
    pub(crate) fn warning(&self, map: &ProvenanceMap, map_file: Option<&Path>) -> Option<String> {
        let hidden = map_file.filter(|_| !self.map_comment)?.display();
        Links::find(map.output().text()?).map_url()?;
        Some(format!(
            "the output keeps its input's `sourceMappingURL` comment, which hides {hidden}: \
             remove the comment, or pass --map-comment"
        ))
    }

    /// The contents of `output`, and then of its map file.
    pub(crate) fn files(&self, map: &ProvenanceMap, output: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let map_file = self.path_beside(output);
        let (text, json) =
            self.render(map, Some(output), map_file.as_deref(), CommentStyle::for_path(output))?;
        let files = [(output.to_owned(), text)].into_iter().chain(map_file.zip(json));
        Ok(files.map(|(path, contents)| (path, contents.into_bytes())).collect())
    }

    /// The text with its comments, and the JSON for `map_file`.
    fn render(
        &self,
        map: &ProvenanceMap,
        output: Option<&Path>,
        map_file: Option<&Path>,
        style: CommentStyle,
    ) -> Result<(String, Option<String>)> {
        let id = self.debug_id.then(|| DebugId::for_map(map));
        let json_at = |place| self.content.json(map, output, place, id);
        let json = map_file.map(json_at).transpose()?;

        let text_place = output.unwrap_or(Path::new("-"));
        let mut links = id.into_iter().fold(Links::new(), Links::with_debug_id);
        if self.inline_map {
            links = links.with_inline_map(&json_at(text_place)?);
        } else if let Some(map_file) = map_file.filter(|_| self.map_comment) {
            links = links.with_map_url(&relative_url(map_file, folder_of(text_place)));
        }
        let mut text = map.output().text().unwrap_or_default().to_owned();
        if links != Links::new() {
            links.append_to(&mut text, style);
        }
        Ok((text, json))
    }
}

/// What a new map holds.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Map")]
pub(crate) struct ContentFlags {
    /// Leave the sources' text out of the map
    #[arg(long)]
    no_sources_content: bool,

    /// Add `sourcesHash`, a SHA-256 of each source
    #[arg(long)]
    sources_hash: bool,

    /// Write copied text as range mappings: smaller, but few tools read them yet
    #[arg(long, value_name = "DIALECT")]
    to_ranges: Option<RangesDialect>,

    /// The dialect in which to write scopes
    #[arg(long, value_name = "DIALECT")]
    to_scopes: Option<ScopesDialect>,
}

impl ContentFlags {
    /// The map as JSON, to be saved at `place`, for a text at `output`.
    pub(crate) fn json(
        &self,
        map: &ProvenanceMap,
        output: Option<&Path>,
        place: &Path,
        id: Option<DebugId>,
    ) -> Result<String> {
        let real = real_place(place);
        // Paths must be real on both ends, or on neither, for the way between them to be short.
        let renamed = |text: &Source, path: &Path| {
            let real = real.as_ref().and_then(|_| real_place(path));
            text.renamed(real.as_deref().unwrap_or(path).to_string_lossy())
        };
        let output = match output {
            Some(path) => renamed(map.output(), path),
            None => map.output().renamed(""),
        };
        let map = map
            .clone()
            .with_output(output)?
            .with_sources(|_, source| renamed(source, source.name().as_ref()))?;
        let place = if is_stream(place) { Path::new("-") } else { real.as_deref().unwrap_or(place) };
        let mut export = Export::new(&map)
            .saved_at(place)
            .debug_id(id)
            .ranges_dialect(self.to_ranges.map(Into::into))
            .sources_content(!self.no_sources_content)
            .sources_hash(self.sources_hash);
        if let Some(dialect) = self.to_scopes {
            export = export.scopes_dialect(Some(dialect.into()));
        }
        Ok(export.to_json()?)
    }
}
