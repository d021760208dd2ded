//! The `check` command: the project, its copy as Python, and the checker that runs there.

mod checker;
mod project;
mod reworded;
mod ruff;
mod shadow;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use reweave_tools::__private::exit;
use reweave_tools::Transpiler;

use self::checker::Checker;
use self::project::Project;
use self::shadow::ShadowTree;
use crate::Python;

const EXAMPLES: &str = "\
Examples:
  {program} check src\tWith ty
  {program} check app.{source} -- mypy --strict
  {program} check src -- ty check --output-format github

The checker runs in a temporary copy of the project, with the paths added to its arguments.
The exit status is the checker's.";

/// Run a type checker on .{source} files, and show what it finds at your own lines and columns
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The files and folders to check
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// ty, mypy, pyright, basedpyright, pyrefly or ruff, and its arguments [default: ty]
    #[arg(last = true, value_name = "CHECKER")]
    checker: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self, python: Python, transpiler: Transpiler) -> Result<()> {
        let project = Project::around(&self.paths, transpiler.language().source_extension())?;
        let checker = Checker::find(self.checker, &project)?;
        let tree = ShadowTree::build(project, &transpiler.for_checker(checker.words()))?;
        let status = checker.run(&tree, python)?;
        ensure!(status == 0, exit::silently(status));
        Ok(())
    }
}
