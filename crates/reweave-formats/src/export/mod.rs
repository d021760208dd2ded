//! Writes a [`ProvenanceMap`] as a map file.

mod locator;
mod stream;
mod tokens;

use std::path::Path;

use reweave_map::{ProvenanceMap, Source, SourceId};

use crate::debug_id::DebugId;
use crate::error::Error;
use crate::mappings::RangesDialect;
use crate::scopes::{self, ScopesDialect};
use crate::source_map::{Head, Interner, SourceEntry, WriteOptions};
use crate::{exact, url};

/// Writes a [`ProvenanceMap`] as a standard source map (ECMA-426), which any tool can read.
///
/// By default the map has a mapping at every token, and embeds its sources. It also has an extra field,
/// `x_reweave`, from which [`MapFile`](crate::MapFile) restores the exact `ProvenanceMap`. The same map
/// always gives the same bytes.
///
/// ```
/// use reweave_formats::{Export, MapFile, Position, ReadOptions};
/// use reweave_map::{ProvenanceMap, Source};
///
/// let map = ProvenanceMap::identity(Source::new("app.js", "let x = 1;\n"));
/// let json = Export::new(&map).to_json()?;
///
/// let file = MapFile::read("app.js.map", &json, &ReadOptions::strict())?;
/// assert_eq!(file.provenance()?, &map);
/// assert_eq!(file.source_map().lookup(Position::new(0, 4)).unwrap().position(), Position::new(0, 4));
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Export<'a> {
    map: &'a ProvenanceMap,
    folder: Option<&'a Path>,
    options: WriteOptions,
    is_exact: bool,
    debug_id: Option<DebugId>,
    ignored: Vec<SourceId>,
}

impl<'a> Export<'a> {
    /// Prepares to write `map` with the default options.
    pub fn new(map: &'a ProvenanceMap) -> Self {
        let options = WriteOptions::new().ranges_dialect(None);
        Self { map, folder: None, options, is_exact: true, debug_id: None, ignored: Vec::new() }
    }

    /// Sets the path that the map will be saved at. The names of the sources and the output are then treated
    /// as paths, and are written relative to the map. Without this, they are written unchanged.
    #[must_use]
    pub fn saved_at(mut self, map_path: &'a Path) -> Self {
        self.folder = Some(url::folder_of(map_path));
        self
    }

    /// Writes copied text as range mappings in this dialect, instead of as one mapping for each token.
    ///
    /// The map is then smaller, and exact at every character. But a reader that ignores `rangeMappings` finds
    /// only the start of each line or copied segment.
    #[must_use]
    pub fn ranges_dialect(mut self, dialect: impl Into<Option<RangesDialect>>) -> Self {
        self.options = self.options.ranges_dialect(dialect);
        self
    }

    /// Sets the dialect in which the map's scopes, if any, are written. `None` leaves them out.
    #[must_use]
    pub fn scopes_dialect(mut self, dialect: impl Into<Option<ScopesDialect>>) -> Self {
        self.options = self.options.scopes_dialect(dialect);
        self
    }

    /// Sets whether the sources' texts are embedded. They are by default.
    #[must_use]
    pub fn sources_content(mut self, is_written: bool) -> Self {
        self.options = self.options.sources_content(is_written);
        self
    }

    /// Sets whether `sourcesHash` is written, with a SHA-256 of each source. It is not by default.
    #[must_use]
    pub fn sources_hash(mut self, is_written: bool) -> Self {
        self.options = self.options.sources_hash(is_written);
        self
    }

    /// Sets whether the `x_reweave` field is written. It is by default. Without it, reweave reads the map
    /// like that of any other tool, and cannot restore the exact segments.
    #[must_use]
    pub fn x_reweave(mut self, is_written: bool) -> Self {
        self.is_exact = is_written;
        self
    }

    /// Sets the debug id. [`DebugId::for_map`] computes one, and [`Links`](crate::Links) adds it to the
    /// generated file.
    #[must_use]
    pub fn debug_id(mut self, id: impl Into<Option<DebugId>>) -> Self {
        self.debug_id = id.into();
        self
    }

    /// Puts a source on the ignore list, so that debuggers step over it.
    #[must_use]
    pub fn ignore(mut self, source: SourceId) -> Self {
        self.ignored.push(source);
        self
    }

    /// Writes the JSON, in one pass over the segments.
    ///
    /// # Errors
    ///
    /// If the map lacks the text of the output, or of a source that a segment refers to.
    pub fn to_json(&self) -> Result<String, Error> {
        let mut names = Interner::default();
        let stream = stream::Stream::new(self.map, &mut names)?;
        let mut head = Head {
            file: self.url_of(self.map.output()),
            sources: self.map.sources().iter().map(|source| self.entry(source)).collect(),
            names: names.into_names(),
            debug_id: self.debug_id,
            scopes: scopes::export(self.map)?,
            ..Head::default()
        };
        for id in &self.ignored {
            let unknown = || Error::invalid("ignoreList", format_args!("there is no source {}", id.index()));
            head.sources.get_mut(id.index()).ok_or_else(unknown)?.is_ignored = true;
        }
        if self.is_exact {
            head.extensions.push((exact::KEY.to_owned(), exact::write(self.map)));
        }
        let copies = stream.copies(self.options.ranges);
        Ok(head.write(&self.options, stream.size_hint(&copies), |out| stream.write(out, copies)))
    }

    fn entry(&self, source: &Source) -> SourceEntry {
        let content = source.text().map(|_| source.renamed(""));
        SourceEntry { name: self.url_of(source), content, ..SourceEntry::default() }
    }

    fn url_of(&self, source: &Source) -> Option<String> {
        match (source.name(), self.folder) {
            ("", _) => None,
            (name, _) if url::is_absolute_url(name) => Some(name.to_owned()),
            (name, Some(folder)) => Some(url::relative_url(Path::new(name), folder)),
            (name, None) => Some(url::from_path(name)),
        }
    }
}
