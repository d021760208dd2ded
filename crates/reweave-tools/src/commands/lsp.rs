use std::ffi::OsString;
use std::process::Command;

use anyhow::Result;
use reweave_lsp::Server;

use crate::cli::Invocation;
use crate::exit;

const EXAMPLES: &str = "\
Examples:
  reweave lsp\tBehind it runs `{server}`
  reweave lsp -- other-server --stdio\tWith another server behind it";

/// Be an editor's language server for .{source} files, with a server for .{target} files behind it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Talk over standard input and output. This is always so, but some editors pass the flag
    #[arg(long)]
    stdio: bool,

    /// The language server for .{target} files, with its arguments [default: {server}]
    #[arg(last = true, value_name = "SERVER")]
    server: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(mut self, Invocation { transpiler, .. }: Invocation) -> Result<()> {
        if self.server.is_empty() {
            self.server.extend(transpiler.language().server_command().iter().map(OsString::from));
        }
        let (program, arguments) =
            self.server.split_first().ok_or_else(|| exit::usage("name a language server after `--`"))?;
        // Windows's own search does not find a `.cmd` file, which is what npm installs.
        #[cfg(windows)]
        let program = which::which(program).unwrap_or_else(|_| program.into());
        let mut server = Command::new(program);
        server.args(arguments);
        Ok(transpiler.for_checker(&self.server).proxy().serve_stdio(Server::command(server))?)
    }
}
