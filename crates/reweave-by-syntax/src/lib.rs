//! A lossless, error-tolerant parser for Python 3.15 and `.by`.
//!
//! ```
//! use reweave_by_syntax::{Mode, ast, parse};
//!
//! let parsed = parse("x: A & B & C  # three\n", Mode::By);
//! assert!(parsed.errors().is_empty());
//! assert_eq!(parsed.syntax().to_string(), "x: A & B & C  # three\n");
//!
//! let both = parsed.nodes::<ast::BitAnd>().next().unwrap();
//! let operands: Vec<_> = both.operands().map(|operand| operand.to_string()).collect();
//! assert_eq!(operands, ["A", "B", "C"]);
//! ```
//!
//! # The shape of the tree
//!
//! - Every byte is in exactly one token, whatever the errors. No node or token is empty.
//! - Only the root begins or ends with trivia (white space, line breaks, comments, a byte order mark).
//!   A simple statement leaves out its `;`, and a compound one ends with its last statement, so the range
//!   of a node is the range to edit.
//! - What is long in the source is wide in the tree, not deep. A run of operators of one precedence is one
//!   node, and so are an atom with all its trailers and an `if` with all its `elif`s.
//!
//! # Limits
//!
//! A text is refused with one error if it is longer than 256 MiB, or if its brackets, blocks, prefix
//! operators, lambdas and conditional expressions together nest more than 1000 deep. Within those limits,
//! time is linear, and neither parsing nor dropping a tree overflows a 2 MB stack.

pub mod ast;
mod builder;
mod error;
mod identifier;
mod kind;
mod lexer;
pub mod names;
mod parse;
mod parser;
mod type_position;

pub use error::SyntaxError;
pub use kind::{PyLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
pub use parse::{Mode, Parse, check, parse, parse_within};
pub use rowan::ast::AstNode;
pub use rowan::{TextRange, TextSize};
