//! The Rust half of `run`. The other is the package in `python/`.
//!
//! The binary puts that package into the user's cache and becomes Python. For each source file that it
//! has not compiled before, Python starts the binary again and has it [`serve`] that file. The main file
//! goes the same way: most runs find it compiled already, and then transpile nothing.

mod cache;
mod package;
mod serve;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io};

use anyhow::{Context, Result};
use reweave_tools::Transpiler;

use crate::{Python, programs};

const EXAMPLES: &str = "\
Examples:
  {program} run app.{source} --verbose\tAll that follows the file is the program's
  {program} run -m package.tool\tRun a module, .{source} or .py
  {program} run -m pytest\tCollects test_*.{source} and conftest.{source} too
  {program} run -m coverage run app.{source}\tThen: {program} run -m coverage report

The exit status is the program's.";

const USAGE: &str = "\
{program} run [OPTIONS] FILE [ARG]...
       {program} run [OPTIONS] -m MODULE [ARG]...
       {program} run [OPTIONS] -c CODE [ARG]...";

/// Run a .{source} program, with your own lines and columns in every traceback
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
pub(crate) struct Args {
    /// Run a module from the import path, as `python -m` does
    #[arg(short)]
    module: bool,

    /// Run the .{source} code that follows, as `python -c` does
    #[arg(short, conflicts_with = "module")]
    code: bool,

    /// Pass this option on, as in `python -X dev`
    #[arg(short = 'X', value_name = "OPTION")]
    implementation_options: Vec<OsString>,

    /// Pass this warning filter on, as in `python -W error`
    #[arg(short = 'W', value_name = "FILTER")]
    warning_filters: Vec<OsString>,

    /// The interpreter [default: the active virtual environment's, else python3]
    #[arg(long, value_name = "EXE")]
    python: Option<PathBuf>,

    /// Compile every file anew, and keep none of the results
    #[arg(long)]
    no_cache: bool,

    /// The file (`-` for standard input), folder, module or code, and then its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "FILE")]
    program: Vec<OsString>,
}

impl Args {
    pub(crate) fn run(self, python: Python, transpiler: Transpiler) -> Result<()> {
        // The Python half sets this to its version. A flag would show in help and completions.
        if let Ok(version) = env::var("REWEAVE_SERVE_PYTHON") {
            return serve::serve(Path::new(&self.program[0]), &transpiler.for_runtime(&version));
        }
        let interpreter = match self.python {
            // The system's own search does not find a `.bat` or `.cmd` file.
            Some(named) if cfg!(windows) => which::which(&named).unwrap_or(named),
            Some(named) => named,
            None => programs::python()?,
        };
        let (boot, code_folder) = cache::prepare()?;
        let settings = settings(python, &transpiler, Some(code_folder).filter(|_| !self.no_cache))?;

        let mut command = Command::new(&interpreter);
        // Under another `run`, this would set Python up for that one's language and flags.
        command.env_remove("REWEAVE_RUN");
        for (flag, values) in [("-X", self.implementation_options), ("-W", self.warning_filters)] {
            command.args(values.into_iter().flat_map(|value| [flag.into(), value]));
        }
        let kind = match (self.module, self.code) {
            (true, _) => "module",
            (_, true) => "code",
            _ => "file",
        };
        command.arg(boot).arg(settings).arg(kind).args(self.program);
        become_process(command).with_context(|| {
            format!("cannot start {} (--python names an interpreter, 3.10 or newer)", interpreter.display())
        })?
    }
}

/// The fields of the Python half's `Settings`, in their order, with a zero byte between, in hexadecimal.
fn settings(python: Python, transpiler: &Transpiler, code_folder: Option<PathBuf>) -> Result<String> {
    let binary = env::current_exe().context("cannot find this program's own file")?;
    let (built, language) = (binary.metadata()?, transpiler.language());
    let mut fields: Vec<OsString> = vec![
        binary.into(),
        format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), built.len(), built.modified().ok()).into(),
        code_folder.unwrap_or_default().into(),
        format!(".{}", language.source_extension()).into(),
        language.settings_file_name().unwrap_or_default().into(),
        python.hidden_helpers.join(" ").into(),
        python.version_setting.map(|name| format!("--{name}")).unwrap_or_default().into(),
    ];
    fields.extend(transpiler.arguments().into_iter().map(OsString::from));
    Ok(hex(fields.join("\0".as_ref()).as_encoded_bytes()))
}

fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|it| char::from_digit(it.into(), 16))
        .collect()
}

/// Signals, the terminal and the exit status then need no relay. Returns only on failure.
#[cfg(unix)]
fn become_process(mut command: Command) -> io::Result<Result<()>> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn become_process(mut command: Command) -> io::Result<Result<()>> {
    // Ctrl-C reaches Python too, which may handle it and go on. This process must wait for it either way.
    signal_hook::flag::register(signal_hook::consts::SIGINT, std::sync::Arc::default())?;
    std::process::exit(command.status()?.code().unwrap_or(1))
}
