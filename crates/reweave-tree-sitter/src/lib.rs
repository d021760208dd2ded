//! A [`reweave`] front end for any tree-sitter grammar, and passes that are only a pattern and its
//! replacement.
//!
//! This adds `unless` to C. The stock grammar reads the new word as `while`, and one rule lowers it:
//!
//! ```
//! use reweave::{Phase, Pipeline, Source};
//! use reweave_tree_sitter::Grammar;
//!
//! let c = Grammar::new(tree_sitter_c::LANGUAGE).mask("unless", "while");
//! let unless = c.rule("unless", "unless ($C)", "if (!($C))")?;
//! let pipeline = Pipeline::new().phase(Phase::new("lower", c).pass(unless));
//!
//! let output = pipeline.run(Source::new("a.uc", "void f() { unless (a) unless (b) g(); }"))?;
//! assert_eq!(output.text(), "void f() { if (!(a)) if (!(b)) g(); }");
//! assert_eq!(output.map().to_source(27.into()).offset(), 30.into()); // The `b`.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A pass that needs more than a [`Rule`] reads the [`Tree`], by hand or with a [`Query`]. Its
//! [`Node`]s are ranges to edit, and quotes in a template.

mod grammar;
mod node;
mod query;
mod rule;
mod tree;

use std::fmt;

pub use crate::grammar::Grammar;
pub use crate::node::Node;
pub use crate::query::{Match, Query};
pub use crate::rule::Rule;
pub use crate::tree::Tree;

/// Why a [`Rule`] or a [`Query`] could not be made.
#[derive(Clone, PartialEq, Eq)]
pub struct PatternError(String);

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The message again, since this is what a `main` that returns the error prints.
impl fmt::Debug for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for PatternError {}
