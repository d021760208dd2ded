use std::path::PathBuf;

use anyhow::Result;
use reweave::{Source, TrackedBuffer};

use crate::flags::ColumnsFlag;
use crate::map_file::OutputFlags;
use crate::plan::{Plan, PlanError};
use crate::{diagnostics, exit, input, terminal};

const EXAMPLES: &str = r#"Examples:
  reweave splice app.js --plan plan.json -o out.js
  my-tool app.js | reweave splice app.js --plan - -o out.js --map-comment

A plan, which wraps bytes 4 to 9 in a call:
  {"phases": [{"name": "trace", "edits": [
    {"op": "replace", "range": [4, 9], "with": ["log(", {"quote": [4, 9]}, ")"]}
  ]}]}
The operations are replace, overwrite, delete, hoist, insert, prepend and append."#;

/// Apply a JSON plan of edits to any text, and write its map
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The text to edit; `-` is standard input
    file: PathBuf,

    /// The edits; `-` is standard input
    #[arg(long, value_name = "PLAN.json")]
    plan: PathBuf,

    #[command(flatten)]
    columns: ColumnsFlag,

    #[command(flatten)]
    output: OutputFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        if input::is_stdin(&self.file) && input::is_stdin(&self.plan) {
            return Err(exit::usage("the text and the plan cannot both come from standard input"));
        }
        let mut buffer =
            TrackedBuffer::new(Source::new(input::name(&self.file), input::read_text(&self.file)?));
        let (name, json) = (input::name(&self.plan), input::read_text(&self.plan)?);
        let failure = |error: PlanError| match error.clash() {
            Some(_) => diagnostics::failure(&[error.diagnostic().clone()], self.columns.unit()),
            None => error.into(),
        };
        let warnings = Plan::read(&name, &json)?.apply(&mut buffer).map_err(failure)?;
        warnings.iter().for_each(|warning| terminal::warn(warning.message()));
        self.output.write(buffer.map(), &[&self.file, &self.plan], &self.file)
    }
}
