//! The `x_reweave` field, which holds a whole [`ProvenanceMap`](reweave_map::ProvenanceMap).
//!
//! The book's `reference/map-format.md` is its specification. Files of every released version must be read
//! for ever.

mod agree;
mod read;
mod write;

pub(crate) use agree::check_agreement;
pub(crate) use read::{read, rebuild_output};
use reweave_map::LineEnds;
pub(crate) use write::write;

pub(crate) const KEY: &str = "x_reweave";

const VERSION: u32 = 1;

/// The kinds of segment, in the low two bits of a segment's first number.
const COPIED: u32 = 0;
const DERIVED: u32 = 1;
const SYNTHETIC: u32 = 2;

const LINE_ENDS: [(LineEnds, &str); 2] = [(LineEnds::Ascii, "ascii"), (LineEnds::JavaScript, "javascript")];
