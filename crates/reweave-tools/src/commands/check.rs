use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::Transpiler;
use crate::check::{Checker, Project, ShadowTree};
use crate::exit;

const EXAMPLES: &str = "\
Examples:
  reweave check src                      With ty
  reweave check app.by -- mypy --strict
  reweave check src -- ty check --output-format github

The checker runs in a temporary copy of the project, with the paths added to its arguments.
The exit status is the checker's.";

/// Run a type checker on .by files, and show what it finds at your own lines and columns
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
    pub(crate) fn run(self, transpiler: Transpiler) -> Result<()> {
        let project = Project::around(&self.paths)?;
        let checker = Checker::find(self.checker, &project)?;
        let tree = ShadowTree::build(project, &transpiler.for_checker(checker.words()))?;
        let status = checker.run(&Arc::new(tree))?;
        ensure!(status == 0, exit::silently(status));
        Ok(())
    }
}
