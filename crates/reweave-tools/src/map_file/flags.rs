//! Map files on the command line: the flags behind [`SaveOptions`], and the warnings of a map that is read.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use reweave_formats::{CommentSigns, CommentStyle, MapFile, ReadOptions};

use super::open_with;
use crate::flags::{DialectFlags, RangesDialect, ScopesDialect};
use crate::output::is_stream;
use crate::{LineDirectives, MapPlace, SaveOptions, exit, input, terminal};

/// Opens a map as [`open_with`] does, and shows whatever had to be skipped or guessed as a warning.
pub(crate) fn open(path: &Path, dialects: DialectFlags) -> Result<MapFile> {
    let file = open_with(path, &dialects.apply_to(ReadOptions::lenient()))?;
    show_warnings(path, &file);
    Ok(file)
}

pub(crate) fn show_warnings(path: &Path, file: &MapFile) {
    for warning in file.warnings() {
        terminal::warn(format_args!("{}: {warning}", terminal::printable(&input::name(path))));
    }
}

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
    /// Where the text goes.
    pub(crate) fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// A stream is taken for a file named like `kind`. `signs` are the language's own, if it names any.
    pub(crate) fn options(&self, kind: &Path, signs: Option<CommentSigns>) -> Result<SaveOptions> {
        let mut options = self.flags.options(&[self.path(), kind])?.or_comment_signs(signs);
        options = self.map.clone().map(MapPlace::At).into_iter().fold(options, SaveOptions::map_place);
        if is_stream(self.path()) {
            ensure!(
                !self.flags.map_comment || self.map.is_some(),
                exit::usage("--map-comment needs a map file to name: add -o or --map, or use --inline-map")
            );
            options = options.or_comment_signs(Some(CommentStyle::for_path(kind).into()));
        }
        Ok(options)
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

    /// Write `#line` into C or `//line` into Go, for compilers and debuggers that read no map
    #[arg(long, value_name = "PATHS", num_args = 0..=1, require_equals = true, default_missing_value = "as-given")]
    line_directives: Option<DirectivePaths>,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum DirectivePaths {
    AsGiven,
    Absolute,
}

impl MapFlags {
    /// The first of `kinds` whose extension is known says what language the text is in.
    pub(crate) fn options(&self, kinds: &[&Path]) -> Result<SaveOptions> {
        let place = match (self.no_map, self.inline_map) {
            (true, _) => MapPlace::Nowhere,
            (_, true) => MapPlace::Inline,
            _ => MapPlace::Beside,
        };
        let options =
            self.content.options().map_place(place).map_comment(self.map_comment).debug_id(self.debug_id);
        let Some(paths) = self.line_directives else { return Ok(options) };
        let directives = kinds.iter().find_map(LineDirectives::for_path).ok_or_else(|| {
            exit::usage("--line-directives needs an output in C, C++, Objective-C, CUDA or Go, as told by its extension")
        })?;
        Ok(options.line_directives(directives.absolute(paths == DirectivePaths::Absolute)))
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
    pub(crate) fn options(&self) -> SaveOptions {
        let options =
            SaveOptions::new().sources_content(!self.no_sources_content).sources_hash(self.sources_hash);
        let options =
            self.to_ranges.into_iter().fold(options, |it, dialect| it.ranges_dialect(dialect.into()));
        self.to_scopes.into_iter().fold(options, |it, dialect| it.scopes_dialect(dialect.into()))
    }
}
