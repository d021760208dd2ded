//! Finds a map's texts, and refuses those that it was not made for.

use std::io;
use std::path::{Path, PathBuf};

use reweave_map::{Digest, Source};
use rustc_hash::FxHashMap;

use super::{MapFile, as_text, is_about_ranges_dialect};
use crate::error::{Error, ErrorKind};
use crate::link::{self, Links};
use crate::source_map::{ReadOptions, SourceMap};
use crate::{exact, url};

impl MapFile {
    /// Reads the map at `path` and the files that it names, all through `read`.
    ///
    /// `path` may also be a generated file that ends in a link to its map, inline or not, or that has
    /// `PATH.map` beside it. A map can name any path, so `read` should refuse what is not a regular file.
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
        let Ok(generated) = as_text(&contents) else { return Err(fault) };
        let links = Links::find(generated);
        let file = if let Some(json) = links.inline_map()? {
            Self::read(path, json, options)?
        } else if let Some(link) = links.map_url() {
            let remote = || {
                Error::new(
                    ErrorKind::Unsupported,
                    "sourceMappingURL",
                    format_args!("`{link}` is not a local file"),
                )
            };
            let map = url::to_path(url::split_query(link).0, url::folder_of(path)).ok_or_else(remote)?;
            Self::read(&map, read(&map).map_err(|error| unreadable(&map, &error))?, options)?
        } else {
            let map = path.with_added_extension("map");
            let was_meant_as_map =
                generated.trim_start_matches(['\u{feff}', ' ', '\n', '\r']).starts_with(['{', '[', ')']);
            let missing = |_| match was_meant_as_map {
                true => fault,
                false => {
                    let message = format!(
                        "it is not a source map, names none, and has no `{}` beside it",
                        map.display()
                    );
                    Error::new(fault.kind(), "", message)
                }
            };
            Self::read(&map, read(&map).map_err(missing)?, options)?
        };
        file.with_output(path, generated)?.with_sources(read)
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
        let named = self.standard.file().and_then(|file| url::to_path(file, self.folder()));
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
    /// # Errors
    ///
    /// [`ErrorKind::Stale`] as for [`Self::with_files`].
    pub fn with_sources(mut self, mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>) -> Result<Self, Error> {
        let mut files = FxHashMap::default();
        for index in 0..self.sources.len() {
            let known = &self.sources[index];
            let path =
                self.standard.source_url(index as u32).and_then(|url| url::to_path(&url, self.folder()));
            let Some(path) = path.filter(|_| self.is_exact() || known.text().is_none()) else { continue };
            let found = files.entry(path).or_insert_with_key(|path| {
                read(path).ok().map(|bytes| as_text(&bytes).map(|text| Source::new(known.name(), text)))
            });
            match found {
                Some(Ok(found)) if !self.is_exact() || found.has_same_content(known) => {
                    self.sources[index] = found.clone().with_line_ends(known.line_ends());
                }
                Some(_) if self.is_exact() => return Err(stale(known.name())),
                Some(Err(fault)) => {
                    self.warnings.push(fault.clone().with_note(&format!("`{}` is not used", known.name())))
                }
                _ => {}
            }
        }
        self.settled()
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

fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::MissingText, "", format_args!("cannot read `{}`: {error}", path.display()))
}
