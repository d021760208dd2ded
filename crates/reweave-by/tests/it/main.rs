//! The transpiler, through its public API.

mod extending;
mod forward;
mod limits;
mod reverse;
