//! Azure Pipelines' annotations, as ruff writes them:
//! `##vso[task.logissue type=error;sourcepath=/abs/m.py;linenumber=2;columnnumber=16;code=F821;]message`.

use std::io::Result;

use super::columns_of;
use crate::columns::Columns;
use crate::remap::{Filter, Line, pattern};

pub(super) fn remap(filter: &mut Filter<'_, '_>, line: &Line) -> Result<bool> {
    let annotation = pattern!(concat!(
        r"^(?<head>##vso\[task\.logissue [^\]]*?sourcepath=)(?<path>[^;]+);linenumber=(?<line>\d+)",
        r"(;columnnumber=(?<column>\d+))?(?<message>[;\]].*)$"
    ));
    let columns = columns_of("", filter.maps).unwrap_or(Columns::CHARS);
    filter.replace_match(line, annotation, columns, |found, groups, message| {
        let escape = |path: String, sign: char| path.replace(sign, &format!("%{:02X}", u32::from(sign)));
        let path = ";]\r\n".chars().fold(found.path().replace('%', "%AZP25"), escape);
        let column = found.span.column.map(|column| format!(";columnnumber={column}")).unwrap_or_default();
        format!("{}{path};linenumber={}{column}{message}", &groups["head"], found.span.line)
    })
}
