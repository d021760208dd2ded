//! One transpiler with two drivers: `before` is a plain string splicer, and `after` hands the same edits
//! to reweave. The passes do not know which one runs them.
//!
//! ```console
//! $ cargo run -p example-ruff-driver [FILE.py]
//! ```

mod after;
mod before;
mod collect;
mod passes;
#[cfg(test)]
mod random;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::{env, fs};

use reweave::driver::line_table_by_copies;

use crate::collect::{Environment, collect};

/// The first function has a mutable default, which has it printed anew, and an intersection.
const PROGRAM: &str = r#"import re

def tag(item: Named & Sized, seen=[]):
    seen.append(item)
    return re.compile("[a-z]+").match(item.name)

def show(size, limit=max(2 ** 10, 5)):
    if __debug__:
        print("%d kB" % (size // limit))
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let (name, source) = match env::args().nth(1) {
        Some(path) => (path.clone(), fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?),
        None => ("app.py".to_owned(), PROGRAM.to_owned()),
    };
    let environment = Environment { constants: [("__debug__", "False")].into() };
    let edits = collect(&source, &environment).map_err(|error| format!("{name}: {error}"))?;

    let (text, line_table) = before::splice(&source, &edits);
    show("Before: the edits inside a reprinted statement are lost.", &text, &line_table);

    let spliced = after::splice(after::splicer(&name, &source), &edits)?;
    show("After: they are applied.", spliced.text(), &line_table_by_copies(spliced.map()));
    spliced.dropped().iter().for_each(|dropped| println!("{}", dropped.draw()));
    Ok(())
}

fn show(title: &str, text: &str, line_table: &[Option<u32>]) {
    println!("{title}\n");
    for (line, from) in text.lines().zip(line_table) {
        println!("{:>4} | {line}", from.map_or(String::new(), |from| (from + 1).to_string()));
    }
    println!();
}
