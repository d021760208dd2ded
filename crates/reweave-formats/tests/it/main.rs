//! Tests of the public API.

mod chains;
mod conformance;
mod export;
mod links;
mod map_file;
mod mappings;
mod peers;
mod pipelines;
mod reading;
mod scopes;
mod solidity;
mod sources;
mod support;
