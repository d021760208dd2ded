//! The stages of a pipeline that are not phases.

use std::error::Error;
use std::sync::Arc;

use reweave_map::{ProvenanceMap, Source};

use super::run::{Running, Stage, Stopped};
use crate::FrontEnd;

pub(super) struct Verify<F>(pub(super) F);

impl<F: FrontEnd> Stage<F::Env> for Verify<F> {
    fn pass_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn run(&self, run: &mut Running<'_, F::Env>) -> Result<(), Stopped> {
        let mut errors = Vec::new();
        self.0.check(run.buffer.text(), run.env, &mut errors);
        run.tolerate(&self.0, &mut errors);
        run.report_syntax_errors(errors)
    }
}

/// The error that an [external step](crate::Pipeline::step) returns.
pub type StepError = Box<dyn Error + Send + Sync>;

pub(super) struct ForeignStep<R> {
    pub(super) name: Arc<str>,
    pub(super) run: R,
}

impl<E, R> Stage<E> for ForeignStep<R>
where
    E: ?Sized,
    R: Fn(&Source, &E) -> Result<ProvenanceMap, StepError> + Send + Sync,
{
    fn pass_names(&self) -> Vec<&str> {
        vec![&self.name]
    }

    fn run(&self, run: &mut Running<'_, E>) -> Result<(), Stopped> {
        if run.skips(&self.name) { Ok(()) } else { run.take_step(&self.name, &self.run) }
    }
}
