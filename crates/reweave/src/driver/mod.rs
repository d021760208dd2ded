//! A replacement for a hand-written splicer, for transpilers whose passes already collect edits.
//!
//! Such a driver gathers text edits, template edits, statements printed anew, hoisted statements, imports
//! and an epilogue, sorts them, and splices them into a string. A [`Splicer`] takes the same things, so
//! the passes stay as they are. It returns the text and the line table as before, and also the byte map
//! and a word on every edit that was dropped.
//!
//! ```
//! use reweave::driver::Splicer;
//! use reweave::{List, Source, template};
//!
//! let mut splicer = Splicer::new(Source::new("app.by", "x: A&B = []\n"));
//! splicer.template_edit(3..6, template!["And[", 3..4, ", ", 5..6, "]"]);
//! splicer.reprint(0..11, "x: A & B = None");
//! splicer.require_item(&List::new("from ext import ", ", ", "\n"), "And");
//! let spliced = splicer.splice()?;
//! assert_eq!(spliced.text(), "from ext import And\nx: And[A, B] = None\n");
//! assert_eq!(spliced.line_table(), [None, Some(0)]);
//! # Ok::<(), reweave::PipelineError>(())
//! ```

mod change;
mod first_wins;
mod lines;
mod settle;
#[cfg(test)]
mod tests;
mod verdicts;

use std::sync::Arc;

use indexmap::IndexMap;

use self::change::{Change, Kind};
pub use self::lines::line_table;
use crate::{Diagnostic, Fragment, List, PipelineError, Preamble, ProvenanceMap, Ranged, TrackedBuffer};

/// Collects what the passes of one parse ask for. All ranges are in the text that it was given.
#[derive(Clone, Debug)]
pub struct Splicer {
    buffer: TrackedBuffer,
    pass: Arc<str>,
    changes: Vec<Change>,
    /// Each with the pass that first asked for it.
    required: IndexMap<(Option<List>, String), Arc<str>>,
    epilogue: Vec<(String, Arc<str>)>,
    preamble: Option<Preamble>,
    is_tolerant: bool,
}

impl Splicer {
    /// Starts from a [`Source`](crate::Source), or from the output of earlier phases.
    ///
    /// # Panics
    ///
    /// If the source was made [without text](crate::Source::without_text).
    pub fn new(input: impl Into<TrackedBuffer>) -> Self {
        let mut buffer: TrackedBuffer = input.into();
        buffer.discard_edits();
        let (changes, required, epilogue) = Default::default();
        Self {
            buffer,
            pass: "driver".into(),
            changes,
            required,
            epilogue,
            preamble: None,
            is_tolerant: false,
        }
    }

    /// Sets whether, of two edits that clash, the first wins. The other is then
    /// [reported](Spliced::dropped), where by default it is an error.
    ///
    /// The first is the one that starts first; then the longer; then the one that was given first.
    #[must_use]
    pub fn tolerant(self, is_tolerant: bool) -> Self {
        Self { is_tolerant, ..self }
    }

    /// Names the pass that what follows comes from, for the map and for reports. By default `driver`.
    pub fn set_pass(&mut self, pass: &str) {
        if *self.pass != *pass {
            self.pass = pass.into();
        }
    }

    /// Sets where required lines go, such as after a docstring. By default they come first.
    pub fn set_preamble(&mut self, preamble: Preamble) {
        self.preamble = Some(preamble);
    }

    /// Writes `text` in place of `range`, which may be empty. It wins over every edit nested in it.
    pub fn text_edit<M>(&mut self, range: impl Ranged<M>, text: &str) {
        self.push(range, Kind::Text(text.into()));
    }

    /// Writes literals and quoted ranges in place of `range`. Edits nested in the quotes are applied.
    pub fn template_edit<M, N>(&mut self, range: impl Ranged<M>, template: impl Fragment<N>) {
        self.push(range, Kind::Template(crate::template![template]));
    }

    /// Writes a statement that was printed anew from its changed tree. The text is
    /// [adopted](crate::Edits::adopt), so edits nested in it are applied too.
    pub fn reprint<M>(&mut self, statement: impl Ranged<M>, printed: &str) {
        self.push(statement, Kind::Reprint(printed.into()));
    }

    /// Writes `lines`, which end in a line break, before a statement. They are derived from `cause`: the
    /// range that called for them if you know it, else the statement again.
    pub fn hoist<M, N>(&mut self, statement: impl Ranged<M>, lines: &str, cause: impl Ranged<N>) {
        let start = statement.byte_range().start;
        self.push(start..start, Kind::Hoist { lines: lines.into(), cause: cause.byte_range().into() });
    }

    /// Writes `line`, which ends in a line break, in the preamble, once.
    pub fn require(&mut self, line: &str) {
        self.required.entry((None, line.into())).or_insert_with(|| self.pass.clone());
    }

    /// Writes `item` in the preamble, once, as part of a list such as `from m import a, b`. Lists come
    /// before the other required lines.
    pub fn require_item(&mut self, list: &List, item: &str) {
        self.required.entry((Some(list.clone()), item.into())).or_insert_with(|| self.pass.clone());
    }

    /// Writes `lines` at the end, on a line of their own.
    pub fn epilogue(&mut self, lines: &str) {
        self.epilogue.push((lines.into(), self.pass.clone()));
    }

    /// Applies everything.
    ///
    /// # Errors
    ///
    /// One for each edit that clashes with an earlier one or has a bad range, unless the splicer is
    /// [tolerant](Self::tolerant). In any case, if the result would pass a [limit](crate::Limits).
    pub fn splice(mut self) -> Result<Spliced, PipelineError> {
        self.changes.sort_by_key(Change::turn);
        let mut verdicts = first_wins::judge(&self.changes, self.buffer.text());
        self.issue_surroundings();
        let settled = settle::settle(&self.buffer, &self.changes, &mut verdicts);
        let mut dropped = verdicts::report(&self.buffer, &self.changes, &verdicts, self.is_tolerant);
        match settled {
            Ok(buffer) if !dropped.iter().any(Diagnostic::is_error) => {
                return Ok(Spliced { buffer, dropped });
            }
            Ok(_) => {}
            Err(error) => dropped.push(error.diagnostic().clone()),
        }
        Err(PipelineError { diagnostics: dropped })
    }

    fn push<M>(&mut self, range: impl Ranged<M>, kind: Kind) {
        self.changes.push(Change { range: range.byte_range().into(), kind, pass: self.pass.clone() });
    }

    fn issue_surroundings(&mut self) {
        let (items, lines): (Vec<_>, Vec<_>) =
            self.required.iter().partition(|((list, _), _)| list.is_some());
        for ((list, text), pass) in items.into_iter().chain(lines) {
            let edit = self.buffer.edit(pass).prepend(text);
            if let Some(list) = list {
                edit.in_list(list.clone());
            }
        }
        if let Some(preamble) = self.preamble.take() {
            self.buffer.pending.set_preamble(preamble);
        }
        let mut line_break = missing_line_break(self.buffer.text());
        for (lines, pass) in &self.epilogue {
            self.buffer.edit(pass).append([std::mem::take(&mut line_break), lines]);
        }
    }
}

fn missing_line_break(text: &str) -> &'static str {
    match text.strip_prefix('\u{feff}').unwrap_or(text) {
        body if body.is_empty() || body.ends_with(['\n', '\r']) => "",
        body if body.contains("\r\n") => "\r\n",
        _ => "\n",
    }
}

/// What a [`Splicer`] made. Later phases take it as their [input](crate::Pipeline::run).
#[derive(Clone, Debug)]
pub struct Spliced {
    buffer: TrackedBuffer,
    dropped: Vec<Diagnostic>,
}

impl Spliced {
    /// The generated text.
    pub fn text(&self) -> &str {
        self.buffer.text()
    }

    /// The byte map.
    pub fn map(&self) -> &ProvenanceMap {
        self.buffer.map()
    }

    /// For each output line its input line, from 0; see [`line_table`].
    pub fn line_table(&self) -> Vec<Option<u32>> {
        line_table(self.map())
    }

    /// A warning for each edit that is not in the text, from left to right. It names the edit's pass and
    /// place, and those of the edit that won.
    pub fn dropped(&self) -> &[Diagnostic] {
        &self.dropped
    }
}

impl From<Spliced> for TrackedBuffer {
    fn from(spliced: Spliced) -> Self {
        spliced.buffer
    }
}
