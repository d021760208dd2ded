//! End-to-end tests: each runs the `reweave` binary in a folder of its own.

mod harness;
mod help;
