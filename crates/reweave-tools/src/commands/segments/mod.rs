mod side_by_side;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use reweave_formats::{ErrorKind, MapFile, Mapping};
use reweave_map::{ColumnUnit, LineCol, ProvenanceMap, Segment, SiteKind, Source, SourceSpan, TextRange};
use serde::Serialize;

use self::side_by_side::SideBySide;
use crate::flags::{ColumnsFlag, DialectFlags};
use crate::{input, map_file, terminal};

const EXAMPLES: &str = "\
Examples:
  reweave segments app.py.map
  reweave segments app.py.map --table
  reweave segments app.py.map --json";

/// How many characters of a segment's text the table shows.
const EXCERPT: usize = 48;

/// List what came from where, and which pass wrote it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A map, or a generated file that has one
    map: PathBuf,

    /// Print one JSON object, with ranges in bytes
    #[arg(long)]
    json: bool,

    /// Print one row for each segment; the default unless the output is a terminal
    #[arg(long, conflicts_with = "json")]
    table: bool,

    /// Print each output line beside its source line; the default on a terminal
    #[arg(long, conflicts_with_all = ["json", "table"])]
    side_by_side: bool,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    dialects: DialectFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let file = map_file::open(&self.map, self.dialects)?;
        let mut out = terminal::stdout();
        match file.provenance() {
            Ok(map) if self.json => {
                let sources = map.sources().iter().map(Source::name).collect();
                serde_json::to_writer(
                    &mut out,
                    &Listing { sources, segments: map.segments().map(Entry::of).collect() },
                )?;
                writeln!(out)?;
            }
            Ok(map) if self.side_by_side || !self.table && io::stdout().is_terminal() && has_texts(map) => {
                let color = terminal::wants_color(&io::stdout());
                let columns = terminal_size::terminal_size_of(io::stdout()).map_or(120, |(width, _)| width.0);
                SideBySide::new(map, columns.into(), color).write(&mut out)?
            }
            Ok(map) => {
                write_table(&mut out, map.segments().map(|segment| row(map, segment, self.columns.unit())))?
            }
            Err(error)
                if error.kind() == ErrorKind::MissingText
                    && !self.json
                    && self.columns.unit() == ColumnUnit::Utf16 =>
            {
                terminal::warn(format_args!(
                    "{}: {error}; showing where each mapping starts",
                    input::name(&self.map)
                ));
                write_table(
                    &mut out,
                    file.source_map().mappings().map(|mapping| mapping_row(&file, mapping)),
                )?;
            }
            Err(error) => return Err(error).with_context(|| input::name(&self.map)),
        }
        Ok(out.flush()?)
    }
}

fn has_texts(map: &ProvenanceMap) -> bool {
    map.sources().iter().chain([map.output()]).all(|text| text.text().is_some())
}

#[derive(Serialize)]
struct Listing<'a> {
    sources: Vec<&'a str>,
    segments: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    output: [u32; 2],
    kind: &'static str,
    #[serde(flatten)]
    origin: Option<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pass: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sites: Vec<Span>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    inferred: bool,
}

#[derive(Serialize)]
struct Span {
    source: usize,
    input: [u32; 2],
}

impl<'a> Entry<'a> {
    fn of(segment: Segment<'a>) -> Self {
        let pair = |range: TextRange| [range.start().into(), range.end().into()];
        let span = |span: &SourceSpan| Span { source: span.source().index(), input: pair(span.range()) };
        Self {
            output: pair(segment.output()),
            kind: segment.origin().kind_name(),
            origin: segment.origin().span().as_ref().map(span),
            pass: segment.pass(),
            name: segment.name(),
            sites: segment.sites().iter().map(span).collect(),
            inferred: segment.is_inferred(),
        }
    }
}

fn write_table(out: &mut impl Write, rows: impl Iterator<Item = [String; 5]> + Clone) -> Result<()> {
    // One long name must not widen every row.
    const WIDEST: usize = 60;
    let header = || ["output", "kind", "from", "pass", "text"].map(str::to_owned);
    let rows = || [header()].into_iter().chain(rows.clone());
    let widen = |widths: [usize; 4], row: [String; 5]| {
        std::array::from_fn(|column| widths[column].max(row[column].chars().count().min(WIDEST)))
    };
    let [a, b, c, d] = rows().fold([0; 4], widen);
    for [output, kind, from, pass, text] in rows() {
        writeln!(out, "{}", format!("{output:a$}  {kind:b$}  {from:c$}  {pass:d$}  {text}").trim_end())?;
    }
    Ok(())
}

fn row(map: &ProvenanceMap, segment: Segment<'_>, unit: ColumnUnit) -> [String; 5] {
    let place = |span: SourceSpan| {
        let source = map.source(span.source());
        format!("{}:{}", terminal::printable(source.name()), extent(source, span.range(), unit))
    };
    let mut text = map.output().text().map(|text| excerpt(&text[segment.output()])).unwrap_or_default();
    text.extend(segment.name().map(|name| format!(" named {}", terminal::printable(name))));
    let how = |site| if map.site_kind(site) == SiteKind::Included { "included from" } else { "quoted at" };
    text.extend(segment.sites().iter().map(|&site| format!(" {} {}", how(site), place(site))));
    text.extend(segment.is_inferred().then_some(" inferred"));
    [
        extent(map.output(), segment.output(), unit),
        segment.origin().kind_name().to_owned(),
        segment.origin().span().map(place).unwrap_or_default(),
        terminal::printable(segment.pass().unwrap_or_default()),
        text,
    ]
}

/// What a foreign map says without its texts.
fn mapping_row(file: &MapFile, mapping: Mapping) -> [String; 5] {
    let output = LineCol::from(mapping.generated()).one_based().to_string();
    let Some(original) = mapping.original() else {
        return [output, "synthetic".to_owned(), String::new(), String::new(), String::new()];
    };
    let source = terminal::printable(file.sources()[original.source() as usize].name());
    let name = original.name().and_then(|name| file.source_map().name(name));
    [
        output,
        if mapping.is_range() { "copied" } else { "derived" }.to_owned(),
        format!("{source}:{}", LineCol::from(original.position()).one_based()),
        String::new(),
        name.map(|name| format!("named {}", terminal::printable(name))).unwrap_or_default(),
    ]
}

/// `1:5-1:9`, or the bytes `4..8` of a text that is not at hand.
fn extent(text: &Source, range: TextRange, unit: ColumnUnit) -> String {
    let Some(lines) = text.line_index() else { return format!("{range:?}") };
    let [start, end] = [range.start(), range.end()].map(|offset| lines.line_col(offset, unit).one_based());
    format!("{start}-{end}")
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}
