use std::path::PathBuf;

use anyhow::{Result, ensure};
use reweave::Observer;

use crate::cli::Invocation;
use crate::flags::ColumnsFlag;
use crate::map_file::OutputFlags;
use crate::output::{folder_of, is_stream};
use crate::trace::Tracer;
use crate::{depfile, diagnostics, exit, input, save};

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

    /// Write a rule for make or ninja here, with the files that OUT was made from
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,

    #[command(flatten)]
    output: OutputFlags,
}

impl Args {
    pub(crate) fn run(self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        let mut tracer = Tracer;
        let result = transpiler.run_file_with(
            &self.file,
            &input::load,
            self.trace.then_some(&mut tracer as &mut dyn Observer),
        );
        let output = diagnostics::show(result, self.columns.unit())?;
        let (path, direction) = (self.output.path(), transpiler.direction());
        let kind = transpiler.output_path("output".as_ref());
        let mut rendered =
            self.output.options(&kind, direction.comment_signs)?.render_run(&output, direction, path)?;

        let inputs: Vec<_> = save::inputs_of(&output).chain([&*self.file]).collect();
        if let Some(depfile) = &self.depfile {
            ensure!(!is_stream(path), exit::usage("--depfile needs -o to name a file"));
            let settings = transpiler.settings_files(folder_of(&self.file)).next();
            let rule = depfile::rule(path, inputs.iter().copied().chain(settings.as_deref()))?;
            rendered.files.push((depfile.clone(), rule));
        }
        diagnostics::show_all(&rendered.write(inputs)?, self.columns.unit());
        Ok(())
    }
}
