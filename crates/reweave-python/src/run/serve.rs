//! Answers Python's questions about one file, on standard input and output.
//!
//! A message is a line `KIND LENGTH` and then that many bytes. Both sides come from one binary, so
//! nothing here has to stay the same between releases.
//!
//! | request | reply |
//! | --- | --- |
//! | `source`: the file's bytes | `python`: the generated text; or `error`: its file, its place, its line, its message |
//! | `report`: the file's bytes | the same, with all errors also drawn on standard error |
//! | `warnings` | `warnings`: the line and the message of each, all ended by a zero byte |
//! | `reads` | `reads`: a line for each other file that was asked for: its path and its text if any, in hex |
//! | `spans`: four numbers each | `spans`: the source of each, or four zeros |
//! | `end` | none |

use std::cell::RefCell;
use std::fmt::Write as _;
use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use reweave::{
    ColumnUnit, Diagnostic, Label, LineCol, Output, ProvenanceMap, Source, SourceId, SourceSpan, TextRange,
    TextSize,
};
use reweave_tools::__private::{Columns, diagnostics, input, terminal};
use reweave_tools::Transpiler;

use super::hex;

pub(super) fn serve(path: &Path, transpiler: &Transpiler) -> Result<()> {
    let (mut requests, mut replies) = (io::stdin().lock(), terminal::stdout());
    let (mut transpiled, reads) = (None, RefCell::default());
    while let Some((kind, body)) = read_request(&mut requests)? {
        let (reply, text) = match (kind.as_str(), &transpiled) {
            ("source" | "report", _) => match transpile(path, body, transpiler, &reads) {
                Ok(done) => ("python", as_python_reads(transpiled.insert(done).text())),
                Err(errors) => {
                    if kind == "report" {
                        terminal::error(&diagnostics::failure(&errors, ColumnUnit::Utf16));
                    }
                    ("error", syntax_error(path, &errors).context("an error has no message")?)
                }
            },
            ("warnings", Some(done)) => {
                ("warnings", done.diagnostics().iter().map(|it| warning(path, it)).collect())
            }
            ("reads", Some(_)) => ("reads", reads.take()),
            ("spans", Some(done)) => ("spans", locate_all(done.map(), str::from_utf8(&body)?)?),
            _ => bail!("unexpected request `{kind}`"),
        };
        write!(replies, "{reply} {}\n{text}", text.len())?;
        replies.flush()?;
    }
    Ok(())
}

fn read_request(requests: &mut impl BufRead) -> Result<Option<(String, Vec<u8>)>> {
    let mut header = String::new();
    requests.read_line(&mut header)?;
    let Some((kind, length)) = header.trim_end().split_once(' ').filter(|&(kind, _)| kind != "end") else {
        return Ok(None);
    };
    let (length, mut body) = (length.parse()?, Vec::new());
    ensure!(length <= input::MAX_BYTES, "the file is larger than {} MB", input::MAX_BYTES / 1_000_000);
    let is_whole = requests.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then(|| (kind.to_owned(), body)))
}

fn transpile(
    path: &Path,
    bytes: Vec<u8>,
    transpiler: &Transpiler,
    reads: &RefCell<String>,
) -> Result<Output, Vec<Diagnostic>> {
    let name = path.to_string_lossy();
    let unplaced = |error: anyhow::Error| vec![Diagnostic::error(error.to_string())];
    input::check_narrow(&bytes, &name).map_err(unplaced)?;
    let text = String::from_utf8(bytes).map_err(|error| {
        let source = Source::new(&*name, String::from_utf8_lossy(error.as_bytes()));
        let place = TextRange::at((error.utf8_error().valid_up_to() as u32).into(), TextSize::of('\u{fffd}'));
        vec![Diagnostic::error("invalid UTF-8; save the file as UTF-8").with_label(Label::new(source, place))]
    })?;
    let load = |path: &Path| {
        let text = input::load(path);
        let found = text.as_ref().map_or("-".into(), |text| hex(text.as_bytes()));
        *reads.borrow_mut() += &format!("{} {found}\n", hex(path.as_os_str().as_encoded_bytes()));
        text
    };
    transpiler
        .run_with_loader(Source::new(name, text), load)
        .map_err(|error| error.errors().cloned().collect())
}

/// Python reads these from a file, but not in every version from a string. No column moves.
fn as_python_reads(text: &str) -> String {
    text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n")
}

fn syntax_error(path: &Path, errors: &[Diagnostic]) -> Option<String> {
    let error = errors.first()?;
    let place = error.labels().first().and_then(|label| {
        let position = |offset| Columns::CHARS.position(label.source(), offset).map(LineCol::one_based);
        let (start, end) = (position(label.range().start())?, position(label.range().end())?);
        let line = Columns::CHARS.line(label.source(), start.zero_based().line())?;
        Some(format!("{} {} {} {}\n{line}", start.line(), start.column(), end.line(), end.column()))
    });
    // For the file itself, Python knows the name better: it need not be UTF-8.
    let included = error.labels().first().filter(|label| label.source().name() != path.to_string_lossy());
    let file = hex(included.map_or("", |label| label.source().name()).as_bytes());
    Some(format!("{file}\n{}\n{}", place.as_deref().unwrap_or("1 1 1 1\n"), error.message()))
}

/// A warning about an included file is given at the call or directive that brought its text.
fn warning(path: &Path, diagnostic: &Diagnostic) -> String {
    let first = diagnostic.labels().first();
    let mut steps =
        first.into_iter().flat_map(|label| [label].into_iter().chain(label.chain().map(|(_, it)| it)));
    let own = steps.find(|label| label.source().name() == path.to_string_lossy());
    let start = |label: &Label| Columns::CHARS.position(label.source(), label.range().start());
    let line = own.and_then(start).map_or(0, |position| position.line() + 1);
    let parts = [diagnostic.message()].into_iter().chain(diagnostic.notes()).chain(diagnostic.help());
    format!("{line}\0{}\0", Vec::from_iter(parts).join("; ").replace('\0', ""))
}

fn is_own(span: &SourceSpan) -> bool {
    span.source() == SourceId::FIRST
}

fn locate_all(map: &ProvenanceMap, request: &str) -> Result<String> {
    let numbers =
        request.split_ascii_whitespace().map(|number| Ok(number.parse::<i64>()?.try_into().unwrap_or(0)));
    let numbers: Vec<u32> = numbers.collect::<Result<_>>()?;
    let mut reply = String::with_capacity(request.len());
    for &span in numbers.as_chunks().0 {
        let [line, column, end_line, end_column] = locate(map, span).unwrap_or_default();
        write!(reply, "{line} {column} {end_line} {end_column} ")?;
    }
    Ok(reply)
}

/// The hull of a span. Before 3.12 the spans in an f-string can be nonsense, so they are clamped.
fn locate(map: &ProvenanceMap, [line, column, end_line, end_column]: [u32; 4]) -> Option<[u32; 4]> {
    let offset = |line: u32, column| {
        let position = LineCol::new(line.checked_sub(1)?, column);
        Some(Columns::BYTES.offset(map.output(), position).unwrap_or(map.output().len()))
    };
    let (start, end) = (offset(line, column)?, offset(end_line, end_column)?);
    let span = map.hull((start < end).then(|| TextRange::new(start, end))?)?.span();
    // A code object has one file, so text from any other stands at the call or directive that brought it.
    let sites = || map.chain(map.segment_at(start)?.sites()).into_iter().map(|(_, site)| site).find(is_own);
    let span = Some(span).filter(is_own).or_else(sites)?;
    let source = map.source(SourceId::FIRST);
    let position = |offset| Columns::BYTES.position(source, offset);
    let (start, end) = (position(span.range().start())?, position(span.range().end())?);
    Some([start.line() + 1, start.column(), end.line() + 1, end.column()])
}
