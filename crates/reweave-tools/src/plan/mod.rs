//! Plans: the edits of a pipeline as JSON, for tools in any language.

mod apply;
mod schema;

use std::collections::BTreeMap;
use std::fmt::Display;

use anyhow::{Error, Result, anyhow};
use reweave_map::{ColumnUnit, LineEnds, LineIndex, TextSize};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::flags::Unit;
use crate::terminal;

/// The newest format that this program reads.
const VERSION: u64 = 1;

/// A plan whose edits are still JSON: their offsets mean nothing before their phase's text exists.
pub(crate) struct Plan<'a> {
    file: File<'a>,
    unit: ColumnUnit,
    phases: Vec<Phase<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a plan, such as {\"phases\": []}")]
struct Header {
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Body<'a> {
    units: Option<Unit>,
    #[serde(borrow)]
    phases: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a phase, such as {\"name\": \"lower\", \"edits\": []}")]
struct Phase<'a> {
    name: Option<String>,
    #[serde(borrow)]
    edits: Vec<&'a RawValue>,
}

impl<'a> Plan<'a> {
    pub(crate) fn read(name: &'a str, text: &'a str) -> Result<Self> {
        let file = File { name, text: text.strip_prefix('\u{feff}').unwrap_or(text) };
        let whole: &RawValue = serde_json::from_str(file.text)
            .map_err(|error| file.error(file.text, &error, "the plan is not JSON"))?;
        let version = file.parse::<Header>(whole, "the plan")?.version.unwrap_or(1);
        if !(1..=VERSION).contains(&version) {
            let advice = if version > VERSION { ": update reweave" } else { "" };
            return Err(anyhow!(
                "{name} is a plan of version {version}, and this reweave reads version {VERSION}{advice}"
            ));
        }
        let body: Body = file.parse(whole, "the plan")?;
        file.warn_of_unknown_fields([whole], &["version", "units", "phases", "$schema"]);
        let numbered = body.phases.iter().enumerate();
        let phases = numbered.map(|(index, phase)| file.parse(phase, format_args!("phases[{index}]")));
        let phases = phases.collect::<Result<_>>()?;
        file.warn_of_unknown_fields(body.phases, &["name", "edits"]);
        Ok(Self { file, unit: body.units.unwrap_or(Unit::Utf8).into(), phases })
    }
}

#[derive(Clone, Copy)]
struct File<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> File<'a> {
    /// Reads one object of the file, which errors call `what`.
    fn parse<T: Deserialize<'a>>(self, object: &'a RawValue, what: impl Display) -> Result<T> {
        let json = object.get();
        // Serde would take a list for the fields in their order.
        if json.starts_with('[') {
            return Err(anyhow!("{}: {what}: expected an object, not a list", self.place(json, 0)));
        }
        // Tracking the path costs time, so only a failure pays for it.
        serde_json::from_str(json).or_else(|_| {
            serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(|error| {
                match error.path().iter().next() {
                    Some(_) => {
                        self.error(json, error.inner(), format_args!("{what}, field `{}`", error.path()))
                    }
                    None => self.error(json, error.inner(), what),
                }
            })
        })
    }

    /// Outside edits, fields of later versions are tolerated. One may still be a typo, such as `unit`.
    fn warn_of_unknown_fields(self, objects: impl IntoIterator<Item = &'a RawValue>, known: &[&str]) {
        let mut unknown = BTreeMap::new();
        for json in objects.into_iter().map(RawValue::get) {
            let fields: BTreeMap<String, IgnoredAny> = serde_json::from_str(json).unwrap_or_default();
            for field in fields.into_keys().filter(|field| !known.contains(&field.as_str())) {
                unknown.entry(field).or_insert(json);
            }
        }
        for (field, json) in unknown.into_iter().take(10) {
            terminal::warn(format_args!("{}: ignoring the unknown field `{field}`", self.place(json, 0)));
        }
    }

    /// Moves an error's place from within `json` to within the file.
    fn error(self, json: &str, error: &serde_json::Error, what: impl Display) -> Error {
        let lines_before = json.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        anyhow!("{}: {what}: {cause}", self.place(json, offset))
    }

    /// `name:line:column` of a byte of `json`, which is a slice of the file.
    fn place(self, json: &str, offset: usize) -> String {
        let offset = json.as_ptr().addr() - self.text.as_ptr().addr() + offset;
        let lines = LineIndex::new(self.text, LineEnds::Ascii);
        format!(
            "{}:{}",
            self.name,
            lines.line_col(TextSize::new(offset as u32), ColumnUnit::Utf16).one_based()
        )
    }
}
