//! Finds a map's texts, and refuses those that it was not made for.

use std::io;
use std::path::{Path, PathBuf};

use reweave_map::{Digest, Source};
use rustc_hash::FxHashMap;

use super::locate::{Place, unreadable};
use super::{MapFile, as_text, is_about_ranges_dialect};
use crate::error::{Error, ErrorKind};
use crate::link::{self, Links, wasm};
use crate::source_map::{ReadOptions, SourceMap, without_bom};
use crate::{exact, url};

impl MapFile {
    /// Reads the map at `path` and the files that it names, all through `read`.
    ///
    /// `path` may also be a generated file that ends in a link to its map, inline or not, or that has
    /// `PATH.map` beside it, or a WebAssembly module. A map can name any path, so `read` should refuse what is not a regular file.
    ///
    /// # Errors
    ///
    /// As [`Self::read`] and [`Self::with_files`], and [`ErrorKind::MissingText`] if the map cannot be read.
    pub fn open(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let contents = read(path).map_err(|error| unreadable(path, &error))?;
        let fault = match Self::read(path, &contents, options) {
            Ok(file) => return file.with_files(read),
            Err(fault) if beside(path).is_some() => return Err(fault),
            Err(fault) => fault,
        };
        let links = match as_text(&contents) {
            _ if wasm::is_module(&contents) => Links::find_in_bytes(&contents),
            Ok(generated) => Links::find(generated),
            Err(_) => return Err(fault),
        };
        let place = Place::of_map(path, &links)?;
        let Some((map, json)) = place.read(&mut read)? else {
            let was_meant_as_map = as_text(&contents).is_ok_and(|text| {
                text.trim_start_matches(['\u{feff}', ' ', '\n', '\r']).starts_with(['{', '[', ')'])
            });
            let map = path.with_added_extension("map");
            let message =
                format!("it is not a source map, names none, and has no `{}` beside it", map.display());
            return Err(if was_meant_as_map { fault } else { Error::new(fault.kind(), "", message) });
        };
        Self::read(map, json, options)?.with_output(path, &contents)?.with_sources(read)
    }

    /// Looks for the generated file and the sources through `read`. A file that cannot be read is no error.
    ///
    /// The generated file of `NAME.map` is `NAME`, or else the one in its `file` field.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Stale`] if a file is there and is not the one that the map was made for. Linking comments
    /// added to the end of the output do not count as a change.
    pub fn with_files(mut self, mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>) -> Result<Self, Error> {
        let named = self.standard.file().map(|file| self.paths_for(file)).unwrap_or_default();
        // A map is sometimes named after its source.
        let is_no_source =
            |path: &PathBuf| self.sources.iter().all(|source| path != Path::new(source.name()));
        let mut paths: Vec<_> = beside(&self.path).filter(is_no_source).into_iter().chain(named).collect();
        paths.dedup();
        let mut candidates =
            paths.iter().filter_map(|path| Some(self.checked_output(path, &read(path).ok()?)));
        match candidates
            .next()
            .map(|first| first.or_else(|fault| candidates.find_map(Result::ok).ok_or(fault)))
        {
            Some(Ok(output)) => self.output = output,
            // A foreign map has no digest to say that this file was ever its own, so it still serves.
            Some(Err(fault)) if !self.is_exact() && fault.field() != Some("debugId") => {
                self.warnings.push(fault)
            }
            Some(Err(fault)) => return Err(fault),
            None => {}
        }
        self.with_sources(read)
    }

    /// Gives the map its generated file, when the caller knows which that is.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Stale`] as for [`Self::with_files`].
    pub fn with_output(mut self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<Self, Error> {
        self.output = self.checked_output(path.as_ref(), contents.as_ref())?;
        self.settled()
    }

    /// Looks for the sources alone. In a foreign map, a text that it embeds wins over the file.
    ///
    /// Another tool's `sources` are read as URLs, but a file that has the very name that is written wins.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Stale`] as for [`Self::with_files`].
    pub fn with_sources(mut self, mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>) -> Result<Self, Error> {
        let mut files = FxHashMap::default();
        for index in 0..self.sources.len() {
            let known = &self.sources[index];
            let paths =
                self.standard.source_url(index as u32).map(|url| self.paths_for(&url)).unwrap_or_default();
            if paths.len() == 1 && known.text().is_some() && !self.is_exact() {
                continue;
            }
            let mut load = |path: &PathBuf| {
                let bytes = read(path).ok()?;
                Some(as_text(&bytes).map(|text| Source::new(path.to_string_lossy(), text)))
            };
            match paths.into_iter().find_map(|path| files.entry(path).or_insert_with_key(&mut load).clone()) {
                Some(Ok(found)) if self.is_exact() && found.has_same_content(known) => {
                    self.sources[index] = found.renamed(known.name()).with_line_ends(known.line_ends());
                }
                Some(_) if self.is_exact() => return Err(stale(known.name())),
                Some(Ok(found)) if known.text().is_none() || found.has_same_content(known) => {
                    self.sources[index] = found;
                }
                Some(Err(fault)) if known.text().is_none() => {
                    self.warnings.push(fault.with_note(&format!("`{}` is not used", known.name())));
                }
                _ => {}
            }
        }
        self.settled()
    }

    /// The files that this map may mean by `url`. Our own maps spell their URLs properly.
    fn paths_for(&self, url: &str) -> Vec<PathBuf> {
        match self.is_exact() {
            true => url::to_path(url, self.folder()).into_iter().collect(),
            false => url::to_paths(url, self.folder()),
        }
    }

    fn checked_output(&self, path: &Path, contents: &[u8]) -> Result<Source, Error> {
        let name = url::normalize(path).to_string_lossy().into_owned();
        if !self.is_exact() {
            return self.checked_foreign_output(&name, contents);
        }
        let split = as_text(contents).ok().and_then(|text| text.split_at_checked(self.output.len().into()));
        match split {
            Some((text, tail))
                if link::is_only_links(tail)
                    && self.output.digest().is_none_or(|digest| digest == Digest::of(text)) =>
            {
                Ok(Source::new(name, text).with_line_ends(self.output.line_ends()))
            }
            _ => Err(stale(&name)),
        }
    }

    fn checked_foreign_output(&self, name: &str, contents: &[u8]) -> Result<Source, Error> {
        if wasm::is_module(contents) {
            let len = contents.len().try_into().map_err(|_| Error::too_long())?;
            return Ok(Source::without_text(name, len, None));
        }
        let text = as_text(contents).map_err(|fault| fault.with_note(&format!("`{name}` is not used")))?;
        if let Some((theirs, ours)) = Links::find(text).debug_id().zip(self.standard.debug_id())
            && theirs != ours
        {
            let message = format!("the map is stale: it has the id {ours}, and `{name}` has {theirs}");
            return Err(Error::new(ErrorKind::Stale, "debugId", message));
        }
        let output = Source::new(name, text);
        self.standard.check_fits(&output).map(|()| output)
    }

    /// Brings all that depends on the texts up to date.
    pub(super) fn settled(mut self) -> Result<Self, Error> {
        self.imported.take();
        if let Some(exact) = &mut self.exact {
            let map = exact.map.clone().with_sources(|id, _| self.sources[id.index()].clone())?;
            let map = map.with_output(self.output.clone())?;
            let rebuilt =
                exact.written.as_ref().map(|written| exact::rebuild_output(&map, written)).transpose()?;
            exact.map = rebuilt.flatten().unwrap_or(map);
            exact.map.verify().map_err(|error| Error::invalid("x_reweave.segments", error))?;
            self.output = exact.map.output().clone();
        }
        self.choose_reading();
        if !self.is_exact() {
            let uncounted = self.standard.uncounted_boms(&self.output, &self.sources).into_iter();
            self.without_boms =
                uncounted.map(|index| (index, without_bom(&self.sources[index as usize]))).collect();
        }
        if let Some(exact) = self.exact.as_ref().filter(|_| self.is_strict) {
            exact::check_agreement(&exact.map, &self.standard)?;
        }
        Ok(self)
    }

    /// Settles the dialect of `rangeMappings`, if the ranges of just one reading cover equal text.
    fn choose_reading(&mut self) {
        let scores: Option<Vec<_>> = self.readings.iter().map(|map| self.unequal_ranges(map)).collect();
        let Some(scores) = scores else { return };
        let Some(best) = (0..scores.len()).min_by_key(|&index| scores[index]) else { return };
        let is_rival = |index: usize| {
            scores[index] == scores[best]
                && self.readings[index].mapping_list() != self.readings[best].mapping_list()
        };
        // Of the readings of our own map that fit equally, the likeliest is as good as any: `x_reweave` answers.
        if self.is_exact() || !(0..scores.len()).any(is_rival) {
            self.warnings.retain(|warning| !is_about_ranges_dialect(warning));
        }
        self.standard = std::mem::take(&mut self.readings).swap_remove(best);
    }

    /// How many range mappings are not wholly copied, or `None` without the texts to tell.
    fn unequal_ranges(&self, map: &SourceMap) -> Option<usize> {
        let bytes = map.to_provenance(self.output.clone(), self.sources.clone()).ok()?;
        let lines = self.output.line_index()?;
        let is_in_range = |segment: &reweave_map::Segment<'_>| {
            let start = lines.line_col(segment.output().start(), reweave_map::ColumnUnit::Utf16);
            map.mapping_at(start.into()).is_some_and(|mapping| mapping.is_range())
        };
        Some(bytes.segments().filter(|segment| !segment.origin().is_copied()).filter(is_in_range).count())
    }
}

/// `NAME`, for a path that is `NAME.map`.
pub(super) fn beside(map: &Path) -> Option<PathBuf> {
    (map.extension()? == "map").then(|| url::normalize(&map.with_extension("")))
}

fn stale(name: &str) -> Error {
    let message = format!("the map is stale: `{name}` has changed since the map was made; build it again");
    Error::new(ErrorKind::Stale, "", message)
}
