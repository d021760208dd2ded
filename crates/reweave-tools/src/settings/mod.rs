//! What the user chose for one file: by flags, or in the project's settings file.

mod file;

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, anyhow};

pub(crate) use self::file::SettingsFile;
use crate::Language;

/// One option of a language. The user gives it as the flag `--NAME`, or as the key `NAME` in the settings
/// file, and `T`'s [`FromStr`] reads it.
///
/// ```
/// use reweave::Pipeline;
/// use reweave_tools::{Language, Setting};
///
/// struct Options {
///     standard: u32,
/// }
///
/// const STANDARD: Setting<u32> = Setting::new("standard", "YEAR", "The C standard to write [default: 11]");
///
/// # let pipeline = Pipeline::<Options>::new();
/// let language = Language::with_options("dc", "c", pipeline, |settings| Options {
///     standard: settings.get(STANDARD).unwrap_or(11),
/// })
/// .setting(STANDARD);
///
/// let settings = language.transpiler().set("standard", "23")?.settings_for("main.dc")?;
/// assert_eq!(settings.get(STANDARD), Some(23));
/// # Ok::<(), reweave_tools::Error>(())
/// ```
pub struct Setting<T> {
    name: &'static str,
    value_name: Option<&'static str>,
    help: &'static str,
    value: PhantomData<fn() -> T>,
}

impl<T> Setting<T> {
    /// A setting that takes a value. Help shows it as `--name <VALUE_NAME>`, followed by `help`.
    pub const fn new(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: Some(value_name), help, value: PhantomData }
    }
}

impl Setting<bool> {
    /// A setting that is on or off. `--name` switches it on, and `--name=false` off.
    pub const fn switch(name: &'static str, help: &'static str) -> Self {
        Self { name, value_name: None, help, value: PhantomData }
    }
}

impl<T> Clone for Setting<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Setting<T> {}

impl<T> fmt::Debug for Setting<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Setting({})", self.name)
    }
}

/// A [`Setting`] with its type hidden.
#[derive(Clone, Copy)]
pub(crate) struct Declared {
    pub(crate) name: &'static str,
    /// None for a switch.
    pub(crate) value_name: Option<&'static str>,
    pub(crate) help: &'static str,
    pub(crate) check: fn(&str) -> Result<(), String>,
}

impl<T: FromStr<Err: fmt::Display>> From<Setting<T>> for Declared {
    fn from(Setting { name, value_name, help, .. }: Setting<T>) -> Self {
        let check = |text: &str| text.parse::<T>().map(drop).map_err(|error| error.to_string());
        Self { name, value_name, help, check }
    }
}

/// The settings that hold for one file. Flags win over the settings file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Settings {
    values: BTreeMap<&'static str, String>,
    /// Whether each pass that was named is to run.
    passes: BTreeMap<String, bool>,
    /// The command of the checker or server that will read the output.
    pub(crate) checker: Option<Vec<PathBuf>>,
    pub(crate) runtime_version: Option<String>,
}

impl Settings {
    /// The value that the user gave, if any. Only a setting that was [added](Language::setting) to the
    /// language can have one.
    pub fn get<T: FromStr>(&self, setting: Setting<T>) -> Option<T> {
        self.values.get(setting.name)?.parse().ok()
    }

    /// The passes that the user left out. The run skips them; this is for passes that depend on others.
    pub fn skipped(&self) -> impl Iterator<Item = &str> {
        self.passes.iter().filter(|(_, runs)| !**runs).map(|(pass, _)| pass.as_str())
    }

    /// The passes that the user switched on.
    pub fn enabled(&self) -> impl Iterator<Item = &str> {
        self.passes.iter().filter(|(_, runs)| **runs).map(|(pass, _)| pass.as_str())
    }

    /// Whether the output is only read by a checker or a language server, and never run.
    pub fn is_for_checker(&self) -> bool {
        self.checker.is_some()
    }

    /// Whether the output is for the checker or language server of this name. For `"ty"`, that is so of
    /// the commands `ty server`, `.venv/bin/ty check` and `uvx ty@0.1 check`.
    pub fn is_for(&self, program: &str) -> bool {
        let names_it =
            |word: &Path| word.file_stem().and_then(|stem| stem.to_str()?.split('@').next()) == Some(program);
        self.checker.iter().flatten().any(|word| names_it(word))
    }

    /// The version of the interpreter that is about to run the output, if a command has said so.
    pub fn runtime_version(&self) -> Option<&str> {
        self.runtime_version.as_deref()
    }

    pub(crate) fn runs(&self, pass: &str) -> Option<bool> {
        self.passes.get(pass).copied()
    }

    pub(crate) fn set(&mut self, language: &Language, name: &str, value: &str) -> Result<()> {
        let names = language.settings.iter().map(|setting| setting.name);
        let setting = language.settings.iter().find(|setting| setting.name == name);
        let setting = setting.ok_or_else(|| unknown("setting", name, names))?;
        (setting.check)(value).map_err(|reason| anyhow!("`{name}` cannot be `{value}`: {reason}"))?;
        self.values.insert(setting.name, value.to_owned());
        Ok(())
    }

    /// Where one list of flags or one table names a pass both ways, it is skipped.
    pub(crate) fn switch_pass(&mut self, language: &Language, pass: &str, runs: bool) -> Result<()> {
        if language.passes().all(|known| known != pass) {
            return Err(unknown("pass", pass, language.passes()));
        }
        *self.passes.entry(pass.to_owned()).or_insert(true) &= runs;
        Ok(())
    }

    /// Takes over all that `stronger` says, setting by setting and pass by pass.
    pub(crate) fn overrule_with(&mut self, stronger: Self) {
        self.values.extend(stronger.values);
        self.passes.extend(stronger.passes);
        self.checker = stronger.checker;
        self.runtime_version = stronger.runtime_version;
    }

    pub(crate) fn to_arguments(&self) -> Vec<String> {
        let values = self.values.iter().map(|(name, value)| format!("--{name}={value}"));
        let skipped = self.skipped().map(|pass| format!("--skip={pass}"));
        values.chain(skipped).chain(self.enabled().map(|pass| format!("--enable={pass}"))).collect()
    }
}

fn unknown<'a>(kind: &str, name: &'a str, known: impl Iterator<Item = &'a str>) -> anyhow::Error {
    match similar::get_close_matches(name, &known.collect::<Vec<_>>(), 1, 0.7)[..] {
        [close] => anyhow!("there is no {kind} `{name}`; did you mean `{close}`?"),
        _ => anyhow!("there is no {kind} `{name}`"),
    }
}
