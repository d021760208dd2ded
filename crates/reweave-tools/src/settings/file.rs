//! Reads a project's settings file. It is read anew for each source, so that a watcher or a language
//! server never works from an old copy.

use std::fmt::Display;
use std::path::{Component, Path, PathBuf};

use anyhow::{Error, Result, anyhow};
use glob::{MatchOptions, Pattern};
use reweave_map::{ColumnUnit, LineEnds, LineIndex, TextSize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Settings, unknown};
use crate::{Language, input};

type Value<'a> = Spanned<DeValue<'a>>;

#[derive(Clone)]
pub(crate) struct SettingsFile {
    name: String,
    table: Vec<String>,
}

impl SettingsFile {
    pub(crate) const OWN_KEYS: [&'static str; 4] = ["skip", "enable", "overrides", "paths"];

    pub(crate) fn new(name: &str, table: &[&str]) -> Self {
        Self { name: name.to_owned(), table: table.iter().map(|&key| key.to_owned()).collect() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The settings files in `folder` and above it, nearest first.
    pub(crate) fn around(&self, folder: &Path) -> Vec<PathBuf> {
        without_dots(folder).ancestors().map(|it| it.join(&self.name)).filter(|it| it.is_file()).collect()
    }

    /// What the nearest settings file says of `source`, which need not exist.
    pub(crate) fn read_for(&self, source: &Path, language: &Language) -> Result<Settings> {
        let source = without_dots(source);
        let Some(folder) = source.ancestors().skip(1).find(|folder| folder.join(&self.name).is_file()) else {
            return Ok(Settings::default());
        };
        let path = folder.join(&self.name);
        // A file that is shared with other tools may be as broken as it likes while it does not mention us.
        if let Some(key) = self.table.last()
            && !String::from_utf8_lossy(&input::read_bytes(&path)?).contains(key)
        {
            return Ok(Settings::default());
        }
        let reader = Reader { text: &input::read_text(&path)?, path: &path, language };
        reader.read(&self.table, source.strip_prefix(folder)?)
    }
}

/// An absolute path without `..`, so that its ancestors are the folders that hold it.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir { _ = plain.pop() } else { plain.push(part) }
    }
    plain
}

struct Reader<'a> {
    text: &'a str,
    path: &'a Path,
    language: &'a Language,
}

impl Reader<'_> {
    /// Every override is checked, whether or not it is for this source.
    fn read(&self, keys: &[String], source: &Path) -> Result<Settings> {
        let document = DeTable::parse(self.text)
            .map_err(|error| self.fault(error.span().unwrap_or_default().start, error.message()))?;
        let mut table = document.get_ref();
        for key in keys {
            let Some(inner) = table.get(key.as_str()) else { return Ok(Settings::default()) };
            table = self.table(inner)?;
        }
        let mut settings = self.settings(table, "overrides")?;
        for entry in table.get("overrides").map(|list| self.list(list)).transpose()?.unwrap_or_default() {
            let table = self.table(entry)?;
            let own = self.settings(table, "paths")?;
            let missing = || self.fault(entry.span().start, "an override needs `paths`, a list of patterns");
            if self.matches(table.get("paths").ok_or_else(missing)?, source)? {
                settings.overrule_with(own);
            }
        }
        Ok(settings)
    }

    /// Reads all keys but `other_key`, which is the caller's.
    fn settings(&self, table: &DeTable<'_>, other_key: &str) -> Result<Settings> {
        let mut known: Vec<_> = self.language.settings.iter().map(|setting| setting.name).collect();
        known.extend(["skip", "enable", other_key]);
        let mut settings = Settings::default();
        for (key, value) in table.iter().filter(|(key, _)| key.get_ref() != other_key) {
            match &**key.get_ref() {
                name @ ("skip" | "enable") => {
                    for pass in self.list(value)? {
                        let switched =
                            settings.switch_pass(self.language, self.text(pass)?, name == "enable");
                        switched.map_err(|error| self.fault(pass.span().start, error))?;
                    }
                }
                name if known.contains(&name) => {
                    let set = settings.set(self.language, name, self.text(value)?);
                    set.map_err(|error| self.fault(value.span().start, error))?;
                }
                name => {
                    let error = unknown("setting", name, known.iter().copied());
                    let message = format!("{error} (the keys here are {})", known.join(", "));
                    return Err(self.fault(key.span().start, message));
                }
            }
        }
        Ok(settings)
    }

    /// Whether a pattern matches `source`, or a folder that holds it.
    fn matches(&self, patterns: &Value<'_>, source: &Path) -> Result<bool> {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let mut is_match = false;
        for value in self.list(patterns)? {
            let text = self.text(value)?;
            let fault = |reason| self.fault(value.span().start, format!("`{text}` is no pattern: {reason}"));
            let parts: Vec<_> = text.split('/').filter(|part| !["", "."].contains(part)).collect();
            if text.starts_with('/') || parts.contains(&"..") {
                return Err(fault("patterns start in this file's folder, and stay inside it"));
            }
            let pattern = Pattern::new(&parts.join("/")).map_err(|error| fault(error.msg))?;
            is_match |= source.ancestors().any(|path| pattern.matches_path_with(path, options));
        }
        Ok(is_match)
    }

    fn table<'v>(&self, value: &'v Value<'v>) -> Result<&'v DeTable<'v>> {
        value.get_ref().as_table().ok_or_else(|| self.expected("a table", value))
    }

    fn list<'v>(&self, value: &'v Value<'v>) -> Result<&'v [Value<'v>]> {
        value.get_ref().as_array().map(|list| &list[..]).ok_or_else(|| self.expected("a list", value))
    }

    /// A number keeps the digits that it is written with, so `3.10` does not become `3.1`.
    fn text<'v>(&'v self, value: &'v Value<'v>) -> Result<&'v str> {
        match value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.expected("a single value", value)),
            _ => Ok(&self.text[value.span()]),
        }
    }

    fn expected(&self, kind: &str, value: &Value<'_>) -> Error {
        self.fault(value.span().start, format!("expected {kind}, not this {}", value.get_ref().type_str()))
    }

    fn fault(&self, offset: usize, message: impl Display) -> Error {
        let lines = LineIndex::new(self.text, LineEnds::for_path(&self.path.to_string_lossy()));
        let place = lines.line_col(TextSize::new(offset as u32), ColumnUnit::Utf16).one_based();
        let here = std::env::current_dir().unwrap_or_default();
        anyhow!("{}:{place}: {message}", self.path.strip_prefix(here).unwrap_or(self.path).display())
    }
}
