//! The reference transpiler, and the flags that set it up.

use std::path::Path;

use anyhow::Result;
use reweave::{ColumnUnit, Observer, Output, Pipeline, Source};
use reweave_by::{Options, Target};

use crate::flags::ColumnsFlag;
use crate::{diagnostics, exit, input};

/// A pipeline with its options, for any number of files and threads.
pub(crate) struct Transpiler {
    pipeline: Pipeline<Options>,
    options: Options,
    extensions: Extensions,
    columns: ColumnUnit,
}

/// The extensions of the files that are transpiled, and of what they become.
#[derive(Clone, Copy)]
pub(crate) struct Extensions {
    pub(crate) input: &'static str,
    pub(crate) output: &'static str,
}

impl Transpiler {
    /// Reads and transpiles a file. An error prints as its diagnostics.
    pub(crate) fn run(&self, path: &Path, observer: Option<&mut dyn Observer>) -> Result<Output> {
        let (name, text) = (input::name(path), input::read_text(path)?);
        input::check_declared_encoding(&text, &name)?;
        let source = Source::new(name, text);
        let skipped = self.pipeline.passes().filter(|pass| self.options.skips(pass));
        let mut run = self.pipeline.with(&self.options).skip(skipped);
        if let Some(observer) = observer {
            run = run.observe(observer);
        }
        run.run(source).map_err(|error| diagnostics::failure(error.diagnostics(), self.columns))
    }

    pub(crate) fn warnings(&self, output: &Output) -> Vec<String> {
        diagnostics::draw(output.diagnostics(), self.columns)
    }

    pub(crate) fn extensions(&self) -> Extensions {
        self.extensions
    }
}

/// For the commands that go either way.
#[derive(clap::Args)]
pub(crate) struct TranspilerFlags {
    #[command(flatten)]
    passes: PassFlags,

    /// Go from Python to .by
    #[arg(long)]
    reverse: bool,

    #[command(flatten)]
    columns: ColumnsFlag,
}

impl TranspilerFlags {
    pub(crate) fn transpiler(&self) -> Result<Transpiler> {
        let (pipeline, input, output) = if self.reverse {
            (reweave_by::reverse(), "py", "by")
        } else {
            (reweave_by::forward(), "by", "py")
        };
        let (options, extensions) = (self.passes.options()?, Extensions { input, output });
        Ok(Transpiler { pipeline, options, extensions, columns: self.columns.unit() })
    }
}

#[derive(clap::Args, Clone)]
pub(crate) struct PassFlags {
    /// The oldest Python that the output must run on, from 3.10 to 3.15 [default: 3.10]
    #[arg(long, value_name = "VERSION")]
    pub(crate) target: Option<Target>,

    /// Leave out these passes; `reweave passes` lists them
    #[arg(long, value_name = "PASS,..", value_delimiter = ',')]
    skip: Vec<String>,

    /// Switch on passes that are off by default
    #[arg(long, value_name = "PASS,..", value_delimiter = ',')]
    enable: Vec<String>,
}

impl PassFlags {
    pub(crate) fn options(&self) -> Result<Options> {
        let options = Options::new().with_target(self.target.unwrap_or_default());
        Ok(options.skip(known_passes(&self.skip, "--skip")?).enable(known_passes(&self.enable, "--enable")?))
    }
}

/// The names of the passes, once each, in the order in which they run: forward, then those of reverse alone.
pub(crate) fn pass_names() -> Vec<String> {
    reweave_by::forward().then(reweave_by::reverse()).passes().map(str::to_owned).collect()
}

fn known_passes<'a>(names: &'a [String], flag: &str) -> Result<Vec<&'a str>> {
    let names: Vec<_> = names.iter().map(|name| name.trim()).filter(|name| !name.is_empty()).collect();
    let known = pass_names();
    let known: Vec<_> = known.iter().map(String::as_str).collect();
    let Some(unknown) = names.iter().find(|name| !known.contains(name)) else { return Ok(names) };
    let hint = match similar::get_close_matches(*unknown, &known, 1, 0.7)[..] {
        [close] => format!("did you mean `{close}`?"),
        _ => "`reweave passes` lists them".to_owned(),
    };
    Err(exit::usage(format!("{flag}: there is no pass `{unknown}`; {hint}")))
}
