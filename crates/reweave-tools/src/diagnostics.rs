//! Shows the library's diagnostics, with excerpts of the author's source.

use std::fmt;

use reweave::{ColumnUnit, Diagnostic, Output, PipelineError};

use crate::terminal;

/// One fault can set off thousands more, which would bury it.
const MOST_SHOWN: usize = 20;

/// Shows the warnings of a run. If it failed, the error prints as its diagnostics.
pub(crate) fn show(run: Result<Output, PipelineError>, columns: ColumnUnit) -> anyhow::Result<Output> {
    let output = run.map_err(|error| failure(error.diagnostics(), columns))?;
    show_all(output.diagnostics(), columns);
    Ok(output)
}

pub(crate) fn show_all(diagnostics: &[Diagnostic], columns: ColumnUnit) {
    draw(diagnostics, columns).iter().for_each(terminal::message);
}

/// An error that prints as these diagnostics and nothing else.
pub fn failure(diagnostics: &[Diagnostic], columns: ColumnUnit) -> anyhow::Error {
    Drawn(draw(diagnostics, columns).join("\n")).into()
}

/// The messages for [`terminal::message`]: errors first.
pub fn draw(diagnostics: &[Diagnostic], columns: ColumnUnit) -> Vec<String> {
    let mut sorted: Vec<_> = diagnostics.iter().collect();
    sorted.sort_by_key(|diagnostic| !diagnostic.is_error());
    let one = |diagnostic: &&Diagnostic| {
        let gap = if diagnostic.labels().is_empty() { "" } else { "\n" };
        format!("{}{gap}", diagnostic.draw().color(terminal::messages_have_color()).columns(columns))
    };
    let rest = sorted.len().checked_sub(MOST_SHOWN).filter(|&count| count > 0);
    sorted.iter().take(MOST_SHOWN).map(one).chain(rest.map(|count| format!("and {count} more"))).collect()
}

/// Text that has its own `error:` labels.
#[derive(Debug)]
pub(crate) struct Drawn(String);

impl fmt::Display for Drawn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl std::error::Error for Drawn {}
