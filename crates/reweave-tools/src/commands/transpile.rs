use std::path::{Path, PathBuf};

use anyhow::Result;
use reweave::Observer;

use crate::cli::Invocation;
use crate::flags::ColumnsFlag;
use crate::map_file::OutputFlags;
use crate::trace::Tracer;
use crate::{diagnostics, input};

const EXAMPLES: &str = "\
Examples:
  reweave transpile app.{source}\tPrint the result
  reweave transpile app.{source} -o app.{target}\tWrite app.{target} and app.{target}.map
  reweave transpile app.{source} --trace\tShow what each phase did
  reweave transpile lib.{target} --reverse\tGo the other way";

/// Turn a .{source} file into a .{target} file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to read; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    columns: ColumnsFlag,

    /// Show each phase's diff, edits by pass and time on standard error
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    output: OutputFlags,
}

impl Args {
    pub(crate) fn run(mut self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let mut tracer = Tracer;
        let result = transpiler.run_file_with(
            &self.file,
            &input::load,
            self.trace.then_some(&mut tracer as &mut dyn Observer),
        );
        let output = diagnostics::show(result, self.columns.unit())?;
        // A step may have brought in further files.
        let sources = output.map().sources().iter().map(|source| Path::new(source.name()));
        let inputs: Vec<_> = sources.chain([&*self.file]).collect();
        self.output.comment_signs = transpiler.direction().comment_signs;
        self.output.write(output.map(), &inputs, &transpiler.output_path("output".as_ref()))
    }
}
