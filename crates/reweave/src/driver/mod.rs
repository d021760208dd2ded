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
//!
//! To run collected edits beside native passes, see [`Phase::splicing`](crate::Phase::splicing).

mod absorb;
mod change;
mod commit;
mod drops;
mod echoes;
mod lines;
mod rules;
mod surroundings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::change::{Change, Kind};
pub use self::drops::DropKind;
use self::lines::WholeLines;
pub use self::lines::{line_table, line_table_by_copies};
use self::rules::Rules;
use self::surroundings::Surroundings;
use crate::span::Span;
use crate::{
    Diagnostic, Fragment, List, PipelineError, Preamble, ProvenanceMap, Ranged, TrackedBuffer, literal,
    template,
};

/// Collects what the passes of one parse ask for. All ranges are in the text that it was given.
#[derive(Clone, Debug)]
pub struct Splicer {
    buffer: TrackedBuffer,
    rules: Rules,
    pass: Arc<str>,
    changes: Vec<Change>,
    /// For a pass and a range, how many changes had been given when its edits there were taken back.
    withdrawn: FxHashMap<(Arc<str>, Span), usize>,
    surroundings: Surroundings,
    /// Those of the splicers before this one.
    reports: Vec<Diagnostic>,
}

impl Splicer {
    /// Starts from a [`Source`](crate::Source), or from the output of earlier phases. If a buffer has edits that
    /// are not yet committed, they are applied together with the splicer's own, and by the same rules.
    ///
    /// To go on after another splicer and keep its reports, use [`Spliced::into_splicer`].
    ///
    /// # Panics
    ///
    /// If the source was made [without text](crate::Source::without_text).
    pub fn new(input: impl Into<TrackedBuffer>) -> Self {
        let (rules, changes, withdrawn, surroundings, reports) = Default::default();
        Self { buffer: input.into(), rules, pass: "driver".into(), changes, withdrawn, surroundings, reports }
    }

    /// Names the pass that what follows comes from, for the map and for reports. By default `driver`.
    pub fn set_pass(&mut self, pass: &str) {
        if *self.pass != *pass {
            self.pass = pass.into();
        }
    }

    /// Sets where required lines go, such as after a docstring. By default they come first.
    pub fn set_preamble(&mut self, preamble: Preamble) {
        self.surroundings.preamble = Some(preamble);
    }

    /// Writes `text` in place of `range`, which may be empty. It wins over every edit nested in it.
    ///
    /// The text stands for the range as a whole, unless origins are [inferred](Self::infer_origins).
    pub fn text_edit<M>(&mut self, range: impl Ranged<M>, text: &str) {
        self.push(range, Kind::Text(text.into()));
    }

    /// Writes literals and quoted ranges in place of `range`. Edits nested in the quotes are applied.
    pub fn template_edit<M, N>(&mut self, range: impl Ranged<M>, template: impl Fragment<N>) {
        self.push(range, Kind::Template(template![template]));
    }

    /// Writes `text` in place of `range`, whose own text has moved. A template elsewhere that quotes `range` gets
    /// the author's text, with its other edits applied.
    ///
    /// ```
    /// use reweave::driver::Splicer;
    /// use reweave::{Source, template};
    ///
    /// let mut splicer = Splicer::new(Source::new("in", "f(v=[]): go"));
    /// splicer.stand_in(4..6, "NIL");
    /// splicer.statement_insert(9..11, template!["v = ", 4..6, "; "]);
    /// assert_eq!(splicer.splice()?.text(), "f(v=NIL): v = []; go");
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    pub fn stand_in<M, N>(&mut self, range: impl Ranged<M>, text: impl Fragment<N>) {
        self.push(range, Kind::StandIn(template![text]));
    }

    /// Writes a statement that was printed anew from its changed tree. The text is
    /// [adopted](crate::Edits::adopt), so edits nested in it are applied too. A change that the printer and an
    /// edit both make is written once, as the printer spells it.
    pub fn reprint<M>(&mut self, statement: impl Ranged<M>, printed: &str) {
        self.push(statement, Kind::Reprint(printed.into()));
    }

    /// Writes `lines`, which end in a line break, before a statement. They are derived from `cause`: the
    /// range that called for them if you know it, else the statement again.
    pub fn hoist<M, N>(&mut self, statement: impl Ranged<M>, lines: &str, cause: impl Ranged<N>) {
        let lines = template![literal(lines).standing_for(cause)].marked(WholeLines::Hoisted);
        self.statement_insert(statement, lines);
    }

    /// Writes `text` at the start of a statement, before the other inserts there. No template
    /// [takes it in](Self::absorb_inserts).
    pub fn statement_insert<M, N>(&mut self, statement: impl Ranged<M>, text: impl Fragment<N>) {
        let start = statement.byte_range().start;
        self.push(start..start, Kind::Statement(template![text]));
    }

    /// Takes back the edits that `pass` has so far made on exactly `range`. For an insert or a hoist, that is the
    /// empty range at its offset.
    pub fn withdraw<M>(&mut self, pass: &str, range: impl Ranged<M>) {
        self.withdrawn.insert((pass.into(), range.byte_range().into()), self.changes.len());
    }

    /// Writes `line`, which ends in a line break, in the preamble. It is written once, also if a
    /// [`Need`](crate::Need) has the same text.
    pub fn require(&mut self, line: &str) {
        self.surroundings.required.entry((None, line.into())).or_insert_with(|| self.pass.clone());
    }

    /// Like [`require`](Self::require), for one item of a list such as `from m import a, b`. Lists come before the
    /// other required lines.
    pub fn require_item(&mut self, list: &List, item: &str) {
        let required = (Some(list.clone()), item.into());
        self.surroundings.required.entry(required).or_insert_with(|| self.pass.clone());
    }

    /// Writes `lines` at the end, on a line of their own.
    pub fn epilogue(&mut self, lines: &str) {
        self.epilogue_for(lines, 0..0);
    }

    /// Like [`epilogue`](Self::epilogue), but the lines are derived from `cause`, and have its line.
    pub fn epilogue_for<M>(&mut self, lines: &str, cause: impl Ranged<M>) {
        self.surroundings.epilogue.push((lines.into(), cause.byte_range().into(), self.pass.clone()));
    }

    /// Applies everything.
    ///
    /// # Errors
    ///
    /// One for each edit that clashes with an earlier one or has a bad range, unless the splicer is
    /// [tolerant](Self::tolerant). In any case, if the result would pass a [limit](crate::Limits).
    pub fn splice(mut self) -> Result<Spliced, PipelineError> {
        let (mut buffer, mut reports) = (self.buffer.clone(), std::mem::take(&mut self.reports));
        if let Err(error) = self.commit_to(&mut buffer, &mut reports) {
            reports.push(error.diagnostic().clone());
        }
        reports.extend_from_slice(&buffer.warnings()[self.buffer.warnings().len()..]);
        match reports.iter().any(Diagnostic::is_error) {
            true => Err(PipelineError::new(reports)),
            false => Ok(Spliced { buffer, rules: self.rules, dropped: reports }),
        }
    }

    fn push<M>(&mut self, range: impl Ranged<M>, kind: Kind) {
        self.changes.push(Change { range: range.byte_range().into(), kind, pass: self.pass.clone() });
    }
}

/// What a [`Splicer`] made. Later phases take it as their [input](crate::Pipeline::run).
#[derive(Clone, Debug)]
pub struct Spliced {
    buffer: TrackedBuffer,
    rules: Rules,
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
    /// place, and those of the edit that won; [`DropKind::of`] gives its kind.
    ///
    /// There is none for an edit whose change the winner makes too, or whose pass the winner's
    /// [subsumes](Splicer::subsumes). The commit's own [warnings](TrackedBuffer::warnings) follow, with no kind.
    pub fn dropped(&self) -> &[Diagnostic] {
        &self.dropped
    }

    /// Starts a splicer on this text, for the next phase. It has the same settings, and its map and its reports
    /// cover both phases.
    pub fn into_splicer(self) -> Splicer {
        Splicer { rules: self.rules, reports: self.dropped, ..Splicer::new(self.buffer) }
    }
}

impl From<Spliced> for TrackedBuffer {
    fn from(spliced: Spliced) -> Self {
        spliced.buffer
    }
}
