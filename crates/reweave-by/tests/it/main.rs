//! The transpiler, through its public API.

mod forward;
mod reverse;
