//! Runs a plan's phases, and leads each fault back to its edits in the plan.

use std::collections::BTreeMap;

use reweave::{ColumnUnit, Diagnostic, EditError, EditErrorKind, EditId, TrackedBuffer};
use serde_json::value::RawValue;

use super::issue::{Fault, Text, ignored_fields};
use super::schema::{Edit, for_each_edit};
use super::{Plan, PlanError};

/// For each field that was ignored, and why: the first phase and edit that have it, and how many do.
type Ignored = BTreeMap<(&'static str, &'static str), (usize, usize, usize)>;

impl<'a> Plan<'a> {
    /// Commits each phase to `buffer`, and returns the warnings: the fields that had no effect, and
    /// what the [commits warned of](TrackedBuffer::warnings).
    ///
    /// # Errors
    ///
    /// If an edit is malformed, or edits clash. The buffer then holds the result of the phases before.
    pub fn apply(&self, buffer: &mut TrackedBuffer) -> Result<Vec<Diagnostic>, PlanError> {
        let (mut ignored, earlier) = (Ignored::new(), buffer.warnings().len());
        for phase in 0..self.phases.len() {
            self.apply_phase(phase, buffer, &mut ignored).inspect_err(|_| buffer.discard_edits())?;
        }
        let warning = |((field, reason), (phase, index, count)): (_, (_, usize, usize))| {
            let (place, name) = (self.file.place(self.edits_of(phase)[index].get(), 0), self.name_of(phase));
            let others = if count > 1 { format!(" (here and in {} more)", count - 1) } else { String::new() };
            Diagnostic::warning(format!(
                "{place}: {name}, edits[{index}]: ignoring `{field}`{others}: {reason}"
            ))
        };
        let of_fields = self.warnings.iter().cloned().chain(ignored.into_iter().map(warning));
        Ok(of_fields.chain(buffer.warnings()[earlier..].iter().cloned()).collect())
    }

    fn apply_phase(
        &self,
        phase: usize,
        buffer: &mut TrackedBuffer,
        ignored: &mut Ignored,
    ) -> Result<(), PlanError> {
        let contiguous =
            |buffer: &TrackedBuffer| Text::Contiguous { source: buffer.output().clone(), unit: self.unit };
        let text = if self.unit == ColumnUnit::Utf8 { Text::Unseen } else { contiguous(buffer) };
        let ids = self.issue(phase, &text, buffer, ignored)?;
        let Err(error) = buffer.commit() else { return Ok(()) };
        if error.kind() == EditErrorKind::BadRange {
            // A second look, with the text, can name the field.
            self.issue(phase, &contiguous(buffer), buffer, ignored)?;
        }
        Err(self.clash(phase, &error, &ids))
    }

    /// Issues each edit as soon as it is read.
    fn issue(
        &self,
        phase: usize,
        text: &Text,
        buffer: &mut TrackedBuffer,
        ignored: &mut Ignored,
    ) -> Result<Vec<EditId>, PlanError> {
        let (mut ids, mut fault) = (Vec::new(), None);
        let read = for_each_edit(self.phases[phase].edits, |edit| {
            let issued = text.issue(edit, buffer.edit(edit.pass.as_deref().unwrap_or("splice")));
            let id = issued.map_err(|found| fault = Some(found)).ok()?;
            ignored_fields(edit, |field| ignored.entry(field).or_insert((phase, ids.len(), 0)).2 += 1);
            ids.push(id);
            Some(())
        });
        match read {
            Ok(()) => Ok(ids),
            Err(error) => Err(self.malformed(phase, ids.len(), fault, &error)),
        }
    }

    fn malformed(
        &self,
        phase: usize,
        index: usize,
        fault: Option<Fault>,
        error: &serde_json::Error,
    ) -> PlanError {
        let json = self.edits_of(phase)[index];
        let what = format_args!("{}, edits[{index}]", self.name_of(phase));
        let error = match (fault, self.file.parse::<Edit>(json, what)) {
            (Some(Fault { field, cause }), _) => PlanError::malformed(format!(
                "{}: {what}, field `{field}`: {cause}",
                self.file.place(json.get(), 0)
            )),
            (None, Err(with_path)) => with_path,
            (None, Ok(_)) => self.file.error(self.phases[phase].edits.get(), error, what),
        };
        self.blame(error, phase, &[index])
    }

    fn clash(&self, phase: usize, error: &EditError, ids: &[EditId]) -> PlanError {
        let indices: Vec<_> = error.edits().iter().filter_map(|edit| ids.binary_search(edit).ok()).collect();
        let edits = self.edits_of(phase);
        let place =
            |&index: &usize| format!(", edits[{index}] at {}", self.file.place(edits[index].get(), 0));
        let note =
            format!("in {}{}", self.name_of(phase), indices.iter().take(4).map(place).collect::<String>());
        self.blame(PlanError::of_clash(error, note, self.unit), phase, &indices)
    }

    fn blame(&self, error: PlanError, phase: usize, indices: &[usize]) -> PlanError {
        let edits = self.edits_of(phase);
        let as_written =
            |&index: &usize| (index, serde_json::from_str(edits[index].get()).unwrap_or_default());
        error.about(phase, indices.iter().map(as_written).collect())
    }

    /// Only messages need to know where each edit is.
    fn edits_of(&self, phase: usize) -> Vec<&'a RawValue> {
        serde_json::from_str(self.phases[phase].edits.get()).expect("`read` has seen that it is a list")
    }

    fn name_of(&self, phase: usize) -> String {
        match &self.phases[phase].name {
            Some(name) => format!("phases[{phase}] (`{name}`)"),
            None => format!("phases[{phase}]"),
        }
    }
}
