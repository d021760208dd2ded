//! From `.by` to Python.

pub(crate) mod typing_redirect;

use std::sync::LazyLock;

use reweave::{Phase, Pipeline, PipelineError, Source};

use crate::{By, Options, Python, Transpiled};

/// Transpiles one `.by` file to Python.
///
/// # Errors
///
/// A mistake in the program, unless the run [keeps going](Options::keep_going); an unknown pass to skip.
pub fn transpile(source: Source, options: &Options) -> Result<Transpiled, PipelineError> {
    static FORWARD: LazyLock<Pipeline<Options>> = LazyLock::new(forward);
    options.run(&FORWARD, source)
}

/// The pipeline behind [`transpile`], to list its [passes](Pipeline::passes) or to add phases to.
pub fn forward() -> Pipeline<Options> {
    Pipeline::new().phase(Phase::new("imports", By).pass(typing_redirect::TypingRedirect)).verify(Python)
}
