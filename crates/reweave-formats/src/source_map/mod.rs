//! ECMA-426 source maps in memory.

mod bom;
mod builder;
mod compose;
mod grid;
mod lookup;
mod names;
mod read;
mod refine;
mod sections;
mod source_entry;
mod tokens;
mod write;

use std::path::Path;

pub(crate) use bom::{BOM, without_bom};
pub use builder::SourceMapBuilder;
pub(crate) use compose::Earlier;
use lookup::Indexes;
pub(crate) use names::{Interner, Names};
pub use read::ReadOptions;
pub use source_entry::SourceEntry;
pub use write::WriteOptions;

use crate::debug_id::DebugId;
use crate::mappings::{Mapping, RangesDialect};
use crate::scopes::{Scopes, ScopesDialect};
use crate::url;

/// A decoded standard source map (ECMA-426), from any tool. An index map, which has `sections`, is flattened
/// when it is read.
///
/// It works in lines and UTF-16 columns, and needs none of the texts. For byte offsets, and to load the files
/// that a map refers to, see [`MapFile`](crate::MapFile).
///
/// ```
/// use reweave_formats::{Position, SourceMap};
///
/// let map = SourceMap::from_json(
///     r#"{"version": 3, "sources": ["app.ts"], "names": ["total"], "mappings": "AAAA,IAAMA"}"#,
/// )?;
/// let original = map.lookup(Position::new(0, 4)).unwrap();
/// assert_eq!(original.position(), Position::new(0, 6));
/// assert_eq!(original.name().and_then(|name| map.name(name)), Some("total"));
/// assert_eq!(map.generated_positions(0, Position::new(0, 6)), [Position::new(0, 4)]);
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// Sorted by generated position, with every index in range. Never changed once a lookup may have run.
    mappings: Vec<Mapping>,
    /// The line on which the `mappings` string ends.
    last_line: u32,
    /// Whether any mapping is a range.
    has_ranges: bool,
    pub(crate) head: Head,
    pub(crate) ranges_dialect: Option<RangesDialect>,
    scopes_dialect: Option<ScopesDialect>,
    indexes: Indexes,
}

/// All of a map but its mappings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Head {
    pub(crate) file: Option<String>,
    pub(crate) source_root: Option<String>,
    pub(crate) sources: Vec<SourceEntry>,
    pub(crate) names: Names,
    pub(crate) debug_id: Option<DebugId>,
    pub(crate) scopes: Option<Scopes>,
    /// The key and JSON text of each field that the standard does not know.
    pub(crate) extensions: Vec<(String, String)>,
}

impl SourceMap {
    /// The mappings, in generated order. The iterator's `nth` takes constant time.
    pub fn mappings(&self) -> impl ExactSizeIterator<Item = Mapping> + DoubleEndedIterator + Clone {
        self.mappings.iter().copied()
    }

    pub(crate) fn mapping_list(&self) -> &[Mapping] {
        &self.mappings
    }

    /// The sources, by index. Several may share a name, or have none.
    pub fn sources(&self) -> &[SourceEntry] {
        &self.head.sources
    }

    /// The name with that index.
    pub fn name(&self, index: u32) -> Option<&str> {
        self.head.names.get(index)
    }

    /// All names, by index.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.head.names.iter()
    }

    /// The name of the generated file.
    pub fn file(&self) -> Option<&str> {
        self.head.file.as_deref()
    }

    /// Sets the name of the generated file.
    pub fn set_file(&mut self, file: Option<String>) {
        self.head.file = file;
    }

    /// The `sourceRoot` field as written.
    pub fn source_root(&self) -> Option<&str> {
        self.head.source_root.as_deref()
    }

    /// A source's URL relative to the map: its name with `sourceRoot` in front.
    pub fn source_url(&self, source: u32) -> Option<String> {
        let name = self.sources().get(source as usize)?.name()?;
        Some(match self.source_root() {
            None | Some("") => name.to_owned(),
            Some(root) if root.ends_with('/') => format!("{root}{name}"),
            Some(root) => format!("{root}/{name}"),
        })
    }

    /// Resolves a source's URL against `map_url`, the URL of the map itself.
    pub fn resolve_source(&self, source: u32, map_url: &str) -> Option<String> {
        Some(url::resolve(map_url, &self.source_url(source)?))
    }

    /// The id that the map shares with its generated file.
    pub fn debug_id(&self) -> Option<DebugId> {
        self.head.debug_id
    }

    /// Sets or removes the debug id.
    pub fn set_debug_id(&mut self, id: Option<DebugId>) {
        self.head.debug_id = id;
    }

    /// The original scopes and generated ranges, if the map has any.
    pub fn scopes(&self) -> Option<&Scopes> {
        self.head.scopes.as_ref()
    }

    /// The dialect in which range mappings were read, if there were any.
    pub fn ranges_dialect(&self) -> Option<RangesDialect> {
        self.ranges_dialect
    }

    /// The dialect in which scopes were read, if there were any.
    pub fn scopes_dialect(&self) -> Option<ScopesDialect> {
        self.scopes_dialect
    }

    /// The JSON text of a field that the standard does not define. Such fields are written back unchanged.
    pub fn extension(&self, key: &str) -> Option<&str> {
        self.head.extensions.iter().rfind(|(name, _)| name == key).map(|(_, json)| json.as_str())
    }

    /// Updates the map's relative paths for a move from the folder `from` to the folder `to`, so that they
    /// still refer to the same files.
    pub fn relocate(&mut self, from: &Path, to: &Path) {
        if url::normalize(from) == url::normalize(to) {
            return;
        }
        let moved = |reference: &str| url::rebase(reference, from, to);
        self.head.file = self.file().filter(|file| !file.is_empty()).map(moved);
        match self.source_root().filter(|root| !root.is_empty()) {
            Some(root) => {
                self.head.source_root = Some(moved(&format!("{}/", root.strip_suffix('/').unwrap_or(root))))
            }
            None => self.head.sources.iter_mut().for_each(|source| source.name = source.name().map(moved)),
        }
    }

    /// This map with other mappings, which must be sorted and have every index in range.
    fn with_mappings(&self, mappings: Vec<Mapping>) -> Self {
        let has_ranges = mappings.iter().any(Mapping::is_range);
        Self { mappings, has_ranges, head: self.head.clone(), indexes: Indexes::default(), ..*self }
    }

    /// Copies of the sources that no longer depend on `sourceRoot`.
    pub(crate) fn rooted_sources(&self) -> impl Iterator<Item = SourceEntry> {
        (0..)
            .zip(self.sources())
            .map(|(index, source)| SourceEntry { name: self.source_url(index), ..source.clone() })
    }
}
