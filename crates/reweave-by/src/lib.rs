//! The reference transpiler: `.by` to Python and back, on the public API of [`reweave`] alone.
//!
//! ```
//! use reweave::Source;
//! use reweave_by::{Options, transpile};
//!
//! let python = transpile(Source::new("app.by", "from typing import Self\n"), &Options::new())?;
//! assert_eq!(python.text(), "from typing_extensions import Self\n");
//! assert_eq!(python.py_to_by(30.into()).offset(), 19.into());
//! # Ok::<(), reweave::PipelineError>(())
//! ```
//!
//! To add passes of your own, put a [`Phase`](reweave::Phase) on the [`By`] front end before
//! [`forward`], or one on [`Python`] after it, and give the pipeline to [`Options::run`].

mod as_written;
mod comments;
mod forward;
mod forward_references;
mod front_end;
mod header;
mod helpers;
mod layout;
mod options;
mod reverse;
mod summaries;
mod target;
mod transpiled;
mod warnings;

pub use reweave_by_syntax as syntax;

pub use crate::as_written::as_written;
pub use crate::forward::{forward, transpile};
pub use crate::front_end::{By, Python, Tree};
pub use crate::header::header_end;
pub use crate::options::{Options, Reader};
pub use crate::reverse::{is_routine, reverse, transpile_reverse};
pub use crate::summaries::{feature_passes, opt_in_passes, supporting_passes};
pub use crate::target::{Target, UnknownTarget};
pub use crate::transpiled::{Mapped, Transpiled, needs_typing_extensions};
