//! GitHub's annotations, whose properties come in any order:
//! `::error title=ruff (F821),file=/abs/m.py,line=2,col=16,endLine=2,endColumn=28::m.py:2:16: message`.

use std::io::Result;

use percent_encoding::percent_decode_str;

use super::columns_of;
use crate::columns::Columns;
use crate::remap::{Filter, Line, Maps, Span, mentions, pattern};

pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let annotation = pattern!(r"^(?<head>::\w+ )(?<properties>.*?)::(?<message>.*)$");
    let Some(groups) = annotation.captures(&line.text) else { return Ok(false) };
    let moved = remap_annotation(&groups["properties"], &groups["message"], filter.maps);
    filter.replace(line, moved.map(|moved| format!("{}{moved}", &groups["head"]))).map(|()| true)
}

fn remap_annotation(properties: &str, message: &str, maps: &mut Maps<'_>) -> Option<String> {
    let value =
        |key| properties.split(',').find_map(|property| property.strip_prefix(key)?.strip_prefix('='));
    let number = |key| value(key)?.parse().ok();
    let (line, column) = (number("line")?, number("col"));
    let end = column.and(number("endColumn")).map(|column| (number("endLine").unwrap_or(line), column));
    let file = maps.file(&percent_decode_str(value("file")?).decode_utf8_lossy())?;
    let columns = columns_of(value("title").unwrap_or_default(), maps);
    if column.is_some() && columns.is_none() {
        maps.warn_of_unknown_tool(&file);
        return None;
    }
    let found = maps.finding(&file, Span { line, column, end }, columns.unwrap_or(Columns::CHARS))?;
    // A range over several lines may have no columns.
    let last_line = || Some(file.locate(Span::line(number("endLine")?), Columns::CHARS)?.span.line);
    let end_line = found.span.end.map(|end| end.0).or_else(last_line).unwrap_or(0).max(found.span.line);
    let moved = |property: &str| {
        let key = property.split('=').next()?;
        let value = match key {
            "file" => escaped(found.path()),
            "line" => found.span.line.to_string(),
            "col" => found.span.column?.to_string(),
            "endLine" => end_line.to_string(),
            "endColumn" => found.span.end?.1.to_string(),
            _ => return Some(property.to_owned()),
        };
        Some(format!("{key}={value}"))
    };
    let message = file.with_source_lines(message);
    let rows = message.split("%0A").map(|row| {
        let moved = mentions::remap(&row.replace("%25", "%"), maps, columns);
        moved.map_or_else(|| row.to_owned(), |moved| moved.replace('%', "%25").replace("%250D", "%0D"))
    });
    let properties: Vec<_> = properties.split(',').filter_map(moved).collect();
    Some(format!("{}::{}", properties.join(","), rows.collect::<Vec<_>>().join("%0A")))
}

fn escaped(path: &str) -> String {
    let escape = |path: String, sign: char| path.replace(sign, &format!("%{:02X}", u32::from(sign)));
    "%:,\r\n".chars().fold(path.to_owned(), escape)
}
