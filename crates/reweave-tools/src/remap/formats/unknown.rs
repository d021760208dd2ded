//! Lines that start with a position, in no form that is known.

use anyhow::Result;

use super::Format;
use crate::columns::Columns;
use crate::remap::{Filter, Line, Span, pattern};

/// A bare line means the same in every tool. A column is mapped only in the units of a named one.
pub(super) fn remap(filter: &mut Filter<'_>, line: &Line) -> Result<bool> {
    let position =
        pattern!(r"^(?<indent>\s*)(?<path>\S.*?):(?<line>\d+)(:(?<column>\d+))?(?<rest>|:|:? .*)$");
    let Some(groups) = position.captures(&line.text) else { return Ok(false) };
    let Some((file, span)) = filter.maps.file_if_mapped(&groups["path"]).zip(Span::captured(&groups)) else {
        return Ok(false);
    };
    let columns = match filter.format {
        Some(Format::Ruff | Format::Ty | Format::Pyrefly) => Columns::CHARS,
        Some(Format::Pyright | Format::Node) => Columns::UTF16,
        Some(Format::Mypy | Format::Python) => Columns::BYTES,
        None if span.column.is_none() => Columns::UTF16,
        None => {
            filter.maps.warn(format!(
                "cannot tell which tool wrote the positions in {}, nor how it counts columns; \
                 they are left as they are unless --format names one that counts the same way",
                &groups["path"]
            ));
            return Ok(false);
        }
    };
    let moved =
        file.locate(span, columns).map(|found| format!("{}{found}{}", &groups["indent"], &groups["rest"]));
    filter.replace(line, moved)?;
    Ok(true)
}
