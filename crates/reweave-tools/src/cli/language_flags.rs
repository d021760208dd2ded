//! The flags that depend on the language: its settings, `--skip`, `--enable` and `--reverse`.

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches};

use super::Takes;
use crate::settings::Declared;
use crate::{Language, Transpiler, exit};

pub(super) fn of(language: &Language, takes: Takes) -> Vec<Arg> {
    if takes == Takes::Nothing {
        return Vec::new();
    }
    let passes = |name| flag(name).value_name("PASS,..").value_delimiter(',').action(ArgAction::Append);
    let mut flags: Vec<_> = language.settings.iter().map(setting_flag).collect();
    flags.push(passes("skip").help("Leave out these passes; `{program} passes` lists them"));
    flags.push(passes("enable").help("Switch on passes that are off by default, or in the settings file"));
    if has_reverse(language, takes) {
        flags.push(flag("reverse").action(ArgAction::SetTrue).help("Go from .{target} back to .{source}"));
    }
    flags
}

pub(super) fn read(
    matches: &ArgMatches,
    language: &Language,
    takes: Takes,
    program: &str,
) -> Result<Transpiler> {
    let mut transpiler = language.transpiler();
    if takes == Takes::Nothing {
        return Ok(transpiler);
    }
    let values = |name| matches.get_many::<String>(&id(name)).into_iter().flatten();
    for setting in &language.settings {
        transpiler = values(setting.name).try_fold(transpiler, |it, value| it.set(setting.name, value))?;
    }
    for name in ["skip", "enable"] {
        let switch = if name == "skip" { Transpiler::skip } else { Transpiler::enable };
        let mut passes = values(name).map(|pass| pass.trim()).filter(|pass| !pass.is_empty());
        transpiler = passes
            .try_fold(transpiler, switch)
            .map_err(|error| exit::usage(format!("--{name}: {error} (`{program} passes` lists them)")))?;
    }
    let is_reversed = has_reverse(language, takes) && matches.get_flag(&id("reverse"));
    Ok(if is_reversed { transpiler.reverse()? } else { transpiler })
}

fn has_reverse(language: &Language, takes: Takes) -> bool {
    takes == Takes::SettingsAndReverse && language.reverse.is_some()
}

fn setting_flag(&Declared { name, value_name, help, check }: &Declared) -> Arg {
    let flag = flag(name).help(help).value_parser(move |text: &str| check(text).map(|()| text.to_owned()));
    match value_name {
        Some(value_name) => flag.value_name(value_name),
        None => flag.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true"),
    }
}

fn flag(name: &'static str) -> Arg {
    Arg::new(id(name)).long(name)
}

/// Unlike the name of any field, so that a setting `file` does not clash with a command's argument `file`.
fn id(name: &str) -> String {
    format!("language-{name}")
}
