use std::fmt;

use reweave::{ColumnUnit, Diagnostic, EditError, EditErrorKind, Label};
use serde_json::{Value, json};

/// Why a plan was refused: it is malformed, or its edits clash.
#[derive(Clone, Debug)]
pub struct PlanError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    diagnostic: Diagnostic,
    clash: Option<EditErrorKind>,
    phase: Option<usize>,
    /// Each with its index in the phase, as the plan has it.
    edits: Vec<(usize, Value)>,
    unit: ColumnUnit,
}

impl PlanError {
    pub(super) fn malformed(message: String) -> Self {
        let (diagnostic, unit) = (Diagnostic::error(message), ColumnUnit::Utf8);
        Self(Box::new(Details { diagnostic, clash: None, phase: None, edits: Vec::new(), unit }))
    }

    pub(super) fn of_clash(error: &EditError, note: String, unit: ColumnUnit) -> Self {
        let (diagnostic, clash) = (error.diagnostic().clone().with_note(note), Some(error.kind()));
        Self(Box::new(Details { diagnostic, clash, phase: None, edits: Vec::new(), unit }))
    }

    pub(super) fn about(mut self, phase: usize, edits: Vec<(usize, Value)>) -> Self {
        (self.0.phase, self.0.edits) = (Some(phase), edits);
        self
    }

    /// The message. For a clash it also has the places in the author's source, ready to be drawn.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// How well-formed edits clash. A malformed plan has none.
    pub fn clash(&self) -> Option<EditErrorKind> {
        self.0.clash
    }

    /// The index of the phase at fault, unless the fault is outside all edits.
    pub fn phase(&self) -> Option<usize> {
        self.0.phase
    }

    /// The indexes of the edits at fault, within their [phase](Self::phase).
    pub fn edits(&self) -> impl Iterator<Item = usize> {
        self.0.edits.iter().map(|(index, _)| *index)
    }

    /// The error as the JSON object that `splice --json` gives. Its offsets count the plan's units.
    pub fn to_json(&self) -> String {
        self.to_value().to_string()
    }

    pub(crate) fn to_value(&self) -> Value {
        let Details { diagnostic, clash, phase, edits, unit } = &*self.0;
        let place = |label: &Label| {
            let lines = label.source().line_index()?;
            let range = [label.range().start(), label.range().end()].map(|at| lines.to_units(at, *unit));
            Some(json!({"source": label.source().name(), "range": range, "message": label.message()}))
        };
        json!({
            "kind": clash.map_or("malformed".to_owned(), |kind| kind.to_string().replace(' ', "-")),
            "message": diagnostic.message(),
            "help": diagnostic.help(),
            "phase": phase,
            "edits": Vec::from_iter(edits.iter().map(|(index, edit)| json!({"index": index, "edit": edit}))),
            "places": Vec::from_iter(diagnostic.labels().iter().filter_map(place)),
        })
    }
}

impl fmt::Display for PlanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.diagnostic().message())?;
        self.diagnostic().notes().try_for_each(|note| write!(f, ", {note}"))
    }
}

impl std::error::Error for PlanError {}
