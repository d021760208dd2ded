//! Plans: the edits of a pipeline as JSON, for tools in any language.
//!
//! The book's page "Plan format" describes the JSON. The `splice` command is built on these calls.
//!
//! ```
//! use reweave::{Source, TrackedBuffer};
//! use reweave_tools::plan::Plan;
//!
//! let json = r#"{"phases": [{"edits": [
//!     {"op": "replace", "range": [4, 5], "with": ["log(", {"quote": [4, 5]}, ")"]}
//! ]}]}"#;
//! let mut buffer = TrackedBuffer::new(Source::new("app.js", "x = a"));
//! let warnings = Plan::read("plan.json", json)?.apply(&mut buffer)?;
//! assert!(warnings.is_empty());
//! assert_eq!(buffer.text(), "x = log(a)");
//! assert_eq!(buffer.map().to_source(8.into()).offset(), 4.into());
//! # Ok::<(), reweave_tools::plan::PlanError>(())
//! ```

mod apply;
mod error;
mod file;
mod issue;
mod schema;

use reweave::{ColumnUnit, Diagnostic, Source};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

pub use self::error::PlanError;
use self::file::File;
use self::schema::{Body, Header, Input, Object, Phase, Units};

/// The newest format that this program reads.
const VERSION: u64 = 1;

/// A plan that is ready to be [applied](Self::apply).
///
/// Its edits are read only then, since their offsets mean nothing before their phase's text exists.
#[derive(Debug)]
pub struct Plan<'a> {
    file: File<'a>,
    unit: ColumnUnit,
    input: Option<&'a RawValue>,
    phases: Vec<Phase<&'a RawValue>>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Plan<'a> {
    /// Reads the JSON of a plan. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// If it is not JSON, does not have the shape of a plan, or is of a newer version.
    pub fn read(name: &'a str, json: &'a str) -> Result<Self, PlanError> {
        let file = File::new(name, json);
        let mut reader = serde_json::Deserializer::from_str(file.text());
        let mut is_plain = true;
        let body = serde_ignored::deserialize(&mut reader, |_| is_plain = false)
            .and_then(|Object::<Body<Object<Phase<&RawValue>>>>(body)| reader.end().map(|()| body));
        is_plain &= body.as_ref().is_ok_and(|body| {
            body.version.is_none_or(|version| version == VERSION)
                && body.phases.iter().all(|Object(phase)| phase.edits.get().starts_with('['))
        });
        let warnings = if is_plain { Vec::new() } else { examine(file)? };
        let body = body.map_err(|error| file.error(file.text(), &error, "the plan"))?;
        let phases = body.phases.into_iter().map(|Object(phase)| phase).collect();
        Ok(Self { file, unit: body.units.unwrap_or(Units::Utf8).into(), input: body.input, phases, warnings })
    }

    /// The text to edit, if the plan brings it in its `input` field.
    ///
    /// # Errors
    ///
    /// If that field has the wrong shape.
    pub fn input(&self) -> Result<Option<Source>, PlanError> {
        let source = |input: Input| Source::new(input.name.as_deref().unwrap_or("<input>"), input.text);
        Ok(self.input_field()?.map(source))
    }

    /// The JSON of the source map of the [input](Self::input), if the plan brings one.
    ///
    /// # Errors
    ///
    /// As for `input`.
    pub fn input_map(&self) -> Result<Option<&'a str>, PlanError> {
        Ok(self.input_field()?.and_then(|input| input.map).map(RawValue::get))
    }

    fn input_field(&self) -> Result<Option<Input<'a>>, PlanError> {
        self.input.map(|json| self.file.parse(json, "the plan's `input`")).transpose()
    }
}

/// Finds the fault of a plan, or else the fields to warn of, with their places.
///
/// This scans the file once for each question, so a plan with nothing odd about it is spared.
fn examine(file: File<'_>) -> Result<Vec<Diagnostic>, PlanError> {
    let whole: &RawValue = serde_json::from_str(file.text())
        .map_err(|error| file.error(file.text(), &error, "the plan is not JSON"))?;
    let version = file.parse::<Header>(whole, "the plan")?.version.unwrap_or(1);
    if !(1..=VERSION).contains(&version) {
        let (name, advice) = (file.name(), if version > VERSION { ": update reweave" } else { "" });
        return Err(PlanError::malformed(format!(
            "{name} is a plan of version {version}, and this reweave reads version {VERSION}{advice}"
        )));
    }
    let body: Body<&RawValue> = file.parse(whole, "the plan")?;
    for (index, phase) in body.phases.iter().enumerate() {
        file.parse::<Phase<Vec<IgnoredAny>>>(phase, format_args!("phases[{index}]"))?;
    }
    let mut warnings = unknown_fields::<Body<IgnoredAny>>(file, &[whole]);
    warnings.extend(unknown_fields::<Phase<IgnoredAny>>(file, &body.phases));
    Ok(warnings)
}

/// Outside edits, fields of later versions are tolerated. One may still be a typo, such as `unit`.
fn unknown_fields<'a, T: Deserialize<'a>>(file: File<'a>, objects: &[&'a RawValue]) -> Vec<Diagnostic> {
    let mut unknown = std::collections::BTreeMap::new();
    for json in objects.iter().map(|object| object.get()) {
        let note = |field: serde_ignored::Path<'_>| {
            if let serde_ignored::Path::Map { parent: serde_ignored::Path::Root, key } = field {
                unknown.entry(key).or_insert(json);
            }
        };
        let _: Result<T, _> = serde_ignored::deserialize(&mut serde_json::Deserializer::from_str(json), note);
    }
    let warning = |(field, json)| {
        Diagnostic::warning(format!("{}: ignoring the unknown field `{field}`", file.place(json, 0)))
    };
    unknown.into_iter().take(10).map(warning).collect()
}
