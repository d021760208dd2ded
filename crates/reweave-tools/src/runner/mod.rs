//! The Rust half of `reweave run`. The other is the package in `python/`.
//!
//! The binary puts that package into the user's cache and becomes Python. For each `.by` file that it
//! has not compiled before, Python starts the binary again and has it [`serve`] that file. The main file
//! goes the same way: most runs find it compiled already, and then transpile nothing.

mod cache;
mod package;
mod serve;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::{env, io};

use anyhow::{Context, Result, anyhow};

pub(crate) use self::serve::{is_asked_to_serve, serve};
use crate::programs;

pub(crate) struct Launch {
    pub(crate) python: Option<PathBuf>,
    /// What Python passes back to the binary, separated by spaces.
    pub(crate) pass_flags: String,
    pub(crate) uses_cache: bool,
    pub(crate) is_module: bool,
    /// The file or module, and its arguments.
    pub(crate) program: Vec<OsString>,
}

impl Launch {
    pub(crate) fn run(self) -> Result<()> {
        let python = self.python.map_or_else(find_python, Ok)?;
        let binary = env::current_exe().context("cannot find the reweave binary")?;
        let built = binary.metadata()?;
        let stamp = format!("{} {} {:?}", env!("CARGO_PKG_VERSION"), built.len(), built.modified().ok());
        let (boot, code_folder) = cache::prepare()?;

        let mut command = Command::new(&python);
        // After the script come the values of `Settings`, in the order of its fields.
        command.arg(boot).arg(binary).arg(stamp);
        command.arg(if self.uses_cache { code_folder } else { PathBuf::new() }).arg(self.pass_flags);
        command.arg(if self.is_module { "module" } else { "file" }).args(self.program);
        become_process(command).with_context(|| {
            format!("cannot start {} (--python names an interpreter, 3.10 or newer)", python.display())
        })?
    }
}

fn find_python() -> Result<PathBuf> {
    if let Some(environment) = programs::active_environment() {
        return programs::in_environment(&environment, "python").with_context(|| {
            format!(
                "the active virtual environment, {}, has no Python: make it again, or use --python",
                environment.display()
            )
        });
    }
    programs::on_path("python3").or_else(|| programs::on_path("python")).ok_or_else(|| {
        anyhow!("there is no `python3` on PATH: install Python 3.10 or newer, or name one with --python")
    })
}

/// Signals, the terminal and the exit status then need no relay. Returns only on failure.
#[cfg(unix)]
fn become_process(mut command: Command) -> io::Result<Result<()>> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn become_process(mut command: Command) -> io::Result<Result<()>> {
    std::process::exit(command.status()?.code().unwrap_or(1))
}
