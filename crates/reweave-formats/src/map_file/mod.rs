//! A map file together with the texts that it describes.

mod chain;
mod locate;
mod query;
mod texts;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use chain::Chain;
pub(crate) use locate::unreadable;
pub use query::{Answer, Query};
use reweave_map::{ProvenanceMap, Source, SourceId};
use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind};
use crate::export::Export;
use crate::limits::MAX_TEXT_BYTES;
use crate::mappings::RangesDialect;
use crate::source_map::{ReadOptions, SourceMap, WriteOptions};
use crate::{exact, url};

/// A map file, reweave's own or any other tool's, with whichever of its texts are at hand.
///
/// It answers in bytes and in lines as far as those texts allow. It opens no files itself: [`Self::open`]
/// takes the function that does.
///
/// ```
/// use std::path::Path;
///
/// use reweave_formats::{MapFile, Query, ReadOptions};
/// use reweave_map::ColumnUnit;
///
/// // A real caller passes `|path| std::fs::read(path)`.
/// let read = |path: &Path| match path.to_str() {
///     Some("dist/a.js.map") => Ok(br#"{"version": 3, "sources": ["../a.ts"], "mappings": "AAAA,CAAS"}"#.to_vec()),
///     Some("dist/a.js") => Ok(b"x = 1".to_vec()),
///     Some("a.ts") => Ok(b"x: number = 1".to_vec()),
///     _ => Err(std::io::ErrorKind::NotFound.into()),
/// };
/// let file = MapFile::open("dist/a.js.map", &ReadOptions::lenient(), read)?;
/// let answer = file.to_source(Query::Offset(1.into()), ColumnUnit::Utf16)?;
/// assert_eq!(file.sources()[answer.source().unwrap().index()].name(), "a.ts");
/// assert_eq!(answer.offset(), Some(9.into()));
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MapFile {
    path: PathBuf,
    standard: SourceMap,
    warnings: Vec<Error>,
    is_strict: bool,
    output: Source,
    sources: Vec<Source>,
    /// For each source whose byte order mark the mappings do not count, its text without the mark.
    without_boms: FxHashMap<u32, Source>,
    exact: Option<Exact>,
    imported: OnceLock<Result<ProvenanceMap, Error>>,
    /// The map as each dialect of `rangeMappings` reads it, likeliest first, while that is in doubt.
    readings: Vec<SourceMap>,
}

/// What `x_reweave` holds. The map's texts are those of the file.
#[derive(Clone, Debug)]
struct Exact {
    map: ProvenanceMap,
    written: Option<String>,
}

impl MapFile {
    /// Reads the contents of the map at `path`, and looks at no other file.
    ///
    /// The path only says what the map's relative names mean. [`Self::with_files`] adds the texts.
    ///
    /// # Errors
    ///
    /// As [`SourceMap::read`]; also if the contents are not UTF-8, or `x_reweave` is newer than this release
    /// or contradicts itself. A strict reader also holds `x_reweave` against the standard mappings.
    pub fn read(
        path: impl Into<PathBuf>,
        contents: impl AsRef<[u8]>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let json = as_text(contents.as_ref())?;
        let (standard, warnings) = SourceMap::read(json, options)?;
        let mut file = Self::around(path.into(), standard);
        if warnings.iter().any(is_about_ranges_dialect) {
            let read = |dialect| SourceMap::read(json, &options.clone().ranges_dialect(dialect)).ok();
            let readings = RangesDialect::ALL.into_iter().filter_map(read).map(|(map, _)| map);
            file.readings = readings.filter(|map| map.ranges_dialect().is_some()).collect();
        }
        (file.warnings, file.is_strict) = (warnings, options.is_strict);
        if let Some(field) = file.standard.extension(exact::KEY) {
            let (map, written) = exact::read(field, &file.output, &file.sources)?;
            (file.output, file.sources) = (map.output().clone(), map.sources().to_vec());
            file.exact = Some(Exact { map, written });
        }
        file.settled()
    }

    /// Treats a map as a foreign one, with the texts that it embeds.
    fn around(path: PathBuf, standard: SourceMap) -> Self {
        let folder = url::folder_of(&path);
        let source = |(index, entry): (u32, &crate::SourceEntry)| {
            let name = standard.source_url(index).map(|url| name_for(&url, folder)).unwrap_or_default();
            entry.content.as_ref().map_or_else(|| unread(&name), |content| content.renamed(&*name))
        };
        let sources = (0..).zip(standard.sources()).map(source).collect();
        let output = match standard.file().filter(|file| !file.is_empty()) {
            Some(file) => name_for(file, folder),
            None => texts::beside(&path).map(|path| path.to_string_lossy().into_owned()).unwrap_or_default(),
        };
        Self {
            path,
            standard,
            warnings: Vec::new(),
            is_strict: false,
            output: unread(&output),
            sources,
            without_boms: FxHashMap::default(),
            exact: None,
            imported: OnceLock::new(),
            readings: Vec::new(),
        }
    }

    /// Where the map is. For an inline map, that is the generated file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The standard part of the map, which needs no text.
    pub fn source_map(&self) -> &SourceMap {
        &self.standard
    }

    /// What reading skipped or had to guess.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Whether the file has `x_reweave`, and so knows the origin of every byte and the digest of every text.
    pub fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// The generated file. Its text may be missing; in a foreign map its length is then unknown, and 0.
    /// A WebAssembly module has a length and no text.
    pub fn output(&self) -> &Source {
        &self.output
    }

    /// The sources, in the order of the map's, with texts as for [`Self::output`].
    ///
    /// A name is a path that starts where [`Self::path`] does, or a URL that is no file, or empty.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The byte map: from `x_reweave` if it is there, and otherwise by [`SourceMap::to_provenance`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MissingText`] for a foreign map whose texts are not at hand.
    pub fn provenance(&self) -> Result<&ProvenanceMap, Error> {
        if let Some(exact) = &self.exact {
            return Ok(&exact.map);
        }
        let import = || self.standard.to_provenance(self.output.clone(), self.sources.clone());
        self.imported.get_or_init(import).as_ref().map_err(Error::clone)
    }

    /// Writes the standard part of an [exact](Self::is_exact) map anew: with range mappings, or with a
    /// mapping for each token. A foreign map stays as it is.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MissingText`] if the texts are not at hand.
    pub fn with_range_mappings(mut self, uses_ranges: bool) -> Result<Self, Error> {
        if let Some(exact) = &self.exact
            && uses_ranges != self.standard.ranges_dialect().is_some()
        {
            let mut standard = standard_part(Export::new(&exact.map).x_reweave(false), uses_ranges)?;
            let names = std::mem::take(&mut standard.head.names);
            standard.head = crate::source_map::Head { names, ..self.standard.head };
            self.standard = standard;
        }
        Ok(self)
    }

    /// Puts the text of every source that is at hand into `sourcesContent`.
    #[must_use]
    pub fn with_embedded_sources(mut self) -> Self {
        for index in 0..self.sources.len() {
            let source = self.counted_text(index as u32);
            self.standard.head.sources[index].content = source.text().map(|_| source.renamed(""));
        }
        self
    }

    /// The JSON for saving this map at `path`, with its relative paths changed to name the same files.
    ///
    /// # Errors
    ///
    /// As [`SourceMap::write`].
    pub fn to_json(&self, path: &Path, options: &WriteOptions) -> Result<String, Error> {
        let mut map = self.standard.clone();
        if options.sources_hash {
            map.head
                .sources
                .iter_mut()
                .zip(&self.sources)
                .for_each(|(entry, source)| entry.ensure_hash(source.text()));
        }
        map.relocate(self.folder(), url::folder_of(path));
        // Other tools put a mere name in `file`. It becomes a path only when that is the way to the file.
        if !self.is_exact() {
            let output = Path::new(self.output.name());
            let is_at_hand = self.output.text().is_some() || self.is_for_wasm();
            let is_parted = is_at_hand && texts::beside(path).as_deref() != Some(output);
            let way = is_parted.then(|| url::relative_url(output, url::folder_of(path)));
            map.set_file(way.or_else(|| self.standard.file().map(str::to_owned)));
        }
        map.write(options)
    }

    /// A source's text as the standard mappings count it.
    fn counted_text(&self, source: u32) -> &Source {
        self.without_boms.get(&source).unwrap_or(&self.sources[source as usize])
    }

    /// Whether the output is a WebAssembly module: one line, whose columns are bytes.
    fn is_for_wasm(&self) -> bool {
        !self.is_exact() && self.output.text().is_none() && !self.output.is_empty()
    }

    fn folder(&self) -> &Path {
        url::folder_of(&self.path)
    }

    fn source(&self, id: SourceId) -> Result<&Source, Error> {
        let unknown =
            || Error::invalid("sources", format_args!("there is no source with index {}", id.index()));
        self.sources.get(id.index()).ok_or_else(unknown)
    }
}

fn standard_part(export: Export<'_>, uses_ranges: bool) -> Result<SourceMap, Error> {
    let dialect = RangesDialect::default();
    let json = export.ranges_dialect(uses_ranges.then_some(dialect)).to_json()?;
    Ok(SourceMap::read(&json, &ReadOptions::strict().ranges_dialect(dialect))?.0)
}

fn is_about_ranges_dialect(warning: &Error) -> bool {
    warning.kind() == ErrorKind::Ambiguous
        && warning.field().is_some_and(|field| field.ends_with("rangeMappings"))
}

fn name_for(url: &str, folder: &Path) -> String {
    url::to_path(url, folder).map_or_else(|| url.to_owned(), |path| path.to_string_lossy().into_owned())
}

fn unread(name: &str) -> Source {
    Source::without_text(name, 0.into(), None)
}

pub(crate) fn as_text(bytes: &[u8]) -> Result<&str, Error> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(Error::too_long());
    }
    if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..]) {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "",
            "the file is in UTF-16 or UTF-32: save it as UTF-8",
        ));
    }
    std::str::from_utf8(bytes).map_err(|error| {
        let offset = error.valid_up_to();
        Error::new(ErrorKind::Syntax, "", format_args!("the file is not UTF-8: byte {offset} is invalid"))
            .at(offset)
    })
}
