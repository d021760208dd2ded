//! GitLab's code quality report, as ruff and ty write it.

use serde_json::Value;

use super::Format;
use crate::columns::Columns;
use crate::remap::Maps;
use crate::remap::json::{self, Layout};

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

pub(super) fn remap(document: &mut Value, maps: &mut Maps, _: Option<Format>) {
    for record in json::records(document).iter_mut().filter(|record| record.get("check_name").is_some()) {
        LAYOUT.remap(record, maps);
    }
}
