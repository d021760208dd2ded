use std::any::Any;
use std::sync::Arc;
use std::time::Instant;

use super::pass::FnPass;
use super::run::{Running, Stage, Stopped};
use super::trace::Timing;
use crate::{Context, Diagnostic, FrontEnd, Pass};

const MANY_EDITS: usize = 1 << 12;

/// One parse, some passes, and one commit of all their edits.
///
/// The order of the passes matters only among wrappers of one range and among texts at one place.
pub struct Phase<F: FrontEnd> {
    name: Arc<str>,
    front_end: Arc<F>,
    passes: Vec<Box<dyn Pass<F>>>,
    max_rounds: Option<u32>,
}

/// A tree, kept for as long as its text does not change.
struct Parsed<F: FrontEnd> {
    front_end: Arc<F>,
    tree: F::Tree,
}

impl<F: FrontEnd> Phase<F> {
    /// A phase with no passes yet.
    pub fn new(name: impl Into<Arc<str>>, front_end: F) -> Self {
        Self { name: name.into(), front_end: Arc::new(front_end), passes: Vec::new(), max_rounds: None }
    }

    /// Adds a pass.
    #[must_use]
    pub fn pass(mut self, pass: impl Pass<F>) -> Self {
        self.passes.push(Box::new(pass));
        self
    }

    /// Adds a function as a pass.
    #[must_use]
    pub fn pass_fn(
        self,
        name: impl Into<Arc<str>>,
        run: impl Fn(&F::Tree, &mut Context<'_, F>) + Send + Sync + 'static,
    ) -> Self {
        self.pass(FnPass { name: name.into(), run })
    }

    /// Repeats the phase until its text stops changing. If `max_rounds` rounds change it and one more
    /// would too, the run fails and names the passes that were still editing.
    #[must_use]
    pub fn until_stable(self, max_rounds: u32) -> Self {
        Self { max_rounds: Some(max_rounds), ..self }
    }

    /// Returns the passes that made edits, if the text changed.
    fn run_round<'a>(
        &self,
        passes: &[&'a dyn Pass<F>],
        run: &mut Running<'_, F::Env>,
    ) -> Result<Option<Vec<&'a str>>, Stopped> {
        run.start_phase(&self.name);
        let (text, mut timing, clock) = (run.buffer.output().clone(), Timing::default(), Instant::now());
        let parsed = self.parse(run)?;
        timing.parse = clock.elapsed();
        run.buffer.pending.set_preamble(
            self.front_end.preamble(run.buffer.output().text().unwrap_or_default(), &parsed.tree),
        );
        let mut editing = Vec::new();
        for &pass in passes {
            let (name, issued, clock) = (pass.name(), run.buffer.pending.records.len(), Instant::now());
            run.buffer.pending.set_pass(name);
            let mut cx = Context {
                pass: name,
                env: run.env,
                text: &text,
                buffer: &mut run.buffer,
                shared: &mut run.shared,
            };
            pass.run(&parsed.tree, &mut cx);
            editing.extend((run.buffer.pending.records.len() > issued).then_some(name));
            timing.passes.push((name.into(), clock.elapsed()));
        }
        run.stop_on_errors()?;
        // A large tree makes room for a large commit, which is next to sure to change the text.
        let parsed = (run.buffer.pending.records.len() < MANY_EDITS).then_some(parsed as Box<dyn Any>);
        let changed = run.commit(&self.name, timing)?;
        run.tree = parsed.filter(|_| !changed);
        Ok(changed.then_some(editing))
    }

    fn parse(&self, run: &mut Running<'_, F::Env>) -> Result<Box<Parsed<F>>, Stopped> {
        let kept = run.tree.take().and_then(|tree| tree.downcast::<Parsed<F>>().ok()).filter(|parsed| {
            Arc::ptr_eq(&parsed.front_end, &self.front_end) || parsed.front_end.parses_like(&self.front_end)
        });
        if let Some(parsed) = kept {
            return Ok(parsed);
        }
        let mut errors = Vec::new();
        let tree = self.front_end.parse(run.buffer.text(), run.env, &mut errors);
        run.report_syntax_errors(errors)?;
        Ok(Box::new(Parsed { front_end: self.front_end.clone(), tree }))
    }
}

impl<F: FrontEnd> std::fmt::Debug for Phase<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let passes: Vec<_> = self.passes.iter().map(|pass| pass.name()).collect();
        f.debug_struct("Phase").field("name", &self.name).field("passes", &passes).finish_non_exhaustive()
    }
}

impl<F: FrontEnd> Stage<F::Env> for Phase<F> {
    fn pass_names(&self) -> Vec<&str> {
        self.passes.iter().filter(|pass| pass.is_optional()).map(|pass| pass.name()).collect()
    }

    fn run(&self, run: &mut Running<'_, F::Env>) -> Result<(), Stopped> {
        let is_active = |pass: &&dyn Pass<F>| !run.skips(pass.name()) && pass.is_enabled(run.env);
        let passes: Vec<&dyn Pass<F>> = self.passes.iter().map(Box::as_ref).filter(is_active).collect();
        if passes.is_empty() {
            return Ok(());
        }
        let Some(max_rounds) = self.max_rounds else { return self.run_round(&passes, run).map(drop) };
        // Passes that undo each other take turns, so all of the later rounds are searched for culprits.
        let mut restless: Vec<&str> = Vec::new();
        for round in 0..=max_rounds {
            let Some(editing) = self.run_round(&passes, run)? else { return Ok(()) };
            restless.extend(editing.into_iter().filter(|_| round >= max_rounds / 2));
        }
        let culprits: Vec<&str> =
            self.pass_names().into_iter().filter(|pass| restless.contains(pass)).collect();
        let message = format!(
            "phase `{}` did not settle in {max_rounds} rounds; still editing: `{}`",
            self.name,
            culprits.join("`, `")
        );
        let help = "look for passes that undo each other, or for one that matches its own output";
        run.report(run.at_last_edit(Diagnostic::error(message).with_help(help)))
    }
}
