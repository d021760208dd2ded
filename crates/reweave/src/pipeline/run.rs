//! One run of a pipeline.

use std::any::Any;
use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use reweave_map::{ProvenanceMap, Source};

use super::blame::LastChange;
use super::context::Shared;
use super::files::{Files, Loader};
use super::loan::{Borrows, Held, Loan};
use super::names::Names;
use super::outputs::{Branch, Branches};
use super::trace::Timing;
use crate::buffer::Precedence;
use crate::driver::Splicer;
use crate::{
    Diagnostic, EditError, Label, Observer, Output, PhaseTrace, Pipeline, PipelineError, StepError,
    SyntaxError, TrackedBuffer,
};

/// The options for one run of a pipeline. Get it from [`Pipeline::with`], and finish with [`run`](Self::run).
#[must_use]
pub struct Run<'a, E: ?Sized + 'static> {
    pipeline: &'a Pipeline<E>,
    env: &'a E,
    loan: Option<Box<dyn Loan<E> + 'a>>,
    loader: Option<Box<Loader<'a>>>,
    skipped: Vec<String>,
    keep_going: bool,
    trace: bool,
    observers: Vec<&'a mut dyn Observer>,
}

impl<E: ?Sized> std::fmt::Debug for Run<'_, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Run")
            .field("pipeline", self.pipeline)
            .field("skipped", &self.skipped)
            .finish_non_exhaustive()
    }
}

impl<'a, E: ?Sized> Run<'a, E> {
    pub(super) fn new(pipeline: &'a Pipeline<E>, env: &'a E) -> Self {
        Self {
            pipeline,
            env,
            loan: None,
            loader: None,
            skipped: Vec::new(),
            keep_going: false,
            trace: false,
            observers: Vec::new(),
        }
    }

    /// Lends something, such as a database, to this run's [borrowing passes](crate::Phase::borrowing_pass).
    pub fn lend<'data: 'a>(self, loan: &'a E::Loan<'data>) -> Self
    where
        E: Borrows,
    {
        Self { loan: Some(Box::new(Held::<E>(loan))), ..self }
    }

    /// Sets where the run gets the files that it [includes](Pipeline::includes) or [reads](crate::Context::read).
    /// Without a loader it reads none.
    ///
    /// For the disk, pass `|path| std::fs::read_to_string(path)`. An editor can look in its unsaved buffers
    /// first, and a test in a table. Each path is asked for once.
    pub fn loader(self, loader: impl Fn(&Path) -> io::Result<String> + 'a) -> Self {
        Self { loader: Some(Box::new(loader)), ..self }
    }

    /// Skips the passes and steps with these names. The run fails if a name is unknown.
    pub fn skip(mut self, passes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.skipped.extend(passes.into_iter().map(Into::into));
        self
    }

    /// Sets whether to continue after errors, which is what an editor needs. The run then transforms what it
    /// can, leaves the rest unchanged, and returns the errors in the output's
    /// [diagnostics](Output::diagnostics).
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Sets whether to keep each phase's text, map, edits and timing for [`Output::trace`].
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }

    /// Adds an observer.
    pub fn observe(mut self, observer: &'a mut dyn Observer) -> Self {
        self.observers.push(observer);
        self
    }

    /// Runs the pipeline on a [`Source`], or on a buffer that [already has a map](TrackedBuffer::from_map).
    ///
    /// If the buffer has queued edits, they are committed first, as a phase called `input`.
    ///
    /// # Errors
    ///
    /// If the text has a syntax error, a pass reports an error, a commit fails, or an external step fails. A
    /// run that [keeps going](Self::keep_going) fails only if a pass name is unknown or the input is too
    /// large.
    ///
    /// # Panics
    ///
    /// If the source was created [without text](Source::without_text).
    pub fn run(self, input: impl Into<TrackedBuffer>) -> Result<Output, PipelineError> {
        let mut buffer: TrackedBuffer = input.into();
        buffer.limits = self.pipeline.limits.unwrap_or(buffer.limits);
        let refusal = self.refusal(&buffer);
        let Self { pipeline, env, loan, loader, skipped, keep_going, trace, observers } = self;
        let shared = Shared {
            names: Names::new(buffer.output().clone()),
            diagnostics: Vec::new(),
            state: Default::default(),
            files: Files::default(),
            branches: Branches::new(pipeline.outputs()),
            splicer: None,
        };
        let (trace, tree, last_change) = (trace.then(Vec::new), None, None);
        let mut running = Running {
            env,
            loan: loan.as_deref(),
            loader: loader.as_deref(),
            buffer,
            shared,
            tree,
            skipped,
            keep_going,
            trace,
            observers: observers.into_iter().map(|observer| observer as _).collect(),
            last_change,
            is_broken: false,
        };
        let outcome = match refusal {
            Some(refusal) => {
                running.shared.diagnostics.push(refusal);
                Err(Stopped)
            }
            None => running.all_outputs(pipeline),
        };
        let Running { shared: Shared { diagnostics, files, .. }, mut observers, .. } = running;
        let files_read = files.into_paths().into();
        match outcome {
            Ok(output) => Ok(output.with_reports(diagnostics.into(), files_read)),
            Err(Stopped) => {
                observers.iter_mut().for_each(|observer| observer.failed(&diagnostics));
                Err(PipelineError { diagnostics, files_read })
            }
        }
    }

    fn refusal(&self, buffer: &TrackedBuffer) -> Option<Diagnostic> {
        if let Some(unknown) =
            self.skipped.iter().find(|name| !self.pipeline.passes().any(|pass| pass == *name))
        {
            let known: Vec<&str> = self.pipeline.passes().collect();
            let help = format!("the passes are: {}", known.join(", "));
            return Some(Diagnostic::error(format!("there is no pass `{unknown}` to skip")).with_help(help));
        }
        let (len, limit, name) = (buffer.woven.len(), buffer.limits.text_len, buffer.woven.sources[0].name());
        (len > limit)
            .then(|| Diagnostic::error(format!("`{name}` has {len} bytes, past the limit of {limit}")))
    }
}

/// A phase, a foreign step or a verification.
pub(super) trait Stage<E: ?Sized>: Send + Sync {
    fn pass_names(&self) -> Vec<&str>;

    fn run(&self, run: &mut Running<'_, E>) -> Result<(), Stopped>;
}

/// The run has failed; its diagnostics say why.
pub(super) struct Stopped;

pub(super) struct Running<'a, E: ?Sized> {
    pub(super) env: &'a E,
    pub(super) loan: Option<&'a dyn Loan<E>>,
    pub(super) loader: Option<&'a Loader<'a>>,
    pub(super) buffer: TrackedBuffer,
    pub(super) shared: Shared,
    /// The last phase's tree, if the text has not changed since.
    pub(super) tree: Option<Box<dyn Any>>,
    skipped: Vec<String>,
    keep_going: bool,
    pub(super) trace: Option<Vec<PhaseTrace>>,
    observers: Vec<&'a mut dyn Observer>,
    pub(super) last_change: Option<LastChange>,
    /// Whether an error has been reported. What is left unlowered then would only be reported again.
    is_broken: bool,
}

impl<E: ?Sized> Running<'_, E> {
    fn all_outputs(&mut self, pipeline: &Pipeline<E>) -> Result<Output, Stopped> {
        self.commit_input()?;
        let mut main = self.finish_output(&pipeline.stages)?;
        while let Some(Branch { name, phase, buffer, trace }) = self.shared.branches.waiting.pop_front() {
            (self.buffer, self.trace, self.tree, self.last_change) = (buffer, trace, None, None);
            self.start_phase(&phase);
            self.commit(&phase, Timing::default())?;
            let declared = pipeline.outputs.iter().filter(|declared| declared.name == name);
            main.others.push((name.clone(), self.finish_output(declared.flat_map(|it| &it.stages))?));
        }
        Ok(main)
    }

    fn finish_output<'s>(
        &mut self,
        stages: impl IntoIterator<Item = &'s Box<dyn Stage<E>>>,
    ) -> Result<Output, Stopped>
    where
        E: 's,
    {
        stages.into_iter().try_for_each(|stage| stage.run(self))?;
        Ok(Output::new(self.buffer.clone(), self.trace.take().unwrap_or_default()))
    }

    pub(super) fn skips(&self, pass: &str) -> bool {
        self.skipped.iter().any(|skipped| skipped == pass)
    }

    /// How many edits wait for the commit.
    pub(super) fn edit_count(&self) -> usize {
        self.buffer.pending.records.len() + self.shared.splicer.as_ref().map_or(0, Splicer::edit_count)
    }

    pub(super) fn start_phase(&mut self, name: &str) {
        self.observers.iter_mut().for_each(|observer| observer.before_phase(name, &self.buffer));
    }

    pub(super) fn report(&mut self, error: Diagnostic) -> Result<(), Stopped> {
        self.shared.diagnostics.push(error);
        self.stop_on_errors()
    }

    pub(super) fn stop_on_errors(&mut self) -> Result<(), Stopped> {
        self.is_broken = self.is_broken || self.shared.diagnostics.iter().any(Diagnostic::is_error);
        if self.is_broken && !self.keep_going { Err(Stopped) } else { Ok(()) }
    }

    pub(super) fn report_syntax_errors(&mut self, errors: Vec<SyntaxError>) -> Result<(), Stopped> {
        let mut errors = errors.into_iter().filter(|_| !self.is_broken);
        match &self.last_change {
            // One fault of a pass tends to cause many errors, and only the first is near it.
            Some(change) => {
                self.shared.diagnostics.extend(errors.next().map(|error| change.explain(&self.buffer, error)))
            }
            None => self.shared.diagnostics.extend(errors.map(|error| {
                Diagnostic::error(error.message).with_label(Label::in_output(self.buffer.map(), error.range))
            })),
        }
        self.stop_on_errors()
    }

    pub(super) fn at_last_edit(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.last_change.as_ref().and_then(LastChange::label_of_first_edit) {
            Some((label, edit)) => diagnostic.with_label(label).with_pass(edit.pass()),
            None => diagnostic,
        }
    }

    /// Commits the phase's edits, and returns whether the text changed.
    pub(super) fn commit(&mut self, phase: &Arc<str>, mut timing: Timing) -> Result<bool, Stopped> {
        let clock = Instant::now();
        let before = match self.commit_past_faults() {
            Ok(before) => before,
            Err(error) => {
                self.shared.diagnostics.push(error.diagnostic().clone());
                self.buffer.discard_edits();
                self.buffer.clone()
            }
        };
        self.shared.diagnostics.extend_from_slice(&self.buffer.warnings()[before.warnings().len()..]);
        self.stop_on_errors()?;
        let changed = !before.pending.records.is_empty() && before.text() != self.buffer.text();
        timing.commit = clock.elapsed();
        self.finish_phase(phase, before, changed, timing, OnceLock::new());
        Ok(changed)
    }

    /// Reports every edit that is left out, and gives the buffer as it was.
    fn commit_past_faults(&mut self) -> Result<TrackedBuffer, EditError> {
        let Shared { splicer, diagnostics, .. } = &mut self.shared;
        if let Some(splicer) = splicer.take() {
            return splicer.commit_to(&mut self.buffer, diagnostics);
        }
        let mut rejections = Vec::new();
        let before = self.buffer.advance_past_faults(Precedence::Issued, &mut rejections);
        diagnostics.extend(rejections.iter().map(|rejection| rejection.error.diagnostic().clone()));
        before
    }

    /// Commits edits that add only the author's own text, so that no later syntax error is blamed on them.
    pub(super) fn commit_authors_text(&mut self, stage: &Arc<str>, timing: Timing) -> Result<(), Stopped> {
        let last_change = self.last_change.take();
        self.commit(stage, timing)?;
        if last_change.is_none() {
            self.shared.names.set_original(self.buffer.output().clone());
        }
        (self.last_change, self.tree) = (last_change, None);
        Ok(())
    }

    /// Commits the edits that the input came with.
    fn commit_input(&mut self) -> Result<(), Stopped> {
        if !self.buffer.pending.is_empty() {
            let name: Arc<str> = "input".into();
            self.start_phase(&name);
            self.commit(&name, Timing::default())?;
            self.shared.names = Names::new(self.buffer.output().clone());
        }
        Ok(())
    }

    pub(super) fn take_step(
        &mut self,
        name: &Arc<str>,
        step: impl Fn(&Source, &E) -> Result<ProvenanceMap, StepError>,
    ) -> Result<(), Stopped> {
        self.start_phase(name);
        let (before, clock) = (self.buffer.clone(), Instant::now());
        let input = before.output().renamed(before.woven.sources[0].name());
        let applied = step(&input, self.env).and_then(|map| {
            let map = map.attributed_to(name);
            self.buffer.apply_map(&map)?;
            Ok(map)
        });
        match applied {
            Ok(map) => {
                let timing = Timing { commit: clock.elapsed(), ..Timing::default() };
                let changed = before.text() != self.buffer.text();
                self.tree = self.tree.take().filter(|_| !changed);
                self.finish_phase(name, before, changed, timing, map.into());
                Ok(())
            }
            Err(error) => {
                self.report(Diagnostic::error(format!("step `{name}` failed: {error}")).with_pass(&**name))
            }
        }
    }

    fn finish_phase(
        &mut self,
        name: &Arc<str>,
        mut before: TrackedBuffer,
        changed: bool,
        timing: Timing,
        step_map: OnceLock<ProvenanceMap>,
    ) {
        if self.trace.is_some() || !self.observers.is_empty() {
            let phase = PhaseTrace {
                name: name.clone(),
                before: before.clone(),
                after: self.buffer.clone(),
                timing,
                step_map,
            };
            self.observers.iter_mut().for_each(|observer| observer.after_phase(&phase));
            self.trace.iter_mut().for_each(|trace| trace.push(phase.clone()));
        }
        if changed {
            before.pending.keep_only_summaries();
            self.last_change = Some(LastChange { stage: name.clone(), before });
        }
    }
}
