//! Solidity's source maps: from a program counter to the source, and back.
//!
//! [`CompilerOutput`] reads what solc writes, and gives a [`Program`] for each piece of bytecode.
//! [`decode`] and [`encode`] work on a bare `sourceMap` string.
//!
//! ```
//! use reweave_formats::solidity::{Jump, Program};
//!
//! // PUSH1 0x80, PUSH1 0x40, MSTORE, JUMP
//! let program = Program::new("608060405256", "7:30:0:-:0;;;9:4::i")?;
//! let jump = program.instruction_at(5)?;
//! assert_eq!(jump.index(), 3);
//! assert_eq!(jump.entry().jump(), Jump::Into);
//! assert_eq!(jump.entry().span().unwrap().to_string(), "9:4:0");
//! # Ok::<(), reweave_formats::Error>(())
//! ```

mod bytecode;
mod document;
mod entry;
mod output;
mod program;
mod project;
mod span;

pub use entry::{Entry, Jump, decode, encode};
pub use output::{Code, CompilerOutput};
pub use program::{Instruction, Program, SourceFile};
pub use span::Span;
