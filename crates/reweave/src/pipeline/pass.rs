use std::sync::Arc;

use crate::{Context, FrontEnd};

/// One rewrite: it reads the tree and says what to change. It never sees the edits of the other passes
/// in its phase, does no offset arithmetic, and never mentions the map.
pub trait Pass<F: FrontEnd>: Send + Sync + 'static {
    /// The name by which it is skipped, and which the map and errors give for its text.
    fn name(&self) -> &str;

    /// Issues edits and diagnostics.
    fn run(&self, tree: &F::Tree, cx: &mut Context<'_, F>);

    /// Whether it has anything to do in this run. A phase in which no pass has is not even parsed.
    fn is_enabled(&self, _env: &F::Env) -> bool {
        true
    }

    /// Whether a run may do without it. One that only checks or describes the program can say no: it is
    /// then not among the pipeline's [passes](crate::Pipeline::passes), and cannot be skipped.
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
