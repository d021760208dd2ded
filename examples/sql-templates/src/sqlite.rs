//! The `run` command.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use reweave::{Diagnostic, Label, Output, PipelineError, TextRange, TextSize};
use reweave_tools::{Transpiler, clap};
use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::types::Value;
use rusqlite::{Batch, Connection};

/// Run a script on an empty SQLite database, and print the rows
#[derive(clap::Args)]
pub(crate) struct Run {
    file: PathBuf,
}

pub(crate) fn run(args: Run, transpiler: Transpiler) -> Result<ExitCode, Box<dyn Error>> {
    let output = transpiler.run_file(args.file)?;
    print_rows(output.text()).map_err(|error| PipelineError::from(in_source(error, &output)))?;
    Ok(ExitCode::SUCCESS)
}

fn print_rows(script: &str) -> rusqlite::Result<()> {
    let database = Connection::open_in_memory()?;
    let mut statements = Batch::new(&database, script);
    while let Some(mut statement) = statements.next()? {
        let (columns, mut rows) = (statement.column_count(), statement.query([])?);
        while let Some(row) = rows.next()? {
            let cells: Result<Vec<_>, _> = (0..columns).map(|column| row.get(column).map(shown)).collect();
            println!("{}", cells?.join("|"));
        }
    }
    Ok(())
}

fn shown(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Integer(number) => number.to_string(),
        Value::Real(number) => number.to_string(),
        Value::Text(text) => text,
        Value::Blob(bytes) => format!("{bytes:02x?}"),
    }
}

// ANCHOR: error
fn in_source(error: rusqlite::Error, output: &Output) -> Diagnostic {
    let rusqlite::Error::SqlInputError { msg, sql: rest, offset, .. } = error else {
        return Diagnostic::error(error.to_string());
    };
    // SQLite counts from the start of what was left of the script.
    let start = TextSize::of(output.text()) - TextSize::of(&rest) + TextSize::new(offset.unsigned_abs());
    Diagnostic::error(msg).with_label(Label::in_output(output.map(), TextRange::at(start, 1.into())))
}
// ANCHOR_END: error
