//! Source map formats: ECMA-426 with its proposals, and Solidity.
//!
//! | To | Use |
//! | --- | --- |
//! | write a pipeline's [`ProvenanceMap`](reweave_map::ProvenanceMap) as a file that any tool reads | [`Export`] |
//! | open a map file, ours or foreign, check it against its texts, and query it | [`MapFile`] |
//! | join the maps of several steps, or follow each source's own map | [`Chain`] |
//! | read, search, build or write ECMA-426 in lines and columns, with no texts | [`SourceMap`] |
//! | find or add `sourceMappingURL` and `debugId` comments | [`Links`], [`DebugId`] |
//! | ask for original stack frames and variables | [`scopes`] |
//! | map EVM program counters | [`solidity`] |
//!
//! The crate opens no files: what needs one takes its contents, or a function that reads it.
//!
//! ```
//! use reweave_formats::{Position, RangesDialect, SourceMap, WriteOptions};
//!
//! let json = r#"{"version": 3, "sources": ["a.ts"], "mappings": "AAAA,IAAU", "rangeMappings": "AB"}"#;
//! let map = SourceMap::from_json(json)?;
//! assert_eq!(map.lookup(Position::new(0, 7)).unwrap().position(), Position::new(0, 13));
//!
//! let for_swc = map.write(&WriteOptions::new().ranges_dialect(RangesDialect::Bitset))?;
//! assert!(for_swc.contains(r#""rangeMappings":"D""#));
//! # Ok::<(), reweave_formats::Error>(())
//! ```

mod debug_id;
mod error;
mod exact;
mod export;
mod import;
mod json;
mod limits;
mod link;
mod map_file;
mod mappings;
mod position;
mod scan;
pub mod scopes;
mod sink;
pub mod solidity;
mod source_map;
mod url;
mod vlq;

pub use debug_id::DebugId;
pub use error::{Error, ErrorKind};
pub use export::Export;
pub use link::{CommentSigns, CommentStyle, Links};
pub use map_file::{Answer, Chain, MapFile, Query};
pub use mappings::{Mapping, Original, RangesDialect};
pub use position::Position;
/// The byte-exact maps, and the other types that this crate's signatures use.
pub use reweave_map;
pub use source_map::{ReadOptions, SourceEntry, SourceMap, SourceMapBuilder, WriteOptions};
pub use url::relative_url;
