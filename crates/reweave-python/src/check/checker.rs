//! Starts a checker in the shadow tree, and filters what it prints.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use anyhow::{Context, Result, ensure};
use reweave_tools::__private::{exit, terminal};
use reweave_tools::remap::{Format, Remapper};

use super::reworded::Reworded;
use super::{Project, ShadowTree, ruff};
use crate::{Python, programs};

pub(crate) struct Checker {
    program: PathBuf,
    arguments: Vec<OsString>,
    /// The tool, and how many arguments go to naming it, as in `python -m mypy`.
    tool: Option<(Format, usize)>,
}

impl Checker {
    pub(crate) fn find(mut command: Vec<OsString>, project: &Project) -> Result<Self> {
        if command.is_empty() {
            command.push("ty".into());
        }
        let tool = command.iter().enumerate().find_map(|(index, word)| Some((tool_named(word)?, index)));
        let program = find_program(Path::new(&command.remove(0)), project)?;
        if let Some((format, after)) = tool
            && ["ty", "ruff", "pyrefly"].contains(&format.name())
            && !command[after..].iter().any(|word| word == "check")
        {
            command.insert(after, "check".into());
        }
        Ok(Self { program, arguments: command, tool })
    }

    /// The words that name the checker, as in `python -m mypy`.
    pub(crate) fn words(&self) -> impl Iterator<Item = &OsStr> {
        [self.program.as_os_str()].into_iter().chain(self.naming().iter().map(OsString::as_os_str))
    }

    /// Returns the checker's exit status.
    pub(crate) fn run(&self, tree: &ShadowTree, python: Python) -> Result<u8> {
        // Ctrl-C ends the checker. This process outlives it, to remove the tree.
        let was_interrupted = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGINT, was_interrupted.clone())?;
        let own = &self.arguments[self.naming().len()..];
        if self.is("ruff") {
            ruff::silence_generated_text(tree, own, |arguments| self.command(tree, arguments))?;
        }
        let mut command = self.command(tree, own);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child =
            command.spawn().with_context(|| format!("cannot start {}", self.program.display()))?;
        let (stdout, stderr) =
            child.stdout.take().zip(child.stderr.take()).context("the pipes are missing")?;
        let filter = |input: &mut dyn Read, output: &mut dyn Write| {
            let remapper = Remapper::new().format(self.tool.map(|(format, _)| format)).temporary_tree(tree);
            let mut output = Reworded::new(output, python.as_written);
            remapper.run(input, &mut output, terminal::warn).and(output.finish())
        };
        let filtered = thread::scope(|scope| {
            scope.spawn(|| filter(&mut { stderr }, &mut io::stderr()));
            filter(&mut { stdout }, &mut terminal::stdout_or_nowhere())
        });
        let status = child.wait()?;
        ensure!(!was_interrupted.load(Ordering::Relaxed), exit::silently(130));
        filtered?;
        let code =
            status.code().with_context(|| format!("{} ended with {status}", self.program.display()))?;
        Ok(code.try_into().unwrap_or(u8::MAX))
    }

    fn is(&self, name: &str) -> bool {
        self.tool.is_some_and(|(format, _)| format.name() == name)
    }

    /// The first arguments, which go to naming the tool.
    fn naming(&self) -> &[OsString] {
        &self.arguments[..self.tool.map_or(0, |(_, count)| count)]
    }

    fn command(&self, tree: &ShadowTree, own: &[OsString]) -> Command {
        let (mut command, naming) = (Command::new(&self.program), self.naming());
        command.current_dir(tree.working_folder()).args(naming);
        if self.is("mypy") {
            // The native parser miscounts columns after text that is not ASCII. Old releases lack it.
            let flag = "--no-native-parser";
            let help = || Command::new(&self.program).args(naming).args([flag, "--version"]).output();
            command
                .args((!tree.is_ascii() && help().is_ok_and(|help| help.status.success())).then_some(flag));
            command.arg("--show-column-numbers");
        }
        command.args(own.iter().map(|argument| reaching_the_project(argument, tree))).args(tree.arguments());
        command
    }
}

fn tool_named(word: &OsStr) -> Option<Format> {
    let name = Path::new(word).file_stem()?.to_str()?.split('@').next()?;
    name.parse()
        .ok()
        .filter(|format: &Format| ["ruff", "ty", "mypy", "pyright", "pyrefly"].contains(&format.name()))
}

fn find_program(name: &Path, project: &Project) -> Result<PathBuf> {
    if name.components().count() > 1 {
        // `which` adds `.exe` or `.cmd`. If it finds nothing, starting the program says why.
        return Ok(std::path::absolute(which::which(name).as_deref().unwrap_or(name))?);
    }
    let name = name.to_string_lossy();
    let mut environments = programs::active_environment().into_iter().chain([project.root.join(".venv")]);
    let found = environments.find_map(|environment| programs::in_environment(&environment, &*name));
    found.or_else(|| which::which(&*name).ok()).with_context(|| match tool_named(OsStr::new(&*name)) {
        Some(_) => {
            format!("`{name}` is not installed: run `pip install {name}`, or name another checker after `--`")
        }
        None => format!("there is no `{name}` on PATH"),
    })
}

/// An argument with the path in it, if that was not copied, made absolute: `--config-file ci/mypy.ini`.
fn reaching_the_project(argument: &OsStr, tree: &ShadowTree) -> OsString {
    let Some(text) = argument.to_str() else { return argument.to_owned() };
    let value = text.split_once('=').filter(|_| text.starts_with('-')).map_or(text, |(_, value)| value);
    // A bare word, such as `check` or `json`, may be a folder's name by chance.
    let Some(real) = value
        .contains(['.', '/', std::path::MAIN_SEPARATOR])
        .then(|| tree.left_behind(value.as_ref()))
        .flatten()
    else {
        return argument.to_owned();
    };
    OsString::from_iter([text[..text.len() - value.len()].as_ref(), real.as_os_str()])
}
