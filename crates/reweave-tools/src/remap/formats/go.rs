//! Go: `./m.go:3:19: undefined: x`, and `\t/abs/m.go:8 +0x1d` in a panic. Columns count bytes from 1.

use super::{Tool, positioned};
use crate::columns::Columns;

const COLUMNS: Columns = Columns::BYTES.with_mark(true);

pub(super) const TOOL: Tool = Tool {
    names: &["go"],
    about: "Compiler errors, vet and panics",
    columns: COLUMNS,
    text: &[positioned(".go:", |filter, line| filter.replace_mentions(line, COLUMNS))],
    json: &[],
};
