mod frames;

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use reweave_formats::{Answer, MapFile, Query, ReadOptions};
use reweave_map::{LineCol, Source, SourceId};
use serde::Serialize;

use super::chain::ChainFlags;
use crate::flags::{ColumnsFlag, DialectFlags};
use crate::locations::{self, Locations};
use crate::{exit, input, map_file, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave lookup app.py.map 12:5                 Where did this come from?
  reweave lookup app.py.map 3:9 --to-output      Where did this go?
  reweave lookup bundle.js.map 7:1 --to-output --source util.ts
  reweave lookup bundle.js.map 1:820 --frames    Which calls and variables are here?
  reweave lookup bundle.js.map 1:820 --follow    Go on through the sources' own maps
  reweave lookup app.py.map --offset 0 --offset 240 --json

An answer is `exact` (the same byte), `derived` (text that stands for that place) or `nearest`.
It is also marked `(inferred)` if it was found by comparing texts, as `adopt` does.";

/// Find where positions came from, or where they went, in any source map
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "reweave lookup [OPTIONS] <MAP> <LINE:COL|--offset <N>>...")]
pub(crate) struct Args {
    /// A map, or a generated file that has one
    map: PathBuf,

    #[command(flatten)]
    locations: Locations,

    /// The positions are in a source: find them in the output
    #[arg(long)]
    to_output: bool,

    /// Which source, if the map has several: its path, or the end of that
    #[arg(long, value_name = "NAME", requires = "to_output")]
    source: Option<String>,

    /// Also show the author's stack frames, inlined ones included, and the variables in each
    #[arg(long, conflicts_with = "to_output")]
    frames: bool,

    /// Print one JSON object for each position
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    chain: ChainFlags,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let file = map_file::open(&self.map, self.dialects)?;
        let (file, ()) =
            self.chain.join(vec![file], &self.dialects.apply_to(ReadOptions::lenient()), |_| ())?;
        if self.frames && file.source_map().scopes().is_none() {
            terminal::warn(format_args!(
                "{}: the map has no scopes, and so no frames",
                input::name(&self.map)
            ));
        }
        let from = self.to_output.then(|| pick_source(&file, self.source.as_deref())).transpose()?;
        let answers: Result<Vec<_>> =
            self.locations.0.iter().map(|&place| self.answer(&file, from, place)).collect();
        let mut out = terminal::stdout();
        for answer in answers.with_context(|| input::name(&self.map))? {
            let line = if self.json { serde_json::to_string(&answer)? } else { answer.to_string() };
            writeln!(out, "{line}")?;
            for frame in answer.frames.iter().flatten().filter(|_| !self.json) {
                writeln!(out, "{frame}")?;
            }
        }
        Ok(out.flush()?)
    }

    fn answer<'a>(&self, file: &'a MapFile, from: Option<SourceId>, place: Query) -> Result<Found<'a>> {
        let unit = self.columns.unit();
        Ok(match from {
            Some(source) => {
                let answer = file.to_output(source, place, unit)?;
                Found::new(answer, answer.precision().map(|_| file.output()))
            }
            None => {
                let answer = file.to_source(place, unit)?;
                let frames = self.frames.then(|| frames::at(file, place, unit)).transpose()?;
                Found {
                    frames,
                    ..Found::new(answer, answer.source().map(|source| &file.sources()[source.index()]))
                }
            }
        })
    }
}

#[derive(Serialize)]
struct Found<'a> {
    /// The file that the answer is in.
    source: Option<&'a str>,
    offset: Option<u32>,
    line: Option<u32>,
    column: Option<u32>,
    precision: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    inferred: bool,
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    frames: Option<Vec<frames::Frame<'a>>>,
}

impl<'a> Found<'a> {
    fn new(answer: Answer<'a>, text: Option<&'a Source>) -> Self {
        let position = answer.line_col().map(LineCol::one_based);
        Self {
            source: text.map(Source::name).filter(|name| !name.is_empty()),
            offset: answer.offset().map(Into::into),
            line: position.map(|position| position.line()),
            column: position.map(|position| position.column()),
            precision: answer.precision().map(|precision| precision.to_string()),
            inferred: answer.is_inferred(),
            name: answer.name(),
            frames: None,
        }
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(precision) = &self.precision else { return f.write_str("unmapped") };
        f.write_str(&terminal::printable(self.source.unwrap_or("<unnamed>")))?;
        match (self.line.zip(self.column), self.offset) {
            (Some((line, column)), _) => write!(f, ":{line}:{column}")?,
            (None, Some(offset)) => write!(f, " offset {offset}")?,
            (None, None) => {}
        }
        write!(f, " {precision}{}", if self.inferred { " (inferred)" } else { "" })?;
        self.name.map_or(Ok(()), |name| write!(f, " {}", terminal::printable(name)))
    }
}

/// The source that `--source` means, or the only one.
fn pick_source(file: &MapFile, wanted: Option<&str>) -> Result<SourceId> {
    let names: Vec<_> = file.sources().iter().map(Source::name).collect();
    let spelling = |index: usize| file.source_map().sources().get(index)?.name();
    match (wanted, names.len()) {
        (Some(wanted), _) => Ok(SourceId::new(locations::pick_file(&names, spelling, wanted)? as u32)),
        (None, 0) => Err(anyhow!("the map has no sources")),
        (None, 1) => Ok(SourceId::FIRST),
        (None, count) => {
            let list = locations::list_files(&names);
            Err(exit::usage(format!("the map has {count} sources; pick one with --source: {list}")))
        }
    }
}
