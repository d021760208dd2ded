//! A rule for `make` or `ninja` that names the files which a target was made from.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};

use crate::input;

/// Inputs that do not exist are left out, or the target would never be up to date. Each of the others also
/// gets an empty rule, so that `make` goes on when it is deleted.
pub(crate) fn rule<'a>(target: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<String> {
    let here = std::env::current_dir().unwrap_or_default();
    let found = inputs.into_iter().filter(|path| !input::is_stdin(path) && path.exists());
    let inputs: BTreeSet<_> = found.map(|path| spelled(shortened(path, &here))).collect::<Result<_>>()?;
    let listed: String = inputs.iter().map(|input| format!(" \\\n  {input}")).collect();
    let empty_rules: String = inputs.iter().map(|input| format!("{input}:\n")).collect();
    Ok(format!("{}:{listed}\n\n{empty_rules}", spelled(target)?))
}

fn shortened<'a>(path: &'a Path, here: &Path) -> &'a Path {
    path.strip_prefix(here).ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path)
}

/// The two tools have no escape in common for the signs that are refused, and `;` would start a command.
fn spelled(path: &Path) -> Result<String> {
    let is_syntax = |sign: char| sign.is_control() || ";=|%\\".contains(sign);
    let text = path.to_str().map(|text| text.replace(std::path::MAIN_SEPARATOR, "/"));
    let text =
        text.filter(|text| !text.contains(is_syntax) && !text.ends_with([')', '&'])).with_context(|| {
            format!("a depfile cannot name {path:?}: make would read part of that name as syntax")
        })?;
    Ok(text.replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#").replace(':', "\\:"))
}
