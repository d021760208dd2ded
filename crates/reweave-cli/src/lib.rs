//! The reweave command line.
