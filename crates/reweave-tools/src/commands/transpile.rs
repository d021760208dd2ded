use std::path::PathBuf;

use anyhow::Result;
use reweave::Observer;

use crate::map_file::OutputFlags;
use crate::terminal;
use crate::trace::Tracer;
use crate::transpiler::TranspilerFlags;

const EXAMPLES: &str = "\
Examples:
  reweave transpile app.by                       Print the Python
  reweave transpile app.by -o app.py             Write app.py and app.py.map
  reweave transpile app.by --target 3.12 --skip lazy-imports,mutable-defaults
  reweave transpile app.by --trace               Show what each phase did
  reweave transpile lib.py --reverse -o lib.by";

/// Turn a .by file into Python, or back
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to read; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    transpiler: TranspilerFlags,

    /// Show each phase's diff, edits by pass and time on standard error
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    output: OutputFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let transpiler = self.transpiler.transpiler()?;
        let output = transpiler.run(&self.file, self.trace.then_some(&mut Tracer as &mut dyn Observer))?;
        transpiler.warnings(&output).iter().for_each(terminal::message);
        // Both languages write comments as Python does.
        self.output.write(output.map(), &[&self.file], "output.py".as_ref())
    }
}
