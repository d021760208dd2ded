//! Byte-exact, two-way maps between generated text and its sources.

pub mod scopes;
