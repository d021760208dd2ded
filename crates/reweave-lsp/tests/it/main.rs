//! A tiny language gets a language server from this crate alone.

mod client;
mod conformance;
mod includes;
mod protocol;
mod tiny;
mod toy_server;
