use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::runner::{self, Launch};
use crate::transpiler::{PassFlags, pass_names};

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

    #[command(flatten)]
    passes: PassFlags,

    /// Compile every file anew, and keep none of the results
    #[arg(long)]
    no_cache: bool,

    /// The file (`-` for standard input), folder or module, and then its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "FILE")]
    program: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let options = self.passes.options()?;
        if runner::is_asked_to_serve() {
            return runner::serve(Path::new(&self.program[0]), &options);
        }
        let mut flags = Vec::from_iter(self.passes.target.map(|target| format!("--target={target}")));
        for pass in pass_names() {
            flags.extend(options.skips(&pass).then(|| format!("--skip={pass}")));
            flags.extend(options.enables(&pass).then(|| format!("--enable={pass}")));
        }
        let launch = Launch {
            python: self.python,
            pass_flags: flags.join(" "),
            uses_cache: !self.no_cache,
            is_module: self.module,
            program: self.program,
        };
        launch.run()
    }
}
