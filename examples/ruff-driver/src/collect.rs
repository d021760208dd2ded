//! The half of the driver that stays as it is: one parse, and every pass on one shared context.

use std::collections::HashMap;

use ruff_python_codegen::{Generator, Stylist};
use ruff_python_parser::{ParseError, parse_module};
use ruff_text_size::{Ranged, TextRange};

use crate::passes;

/// What passes borrow while they run. In a real transpiler, a type checker's database.
pub(crate) struct Environment<'a> {
    pub(crate) constants: HashMap<&'a str, &'a str>,
}

// ANCHOR: edits
/// What the passes ask for.
#[derive(Clone, Default)]
pub(crate) struct Collected {
    pub(crate) text_edits: Vec<(TextRange, String)>,
    pub(crate) template_edits: Vec<(TextRange, Vec<Piece>)>,
    /// Top-level statements whose trees were changed, printed anew.
    pub(crate) reprinted: Vec<(TextRange, String)>,
    /// Lines to go before a top-level statement.
    pub(crate) hoisted: Vec<(TextRange, String)>,
    pub(crate) imports: Vec<String>,
    pub(crate) epilogue: Vec<String>,
}

#[derive(Clone)]
pub(crate) enum Piece {
    Literal(String),
    Source(TextRange),
}
// ANCHOR_END: edits

pub(crate) fn collect(source: &str, environment: &Environment<'_>) -> Result<Collected, ParseError> {
    let (parsed, mut edits) = (parse_module(source)?, Collected::default());
    let style = Stylist::from_tokens(parsed.tokens(), source);
    let mut module = parsed.into_suite();

    passes::intersections(&module, &mut edits);
    passes::operators(&module, &mut edits);
    passes::constants(&module, environment, &mut edits);
    passes::patterns(&module, source, &mut edits);
    for statement in &mut module {
        if passes::mutable_defaults(statement)? {
            edits.reprinted.push((statement.range(), Generator::from(&style).stmt(statement)));
        }
    }
    Ok(edits)
}

/// The module and the name of `from module import name`.
pub(crate) fn split_from_import(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("from ")?.split_once(" import ")
}
