//! Writes a map's JSON.

use std::borrow::Cow;

use super::{Head, Interner, SourceEntry, SourceMap};
use crate::error::{Error, ErrorKind};
use crate::json::{ObjectWriter, write_list, write_optional_string, write_string};
use crate::limits::MAX_WRITTEN_LINES;
use crate::mappings::{MappingsWriter, RangesDialect, RangesWriter};
use crate::scopes::{self, ScopesDialect};
use crate::sink::Sink;

/// How to write a map. By default nothing is left out, and the dialects are `vlq0` and `joined`.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub(crate) ranges: Option<RangesDialect>,
    pub(crate) scopes: Option<ScopesDialect>,
    pub(crate) sources_content: bool,
    pub(crate) sources_hash: bool,
}

impl Default for WriteOptions {
    fn default() -> Self {
        let (ranges, scopes) = (Some(RangesDialect::default()), Some(ScopesDialect::Joined));
        Self { ranges, scopes, sources_content: true, sources_hash: false }
    }
}

impl WriteOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the dialect of `rangeMappings`. `None` leaves the field out, so each range becomes an ordinary
    /// mapping of its first character.
    #[must_use]
    pub fn ranges_dialect(mut self, dialect: impl Into<Option<RangesDialect>>) -> Self {
        self.ranges = dialect.into();
        self
    }

    /// Sets the dialect of `scopes`. `None` leaves the field out.
    #[must_use]
    pub fn scopes_dialect(mut self, dialect: impl Into<Option<ScopesDialect>>) -> Self {
        self.scopes = dialect.into();
        self
    }

    /// Sets whether `sourcesContent` is written.
    #[must_use]
    pub fn sources_content(mut self, is_written: bool) -> Self {
        self.sources_content = is_written;
        self
    }

    /// Sets whether to add a SHA-256 to `sourcesHash` for each source that has content but no hash yet.
    #[must_use]
    pub fn sources_hash(mut self, is_added: bool) -> Self {
        self.sources_hash = is_added;
        self
    }
}

impl SourceMap {
    /// Writes the map with the default [`WriteOptions`].
    ///
    /// # Errors
    ///
    /// The same as for [`Self::write`].
    pub fn to_json(&self) -> Result<String, Error> {
        self.write(&WriteOptions::default())
    }

    /// Writes the map as compact JSON. The same map always gives the same bytes.
    ///
    /// # Errors
    ///
    /// If a mapping lies past line 100,000,000, which can happen if an index map has a huge offset.
    pub fn write(&self, options: &WriteOptions) -> Result<String, Error> {
        if self.last_line > MAX_WRITTEN_LINES {
            let message =
                format!("{} lines are more than the {MAX_WRITTEN_LINES} that can be written", self.last_line);
            return Err(Error::new(ErrorKind::TooLarge, "mappings", message));
        }
        Ok(self.head.write(options, 10 * self.mappings.len(), |out| {
            let mut writer = MappingsWriter::new(out);
            writer.push_all(&self.mappings);
            writer.finish(self.last_line);
            options.ranges.filter(|_| self.has_ranges).and_then(|dialect| self.range_flags(dialect))
        }))
    }

    fn range_flags(&self, dialect: RangesDialect) -> Option<String> {
        let mut flags = RangesWriter::new(dialect);
        for line in self.mappings.chunk_by(|a, b| a.generated.line == b.generated.line) {
            let flagged = (0..).zip(line).filter(|(_, mapping)| mapping.is_range());
            flagged.for_each(|(index, mapping)| flags.flag(mapping.generated.line, index));
        }
        flags.finish()
    }
}

impl Head {
    /// Writes a whole document. `mappings` writes about `size` bytes of segments, and gives `rangeMappings`.
    pub(crate) fn write(
        &self,
        options: &WriteOptions,
        size: usize,
        mappings: impl FnOnce(&mut Sink) -> Option<String>,
    ) -> String {
        let mut out = Sink::with_capacity(self.size_hint(options) + size);
        let mut object = ObjectWriter::open(&mut out);
        object.key("version").text("3");
        let debug_id = self.debug_id.map(|id| id.to_string());
        for (key, value) in [("file", &self.file), ("debugId", &debug_id), ("sourceRoot", &self.source_root)]
        {
            value.iter().for_each(|value| object.string(key, value));
        }
        self.write_sources(&mut object, options);
        let string = object.key("mappings");
        string.byte(b'"');
        let flags = mappings(string);
        string.byte(b'"');
        flags.iter().for_each(|flags| object.string("rangeMappings", flags));
        self.write_names_and_scopes(&mut object, options.scopes);
        self.extensions.iter().for_each(|(key, json)| object.key(key).text(json));
        object.close();
        out.into_string()
    }

    fn size_hint(&self, options: &WriteOptions) -> usize {
        let contents =
            self.sources.iter().filter_map(SourceEntry::content).filter(|_| options.sources_content);
        let extensions: usize = self.extensions.iter().map(|(_, json)| json.len()).sum();
        let lists = 64 * self.sources.len() + 24 * self.names.len();
        contents.map(str::len).sum::<usize>() / 8 * 9 + extensions + lists + 1024
    }

    fn write_sources(&self, object: &mut ObjectWriter<'_>, options: &WriteOptions) {
        let mut sources = Cow::from(&self.sources);
        if options.sources_hash {
            sources.to_mut().iter_mut().for_each(|source| source.ensure_hash(None));
        }
        write_list(object.key("sources"), sources.iter().map(SourceEntry::name), write_optional_string);
        if options.sources_content && sources.iter().any(|source| source.content.is_some()) {
            write_list(
                object.key("sourcesContent"),
                sources.iter().map(SourceEntry::content),
                write_optional_string,
            );
        }
        if sources.iter().any(|source| source.hash.is_some()) {
            write_list(
                object.key("sourcesHash"),
                sources.iter().map(SourceEntry::hash),
                write_optional_string,
            );
        }
        if sources.iter().any(SourceEntry::is_ignored) {
            let ignored = (0..sources.len()).filter(|&index| sources[index].is_ignored);
            write_list(object.key("ignoreList"), ignored, |out, index| out.text(&index.to_string()));
        }
    }

    fn write_names_and_scopes(&self, object: &mut ObjectWriter<'_>, dialect: Option<ScopesDialect>) {
        let (Some(scopes), Some(dialect)) = (&self.scopes, dialect) else {
            return write_list(object.key("names"), self.names.iter(), write_string);
        };
        let mut names = Interner::extending(self.names.clone());
        let encoded = scopes::encode(scopes, dialect, self.sources.len(), &mut |name| names.intern(name));
        write_list(object.key("names"), names.into_names().iter(), write_string);
        encoded.write(object);
    }
}
