//! One file for each tool, and for each report format that several share.

mod github;
mod gitlab;
mod mypy;
mod node;
mod pyrefly;
mod pyright;
mod python;
mod ruff;
mod sarif;
mod ty;
mod unknown;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::Value;

use super::{Filter, Line, Maps, excerpt};

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// Full, concise, json, json-lines, github, gitlab or sarif
    Ruff,
    /// Full, concise, github, gitlab or sarif
    Ty,
    /// Text or json. Run it with --no-native-parser
    Mypy,
    /// Text or --outputjson
    #[value(alias = "basedpyright")]
    Pyright,
    /// Full-text, min-text or json
    Pyrefly,
    /// Tracebacks and warnings
    #[value(alias = "cpython", alias = "traceback")]
    Python,
    /// Stack traces
    #[value(alias = "v8")]
    Node,
}

/// Writes a line, and any that belong to it, and returns true; or does nothing, if it is not the tool's.
type TextReader = fn(&mut Filter<'_>, &Line) -> Result<bool>;

/// Changes what it recognises in a document.
type JsonReader = fn(&mut Value, &mut Maps, Option<Format>);

/// No two of these take the same line, so they can all be tried when no tool is named.
const TEXT: &[(TextReader, &[Format])] = &[
    (excerpt::remap, &[Format::Ruff, Format::Ty, Format::Pyrefly]),
    (github::remap, &[Format::Ruff, Format::Ty, Format::Pyrefly]),
    (ruff::remap_line, &[Format::Ruff]),
    (excerpt::remap_title, &[Format::Ruff]),
    (ty::remap_line, &[Format::Ty]),
    (mypy::remap_line, &[Format::Mypy]),
    (pyright::remap_line, &[Format::Pyright]),
    (pyright::remap_heading, &[Format::Pyright]),
    (pyrefly::remap_line, &[Format::Pyrefly]),
    (python::remap_frame, &[Format::Python]),
    (python::remap_warning, &[Format::Python]),
    (node::remap_frame, &[Format::Node]),
    (node::remap_heading, &[Format::Node]),
];

const JSON: &[(JsonReader, &[Format])] = &[
    (ruff::remap_json, &[Format::Ruff]),
    (gitlab::remap, &[Format::Ruff, Format::Ty]),
    (sarif::remap, &[Format::Ruff, Format::Ty]),
    (mypy::remap_json, &[Format::Mypy]),
    (pyright::remap_json, &[Format::Pyright]),
    (pyrefly::remap_json, &[Format::Pyrefly]),
];

pub(super) fn remap_text(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    if !may_name_a_file(&line.text) {
        return Ok(false);
    }
    for reader in chosen(TEXT, filter.format) {
        if reader(filter, line)? {
            return Ok(true);
        }
    }
    unknown::remap(filter, line)
}

pub(super) fn remap_json(document: &mut Value, maps: &mut Maps, format: Option<Format>) {
    chosen(JSON, format).for_each(|reader| reader(document, maps, format));
}

fn chosen<R: Copy>(readers: &[(R, &[Format])], format: Option<Format>) -> impl Iterator<Item = R> {
    let is_chosen = move |tools: &[Format]| format.is_none_or(|format| tools.contains(&format));
    readers.iter().filter(move |(_, tools)| is_chosen(tools)).map(|&(reader, _)| reader)
}

/// Spares most lines of a log the regular expressions.
fn may_name_a_file(text: &str) -> bool {
    let before_a_number = |(at, _): (usize, &str)| {
        let word = text[..at].rsplit([' ', ':']).next().unwrap_or_default();
        text[at + 1..].starts_with(|it: char| it.is_ascii_digit()) && word.contains(['.', '/', '\\'])
    };
    text.contains(" line ") || text.ends_with(".py") || text.match_indices(':').any(before_a_number)
}
