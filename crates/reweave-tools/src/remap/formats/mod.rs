//! One file for each tool, and for each shape that several share.
//!
//! To add a tool, write a file with its [`Tool`], and list that in [`TOOLS`].

mod azure;
mod cc;
mod eslint;
mod firefox;
mod gdb;
mod github;
mod gitlab;
mod go;
mod grouped;
mod javascript;
mod junit;
mod mypy;
mod node;
mod pyrefly;
mod pyright;
mod python;
mod rdjson;
mod ruff;
mod rustc;
mod sanitizer;
mod sarif;
mod tsc;
mod ty;
mod wasm;

use std::fmt;
use std::io;
use std::rc::Rc;
use std::str::FromStr;

use serde_json::Value;

use super::{Filter, Generated, Line, Maps, excerpt, mentions, pattern};
use crate::columns::Columns;

/// A line goes to the first of these that takes it.
const TOOLS: &[&Tool] = &[
    &go::TOOL,
    &rustc::TOOL,
    &ruff::TOOL,
    &ty::TOOL,
    &mypy::TOOL,
    &pyright::TOOL,
    &pyrefly::TOOL,
    &python::TOOL,
    &tsc::TOOL,
    &eslint::TOOL,
    &cc::GCC,
    &cc::CLANG,
    &gdb::TOOL,
    &sanitizer::TOOL,
    &node::TOOL,
    &firefox::TOOL,
];

/// The shapes that belong to no one tool.
const SHARED_TEXT: &[TextReader] = &[
    positioned("--> ", excerpt::remap),
    positioned("::: ", excerpt::remap),
    containing("file=", github::remap),
    containing("##vso[", azure::remap),
    containing("<test", junit::remap),
    containing(":wasm-function[", wasm::remap),
    containing(".", grouped::remap),
];
const SHARED_JSON: &[JsonReader] = &[gitlab::READER, rdjson::READER, sarif::READER];

/// A longer line has no known shape, and is only searched for positions.
const MAX_TEXT_LINE: usize = 1 << 16;

/// What earlier lines have shown, and later ones leave unsaid.
#[derive(Default)]
pub(super) struct Memory {
    /// Where gdb last said that it is.
    stop: Option<gdb::Stop>,
    /// The file of a sanitizer's last frame.
    frame: Option<Rc<Generated>>,
    /// How the C compiler counts columns.
    compiler: Option<Columns>,
    /// The flattened includes that led to its last message.
    includes: Vec<String>,
}

/// All that is known of one tool's output.
struct Tool {
    /// Its name, and then any aliases.
    names: &'static [&'static str],
    /// Which of its outputs are read.
    about: &'static str,
    columns: Columns,
    text: &'static [TextReader],
    json: &'static [JsonReader],
}

struct TextReader {
    /// Text that a line must hold. It spares most lines the regular expressions.
    cue: &'static str,
    needs_position: bool,
    read: ReadText,
}

/// Writes a line, and any that belong to it, and returns true; or does nothing, if it is not the tool's.
type ReadText = fn(&mut Filter<'_, '_>, &Line) -> io::Result<bool>;

/// A reader of lines that hold `cue`.
const fn containing(cue: &'static str, read: ReadText) -> TextReader {
    TextReader { cue, needs_position: false, read }
}

/// A reader of lines that hold `cue` and something like `path:line`.
const fn positioned(cue: &'static str, read: ReadText) -> TextReader {
    TextReader { cue, needs_position: true, read }
}

struct JsonReader {
    /// A report has one of these near its start. Other documents are never parsed.
    cues: &'static [&'static str],
    /// Changes what it recognises in a document.
    read: fn(&mut Value, &mut Maps<'_>),
}

/// A tool whose output can be remapped. It is made from its name.
///
/// ```
/// use reweave_tools::remap::Format;
///
/// assert_eq!("basedpyright".parse::<Format>()?.name(), "pyright");
/// # Ok::<(), reweave_tools::remap::UnknownFormat>(())
/// ```
#[derive(Clone, Copy)]
pub struct Format(&'static Tool);

impl Format {
    /// Every format that this release knows.
    pub fn all() -> impl Iterator<Item = Self> {
        TOOLS.iter().map(|&tool| Self(tool))
    }

    /// Its main name, such as `ruff`.
    pub fn name(self) -> &'static str {
        self.0.names[0]
    }

    /// Its other names, such as `basedpyright` for `pyright`.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.0.names[1..].iter().copied()
    }

    /// One line on which of the tool's outputs are read.
    pub fn about(self) -> &'static str {
        self.0.about
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        Self::all()
            .find(|format| format.0.names.contains(&name))
            .ok_or_else(|| UnknownFormat(name.to_owned()))
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Format {}

impl std::hash::Hash for Format {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.name()).finish()
    }
}

/// The error for a name that no [`Format`] has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownFormat(String);

impl fmt::Display for UnknownFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Format::all().map(Format::name).collect();
        write!(f, "there is no format {:?}; there are {}", self.0, names.join(", "))
    }
}

impl std::error::Error for UnknownFormat {}

pub(super) fn remap_text(filter: &mut Filter<'_, '_>, line: &Line) -> io::Result<bool> {
    let (named, has_position) =
        (filter.maps.format().map(|it| it.0), mentions::find(&line.text).next().is_some());
    let offer = |filter: &mut Filter<'_, '_>, readers: &[TextReader]| {
        for reader in readers.iter().filter(|_| line.text.len() <= MAX_TEXT_LINE) {
            if (has_position || !reader.needs_position)
                && line.text.contains(reader.cue)
                && (reader.read)(filter, line)?
            {
                return Ok(true);
            }
        }
        io::Result::Ok(false)
    };
    if offer(filter, SHARED_TEXT)? || offer(filter, named.map_or(&[], |tool| tool.text))? {
        return Ok(true);
    }
    // Many tools start a line with a position, so there the user's word counts for more than the shape.
    let is_named_tools =
        named.is_some() && has_position && pattern!(r"^\s*[^\s@]+:\d+:").is_match(&line.text);
    for tool in TOOLS.iter().filter(|_| !is_named_tools) {
        if offer(filter, tool.text)? {
            return Ok(true);
        }
    }
    let moved =
        has_position.then(|| mentions::remap(&line.text, filter.maps, named.map(|tool| tool.columns)));
    let moved = moved.flatten();
    let moved = mentions::remap_in_words(moved.as_deref().unwrap_or(&line.text), filter.maps).or(moved);
    filter.replace(line, moved).map(|()| true)
}

fn json_readers() -> impl Iterator<Item = &'static JsonReader> {
    TOOLS.iter().flat_map(|tool| tool.json).chain(SHARED_JSON)
}

/// Whether a document that starts with `head` may be a report.
pub(super) fn is_report(head: &str) -> bool {
    json_readers().flat_map(|reader| reader.cues).any(|cue| head.contains(cue))
}

pub(super) fn remap_json(document: &mut Value, maps: &mut Maps<'_>) {
    json_readers().for_each(|reader| (reader.read)(document, maps));
}

/// How columns count in a shared shape: as in the tool that the user named, or else in the one that `title`
/// starts with.
fn columns_of(title: &str, maps: &Maps<'_>) -> Option<Columns> {
    let titled = || title.split(' ').next()?.to_ascii_lowercase().parse().ok();
    maps.format().or_else(titled).map(|format: Format| format.0.columns)
}
