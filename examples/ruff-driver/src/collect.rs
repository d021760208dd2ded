//! The half of the driver that stays as it is: one parse, and every pass on one shared context.

use std::collections::HashMap;

use ruff_python_codegen::{Generator, Stylist};
use ruff_python_parser::{ParseError, parse_module};
use ruff_text_size::{Ranged, TextRange};

use super::passes;

/// What passes borrow while they run. In a real transpiler, a type checker's database.
pub(crate) struct Environment<'a> {
    pub(crate) constants: HashMap<&'a str, &'a str>,
}

// ANCHOR: edits
/// What the passes ask for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Collected {
    /// Each with the name of its pass.
    pub(crate) edits: Vec<(&'static str, TextRange, Edit)>,
    pub(crate) imports: Vec<String>,
    pub(crate) epilogue: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Text(String),
    Template(Vec<Piece>),
    /// A statement whose tree was changed, printed anew.
    Reprint(String),
    /// It takes the place of text that a template elsewhere quotes.
    StandIn(String),
    /// An insert that comes first at its offset.
    Statement(Vec<Piece>),
    /// Lines to go before a statement, and the range that called for them.
    Hoist(String, TextRange),
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Literal(String),
    Source(TextRange),
}
// ANCHOR_END: edits

pub(crate) fn collect(source: &str, environment: &Environment<'_>) -> Result<Collected, ParseError> {
    let (parsed, mut collected) = (parse_module(source)?, Collected::default());
    let style = Stylist::from_tokens(parsed.tokens(), source);
    let mut module = parsed.into_suite();

    passes::spelled_operators(&module, source, &mut collected);
    passes::quoted_operators(&module, &mut collected);
    passes::constants(&module, environment, &mut collected);
    passes::patterns(&module, source, &mut collected);
    passes::call_defaults(&module, source, &mut collected);
    for statement in &mut module {
        if passes::mutable_defaults(statement)? {
            let printed = Generator::from(&style).stmt(statement);
            collected.edits.push(("mutable-defaults", statement.range(), Edit::Reprint(printed)));
        }
    }
    Ok(collected)
}

/// The module and the name of `from module import name`.
pub(crate) fn split_from_import(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("from ")?.split_once(" import ")
}
