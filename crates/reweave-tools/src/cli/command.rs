use std::error::Error;
use std::fmt;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::ArgMatches;
use reweave::{ColumnUnit, PipelineError};

use super::language_flags;
use crate::{Language, Transpiler, diagnostics};

/// A command of your own, for [`Cli::command`](crate::Cli::command).
///
/// Its arguments are a struct that derives [`clap::Args`], whose doc comment is the help. In that help,
/// `{source}` and `{target}` stand for the language's extensions, and `{program}` for the program's name.
///
/// ```no_run
/// use std::path::PathBuf;
/// use std::process::ExitCode;
/// use reweave_tools::{Cli, Command, Language, clap};
///
/// /// Count the lines that a .{source} file becomes
/// #[derive(clap::Args)]
/// struct Count {
///     file: PathBuf,
/// }
///
/// let count = Command::with_transpiler("count", |args: Count, transpiler| {
///     println!("{}", transpiler.run_file(args.file)?.text().lines().count());
///     Ok(ExitCode::SUCCESS)
/// });
/// # let language = Language::new("dc", "c", reweave::Pipeline::new());
/// Cli::new("dc", language).command(count).main();
/// ```
#[must_use]
pub struct Command {
    parser: clap::Command,
    takes: Takes,
    run: Box<Run>,
}

type Run = dyn FnOnce(&ArgMatches, Invocation) -> Result<ExitCode>;

/// Which of the language's flags a command has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    Nothing,
    Settings,
    SettingsAndReverse,
}

/// What a command is given besides its own arguments.
pub(crate) struct Invocation {
    pub(crate) transpiler: Transpiler,
    /// The parser of the whole program.
    pub(crate) root: clap::Command,
}

impl Command {
    /// A command that calls `run` with its arguments. If `run` fails, the error is shown, and the exit
    /// status is 1. A [`PipelineError`] is shown with excerpts of the source.
    pub fn new<A: clap::Args>(
        name: &str,
        run: impl FnOnce(A) -> Result<ExitCode, Box<dyn Error>> + 'static,
    ) -> Self {
        Self::with_status(name, Takes::Nothing, |args, _| run(args).map_err(shown))
    }

    /// Like [`new`](Self::new), for a command that transpiles. It also has the flags `--skip`, `--enable`
    /// and those of the language's settings, and `run` gets a transpiler that follows them.
    pub fn with_transpiler<A: clap::Args>(
        name: &str,
        run: impl FnOnce(A, Transpiler) -> Result<ExitCode, Box<dyn Error>> + 'static,
    ) -> Self {
        Self::with_status(name, Takes::Settings, |args, given| run(args, given.transpiler).map_err(shown))
    }

    pub(crate) fn built_in<A: clap::Args + 'static>(
        name: &str,
        takes: Takes,
        run: fn(A, Invocation) -> Result<()>,
    ) -> Self {
        Self::with_status(name, takes, move |args, given| run(args, given).map(|()| ExitCode::SUCCESS))
    }

    fn with_status<A: clap::Args>(
        name: &str,
        takes: Takes,
        run: impl FnOnce(A, Invocation) -> Result<ExitCode> + 'static,
    ) -> Self {
        let run = |matches: &ArgMatches, given| {
            run(A::from_arg_matches(matches).unwrap_or_else(|error| error.exit()), given)
        };
        Self { parser: A::augment_args(clap::Command::new(name.to_owned())), takes, run: Box::new(run) }
    }

    pub(crate) fn name(&self) -> &str {
        self.parser.get_name()
    }

    pub(super) fn parser(&self, language: &Language) -> clap::Command {
        let flags = language_flags::of(language, self.takes);
        let make_way = |own: clap::Arg| match own.get_long() {
            Some(long) if flags.iter().any(|flag| flag.get_long() == Some(long)) => {
                let renamed = format!("{}-{long}", self.name());
                own.long(renamed)
            }
            _ => own,
        };
        self.parser.clone().mut_args(make_way).next_help_heading("Language").args(flags)
    }

    pub(super) fn run(
        self,
        matches: &ArgMatches,
        language: &Language,
        root: clap::Command,
    ) -> Result<ExitCode> {
        let transpiler = language_flags::read(matches, language, self.takes, root.get_name())?;
        (self.run)(matches, Invocation { transpiler, root })
    }
}

impl fmt::Debug for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Command({})", self.name())
    }
}

fn shown(error: Box<dyn Error>) -> anyhow::Error {
    if let Some(failed) = error.downcast_ref::<PipelineError>() {
        return diagnostics::failure(failed.diagnostics(), ColumnUnit::Utf16);
    }
    let causes = std::iter::successors(Some(&*error), |&error| error.source());
    anyhow!(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Setting;

    #[derive(clap::Args)]
    struct Args {
        #[arg(long)]
        check: bool,
    }

    #[test]
    fn a_setting_keeps_its_flag_when_a_command_has_one_of_that_name() {
        const CHECK: Setting<u32> = Setting::new("check", "LEVEL", "");
        let language = Language::new("dc", "c", reweave::Pipeline::new()).setting(CHECK);
        let command = Command::with_transpiler("build", |args: Args, transpiler| {
            assert_eq!((args.check, transpiler.settings_for("a.dc")?.get(CHECK)), (true, Some(2)));
            Ok(ExitCode::from(7))
        });
        let parser = command.parser(&language);
        let matches =
            parser.clone().try_get_matches_from(["build", "--check", "2", "--build-check"]).unwrap();
        assert_eq!(command.run(&matches, &language, parser).unwrap(), ExitCode::from(7));
    }
}
