use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::Transpiler;
use crate::runner::{self, Launch};

const EXAMPLES: &str = "\
Examples:
  reweave run app.by --verbose           All that follows the file is the program's
  reweave run -m package.tool            Run a module, .by or .py
  reweave run -m pytest                  Collects test_*.by and conftest.by too
  reweave run -m coverage run app.by     Then: reweave run -m coverage report

The exit status is the program's.";

/// Run a .by program, with your own lines and columns in every traceback
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    override_usage = "reweave run [OPTIONS] FILE [ARG]...\n       reweave run [OPTIONS] -m MODULE [ARG]...",
)]
pub(crate) struct Args {
    /// Run a module from the import path, as `python -m` does
    #[arg(short)]
    module: bool,

    /// The interpreter [default: the active virtual environment's, else python3]
    #[arg(long, value_name = "EXE")]
    python: Option<PathBuf>,

    /// Compile every file anew, and keep none of the results
    #[arg(long)]
    no_cache: bool,

    /// The file (`-` for standard input), folder or module, and then its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "FILE")]
    program: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self, transpiler: &Transpiler) -> Result<()> {
        if runner::is_asked_to_serve() {
            return runner::serve(Path::new(&self.program[0]), transpiler);
        }
        let launch = Launch {
            python: self.python,
            pass_flags: transpiler.arguments().join(" "),
            uses_cache: !self.no_cache,
            is_module: self.module,
            program: self.program,
        };
        launch.run()
    }
}
