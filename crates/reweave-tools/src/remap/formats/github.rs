//! GitHub's annotations, as ruff and ty write them:
//! `::error title=ruff (F821),file=/abs/m.py,line=2,col=16,endLine=2,endColumn=28::m.py:2:16: message`.

use anyhow::Result;
use percent_encoding::percent_decode_str;
use regex_lite::Captures;

use crate::columns::Columns;
use crate::remap::{Filter, Line, Maps, Span, pattern};

pub(super) fn remap(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    let annotation = pattern!(concat!(
        r"^(?<head>::\w+ (title=(?<title>[^,]*),)?)file=(?<path>[^,]+),line=(?<line>\d+)(,col=(?<column>\d+))?",
        r"(,endLine=(?<end_line>\d+))?(,endColumn=(?<end_column>\d+))?(?<rest>(,.*?)?)::(?<message>.*)$"
    ));
    let Some(groups) = annotation.captures(&line.text) else { return Ok(false) };
    let title = groups.name("title").map_or("", |title| title.as_str());
    if filter.format.is_none() && !["ruff ", "Ruff ", "ty "].iter().any(|tool| title.starts_with(tool)) {
        filter.maps.warn("cannot tell which tool wrote the GitHub annotations; name it with --format".into());
        return Ok(false);
    }
    let moved = remap_annotation(&groups, filter.maps);
    filter.replace(line, moved)?;
    Ok(true)
}

fn remap_annotation(groups: &Captures<'_>, maps: &mut Maps) -> Option<String> {
    let file = maps.file(&percent_decode_str(&groups["path"]).decode_utf8_lossy())?;
    let found = file.locate(Span::captured(groups)?, Columns::CHARS)?;
    let path = found.path().replace('%', "%25").replace(':', "%3A").replace(',', "%2C");
    let mut place = format!("file={path},line={}", found.span.line);
    place.extend(found.span.column.map(|column| format!(",col={column}")));
    if let Some((line, column)) = found.span.end {
        place += &format!(",endLine={line},endColumn={column}");
    } else if let Some(line) = groups.name("end_line").and_then(|line| line.as_str().parse().ok()) {
        // A range over several lines has no columns.
        let last = file.locate(Span::line(line), Columns::CHARS).map_or(0, |last| last.span.line);
        place += &format!(",endLine={}", last.max(found.span.line));
    }
    let position = pattern!(r"^(?<indent> *)(?<path>.+?):(?<line>\d+):(?<column>\d+):");
    let message = file.with_source_lines(&groups["message"]);
    let lines = message.split("%0A").map(|line| {
        position.replace(line, |groups: &Captures<'_>| match maps.locate(groups, Columns::CHARS) {
            Some((found, _)) => format!("{}{found}:", &groups["indent"]),
            None => groups[0].to_owned(),
        })
    });
    Some(format!("{}{place}{}::{}", &groups["head"], &groups["rest"], lines.collect::<Vec<_>>().join("%0A")))
}
