//! A path on a line of its own, and then its findings as `  2:17  message`. ESLint prints this by default.
//! ruff's `grouped` format has a colon after the path.

use std::io::Result;

use super::tsc;
use crate::columns::Columns;
use crate::remap::{Filter, Line, Span, pattern};

pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let row = pattern!(r"^(?<indent> +)(?<line>\d+):(?<column>\d+)(?<message> .*)$");
    let path = line.text.strip_suffix(':').unwrap_or(&line.text);
    let (colon, extension) = (&line.text[path.len()..], path.rsplit('.').next().unwrap_or_default());
    let is_path = !extension.is_empty() && extension.bytes().all(|byte| byte.is_ascii_alphabetic());
    let Some(file) = is_path.then(|| filter.maps.file_if_path(path)).flatten() else { return Ok(false) };
    let columns = if colon.is_empty() { tsc::COLUMNS } else { Columns::CHARS };
    let mut heading = None;
    while let Some(finding) = filter.next_if(|next| row.is_match(next))?
        && let Some(groups) = row.captures(&finding.text)
    {
        let found = Span::captured(&groups).and_then(|span| filter.maps.finding(&file, span, columns));
        let source = found.as_ref().map_or_else(|| path.to_owned(), |found| found.shown_path(""));
        match heading.replace(source.clone()) {
            None => filter.replace(line, found.as_ref().map(|_| source + colon))?,
            Some(last) if last != source => filter.replace(line, Some(format!("\n{source}{colon}")))?,
            Some(_) => {}
        }
        let message = file.with_source_lines(&groups["message"]);
        filter
            .replace(&finding, found.map(|found| format!("{}{}{message}", &groups["indent"], found.span)))?;
    }
    Ok(heading.is_some())
}
