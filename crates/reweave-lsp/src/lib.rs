//! Editor support for any transpiled language, from its pipeline and the target language's server.
//!
//! A [`Proxy`] keeps a shadow of the project in a temporary folder, in which every source file is replaced
//! by its output. A real language [`Server`] works on that shadow, and the proxy carries positions, file
//! names and edits between it and the editor through the map.
//!
//! ```no_run
//! use std::process::Command;
//! use reweave::Pipeline;
//! use reweave_lsp::{Proxy, Server};
//!
//! # let pipeline = Pipeline::new();
//! let mut ty = Command::new("ty");
//! ty.arg("server");
//!
//! Proxy::new("tiny", "py", move |source| pipeline.with(&()).keep_going(true).run(source))
//!     .language_id("python")
//!     .serve_stdio(Server::command(ty))?;
//! # Ok::<(), std::io::Error>(())
//! ```

mod capabilities;
mod document;
mod features;
mod language;
mod message;
mod mounts;
mod protocol;
mod proxy;
mod scan;
mod server;
mod session;
mod shadow;
mod transport;
mod twins;
mod uri;
mod view;
mod words;
mod write_back;

pub use crate::language::Loader;
pub use crate::proxy::Proxy;
pub use crate::server::Server;

/// What our other crates share with this one. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::mounts::Mount;
    pub use crate::shadow::Shadow;
}
