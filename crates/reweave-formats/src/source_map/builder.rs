//! Builds a map mapping by mapping.

use reweave_map::__private::ScopesInternals;
use reweave_map::{Digest, Source};
use rustc_hash::FxHashMap;

use super::{Head, Interner, SourceEntry, SourceMap};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_COORDINATE;
use crate::mappings::Mapping;
use crate::position::Position;
use crate::scopes::Scopes;

/// Builds a [`SourceMap`] one mapping at a time, for a tool that tracks lines and columns itself.
///
/// ```
/// use reweave_formats::{Mapping, Position, SourceEntry, SourceMapBuilder};
///
/// let mut builder = SourceMapBuilder::new();
/// let source = builder.add_source(SourceEntry::new("app.ts"));
/// builder.add_mapping(Mapping::new(Position::new(0, 0), source, Position::new(2, 4)));
/// assert_eq!(
///     builder.finish()?.to_json()?,
///     r#"{"version":3,"sources":["app.ts"],"mappings":"AAEI;","names":[]}"#,
/// );
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SourceMapBuilder {
    sources: Vec<SourceEntry>,
    source_indices: FxHashMap<(String, Option<Digest>), u32>,
    names: Interner,
    pub(super) mappings: Vec<Mapping>,
    pub(super) scopes: Option<Scopes>,
}

impl SourceMapBuilder {
    /// Starts an empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a source and returns its index. If it has a name and equals an earlier source, the earlier index
    /// is returned.
    pub fn add_source(&mut self, source: SourceEntry) -> u32 {
        let next = self.sources.len() as u32;
        let key = |name: &str| (name.to_owned(), source.content.as_ref().and_then(Source::digest));
        let index = source.name().map_or(next, |name| *self.source_indices.entry(key(name)).or_insert(next));
        if self.sources.get(index as usize) == Some(&source) {
            return index;
        }
        self.sources.push(source);
        next
    }

    /// Adds a name and returns its index. A name that was added before keeps its index.
    pub fn add_name(&mut self, name: &str) -> u32 {
        self.names.intern(name)
    }

    /// Adds a mapping. They may come in any order.
    pub fn add_mapping(&mut self, mapping: Mapping) {
        self.mappings.push(mapping);
    }

    /// Sets the scopes. Their source indices must be those that [`add_source`](Self::add_source) returned.
    pub fn set_scopes(&mut self, scopes: Scopes) {
        self.scopes = Some(scopes);
    }

    /// Finishes the map.
    ///
    /// # Errors
    ///
    /// If a mapping or scope refers to a source or name that was not added, or a line or column is above 2³¹
    /// − 1.
    pub fn finish(self) -> Result<SourceMap, Error> {
        let Self { sources, names, mut mappings, scopes, .. } = self;
        let head = Head { sources, names: names.into_names(), scopes, ..Head::default() };
        mappings.iter().try_for_each(|mapping| check(mapping, &head))?;
        if let Some(scopes) = &head.scopes {
            let in_bounds = scopes.check_bounds(|_| true, |it| (it.source() as usize) < head.sources.len());
            in_bounds.map_err(|error| Error::invalid("scopes", error))?;
        }
        mappings.sort_by_key(Mapping::generated);
        // Node misreads a segment that ends the string, so a `;` follows the last one.
        let last_line = mappings.last().map_or(0, |last| last.generated.line + 1);
        let has_ranges = mappings.iter().any(Mapping::is_range);
        Ok(SourceMap { mappings, last_line, has_ranges, head, ..SourceMap::default() })
    }
}

fn check(mapping: &Mapping, head: &Head) -> Result<(), Error> {
    let fault = |kind, what: &str| {
        Err(Error::new(kind, "mappings", format_args!("the mapping `{mapping:?}` {what}")))
    };
    let too_far = |position: Position| position.line.max(position.column) > MAX_COORDINATE;
    let original = mapping.original();
    if too_far(mapping.generated) || original.is_some_and(|original| too_far(original.position())) {
        return fault(ErrorKind::TooLarge, &format!("has a line or column past {MAX_COORDINATE}"));
    }
    match original {
        Some(original) if original.source() as usize >= head.sources.len() => {
            fault(ErrorKind::Invalid, "names a source that the map lacks")
        }
        Some(original) if original.name().is_some_and(|name| name as usize >= head.names.len()) => {
            fault(ErrorKind::Invalid, "has a name that the map lacks")
        }
        _ => Ok(()),
    }
}
