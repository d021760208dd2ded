//! Tests for passes, which hold the origins as well as the text.
//!
//! A [`Check`] runs a pipeline on a *fixture* and returns a snapshot: a plain string for `assert_eq!`,
//! expect-test or insta. A pair of markers, `$0` to `$9`, asks where the text between them went.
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
//! On every fixture it also checks the [laws](assert_laws) of the map, looks for the author's text
//! [spelled out again](respelled) instead of quoted, and runs again with CRLF line ends and with wide
//! characters. End the pipeline with [`verify`](Pipeline::verify) to have the output parsed too.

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

/// The [snapshot](Check::snapshot) of a fixture, for a pipeline that needs no environment.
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

/// A pipeline under test, and what to hold it to. See the [module](self).
#[must_use]
pub struct Check<'a> {
    run: Box<dyn Fn(Source) -> Outcome + 'a>,
    file_name: String,
    may_respell: Vec<String>,
    crlf: bool,
    wide: bool,
}

impl<'a> Check<'a> {
    /// Tests a pipeline in an environment.
    pub fn new<E: ?Sized>(pipeline: &'a Pipeline<E>, env: &'a E) -> Self {
        Self::with(move |source| pipeline.with(env).run(source))
    }

    /// Tests whatever `run` does with a source, such as a run that skips passes.
    pub fn with(run: impl Fn(Source) -> Result<Output, PipelineError> + 'a) -> Self {
        Self { run: Box::new(run), file_name: "test".into(), may_respell: Vec::new(), crlf: true, wide: true }
    }

    /// Sets the name of the fixture's source, by default `test`.
    pub fn file_name(self, name: impl Into<String>) -> Self {
        Self { file_name: name.into(), ..self }
    }

    /// Lets passes [spell out](respelled) these words, such as the keywords of the language.
    pub fn may_respell(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.may_respell.extend(words.into_iter().map(Into::into));
        self
    }

    /// Sets whether to run again with CRLF line ends, which must change nothing else in the output.
    pub fn crlf(self, crlf: bool) -> Self {
        Self { crlf, ..self }
    }

    /// Sets whether to run again with letters of two, three and four bytes added to the fixture's words.
    ///
    /// A name of one letter is taken to mean nothing special, so the same text must then be copied.
    /// With longer words, which may be keywords, the run must not panic and its map must be lawful.
    pub fn wide(self, wide: bool) -> Self {
        Self { wide, ..self }
    }

    /// The output, with a line of carets under each place where marked text went, and then a line for
    /// each diagnostic. Of a run that fails, the diagnostics alone. It ends in a line break unless empty.
    ///
    /// Text is marked by a pair of `$0`, `$1` and so on; a lone marker takes the next character. Write
    /// `$$0` for a plain `$0`.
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

    /// Runs the checks on a text without markers, and returns the output itself.
    ///
    /// # Errors
    ///
    /// Those of the run.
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
