//! Tests of the engine through its public API.

mod errors;
mod files;
mod includes;
mod keys;
mod laws;
mod layers;
mod limits;
mod macros;
mod marks;
mod oracle;
mod outputs;
mod pipeline;
mod pitfalls;
mod reshaping;
mod rope;
mod scopes;
mod sites;
mod splicer;
mod support;
mod words;
