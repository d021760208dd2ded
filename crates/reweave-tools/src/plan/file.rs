//! Reads parts of a plan's file, with errors that name their place in it.

use std::fmt::Display;

use reweave::{ColumnUnit, LineEnds, LineIndex, TextSize};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::PlanError;

#[derive(Clone, Copy, Debug)]
pub(super) struct File<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> File<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text: text.strip_prefix('\u{feff}').unwrap_or(text) }
    }

    pub(super) fn name(self) -> &'a str {
        self.name
    }

    pub(super) fn text(self) -> &'a str {
        self.text
    }

    /// Reads one object of the file, which errors call `what`.
    pub(super) fn parse<T: Deserialize<'a>>(
        self,
        object: &'a RawValue,
        what: impl Display,
    ) -> Result<T, PlanError> {
        let json = object.get();
        // Serde would take a list for the fields in their order.
        if json.starts_with('[') {
            let place = self.place(json, 0);
            return Err(PlanError::malformed(format!("{place}: {what}: expected an object, not a list")));
        }
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(|error| {
            match error.path().iter().next() {
                Some(_) => self.error(json, error.inner(), format_args!("{what}, field `{}`", error.path())),
                None => self.error(json, error.inner(), what),
            }
        })
    }

    /// Moves an error's place from within `json` to within the file.
    pub(super) fn error(self, json: &str, error: &serde_json::Error, what: impl Display) -> PlanError {
        let lines_before = json.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        PlanError::malformed(format!("{}: {what}: {cause}", self.place(json, offset)))
    }

    /// `name:line:column` of a byte of `json`, which is a slice of the file.
    pub(super) fn place(self, json: &str, offset: usize) -> String {
        let offset = json.as_ptr().addr() - self.text.as_ptr().addr() + offset;
        let lines = LineIndex::new(self.text, LineEnds::Ascii);
        let position = lines.line_col(TextSize::new(offset as u32), ColumnUnit::Utf16);
        format!("{}:{}", self.name, position.one_based())
    }
}
