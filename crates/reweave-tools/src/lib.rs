//! The toolchain of any language that is built on [`reweave`]: its command line, and the same jobs as
//! library calls.
//!
//! A [`Language`] describes a language in one value, and a [`Cli`] makes a whole program of it:
//!
//! ```no_run
//! use reweave_tools::{Cli, Language};
//!
//! fn main() -> std::process::ExitCode {
//!     Cli::new("dc", Language::new("dc", "c", pipeline())).main()
//! }
//! # fn pipeline() -> reweave::Pipeline { reweave::Pipeline::new() }
//! ```
//!
//! `Cli` and `Command` are behind the default feature `cli`.

// The library calls share helpers with the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, unreachable_pub))]

#[cfg(feature = "cli")]
mod cli;
mod columns;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod depfile;
#[cfg(feature = "cli")]
mod diagnostics;
mod directives;
mod error;
#[cfg(feature = "cli")]
mod exit;
#[cfg(feature = "cli")]
mod flags;
mod input;
mod language;
#[cfg(feature = "cli")]
mod locations;
mod map_file;
mod output;
pub mod plan;
pub mod remap;
mod save;
mod settings;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(feature = "cli")]
mod trace;
mod transpiler;
mod tree;

/// The argument parser whose `Args` a [`Command`] takes.
#[cfg(feature = "cli")]
pub use clap;
pub use reweave_formats::CommentSigns;

#[cfg(feature = "cli")]
pub use crate::cli::{Cli, Command};
pub use crate::directives::{DirectiveError, LineDirectives};
pub use crate::error::Error;
pub use crate::language::Language;
pub use crate::save::{MapPlace, SaveOptions};
pub use crate::settings::{Setting, Settings};
pub use crate::transpiler::Transpiler;
pub use crate::tree::{Build, BuildReport};

/// What our other crates share with this one. It changes without notice.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod __private {
    pub use crate::columns::Columns;
    pub use crate::output::folder_of;
    pub use crate::tree::scan;

    pub mod diagnostics {
        pub use crate::diagnostics::{draw, failure};
    }
    pub mod exit {
        pub use crate::exit::{report, silently};
    }
    pub mod input {
        pub use crate::input::{MAX_BYTES, check_narrow, declared_encoding, load, read_bytes, read_text};
    }
    pub mod terminal {
        pub use crate::terminal::{error, message, stdout, stdout_or_nowhere, warn};
    }
}
