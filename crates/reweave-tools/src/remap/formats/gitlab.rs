//! GitLab's code quality report, which is Code Climate's, as ruff, ty and pyrefly write it.

use serde_json::Value;

use super::JsonReader;
use crate::columns::Columns;
use crate::remap::Maps;
use crate::remap::json::{self, Layout};

pub(super) const READER: JsonReader = JsonReader { cues: &["\"check_name\""], read: remap };

const LAYOUT: Layout = Layout {
    path: "/location/path",
    message: "/description",
    numbers: [
        "/location/positions/begin/line",
        "/location/positions/begin/column",
        "/location/positions/end/line",
        "/location/positions/end/column",
    ],
    first: (1, 1),
    columns: Columns::CHARS,
};

/// The form without columns.
const LINES: Layout =
    Layout { numbers: ["/location/lines/begin", "/none", "/location/lines/end", "/none"], ..LAYOUT };

fn remap(document: &mut Value, maps: &mut Maps<'_>) {
    for record in json::records(document).iter_mut().filter(|record| record.get("check_name").is_some()) {
        LAYOUT.remap(record, maps).or_else(|| LINES.remap(record, maps));
    }
}
