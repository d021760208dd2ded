//! The transpiler, through its public API.

mod extending;
mod forward;
mod reverse;
