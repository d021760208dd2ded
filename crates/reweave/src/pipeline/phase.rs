use std::any::Any;
use std::sync::Arc;
use std::time::Instant;

use fragile::Fragile;

use super::loan::Loan;
use super::pass::FnPass;
use super::run::{Running, Stage, Stopped};
use super::trace::Timing;
use crate::driver::Splicer;
use crate::{Borrows, Context, Diagnostic, FrontEnd, Pass};

const MANY_EDITS: usize = 1 << 12;

/// One round of work: it parses the text, runs its passes on the tree, and commits all their edits together.
///
/// The order of the passes rarely matters. It only decides which of two wraps of the same range is outside,
/// and which of two texts inserted at the same place comes first.
pub struct Phase<F: FrontEnd> {
    name: Arc<str>,
    front_end: Arc<F>,
    passes: Vec<Member<F>>,
    max_rounds: Option<u32>,
    splicing: Option<Box<dyn Fn(Splicer) -> Splicer + Send + Sync>>,
}

/// A pass, and what it does with the run's loan if it borrows.
struct Member<F: FrontEnd> {
    pass: Box<dyn Pass<F>>,
    with_loan: Option<Box<WithLoan<F>>>,
}

type WithLoan<F> =
    dyn Fn(&<F as FrontEnd>::Tree, &dyn Loan<<F as FrontEnd>::Env>, &mut Context<'_, F>) + Send + Sync;

/// A tree, kept for as long as its text does not change.
pub(super) struct Parsed<F: FrontEnd> {
    pub(super) front_end: Arc<F>,
    pub(super) tree: F::Tree,
}

impl<F: FrontEnd> Phase<F> {
    /// Creates a phase that has no passes yet.
    pub fn new(name: impl Into<Arc<str>>, front_end: F) -> Self {
        Self {
            name: name.into(),
            front_end: Arc::new(front_end),
            passes: Vec::new(),
            max_rounds: None,
            splicing: None,
        }
    }

    /// Adds a pass.
    #[must_use]
    pub fn pass(mut self, pass: impl Pass<F>) -> Self {
        self.passes.push(Member { pass: Box::new(pass), with_loan: None });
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

    /// Adds a function as a pass, and also gives it the value that was [lent](crate::Run::lend) to the run.
    /// If nothing was lent, the run fails. See [`Borrows`] for an example.
    #[must_use]
    pub fn borrowing_pass(
        mut self,
        name: impl Into<Arc<str>>,
        run: impl Fn(&F::Tree, &<F::Env as Borrows>::Loan<'_>, &mut Context<'_, F>) + Send + Sync + 'static,
    ) -> Self
    where
        F::Env: Borrows,
    {
        let without_loan = |_: &F::Tree, cx: &mut Context<'_, F>| {
            let message = format!("pass `{}` borrows from its run, which was lent nothing", cx.pass);
            cx.report(Diagnostic::error(message).with_help("call `lend` on the run"));
        };
        self.passes.push(Member {
            pass: Box::new(FnPass { name: name.into(), run: without_loan }),
            with_loan: Some(Box::new(move |tree, loan, cx| loan.show(&mut |loan| run(tree, loan, cx)))),
        });
        self
    }

    /// Commits the phase as a [`Splicer`] would, with the settings that `settings` gives it.
    ///
    /// Use it to migrate one pass at a time. Old passes hand their edits to [`Context::splicer`], and new ones
    /// edit as usual. The two kinds nest in each other, share their imports, and clash by the same rules. What
    /// is dropped is among the run's diagnostics.
    ///
    /// ```
    /// # use reweave::{FrontEnd, Phase, Pipeline, Source, SyntaxError};
    /// # struct Parser;
    /// # impl FrontEnd for Parser {
    /// #     type Tree = ();
    /// #     type Env = ();
    /// #     fn parse(&self, _: &str, _: &(), _: &mut Vec<SyntaxError>) {}
    /// # }
    /// let phase = Phase::new("lower", Parser)
    ///     .splicing(|splicer| splicer.tolerant(true).infer_origins(true))
    ///     .pass_fn("old", |_, cx| cx.splicer().text_edit(3..8, "Both[p, q]"))
    ///     .pass_fn("new", |_, cx| _ = cx.wrap(3..8, "Final[", "]"));
    /// let output = Pipeline::new().phase(phase).run(Source::new("in", "x: p & q"))?;
    /// assert_eq!(output.text(), "x: Final[Both[p, q]]");
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn splicing(self, settings: impl Fn(Splicer) -> Splicer + Send + Sync + 'static) -> Self {
        Self { splicing: Some(Box::new(settings)), ..self }
    }

    /// Repeats the phase until the text stops changing. If it would still change after `max_rounds` rounds,
    /// the run fails, and the error names the passes that were still editing.
    #[must_use]
    pub fn until_stable(self, max_rounds: u32) -> Self {
        Self { max_rounds: Some(max_rounds), ..self }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.passes.iter().map(|member| member.pass.name())
    }

    /// Returns the passes that made edits, if the text changed.
    fn run_round<'a>(
        &self,
        passes: &[&'a Member<F>],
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
        run.shared.splicer = self.splicing.as_ref().map(|settings| settings(Splicer::new(text.clone())));
        for Member { pass, with_loan } in passes {
            let (name, issued, clock) = (pass.name(), run.edit_count(), Instant::now());
            run.buffer.pending.set_pass(name);
            let mut cx = Context {
                pass: name,
                env: run.env,
                text: &text,
                copy_of_text: self.front_end.copy_of_text(&parsed.tree),
                loader: &Fragile::new(run.loader),
                buffer: &mut run.buffer,
                shared: &mut run.shared,
            };
            match with_loan.as_ref().zip(run.loan) {
                Some((with_loan, loan)) => with_loan(&parsed.tree, loan, &mut cx),
                None => pass.run(&parsed.tree, &mut cx),
            }
            editing.extend((run.edit_count() > issued).then_some(name));
            timing.passes.push((name.into(), clock.elapsed()));
        }
        run.stop_on_errors()?;
        run.shared.branches.end_phase(&self.name, &run.trace);
        // A large tree makes room for a large commit, which is next to sure to change the text.
        let parsed = (run.edit_count() < MANY_EDITS).then_some(parsed as Box<dyn Any>);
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
        run.tolerate(&*self.front_end, &mut errors);
        run.report_syntax_errors(errors)?;
        Ok(Box::new(Parsed { front_end: self.front_end.clone(), tree }))
    }
}

impl<F: FrontEnd> std::fmt::Debug for Phase<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let passes: Vec<_> = self.names().collect();
        f.debug_struct("Phase").field("name", &self.name).field("passes", &passes).finish_non_exhaustive()
    }
}

impl<F: FrontEnd> Stage<F::Env> for Phase<F> {
    fn pass_names(&self) -> Vec<&str> {
        self.passes
            .iter()
            .filter(|member| member.pass.is_optional())
            .map(|member| member.pass.name())
            .collect()
    }

    fn run(&self, run: &mut Running<'_, F::Env>) -> Result<(), Stopped> {
        let is_active =
            |Member { pass, .. }: &&Member<F>| !run.skips(pass.name()) && pass.is_enabled(run.env);
        let passes: Vec<_> = self.passes.iter().filter(is_active).collect();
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
        let culprits: Vec<&str> = self.names().filter(|pass| restless.contains(pass)).collect();
        let message = format!(
            "phase `{}` did not settle in {max_rounds} rounds; still editing: `{}`",
            self.name,
            culprits.join("`, `")
        );
        let help = "look for passes that undo each other, or for one that matches its own output";
        run.report(run.at_last_edit(Diagnostic::error(message).with_help(help)))
    }
}
