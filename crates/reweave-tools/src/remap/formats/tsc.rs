//! tsc: `a.ts(2,17): error TS2304: message`, or with `--pretty` `a.ts:2:17 - error TS2304: message` and an
//! excerpt. Columns count UTF-16 units from 1, after any byte order mark.

use std::io::Result;

use super::{Tool, positioned};
use crate::columns::Columns;
use crate::remap::lines::is_caret_line;
use crate::remap::{Filter, Found, Generated, Line, Span, pattern};

pub(super) const COLUMNS: Columns = Columns::UTF16.with_mark(false);

pub(super) const TOOL: Tool = Tool {
    names: &["tsc", "typescript"],
    about: "Errors, plain or --pretty",
    columns: COLUMNS,
    text: &[positioned(" TS", remap_line), positioned(" TS", remap_pretty), positioned("  ", remap_related)],
    json: &[],
};

fn remap_line(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let plain = pattern!(r"^(?<path>.+?)\((?<line>\d+),(?<column>\d+)\): (?<message>\w+ TS\d+: .*)$");
    filter.replace_match(line, plain, COLUMNS, |found, _, message| {
        let (path, Span { line, column, .. }) = (found.shown_path(""), found.span);
        format!("{path}({line},{}): {message}{}", column.unwrap_or(1), found.chain_rows("  "))
    })
}

fn remap_pretty(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let header = pattern!(r"^(?<path>.+?):(?<line>\d+):(?<column>\d+)(?<message> - \w+ TS\d+: .*)$");
    let Some(groups) = header.captures(&line.text) else { return Ok(false) };
    let Some(((found, file), span)) = filter.maps.locate(&groups, COLUMNS).zip(Span::captured(&groups))
    else {
        return filter.keep(line).map(|()| true);
    };
    filter.replace(line, Some(format!("{found}{}{}", &groups["message"], found.chain_rows("  "))))?;
    // The message goes on in indented lines, and a blank one comes before the excerpt.
    while let Some(more) = filter.next_if(|next| next.is_empty() || next.starts_with("  "))? {
        filter.keep(&more)?;
        if more.text.is_empty() {
            break;
        }
    }
    redraw(filter, &file, span, "").map(|()| true)
}

/// A related place is indented, with its excerpt right below it.
fn remap_related(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let header = pattern!(r"^  (?<path>\S+\.[cm]?[jt]sx?):(?<line>\d+):(?<column>\d+)$");
    let Some(groups) = header.captures(&line.text).filter(|it| !it["path"].contains(['@', ':'])) else {
        return Ok(false);
    };
    let Some(((found, file), span)) = filter.maps.locate(&groups, COLUMNS).zip(Span::captured(&groups))
    else {
        return filter.keep(line).map(|()| true);
    };
    filter.replace(line, Some(format!("  {found}")))?;
    redraw(filter, &file, span, "    ").map(|()| true)
}

/// An excerpt has a row of code and a row of marks for each line, and `...` for those that it leaves out.
fn redraw(filter: &mut Filter<'_, '_>, file: &Generated, mut span: Span, indent: &str) -> Result<()> {
    let mut count = 0;
    while let Some(row) = filter.peek(count)? {
        if count > 0 && row.trim() == "..." {
            count += 1;
            continue;
        }
        let Some(gutter) = pattern!(r"^ *(\d+)( |$)").captures(row) else { break };
        let (width, Ok(number)) = (gutter[0].len(), gutter[1].parse()) else { break };
        let Some(marks) = filter.peek(count + 1)?.filter(|it| is_caret_line(it) || it.trim().is_empty())
        else {
            break;
        };
        span.end = Some((number, marks.trim_end().len().saturating_sub(width) as u32 + 1));
        count += 2;
    }
    let drawn = file.locate(span, COLUMNS).filter(|_| count > 0).and_then(|found| draw(&found, indent));
    if drawn.is_some()
        && let Some(first) = filter.next()?
    {
        filter.skip(count - 1);
        filter.replace(&first, drawn)?;
    }
    Ok(())
}

fn draw(found: &Found, indent: &str) -> Option<String> {
    let (code, number) = (found.line()?.trim_end().replace('\t', " "), found.span.line.to_string());
    let start = found.range.and(found.span.column)? as usize - 1;
    let end = found.span.end.filter(|end| end.0 == found.span.line).map(|end| end.1 as usize - 1);
    let marks = "~".repeat(end.unwrap_or(code.encode_utf16().count()).saturating_sub(start).max(1));
    Some(format!("{indent}{number} {code}\n{indent}{}{marks}", " ".repeat(number.len() + 1 + start)))
}
