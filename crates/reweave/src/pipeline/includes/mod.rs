//! The stage that joins a file and all that it includes into one text.

mod includer;
mod joiner;

use std::sync::Arc;
use std::time::Instant;

pub use self::includer::Includer;
use self::joiner::Joiner;
use super::phase::Parsed;
use super::run::{Running, Stage, Stopped};
use super::trace::Timing;
use crate::{Diagnostic, FrontEnd, Label};

pub(super) struct Includes<F, R> {
    pub(super) name: Arc<str>,
    pub(super) front_end: Arc<F>,
    pub(super) find: R,
}

impl<F, R> Stage<F::Env> for Includes<F, R>
where
    F: FrontEnd,
    R: Fn(&F::Tree, &mut Includer<'_, F>) + Send + Sync,
{
    fn pass_names(&self) -> Vec<&str> {
        vec![&self.name]
    }

    fn run(&self, run: &mut Running<'_, F::Env>) -> Result<(), Stopped> {
        if run.skips(&self.name) {
            return Ok(());
        }
        run.start_phase(&self.name);
        let (clock, main, mut errors) = (Instant::now(), run.buffer.clone(), Vec::new());
        let tree = self.front_end.parse(main.text(), run.env, &mut errors);
        let mut joiner = Joiner::new(self, run);
        let directives = joiner.find(&main, &tree);
        if directives.is_empty() {
            run.tree = Some(Box::new(Parsed { front_end: self.front_end.clone(), tree }));
            run.tolerate(&*self.front_end, &mut errors);
            return run.report_syntax_errors(errors);
        }
        let own_errors: Vec<_> =
            errors.iter().map(|error| Label::in_output(main.map(), error.range)).collect();
        let edited = joiner.join(main, directives);
        let suspects = joiner.suspects;
        run.stop_on_errors()?;
        // Past a limit, a run that keeps going has the main file alone.
        run.buffer = edited.unwrap_or_else(|Stopped| run.buffer.clone());
        let timing = Timing { passes: vec![(self.name.clone(), clock.elapsed())], ..Timing::default() };
        run.commit_authors_text(&self.name, timing)?;
        self.report_syntax_errors(run, &own_errors, suspects)
    }
}

impl<F: FrontEnd, R> Includes<F, R> {
    /// A file need not parse by itself, as long as the whole does. If the whole fails at a place where no file
    /// alone does, the `suspects` are the better answer: an open bracket spoils only what comes after its file.
    fn report_syntax_errors(
        &self,
        run: &mut Running<'_, F::Env>,
        in_main: &[Label],
        suspects: Vec<Diagnostic>,
    ) -> Result<(), Stopped> {
        let mut errors = Vec::new();
        if !(suspects.is_empty() && in_main.is_empty() || self.front_end.is_tolerant()) {
            self.front_end.check(run.buffer.text(), run.env, &mut errors);
        }
        let Some(first) = errors.first().map(|error| Label::in_output(run.buffer.map(), error.range)) else {
            return Ok(());
        };
        let mut alone = in_main.iter().chain(suspects.iter().flat_map(Diagnostic::labels));
        if suspects.is_empty() || alone.any(|it| (it.source(), it.range()) == (first.source(), first.range()))
        {
            return run.report_syntax_errors(errors);
        }
        run.shared.diagnostics.extend(suspects);
        run.stop_on_errors()
    }
}
