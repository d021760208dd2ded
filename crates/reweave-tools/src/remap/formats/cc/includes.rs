//! The lines that say how a file was reached. They also get the includes that a transpiler flattened.
//!
//! ```text
//! In file included from b.h:1,      In file included from m.c:2:
//!                  from m.c:2:      In file included from b.h:1:
//! ```
//!
//! gcc, on the left, starts with the innermost directive, and clang with the outermost.

use std::io::Result;

use reweave::SiteKind;

use super::{BYTES, Filter, Found, Line, Span, pattern, place_ahead};

const OPENING: &str = "In file included from ";

/// Rewrites the compiler's own lines.
pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let row = pattern!(r"^(In file included| {16}) from (?<place>(?<path>.+?):(?<line>\d+)(:\d+)?)[,:]$");
    let (mut groups, mut text) = (Vec::new(), line.text.clone());
    let (mut has_moved, mut is_clang) = (false, false);
    while let Some(parts) = row.captures(&text) {
        is_clang |= !groups.is_empty() && text.starts_with(OPENING);
        let place = filter.maps.file_if_mapped(&parts["path"]).zip(Span::captured(&parts));
        let found = place.and_then(|(file, span)| filter.maps.source_of(&file, span, BYTES));
        has_moved |= found.is_some();
        groups.push(match found {
            Some(found) => [vec![found.to_string()], directives(&found)].concat(),
            None => vec![parts["place"].to_owned()],
        });
        text = filter.peek(groups.len() - 1)?.unwrap_or_default().to_owned();
    }
    let Some(more_lines) = groups.len().checked_sub(1) else { return Ok(false) };
    if is_clang {
        filter.memory.compiler = Some(BYTES);
        groups.reverse();
    }
    let inner = place_ahead(filter, more_lines)?.filter(is_in_included_file).map(|it| directives(&it));
    filter.memory.includes = inner.unwrap_or_default();
    if !has_moved && filter.memory.includes.is_empty() {
        filter.keep(line)?;
        return filter.keep_next(more_lines).map(|()| true);
    }
    filter.skip(more_lines);
    let rows = spelled([filter.memory.includes.clone(), groups.concat()].concat(), filter);
    filter.replace(line, Some(rows.join("\n"))).map(|()| true)
}

/// The lines for the includes in the chain of `found`. Like the compilers, it does not repeat the last ones.
pub(super) fn rows(found: &Found, filter: &mut Filter<'_, '_>) -> Vec<String> {
    let directives = directives(found);
    let is_new = std::mem::replace(&mut filter.memory.includes, directives.clone()) != directives;
    if is_new { spelled(directives, filter) } else { Vec::new() }
}

/// Whether the includes in its chain lead to its own file, and not only to a macro's call in another.
pub(super) fn is_in_included_file(found: &Found) -> bool {
    found.sites(SiteKind::Expanded).last().is_none_or(|call| call.path() == found.path())
}

/// As `path:line`, from the innermost.
fn directives(found: &Found) -> Vec<String> {
    found
        .sites(SiteKind::Included)
        .map(|site| format!("{}:{}", site.shown_path(""), site.span.line))
        .collect()
}

fn spelled(directives: Vec<String>, filter: &Filter<'_, '_>) -> Vec<String> {
    if super::known_columns(filter) == Some(BYTES) {
        return directives.iter().rev().map(|place| format!("{OPENING}{place}:")).collect();
    }
    let row = |(index, place)| {
        let opening = if index == 0 { OPENING } else { "from " };
        format!("{opening:>22}{place}{}", if index + 1 == directives.len() { ':' } else { ',' })
    };
    directives.iter().enumerate().map(row).collect()
}
