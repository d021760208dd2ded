//! `reweave run`, on real interpreters.

mod cases;
#[cfg(unix)]
mod children;
#[cfg(unix)]
mod discovery;
mod imports;
mod process;
mod tools;
mod tracebacks;

use std::path::Path;
use std::process::Command;

use crate::harness::{Outcome, Sandbox};

/// A folder of the user's, and an interpreter. The cache is elsewhere, and this project's alone.
pub(crate) struct Project {
    pub(crate) files: Sandbox,
    pub(crate) cache: Sandbox,
    pub(crate) version: &'static str,
    python: String,
}

impl Project {
    pub(crate) fn on(version: &'static str) -> Self {
        Self { version, ..Self::with_python(&test_support::python(version)) }
    }

    pub(crate) fn on_every_python() -> impl Iterator<Item = Self> {
        test_support::PYTHON_VERSIONS.into_iter().map(Self::on)
    }

    /// On the Python that has pytest and the other tools.
    pub(crate) fn with_tools() -> Self {
        Self::with_python(&test_support::tool("python"))
    }

    pub(crate) fn with_python(python: &Path) -> Self {
        Self {
            files: Sandbox::new(),
            cache: Sandbox::new(),
            version: "",
            python: python.display().to_string(),
        }
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        self.files.write(name, contents);
        self
    }

    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = self.files.command(&["run", "--python", &self.python]);
        command.args(args).env("REWEAVE_CACHE_DIR", self.cache.root()).env("PYTHONUTF8", "1");
        command
    }

    /// In what it printed, paths start at the project.
    pub(crate) fn run(&self, args: &[&str]) -> Outcome {
        self.run_with_stdin(args, "")
    }

    pub(crate) fn run_with_stdin(&self, args: &[&str], stdin: &str) -> Outcome {
        let Outcome { status, stdout, stderr } = Outcome::of(&mut self.command(args), stdin.as_bytes());
        let root = format!("{}/", self.files.root().canonicalize().unwrap().display());
        Outcome { status, stdout: stdout.replace(&root, ""), stderr: stderr.replace(&root, "") }
    }
}

/// One frame of a printed traceback.
#[derive(Debug, PartialEq)]
pub(crate) struct Frame {
    /// `file:line in function`.
    pub(crate) place: String,
    /// What the marks under its first line cover, or all of that line if Python drew none.
    pub(crate) underlined: String,
}

pub(crate) fn frames(traceback: &str) -> Vec<Frame> {
    let lines: Vec<_> = traceback.lines().collect();
    let frame = |(index, line): (usize, &&str)| {
        let (margin, header) = line.split_once("File \"")?;
        let row = |ahead: usize| lines.get(index + ahead)?.strip_prefix(margin)?.strip_prefix("  ");
        let code = row(1).unwrap_or_default();
        let marks = row(2).filter(|marks| marks.chars().all(|mark| " ~^".contains(mark)));
        let place = header.replace("\", line ", ":").replace(", in ", " in ");
        Some(Frame { place, underlined: marks.map_or(code.to_owned(), |marks| under(code, marks)) })
    };
    lines.iter().enumerate().filter_map(frame).collect()
}

/// The characters of `code` above the marks. Of those in the tests, CJK and emoji take two cells.
pub(crate) fn under(code: &str, marks: &str) -> String {
    let mut cell = 0;
    let is_marked = |character: &char| {
        let is_marked = matches!(marks.as_bytes().get(cell), Some(b'^' | b'~'));
        cell += if *character >= '\u{2e80}' { 2 } else { 1 };
        is_marked
    };
    code.chars().filter(is_marked).collect()
}

/// Asserts every frame of a traceback. Python 3.10 draws no carets, so there the text need only be shown.
#[track_caller]
pub(crate) fn assert_frames(version: &str, traceback: &str, expected: &[(&str, &str)]) {
    let found = frames(traceback);
    let agrees = |(frame, &(place, text)): (&Frame, &(&str, &str))| {
        // From 3.13 on, Python leaves out the carets under the call in `return f()` and `x = f()`.
        let is_plain_call = version >= "3.13"
            && text.ends_with(')')
            && frame
                .underlined
                .strip_suffix(text)
                .is_some_and(|rest| rest == "return " || rest.ends_with(" = "));
        let is_shown =
            if version == "3.10" { frame.underlined.contains(text) } else { frame.underlined == text };
        frame.place == place && (is_shown || is_plain_call)
    };
    let all_agree = found.len() == expected.len() && found.iter().zip(expected).all(agrees);
    assert!(all_agree, "on {version}, expected {expected:#?}\nfound {found:#?}\nin\n{traceback}");
}
