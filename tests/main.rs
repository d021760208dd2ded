//! End-to-end tests: each runs the `reweave` binary in a folder of its own.

mod adopt;
mod build;
mod chains;
mod check;
mod directives;
mod evm;
mod evm_projects;
mod files;
mod flattening;
mod foreign_maps;
mod frames;
mod harness;
mod help;
mod lookup;
mod lsp;
mod remap;
mod requests;
mod run;
mod settings;
mod splice;
mod transpile;
mod view;
