//! Source map formats: ECMA-426 with its proposals, and Solidity.
#![allow(dead_code)]

mod error;
mod position;
pub mod scopes;
mod vlq;

pub use error::{Error, ErrorKind};
pub use position::Position;
