use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use reweave::{Output, PipelineError, Source};
use reweave_by::{Options, Reader};
use reweave_lsp::{Proxy, Server};

use crate::transpiler::PassFlags;

const EXAMPLES: &str = "\
Examples:
  reweave lsp                                     Behind it runs `ty server`
  reweave lsp --target 3.12 -- pyright-langserver --stdio";

/// Be an editor's language server for .by files, with a Python server behind it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    passes: PassFlags,

    /// Talk over standard input and output. This is always so, but some editors pass the flag
    #[arg(long)]
    stdio: bool,

    /// The Python language server, with its arguments
    #[arg(last = true, value_name = "SERVER", default_values = ["ty", "server"])]
    server: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let built = self.passes.options()?;
        let is_ty =
            self.server.iter().any(|word| Path::new(word).file_stem().is_some_and(|stem| stem == "ty"));
        let checked =
            built.clone().with_reader(if is_ty { Reader::Ty } else { Reader::Checker }).keep_going(true);
        let mut server = Command::new(&self.server[0]);
        server.args(&self.server[1..]);

        let proxy = Proxy::new("by", "py", forward(checked))
            .language_id("python")
            .preview(forward(built.clone()))
            .reverse(move |source| reweave_by::transpile_reverse(source, &built).map(Output::from))
            .import_point(reweave_by::header_end)
            .restate_import(restate_import)
            .generated_names(|name| name.starts_with("_by_"))
            .package_folders(holds_packages);
        Ok(proxy.serve_stdio(Server::command(server))?)
    }
}

fn forward(options: Options) -> impl Fn(Source) -> Result<Output, PipelineError> {
    move |source| reweave_by::transpile(source, &options).map(Output::from)
}

/// Adding `, TypeVar` to `from typing import Any` is `from typing import TypeVar`.
fn restate_import(line: &str, addition: &str) -> Option<String> {
    let (module, _) = line.strip_prefix("from ")?.split_once(" import ")?;
    let names = addition.trim_matches([',', ' ']);
    addition.contains(',').then(|| format!("from {module} import {names}"))
}

/// A virtual or conda environment, or a folder of other tools' packages.
fn holds_packages(folder: &Path) -> bool {
    ["pyvenv.cfg", "conda-meta"].iter().any(|marker| folder.join(marker).exists())
        || ["site-packages", "node_modules"].iter().any(|name| folder.ends_with(name))
}
