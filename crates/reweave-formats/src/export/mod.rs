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

/// Writes a [`ProvenanceMap`] as ECMA-426 JSON that any tool reads.
///
/// By default the map has a mapping at every token, embeds its sources, and carries the `x_reweave` field,
/// from which [`MapFile`](crate::MapFile) gets the same `ProvenanceMap` back. Equal maps give equal bytes.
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
    /// Prepares to write `map` with the defaults.
    pub fn new(map: &'a ProvenanceMap) -> Self {
        let options = WriteOptions::new().ranges_dialect(None);
        Self { map, folder: None, options, is_exact: true, debug_id: None, ignored: Vec::new() }
    }

    /// Says where the map will be saved. The names of the sources and the output are then taken as paths, and
    /// are made relative to that place. Otherwise they are written as they are.
    #[must_use]
    pub fn saved_at(mut self, map_path: &'a Path) -> Self {
        self.folder = Some(url::folder_of(map_path));
        self
    }

    /// Writes copied text as range mappings in this dialect, instead of a mapping for each token.
    ///
    /// The map is then smaller, and exact at every character, but a reader that ignores `rangeMappings` gets
    /// only the start of each line or copied run.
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

    /// Sets whether the `x_reweave` field is written. Without it, the map reads back as any foreign one.
    #[must_use]
    pub fn x_reweave(mut self, is_written: bool) -> Self {
        self.is_exact = is_written;
        self
    }

    /// Sets the debug id. See [`DebugId::for_map`], and [`Links`](crate::Links) for the generated file's side.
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
    /// If the text of the output, or of a source that a segment names, is not at hand.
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
