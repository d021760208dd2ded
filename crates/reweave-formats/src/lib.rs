//! Source map formats: ECMA-426 with its proposals, and Solidity.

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
pub use link::{CommentStyle, Links};
pub use map_file::{Answer, Location, MapFile};
pub use mappings::{Mapping, Original, RangesDialect};
pub use position::Position;
pub use source_map::{ReadOptions, SourceEntry, SourceMap, SourceMapBuilder, WriteOptions};
pub use url::relative_url;
