//! gdb: `#1  0x51a7 in main () at m.c:7`, and lines of code as `7\treturn f(p);`. It prints no columns.

use std::io::Result;
use std::rc::Rc;

use super::{Tool, containing, positioned};
use crate::columns::Columns;
use crate::remap::{Filter, Generated, Line, Span, pattern};

pub(super) const TOOL: Tool = Tool {
    names: &["gdb"],
    about: "Backtraces, breakpoints and steps",
    columns: Columns::BYTES,
    text: &[
        positioned(" at ", remap_stop),
        containing(": file ", remap_breakpoint),
        containing("Line ", remap_address),
        containing("\t", remap_code),
    ],
    json: &[],
};

/// The file of the last frame shown. While it steps through one file, gdb does not name it again.
pub(super) struct Stop {
    file: Rc<Generated>,
    source: String,
}

fn remap_stop(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let stop = pattern!(r"^(?<head>(.*?\)|\s+) at )(?<path>.*[^\d:]|[^:]+):(?<line>\d+)$");
    let Some(groups) = stop.captures(&line.text) else { return Ok(false) };
    let place = filter.maps.file_if_mapped(&groups["path"]).zip(Span::captured(&groups));
    let Some((file, span)) = place else { return Ok(false) };
    let found = filter.maps.source_of(&file, span, Columns::BYTES);
    filter.memory.stop =
        Some(Stop { file, source: found.as_ref().map_or("", |found| found.path()).to_owned() });
    filter.replace(line, found.map(|found| format!("{}{found}", &groups["head"]))).map(|()| true)
}

fn remap_code(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let moved = filter.memory.stop.as_mut().and_then(|stop| {
        let (number, code) = line.text.split_once('\t')?;
        let number = number.parse().ok().filter(|&number| stop.file.line(number) == Some(code))?;
        let Some(found) = stop.file.locate(Span::line(number), Columns::BYTES) else {
            stop.source.clear();
            return Some(format!("{}:{}", stop.file.output().name(), line.text));
        };
        let is_same_file = std::mem::replace(&mut stop.source, found.path().to_owned()) == found.path();
        let place = if is_same_file { found.span.to_string() } else { found.to_string() };
        Some(format!("{place}\t{}", found.line().unwrap_or_default()))
    });
    Ok(moved.is_some() && filter.replace(line, moved).map(|()| true)?)
}

fn remap_breakpoint(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let set =
        pattern!(r"^(?<head>.*reakpoint \d+ at .*?): file (?<path>.+), line (?<line>\d+)(?<message>\.)$");
    filter.replace_match(line, set, Columns::BYTES, |found, groups, _| {
        format!("{}: file {}, line {}.", &groups["head"], found.shown_path(""), found.span)
    })
}

fn remap_address(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let address = pattern!(r#"^Line (?<line>\d+) of "(?<path>.+?)"(?<message> .*address.*)$"#);
    filter.replace_match(line, address, Columns::BYTES, |found, _, message| {
        format!("Line {} of \"{}\"{message}", found.span, found.shown_path(""))
    })
}
