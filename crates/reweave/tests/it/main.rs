//! Tests of the engine through its public API.

mod errors;
mod includes;
mod keys;
mod laws;
mod layers;
mod limits;
mod marks;
mod oracle;
mod pipeline;
mod pitfalls;
mod reshaping;
mod rope;
mod scopes;
mod sites;
mod splicer;
mod support;
mod words;
