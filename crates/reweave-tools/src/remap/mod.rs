//! Rewrites the positions in other tools' output, such as diagnostics and stack traces, into the author's.
//!
//! Start with [`Remapper`].

// A `Filter` offers each line to the `formats`, one file a tool. They ask `Maps` for the file that the line
// names, and that `Generated` file for the author's position.

mod excerpt;
mod filter;
mod folders;
mod formats;
mod found;
mod functions;
mod generated;
mod json;
mod lines;
mod maps;
mod mentions;
mod paths;
mod sources;
mod span;
mod strings;

use std::fmt;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use reweave::ProvenanceMap;
use reweave_formats::ReadOptions;

use self::filter::Filter;
pub use self::formats::{Format, UnknownFormat};
use self::found::Found;
use self::generated::Generated;
use self::lines::Line;
use self::maps::Maps;
use self::span::Span;

/// Copies a tool's output, and moves each position in a generated file to its source.
///
/// A file's map is `FILE.map`, or the one that the file's last comment names. Relative paths start at the
/// working folder. Positions are written back as the tool writes them, and all other text is copied as it is.
///
/// ```
/// use reweave_tools::remap::Remapper;
///
/// let dist = tempfile::tempdir()?;
/// let map = r#"{"version": 3, "sources": ["app.ts"], "mappings": "AASA"}"#;
/// std::fs::write(dist.path().join("app.js.map"), map)?;
///
/// let trace = "    at start (https://shop.example/app.js:1:1)";
/// let mut output = Vec::new();
/// Remapper::new().maps(dist.path()).run(trace.as_bytes(), &mut output, |warning| eprintln!("{warning}"))?;
/// assert!(output.ends_with(b"app.ts:10:1)"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Remapper<'a> {
    format: Option<Format>,
    folders: Vec<PathBuf>,
    follows: bool,
    read_options: ReadOptions,
    source_endings: Vec<String>,
    tree: Option<&'a dyn TemporaryTree>,
}

impl<'a> Remapper<'a> {
    /// Recognises tools by the shape of their output, and reads maps leniently.
    pub fn new() -> Self {
        Self {
            format: None,
            folders: Vec::new(),
            follows: false,
            read_options: ReadOptions::lenient(),
            source_endings: Vec::new(),
            tree: None,
        }
    }

    /// Names the tool that wrote the input. Tools that print the same shape may count columns differently.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Adds a folder in which to look for the maps of URLs and of other machines' paths.
    ///
    /// A map is found by its debug id, or else by the longest ending of the path. The network is never used.
    pub fn maps(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Sets whether to go on through each source's own map, to the files that nothing generated.
    pub fn follow(self, follows: bool) -> Self {
        Self { follows, ..self }
    }

    /// Sets how maps are read.
    pub fn read_options(self, read_options: ReadOptions) -> Self {
        Self { read_options, ..self }
    }

    /// Adds an extension, such as `ts`, of files that people write. No warning says that they have no map.
    pub fn source_extension(mut self, extension: &str) -> Self {
        self.source_endings.push(format!(".{extension}"));
        self
    }

    /// Takes the maps from the tree in which the tool ran, and none from the disk.
    pub fn temporary_tree(self, tree: &'a dyn TemporaryTree) -> Self {
        Self { tree: Some(tree), ..self }
    }

    /// Copies `input` to `output`, and calls `warn` once for each thing that the user should know.
    ///
    /// The input is UTF-8, or UTF-16 with a byte order mark. The output is UTF-8. Whatever is decided is
    /// written and flushed before more input is waited for, so the input can be a live log.
    ///
    /// # Errors
    ///
    /// If `input` or `output` fails, or a folder of [`maps`](Self::maps) cannot be read. A map that cannot be
    /// used is only a [`Warning`].
    pub fn run(&self, input: impl Read, output: impl Write, mut warn: impl FnMut(Warning)) -> io::Result<()> {
        let input = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(input);
        Filter::new(input, output, &mut Maps::new(self, &mut warn)?).run()
    }
}

impl Default for Remapper<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Remapper<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remapper")
            .field("format", &self.format)
            .field("maps", &self.folders)
            .finish_non_exhaustive()
    }
}

/// A folder of generated files that will be gone when the output is read, such as one made for a type checker.
pub trait TemporaryTree: Sync {
    /// The map of a file, by the path that the tool printed.
    ///
    /// A position in text that has no origin is printed with the name of the map's output.
    fn map_of(&self, named: &Path) -> Option<ProvenanceMap>;

    /// `text` with the tree's path replaced by the project's, or `None` if it does not mention the tree.
    fn with_real_root(&self, text: &str) -> Option<String>;
}

/// Why some positions were not moved, or may be wrong. It prints as one line, with control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    is_bad_map: bool,
}

impl Warning {
    /// Whether a map was found, and is stale or cannot be read.
    pub fn is_bad_map(&self) -> bool {
        self.is_bad_map
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&lines::inert(&self.message))
    }
}

/// A regular expression that is compiled on first use.
macro_rules! pattern {
    ($pattern:expr) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new($pattern).expect("the pattern is valid"));
        &*PATTERN
    }};
}

use pattern;
