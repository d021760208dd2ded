//! Maps between generated text and its sources, exact to the byte and in both directions.
//!
//! A [`ProvenanceMap`] is a list of [`Segment`]s that covers the whole output. Each segment says where its
//! bytes came from. You usually get a map from a `reweave` pipeline or from a map file, but you can also
//! build one:
//!
//! ```
//! use reweave_map::{Labels, MapBuilder, Origin, Precision, Source, SourceSpan, TextRange};
//!
//! let mut builder = MapBuilder::new();
//! let source = builder.add_source(Source::new("in.src", "@n=1"));
//! let span = |start: u32, end: u32| SourceSpan::new(source, TextRange::new(start.into(), end.into()));
//! let by_pass = builder.add_labels(Labels::new().with_pass("self-sigil"));
//! builder.push(5.into(), Origin::Derived(span(0, 1)), by_pass);
//! builder.push(3.into(), Origin::Copied(span(1, 4)), Default::default());
//! let map = builder.finish(Source::new("out.py", "self.n=1"))?;
//!
//! let found = map.to_source(7.into());
//! assert_eq!((found.offset(), found.precision()), (3.into(), Precision::Exact));
//! assert_eq!(map.to_output(source, 0.into()).precision(), Precision::Derived);
//! # Ok::<(), reweave_map::MapError>(())
//! ```
//!
//! All offsets count UTF-8 bytes. [`LineIndex`] converts them to lines and columns. This crate does no I/O,
//! and is not tied to any language.

mod builder;
mod chain;
mod compose;
mod digest;
mod error;
mod hull;
mod line_index;
mod line_table;
mod map;
mod mark;
pub mod scopes;
mod segment;
mod sites;
mod source;
mod source_index;
mod to_output;
mod to_source;
mod words;
mod write_back;

pub use text_size::{TextRange, TextSize};

pub use crate::builder::{LabelsId, MapBuilder};
pub use crate::chain::SiteKind;
pub use crate::digest::Digest;
pub use crate::error::MapError;
pub use crate::line_index::{ColumnUnit, LineCol, LineEnds, LineIndex, OneBased};
pub use crate::line_table::SourceLine;
pub use crate::map::ProvenanceMap;
pub use crate::mark::Mark;
pub use crate::segment::{Labels, Origin, Segment};
pub use crate::source::{Source, SourceId, SourceSpan};
pub use crate::to_output::OutputPosition;
pub use crate::to_source::{Bias, Precision, SourcePosition, SourceRange};
pub use crate::write_back::{Refusal, SourceEdit, WriteBackError};

/// All that this crate shares with its siblings and not with users. It may change in any release, so they
/// depend on one exact version.
#[doc(hidden)]
pub mod __private {
    pub use crate::builder::BuilderInternals;
    pub use crate::hull::{Hull, HullSummary};
    pub use crate::mark::MarkInternals;
    pub use crate::scopes::carry::{Arguments, Coordinate, Earlier, Piece, Span, Step, renamed_to};
    pub use crate::scopes::declared::{Declaration, Derived, declared_scopes};
    pub use crate::scopes::merge::Merger;
    pub use crate::scopes::positions::ScopesInternals;
    pub use crate::scopes::provenance::MapInternals;
    pub use crate::sites::{Landing, original_name};
    pub use crate::words::{is_name_char, is_word_char};
}
