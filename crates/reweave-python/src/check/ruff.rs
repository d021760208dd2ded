//! Keeps ruff silent on generated text.
//!
//! A first run learns what ruff finds. Each finding that is not about the author's text then gets a `# noqa`
//! in the copy. So the real run is right in every output format, in its counts and in its exit status.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::Result;
use reweave::{LineCol, ProvenanceMap, Source, TextRange, TextSize};
use reweave_tools::__private::Columns;
use serde::Deserialize;

use super::ShadowTree;

const LATE_IMPORT: &str = "E402";
const LONG_LINE: &str = "E501";
const NEEDLESS_ASSIGNMENT: &str = "RET504";
const UNUSED_NOQA: &str = "RUF100";

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Finding {
    filename: PathBuf,
    location: Position,
    end_location: Position,
    /// A syntax error has none.
    code: Option<String>,
    /// The line where a `# noqa` silences it, if there is one.
    noqa_row: Option<u32>,
    fix: Option<Fix>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Fix {
    edits: Vec<Edit>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Edit {
    location: Position,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    row: u32,
    column: u32,
}

/// Whether each code that ruff found on a line was about the author's text.
type Verdicts<'a> = BTreeMap<&'a str, bool>;

/// `ruff` makes the command that checks the tree with the given arguments.
pub(super) fn silence_generated_text(
    tree: &ShadowTree,
    arguments: &[OsString],
    ruff: impl Fn(&[OsString]) -> Command,
) -> Result<()> {
    let arguments = for_listing(arguments);
    // If ruff fails here, the real run will say why.
    let list = || -> Option<BTreeSet<Finding>> {
        serde_json::from_slice(&ruff(&arguments).stderr(Stdio::null()).output().ok()?.stdout).ok()
    };
    let Some(findings) = list() else { return Ok(()) };
    let is_late_import = |finding: &Finding| finding.code.as_deref() == Some(LATE_IMPORT);

    // Definitions in a preamble make every import after them late. Only ruff can say which were so before.
    let mut without_preambles = None;
    if findings.iter().any(is_late_import) {
        tree.transpiled().try_for_each(|(path, map)| fs::write(path, without_preamble(map)))?;
        without_preambles = list();
    }

    let mut lines: BTreeMap<_, BTreeMap<u32, Verdicts<'_>>> = BTreeMap::new();
    let maps: BTreeMap<_, _> = tree.transpiled().collect();
    for finding in &findings {
        if let (Some(map), Some(code)) = (maps.get(&*finding.filename), &finding.code) {
            let row = finding.noqa_row.unwrap_or(finding.location.row);
            let is_due_to_preamble =
                is_late_import(finding) && without_preambles.as_ref().is_some_and(|it| !it.contains(finding));
            let verdicts = lines.entry(&*finding.filename).or_default().entry(row).or_default();
            *verdicts.entry(code).or_default() |=
                !is_due_to_preamble && is_the_authors(finding, map).unwrap_or(true);
        }
    }
    for (path, map) in maps {
        fs::write(path, with_comments(map.output(), &lines.remove(path).unwrap_or_default()))?;
    }
    Ok(())
}

/// The user's arguments, changed so that ruff only lists its findings, as JSON.
fn for_listing(arguments: &[OsString]) -> Vec<OsString> {
    const WITH_VALUE: [&str; 3] = ["--output-format", "--output-file", "-o"];
    const SWITCHES: [&str; 6] = ["--statistics", "--diff", "--fix-only", "--show-fixes", "--watch", "-w"];
    let (mut kept, mut words) = (Vec::new(), arguments.iter());
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let flag = text.split('=').next().unwrap_or_default();
        if WITH_VALUE.contains(&&*text) {
            words.next();
        } else if !WITH_VALUE.contains(&flag)
            && !SWITCHES.contains(&flag)
            && !["-s", "--silent"].contains(&flag)
        {
            kept.push(word.clone());
        }
    }
    kept.extend(["--output-format=json", "--no-fix", "--no-fix-only"].map(OsString::from));
    kept
}

/// A finding is the author's if it starts and ends in their text, or is on a name that ends in one of theirs.
fn is_the_authors(finding: &Finding, map: &ProvenanceMap) -> Option<bool> {
    let offset = |it: Position| {
        Columns::CHARS.offset(map.output(), LineCol::new(it.row.checked_sub(1)?, it.column.checked_sub(1)?))
    };
    let (start, end) = (offset(finding.location)?, offset(finding.end_location)?);
    let is_copied = |offset| map.segment_at(offset).is_none_or(|segment| segment.origin().is_copied());
    if finding.code.as_deref() == Some(LONG_LINE) {
        // It starts at the first column that is too far, and ends before a comment that ruff does not count.
        let line = finding.location.row - 1;
        let uncounted = Columns::CHARS.line_range(map.output(), line)?.end() - end;
        return Some(written_length(map, line) >= finding.location.column as usize + usize::from(uncounted));
    }
    if finding.code.as_deref() == Some(NEEDLESS_ASSIGNMENT) {
        // It points at a `return`, but is about the assignment before that, which its fix starts with.
        let first = finding.fix.as_ref()?.edits.first()?.location;
        let line = Columns::CHARS.line_range(map.output(), first.row.checked_sub(1)?)?;
        let equals_sign = text_of(map.output())[line].find('=')?;
        return Some(is_copied(line.start() + TextSize::new(equals_sign as u32)));
    }
    if start >= end {
        // At the very start, it is about the whole file.
        return Some(finding.location == Position { row: 1, column: 1 } || is_copied(start));
    }
    let is_name =
        text_of(map.output())[TextRange::new(start, end)].chars().all(|it| it.is_alphanumeric() || it == '_');
    Some(is_copied(end - TextSize::new(1)) && (is_copied(start) || is_name))
}

/// The length of the author's line that became this one, or 0 if this one is an addition.
fn written_length(map: &ProvenanceMap, line: u32) -> usize {
    let written = || {
        let (range, text) = (Columns::CHARS.line_range(map.output(), line)?, text_of(map.output()));
        let code = TextRange::new(range.end() - TextSize::of(text[range].trim_start()), range.end());
        let span = map.hull(code)?.span();
        let source = map.source(span.source());
        let start = Columns::CHARS.position(source, span.range().start())?;
        let written = Columns::CHARS.line(source, start.line())?;
        written.chars().take(start.column() as usize).all(char::is_whitespace).then_some(written)
    };
    // A tab may fill up to eight columns, and a wide character two.
    let width =
        |character: char| if character == '\t' { 8 } else { 1 + usize::from(character >= '\u{1100}') };
    written().unwrap_or_default().chars().map(width).sum()
}

/// The output, with empty lines in place of those that were put before the author's first statement.
fn without_preamble(map: &ProvenanceMap) -> String {
    let text = text_of(map.output());
    let copies = map.segments().filter(|segment| segment.origin().is_copied());
    let mut copies = copies.filter_map(|segment| Some((segment.origin().span()?.range(), segment.output())));
    let mut header_end = TextSize::new(0);
    while let Some((source, output)) = copies.find(|(source, _)| source.start() == header_end) {
        if output.start() != header_end {
            let (header, rest) = text.split_at(header_end.into());
            let (preamble, rest) = rest.split_at((output.start() - header_end).into());
            // What follows the last line end is part of the author's first line.
            let (lines, last) = preamble.split_at(preamble.rfind(['\n', '\r']).map_or(0, |end| end + 1));
            return [header, &lines.replace(|it| !matches!(it, '\n' | '\r'), ""), last, rest].concat();
        }
        header_end = source.end();
    }
    text.to_owned()
}

/// Only the ends of lines change, so the map still serves.
fn with_comments(output: &Source, lines: &BTreeMap<u32, Verdicts<'_>>) -> String {
    let (text, mut done, mut commented) = (text_of(output), 0, String::new());
    for (row, verdicts) in lines.iter().filter(|(_, verdicts)| verdicts.values().any(|is_real| !is_real)) {
        let Some(line) = Columns::CHARS.line_range(output, row.saturating_sub(1)) else { continue };
        if text[line].starts_with("# ruff: noqa") && verdicts.get(UNUSED_NOQA) == Some(&false) {
            // A generated comment for the whole file that is not needed. No other comment can silence that.
            commented.extend([&text[done..line.start().into()], "# Generated."]);
            done = line.end().into();
            continue;
        }
        // The comment itself must cause no finding.
        let codes = verdicts.keys().copied().chain([LONG_LINE, UNUSED_NOQA]);
        let codes = BTreeSet::from_iter(codes.filter(|code| verdicts.get(code) != Some(&true)));
        let codes = Vec::from_iter(codes).join(", ");
        // ruff reads one `# noqa` on a line. A `# ruff: noqa` is for the whole file, and must not grow.
        let lower = text[line].to_ascii_lowercase();
        let (at, addition) = match lower.rfind("noqa:").filter(|&at| lower[..at].trim_end().ends_with('#')) {
            Some(found) => (usize::from(line.start()) + found + "noqa:".len(), format!(" {codes},")),
            None => (line.end().into(), format!("  # noqa: {codes}")),
        };
        commented.extend([&text[done..at], &addition]);
        done = at;
    }
    commented + &text[done..]
}

fn text_of(source: &Source) -> &str {
    source.text().unwrap_or_default()
}
