//! Helps you test passes, checking the origins of the output as well as its text.
//!
//! A [`Check`] runs a pipeline on a small input, the *fixture*, and returns a snapshot. That is a plain
//! string for `assert_eq!`, expect-test or insta. Put a pair of markers, `$0` to `$9`, around some text in
//! the fixture, and the snapshot shows where that text went.
//!
//! ```
//! # use std::ops::Range;
//! # use reweave::{FrontEnd, Phase, Pipeline, SyntaxError, template};
//! # struct Ands;
//! # impl FrontEnd for Ands {
//! #     type Tree = [Range<usize>; 3];
//! #     type Env = ();
//! #     fn parse(&self, text: &str, _: &(), _: &mut Vec<SyntaxError>) -> Self::Tree {
//! #         let and = text.find(" & ").unwrap();
//! #         [0..text.len(), 0..and, and + 3..text.len()]
//! #     }
//! # }
//! let pipeline = Pipeline::new().phase(Phase::new("lower", Ands).pass_fn("and", |[all, left, right], cx| {
//!     cx.replace(all, template!["And[", left, ", ", right, "]"]);
//! }));
//!
//! assert_eq!(reweave::testing::check(&pipeline, "A & $0B$0"), "\
//! And[A, B]
//!        ^ copied from 4..5
//! ");
//! ```
//!
//! Every fixture gets three more checks:
//!
//! - The map must obey the [laws](assert_laws) of all maps.
//! - No pass may [write out the author's text](respelled) instead of quoting it.
//! - The pipeline must also work with CRLF line ends and with non-ASCII characters.
//!
//! To check that the output parses too, end the pipeline with [`verify`](Pipeline::verify).

mod fixture;
mod laws;
mod lint;
mod reruns;
mod snapshot;
#[cfg(test)]
mod tests;

use std::fmt;

use self::fixture::Fixture;
pub use self::laws::assert_laws;
pub use self::lint::respelled;
use self::snapshot::Notes;
use crate::{Diagnostic, Output, Pipeline, PipelineError, Source};

/// Runs a pipeline that needs no environment on a fixture, and returns the [snapshot](Check::snapshot).
///
/// # Panics
///
/// If one of the [checks](self) fails.
#[track_caller]
#[must_use]
pub fn check(pipeline: &Pipeline, fixture: &str) -> String {
    Check::new(pipeline, &()).snapshot(fixture)
}

type Outcome = Result<Output, PipelineError>;

/// A pipeline under test, with the options of the test. See the [module](self) for an example.
#[must_use]
pub struct Check<'a> {
    run: Box<dyn Fn(Source) -> Outcome + 'a>,
    file_name: String,
    may_respell: Vec<String>,
    crlf: bool,
    wide: bool,
}

impl<'a> Check<'a> {
    /// Tests `pipeline`, running it with the environment `env`.
    pub fn new<E: ?Sized>(pipeline: &'a Pipeline<E>, env: &'a E) -> Self {
        Self::with(move |source| pipeline.with(env).run(source))
    }

    /// Tests a function that runs a pipeline. Use it to set options, for example to skip passes.
    pub fn with(run: impl Fn(Source) -> Result<Output, PipelineError> + 'a) -> Self {
        Self { run: Box::new(run), file_name: "test".into(), may_respell: Vec::new(), crlf: true, wide: true }
    }

    /// Sets the fixture's file name. The default is `test`.
    pub fn file_name(self, name: impl Into<String>) -> Self {
        Self { file_name: name.into(), ..self }
    }

    /// Allows passes to [write out](respelled) these words instead of quoting them. Use it for your
    /// language's keywords.
    pub fn may_respell(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.may_respell.extend(words.into_iter().map(Into::into));
        self
    }

    /// Sets whether to run the fixture again with CRLF line ends. Apart from its line ends, the output must
    /// be the same.
    pub fn crlf(self, crlf: bool) -> Self {
        Self { crlf, ..self }
    }

    /// Sets whether to run the fixture again with letters of two, three and four bytes added to its words.
    ///
    /// When only one-letter names are changed, the same text must be copied as before. Longer words may be
    /// keywords, so when those are changed, the run only has to avoid a panic and give a valid map.
    pub fn wide(self, wide: bool) -> Self {
        Self { wide, ..self }
    }

    /// Runs the fixture and returns the output. Under each place where marked text went there is a line of
    /// carets, and each diagnostic follows on a line of its own. If the run fails, the snapshot has only the
    /// diagnostics. A snapshot ends in a line break unless it is empty.
    ///
    /// Mark text by putting `$0`, `$1` and so on at both of its ends. A single marker marks the next
    /// character. For a literal `$0`, write `$$0`.
    ///
    /// # Panics
    ///
    /// If one of the [checks](self) fails.
    #[track_caller]
    #[must_use]
    pub fn snapshot(&self, fixture: &str) -> String {
        self.draw(fixture, Notes::Marked)
    }

    /// Like [`snapshot`](Self::snapshot), with carets under every segment.
    ///
    /// # Panics
    ///
    /// If one of the [checks](self) fails.
    #[track_caller]
    #[must_use]
    pub fn origins(&self, fixture: &str) -> String {
        self.draw(fixture, Notes::All)
    }

    /// Runs the checks on a text that has no markers, and returns the pipeline's output instead of a
    /// snapshot.
    ///
    /// # Errors
    ///
    /// If the run fails.
    ///
    /// # Panics
    ///
    /// If one of the [checks](self) fails.
    #[track_caller]
    pub fn run(&self, text: &str) -> Result<Output, PipelineError> {
        let outcome = self.run_lawfully(text);
        if let Ok(output) = &outcome {
            let findings = lint::respelled_except(output.map(), &self.may_respell);
            let drawn: Vec<String> = findings.iter().map(|finding| finding.draw().to_string()).collect();
            assert!(drawn.is_empty(), "{}\nin the output:\n{}", drawn.join("\n"), output.text());
        }
        if self.crlf {
            reruns::with_crlf(self, text, &outcome);
        }
        if self.wide {
            reruns::with_wide_words(self, text, &outcome);
        }
        outcome
    }

    #[track_caller]
    fn run_lawfully(&self, text: &str) -> Outcome {
        let outcome = (self.run)(Source::new(&*self.file_name, text));
        if let Ok(output) = &outcome {
            assert_laws(output.map());
        }
        outcome
    }

    #[track_caller]
    fn draw(&self, fixture: &str, notes: Notes) -> String {
        let Fixture { text, marked } = Fixture::parse(fixture);
        match self.run(&text) {
            Ok(output) => snapshot::draw(output.map(), &marked, notes) + &lines(output.diagnostics()),
            Err(error) => lines(error.diagnostics()),
        }
    }
}

fn lines(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

impl fmt::Debug for Check<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Check").field("file_name", &self.file_name).finish_non_exhaustive()
    }
}
