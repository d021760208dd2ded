//! The few shapes of the protocol that the proxy reads. All else is relayed as the JSON it came as.

use std::collections::HashSet;

use lsp_server::{ErrorCode, ResponseError};
use reweave::{ColumnUnit, LineCol, LineEnds, LineIndex, Source, TextRange, TextSize};
use serde_json::{Value, json};

pub(crate) type Answer = Result<Value, ResponseError>;

pub(crate) fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub(crate) fn refusal(reason: impl Into<String>) -> ResponseError {
    error(ErrorCode::RequestFailed, reason)
}

pub(crate) fn content_modified() -> ResponseError {
    error(ErrorCode::ContentModified, "the text has changed since")
}

/// Whether the server gave up on a request that it could have answered.
pub(crate) fn is_interruption(error: &ResponseError) -> bool {
    (ErrorCode::ServerCancelled as i32..=ErrorCode::RequestCanceled as i32).contains(&error.code)
}

/// The objects of an array, or the one object that stands for such an array.
pub(crate) fn objects(value: Value) -> impl Iterator<Item = Value> {
    let items = if let Value::Array(items) = value { items } else { vec![value] };
    items.into_iter().filter(Value::is_object)
}

/// Takes a field out of an object; null if there is none.
pub(crate) fn take(object: &mut Value, field: &str) -> Value {
    object.as_object_mut().and_then(|object| object.shift_remove(field)).unwrap_or_default()
}

/// Text that is copied twice gets two answers, which are equal once they are mapped.
pub(crate) fn distinct(items: impl IntoIterator<Item = Value>) -> Vec<Value> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.to_string())).collect()
}

/// A text, with the unit in which one side of the proxy counts its columns.
#[derive(Clone)]
pub(crate) struct Text {
    source: Source,
    unit: ColumnUnit,
}

impl Text {
    pub(crate) fn new(source: &Source, unit: ColumnUnit) -> Self {
        Self { source: source.clone().with_line_ends(LineEnds::Ascii), unit }
    }

    pub(crate) fn as_str(&self) -> &str {
        self.source.text().unwrap_or_default()
    }

    pub(crate) fn lines(&self) -> &LineIndex {
        self.source.line_index().expect("documents have their texts")
    }

    pub(crate) fn offset_of(&self, position: LineCol) -> TextSize {
        self.lines().clamped_offset(position, self.unit)
    }

    pub(crate) fn line_col(&self, offset: TextSize) -> LineCol {
        self.lines().line_col(offset, self.unit)
    }

    pub(crate) fn read_position(&self, position: &Value) -> Option<TextSize> {
        let number = |field| Some(u32::try_from(position.get(field)?.as_u64()?).unwrap_or(u32::MAX));
        Some(self.offset_of(LineCol::new(number("line")?, number("character")?)))
    }

    pub(crate) fn read_range(&self, range: &Value) -> Option<TextRange> {
        let (start, end) = (self.read_position(&range["start"])?, self.read_position(&range["end"])?);
        Some(TextRange::new(start.min(end), start.max(end)))
    }

    pub(crate) fn position(&self, offset: TextSize) -> Value {
        let position = self.line_col(offset);
        json!({ "line": position.line(), "character": position.column() })
    }

    pub(crate) fn range(&self, range: TextRange) -> Value {
        json!({ "start": self.position(range.start()), "end": self.position(range.end()) })
    }

    /// The line that holds `offset`, without its terminator.
    pub(crate) fn line_at(&self, offset: TextSize) -> TextRange {
        self.lines().line_range(self.lines().line(offset)).unwrap_or_default()
    }

    /// The terminator of the first line.
    pub(crate) fn line_end(&self) -> &str {
        match self.lines().line_range(1) {
            Some(second) => &self.as_str()[TextRange::new(self.line_at(0.into()).end(), second.start())],
            None => "\n",
        }
    }
}

/// The protocol's names for the units of columns.
pub(crate) const ENCODINGS: [(&str, ColumnUnit); 3] =
    [("utf-8", ColumnUnit::Utf8), ("utf-16", ColumnUnit::Utf16), ("utf-32", ColumnUnit::Chars)];

pub(crate) fn encoding(name: &Value) -> Option<(&'static str, ColumnUnit)> {
    ENCODINGS.into_iter().find(|(known, _)| name == known)
}
