use std::sync::Arc;

use crate::{Context, FrontEnd};

/// One transformation. A pass reads the syntax tree and queues edits.
///
/// It does not see the edits of the other passes in its phase, and it never has to adjust offsets or update
/// the map. For a simple pass, give a function to [`Phase::pass_fn`](crate::Phase::pass_fn) instead of
/// implementing this trait.
pub trait Pass<F: FrontEnd>: Send + Sync + 'static {
    /// The name of the pass. It appears in the map and in errors, and is used to [skip](crate::Run::skip) the
    /// pass.
    fn name(&self) -> &str;

    /// Reads `tree`, and queues edits and diagnostics through `cx`.
    fn run(&self, tree: &F::Tree, cx: &mut Context<'_, F>);

    /// Whether the pass should run in this environment. If no pass of a phase is enabled, the phase does not
    /// even parse the text.
    fn is_enabled(&self, _env: &F::Env) -> bool {
        true
    }

    /// Whether the pass can be skipped. Return `false` for a pass that must always run, such as one that only
    /// checks or describes the program. It is then left out of [`Pipeline::passes`](crate::Pipeline::passes).
    fn is_optional(&self) -> bool {
        true
    }
}

pub(super) struct FnPass<R> {
    pub(super) name: Arc<str>,
    pub(super) run: R,
}

impl<F, R> Pass<F> for FnPass<R>
where
    F: FrontEnd,
    R: Fn(&F::Tree, &mut Context<'_, F>) + Send + Sync + 'static,
{
    fn name(&self) -> &str {
        &self.name
    }

    fn run(&self, tree: &F::Tree, cx: &mut Context<'_, F>) {
        (self.run)(tree, cx);
    }
}
