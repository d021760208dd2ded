//! Goes on through each source's own map.

use std::io;
use std::path::{Path, PathBuf};

use reweave_map::{Digest, Source};
use rustc_hash::FxHashMap;

use super::meeting::essence;
use super::{Chain, Step};
use crate::error::{Error, ErrorKind, Problems};
use crate::limits::MAX_FOLLOWED_MAPS;
use crate::link::Links;
use crate::map_file::locate::Place;
use crate::map_file::{MapFile, as_text};
use crate::source_map::ReadOptions;
use crate::url;

impl Chain {
    /// Adds the map of each source that has one, then the maps of their sources, and so on.
    ///
    /// A source's map is found as by [`MapFile::open`]: by its linking comment, or at `SOURCE.map`. A source that
    /// is named by a bundler's URL is looked for from each folder above the map that names it.
    ///
    /// Files are read through `read`. `real_path` gives the path of a source with the symbolic links to its
    /// folder resolved, since a `..` in its map starts from there. Where there are none, it gives the same path.
    ///
    /// A map that cannot be read, is stale or leads back to itself is not followed, and gives a warning.
    ///
    /// # Errors
    ///
    /// In place of those warnings if `options` are strict, and if over 200,000 maps would be followed.
    pub fn follow(
        mut self,
        options: &ReadOptions,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
        mut real_path: impl FnMut(&Path) -> PathBuf,
    ) -> Result<Self, Error> {
        let here = url::absolute(Path::new(""));
        let key = |step: &Step| (url::normalize(&here.join(real_path(&step.file.path))), None);
        let known = self.steps.iter().map(key).zip(0..).collect();
        let mut follower = Follower {
            steps: &mut self.steps,
            options,
            read: &mut read,
            real_path: &mut real_path,
            here,
            known,
            problems: Problems::new(options.is_strict),
        };
        follower.walk(self.given - 1)?;
        self.warnings.extend(follower.problems.into_vec());
        Ok(self)
    }
}

struct Follower<'a> {
    steps: &'a mut Vec<Step>,
    options: &'a ReadOptions,
    read: &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    real_path: &'a mut dyn FnMut(&Path) -> PathBuf,
    here: PathBuf,
    /// The step of each map by its path, with the digest of an inline map that is not the one on disk.
    known: FxHashMap<(PathBuf, Option<Digest>), usize>,
    problems: Problems,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

impl Follower<'_> {
    /// Goes depth first, so that a map which is still open when it is found again closes a cycle.
    fn walk(&mut self, last: usize) -> Result<(), Error> {
        let mut visits = vec![Visit::NotYet; self.steps.len()];
        let mut open = vec![(last, 0..self.steps[last].inputs.len())];
        visits[last] = Visit::Open;
        while let Some((step, sources)) = open.last_mut() {
            let step = *step;
            let Some(source) = sources.next() else {
                visits[step] = Visit::Done;
                open.pop();
                continue;
            };
            let found = self.steps[step].inputs[source]
                .take()
                .map_or_else(|| self.find(step, source), |it| Ok(Some(it)));
            if self.steps.len() > MAX_FOLLOWED_MAPS {
                let message = format!("there are more maps to follow than the limit of {MAX_FOLLOWED_MAPS}");
                return Err(Error::new(ErrorKind::TooLarge, "", message));
            }
            visits.resize(self.steps.len(), Visit::NotYet);
            match found {
                Ok(None) => {}
                Ok(Some(input)) if visits[input] == Visit::Open => {
                    let cycle = format!("`{}` leads back to itself", self.steps[input].file.path.display());
                    self.give_up(step, source, &Error::invalid("", cycle))?;
                }
                Ok(Some(input)) => {
                    self.steps[step].inputs[source] = Some(input);
                    if visits[input] == Visit::NotYet {
                        visits[input] = Visit::Open;
                        open.push((input, 0..self.steps[input].inputs.len()));
                    }
                }
                Err(fault) => self.give_up(step, source, &fault)?,
            }
        }
        Ok(())
    }

    fn give_up(&mut self, step: usize, source: usize, fault: &Error) -> Result<(), Error> {
        let name = self.steps[step].file.sources[source].name();
        self.problems.report(Error::new(fault.kind(), "", format_args!("`{name}` is not followed: {fault}")))
    }

    /// The step that wrote a source, which is added if it is new; none if the source has no map.
    fn find(&mut self, step: usize, source: usize) -> Result<Option<usize>, Error> {
        let Some(generated) = self.locate(step, source)? else { return Ok(None) };
        let (mut path, links) =
            (PathBuf::from(generated.name()), Links::find(generated.text().unwrap_or_default()));
        // Most sources have no map, and need not pay for resolving links.
        if links.map_url().is_none() && (self.read)(&path.with_added_extension("map")).is_err() {
            return Ok(None);
        }
        path = (self.real_path)(&path);
        let place = Place::of_map(&path, &links)?;
        let is_inline = matches!(place, Place::Inline(..));
        let Some((map, json)) = place.read(&mut *self.read)? else { return Ok(None) };
        let is_as_on_disk = self.is_as_on_disk(step, source, &path);
        if is_as_on_disk == Some(false) && !is_inline {
            let message = format!("it has changed since `{}` was made", self.steps[step].file.path.display());
            return Err(Error::new(ErrorKind::Stale, "", message));
        }
        let version = (is_inline && is_as_on_disk != Some(true)).then(|| Digest::of(&json));
        let key = (url::normalize(&self.here.join(&map)), version);
        let input = match self.known.get(&key) {
            Some(&input) => input,
            None => {
                let file = MapFile::read(&map, json, self.options).map_err(|fault| fault.in_file(&map))?;
                if links.map_url().is_none() && file.is_named_after_source(&path) {
                    return Ok(None);
                }
                let input = self.add(file, &path, generated.text())?;
                *self.known.entry(key).or_insert(input)
            }
        };
        let (later, earlier) = (&self.steps[step].file, &self.steps[input].file);
        if links.map_url().is_none() && earlier.is_named_after_source(&path) {
            return Ok(None);
        }
        if input != step {
            earlier
                .check_meets(later, &later.sources[source])?
                .into_iter()
                .for_each(|doubt| self.problems.warn(doubt));
        }
        if later.source_path(source).is_none() && later.sources[source].digest().is_none() {
            let (name, path) = (later.sources[source].name(), generated.name());
            let guess = format!("`{name}` is taken to be `{path}`, but the map has no text to show it");
            self.problems.warn(Error::new(ErrorKind::Ambiguous, "", guess));
        }
        Ok(Some(input))
    }

    fn add(&mut self, file: MapFile, generated: &Path, text: Option<&str>) -> Result<usize, Error> {
        let file = match text {
            Some(text) => file.with_output(generated, text)?,
            None => file,
        };
        let file = file.with_sources(&mut *self.read)?;
        file.warnings.iter().for_each(|warning| self.problems.warn(warning.in_file(&file.path)));
        if file.standard.mappings().len() == 0
            && file.warnings.iter().any(|it| it.field() == Some("mappings"))
        {
            return Err(Error::invalid("", "none of its mappings can be read").in_file(&file.path));
        }
        self.steps.push(Step::new(file));
        Ok(self.steps.len() - 1)
    }

    /// A source under the name of the file that it is, with its text if that is known.
    fn locate(&mut self, step: usize, source: usize) -> Result<Option<Source>, Error> {
        let file = &self.steps[step].file;
        let known = &file.sources[source];
        if file.source_path(source).is_some() {
            return Ok(Some(known.clone()));
        }
        let Some(tail) = file.source_tail(source) else { return Ok(None) };
        for folder in url::folders_from(file.folder()) {
            let path = url::normalize(&folder.join(&tail));
            let Ok(contents) = (self.read)(&path) else { continue };
            if let Ok(text) = as_text(&contents)
                && known.text().is_none_or(|known| essence(known) == essence(text))
            {
                return Ok(Some(Source::new(path.to_string_lossy(), text)));
            }
        }
        match known.text().map(Links::find) {
            Some(links) if links.map_url().is_some() => Err(Error::new(
                ErrorKind::MissingText,
                "",
                "it names a map, but no file here has its path and its text",
            )),
            _ => Ok(None),
        }
    }

    /// Whether the file at `path` is the text that a step read, or `None` if that file is not there.
    fn is_as_on_disk(&mut self, step: usize, source: usize, path: &Path) -> Option<bool> {
        let Some(embedded) = self.steps[step].file.standard.sources()[source].content() else {
            return Some(true);
        };
        let contents = (self.read)(path).ok()?;
        let is_same = |text: &str| essence(text) == essence(embedded);
        Some(contents == embedded.as_bytes() || as_text(&contents).is_ok_and(is_same))
    }
}

impl MapFile {
    /// Whether this is `a.ts.map`, made from `a.ts` for some other file.
    fn is_named_after_source(&self, path: &Path) -> bool {
        let is_it = |text: &Source| Path::new(text.name()) == path;
        self.standard.file().is_some() && !is_it(&self.output) && self.sources.iter().any(is_it)
    }
}
