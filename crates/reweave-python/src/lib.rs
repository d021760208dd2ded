//! The commands `run` and `check`, for any language that becomes Python.
//!
//! `run` starts a program with the author's own lines and columns in its code objects, so tracebacks,
//! debuggers, pytest and coverage.py all show the source. `check` runs a type checker or ruff on the
//! generated Python, and shows what it finds in the source.
//!
//! ```no_run
//! use reweave_python::{Python, check_coding_line};
//! use reweave_tools::{Cli, Language};
//!
//! const PYTHON: Python = Python::new();
//!
//! fn main() -> std::process::ExitCode {
//!     let language = Language::new("tiny", "py", pipeline())
//!         .check_source(check_coding_line)
//!         .language_server(&["ty", "server"], |proxy| PYTHON.configure_proxy(proxy));
//!     Cli::new("tiny", language).command(PYTHON.run_command()).command(PYTHON.check_command()).main()
//! }
//! # fn pipeline() -> reweave::Pipeline { reweave::Pipeline::new() }
//! ```

mod check;
mod programs;
mod proxy;
mod run;

use std::borrow::Cow;

use reweave::{Diagnostic, PipelineError, Source};
use reweave_lsp::Proxy;
use reweave_tools::__private::{exit, input};
use reweave_tools::Command;

/// Python as the target of a language. The [crate's front page](crate) has an example.
///
/// Most languages need only [`Python::new`]. The other `const` methods tell it about generated code.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Python {
    hidden_helpers: &'static [&'static str],
    version_setting: Option<&'static str>,
    as_written: fn(&str) -> Cow<'_, str>,
}

impl Python {
    /// Python as a target, with nothing known about the generated code.
    pub const fn new() -> Self {
        Self { hidden_helpers: &[], version_setting: None, as_written: |text| Cow::Borrowed(text) }
    }

    /// Leaves generated functions whose names start with one of `prefixes` out of the traceback of an
    /// uncaught error. By default each has a frame, in a file named `<generated from FILE>`.
    pub const fn hide_helpers(self, prefixes: &'static [&'static str]) -> Self {
        Self { hidden_helpers: prefixes, ..self }
    }

    /// Names the language's [setting](reweave_tools::Setting) that chooses the Python to write for, with
    /// values such as `3.12`. If a program fails in a way that another value would mend, `run` says so.
    pub const fn version_setting(self, name: &'static str) -> Self {
        Self { version_setting: Some(name), ..self }
    }

    /// Sets how to show the names that passes make up. `reword` is given each line that a checker prints,
    /// and what [`Proxy::as_written`] is given. It returns the text with the author's words for those names.
    pub const fn as_written(self, reword: fn(&str) -> Cow<'_, str>) -> Self {
        Self { as_written: reword, ..self }
    }

    /// The `run` command. Passes can read the version of the Python that runs, such as `3.12`, from
    /// [`Settings::runtime_version`](reweave_tools::Settings::runtime_version).
    pub fn run_command(self) -> Command {
        Command::with_transpiler("run", move |args: run::Args, it| Ok(exit::report(args.run(self, it))))
    }

    /// The `check` command.
    pub fn check_command(self) -> Command {
        Command::with_transpiler("check", move |args: check::Args, it| Ok(exit::report(args.run(self, it))))
    }

    /// Sets what a language server must know of Python: its name in the protocol, how its imports are
    /// written, and which folders are virtual environments.
    pub fn configure_proxy(self, proxy: Proxy) -> Proxy {
        proxy
            .language_id("python")
            .restate_import(proxy::restate_import)
            .package_folders(proxy::holds_packages)
            .as_written(self.as_written)
    }
}

impl Default for Python {
    fn default() -> Self {
        Self::new()
    }
}

/// A check for [`Language::check_source`](reweave_tools::Language::check_source). It refuses a text that
/// Python would misread, because a comment such as `# coding: latin-1` denies that it is UTF-8.
///
/// # Errors
///
/// The text has such a comment, and is not all ASCII.
pub fn check_coding_line(source: &Source) -> Result<(), PipelineError> {
    let text = source.text().filter(|text| !text.is_ascii()).unwrap_or_default();
    let Some(encoding) = input::declared_encoding(text.as_bytes()) else { return Ok(()) };
    let name = source.name();
    let message = format!("{name} is UTF-8, but declares the encoding {encoding}; remove its `coding` line");
    Err(Diagnostic::error(message).into())
}
