//! Decides which source of a later map each map's output is.
//!
//! The rules run from the surest to the weakest, each over all the maps that are still unmatched. Each looks
//! its candidates up in an index, since a bundle has thousands of sources.

use std::hash::Hash;
use std::path::{Component, Path, PathBuf};

use reweave_map::{Digest, Source};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Step;
use super::meeting::{essence, is_same_text};
use crate::error::{Error, ErrorKind};
use crate::map_file::MapFile;
use crate::url::{self, endings};

/// Fills in the inputs of each step, and gives a warning for each match that is in doubt.
pub(super) fn connect(steps: &mut [Step]) -> Result<Vec<Error>, Error> {
    if steps.len() == 1 {
        return Ok(Vec::new());
    }
    let (here, is_matched) = (url::absolute(Path::new("")), vec![false; steps.len()]);
    let mut matcher =
        Matcher { steps, here, is_matched, known_roots: FxHashSet::default(), doubts: Vec::new() };
    matcher.by_path()?;
    matcher.by_tail(Root::AboveReader)?;
    matcher.by_text()?;
    matcher.by_tail(Root::Anywhere)?;
    matcher.by_only_source()?;
    Ok(matcher.doubts)
}

/// A source of a step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    reader: usize,
    source: usize,
}

/// The folder that a source's name would have to start from, to lead to an output.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Root {
    /// One that holds the reader's map, as a project's folder does.
    AboveReader,
    /// Any: the match is then a guess.
    Anywhere,
}

struct Matcher<'a> {
    steps: &'a mut [Step],
    here: PathBuf,
    /// For each step, whether its output has a reader.
    is_matched: Vec<bool>,
    /// The steps for which a match has shown where their paths (`true`) or their URLs (`false`) start from.
    known_roots: FxHashSet<(usize, bool)>,
    doubts: Vec<Error>,
}

impl Matcher<'_> {
    /// Each source is the output of the latest step before its reader that wrote to its path.
    fn by_path(&mut self) -> Result<(), Error> {
        let mut writers = FxHashMap::default();
        for reader in 0..self.steps.len() {
            for source in 0..self.steps[reader].inputs.len() {
                let slot = Slot { reader, source };
                if let Some(&writer) = writers.get(&self.absolute(self.source(slot).name().as_ref())) {
                    self.join(writer, slot)?;
                    self.known_roots.insert((reader, true));
                }
            }
            writers.extend(self.file(reader).output_paths().map(|path| (self.absolute(&path), reader)));
        }
        Ok(())
    }

    /// Bundlers name their sources by URLs, and some tools by paths from the folder that they ran in.
    fn by_tail(&mut self, root: Root) -> Result<(), Error> {
        let index = self.index(|slot| self.tails(slot, root));
        let matches = self.unique(|step| {
            let outputs: Vec<_> = self.file(step).output_paths().map(|path| self.absolute(&path)).collect();
            outputs.iter().find_map(|output| self.slot_by_tail(step, output, &index, root))
        });
        for (step, slot) in matches {
            self.join(step, slot)?;
            match root {
                Root::AboveReader => _ = self.known_roots.insert(self.root_of(slot)),
                Root::Anywhere => self.doubt(step, slot),
            }
        }
        Ok(())
    }

    /// The endings of an output's path that would fit a source, each with whether it is the source's whole name.
    fn tails(&self, slot: Slot, root: Root) -> Vec<(PathBuf, bool)> {
        let file = self.file(slot.reader);
        let Some(tail) = file.source_tail(slot.source) else { return Vec::new() };
        let entry = &file.standard.sources()[slot.source];
        if file.source_path(slot.source).is_none() && !self.source(slot).name().starts_with("http") {
            let climbs = tail.components().take_while(|part| *part == Component::ParentDir).count();
            return vec![(tail.components().skip(climbs).collect(), true)];
        }
        let is_on_disk = entry.content().is_none() && self.source(slot).text().is_some();
        if is_on_disk || tail.starts_with("..") {
            return Vec::new();
        }
        // A path on another machine or on a server has more folders before the project's.
        let is_elsewhere = file
            .standard
            .source_url(slot.source as u32)
            .is_some_and(|url| url.starts_with('/') || url.contains(':'));
        let shorter = endings(&tail).skip(1).filter(|_| is_elsewhere && root == Root::Anywhere);
        shorter.map(|(_, ending)| (ending.to_owned(), false)).chain([(tail.clone(), true)]).collect()
    }

    /// The source that fits the longest ending of `output`, if only one does.
    fn slot_by_tail(
        &self,
        step: usize,
        output: &Path,
        index: &Index<(PathBuf, bool)>,
        root: Root,
    ) -> Option<Slot> {
        let candidates =
            endings(output).flat_map(|(start, ending)| [true, false].map(|it| (start, ending, it)));
        let mut fitting = candidates.filter_map(|(start, ending, is_whole)| {
            let slots = index.first_after(step, &(ending.to_owned(), is_whole));
            let &first = slots.first()?;
            let is_above = self.absolute(self.file(first.reader).folder()).starts_with(start);
            let may_guess = root == Root::Anywhere && !self.known_roots.contains(&self.root_of(first));
            (if is_whole { is_above || may_guess } else { is_above && may_guess }).then_some(slots)
        });
        let [slot] = *fitting.next()? else { return None };
        (!self.file(step).has_other_text(self.source(slot))).then_some(slot)
    }

    /// A copy of an output, or an output that was piped to the next step.
    fn by_text(&mut self) -> Result<(), Error> {
        let digests = |text: &Source| {
            let mut digests: Vec<_> =
                text.text().map(|text| Digest::of(essence(text))).into_iter().chain(text.digest()).collect();
            digests.dedup();
            digests
        };
        let index = self.index(|slot| digests(self.source(slot)));
        let matches = self.unique(|step| {
            let mut found =
                digests(&self.file(step).output).into_iter().map(|it| index.first_after(step, &it));
            let [slot] = *found.find(|slots| !slots.is_empty())? else { return None };
            Some(slot)
        });
        for (step, slot) in matches {
            self.join(step, slot)?;
            let (earlier, joint) = (self.file(step), self.source(slot));
            if earlier.is_namesake(joint) && self.file(slot.reader).source_path(slot.source).is_some() {
                let (name, map) = (joint.name(), earlier.path.display());
                let message = format!(
                    "`{name}` is taken for the output of `{map}`, which has its text but another path"
                );
                self.doubts.push(Error::new(ErrorKind::Ambiguous, "", message));
            }
        }
        Ok(())
    }

    /// A step that reads one file, under a name such as `0` or `stdin`, reads the output of the step before it.
    fn by_only_source(&mut self) -> Result<(), Error> {
        let last = self.steps.len() - 1;
        let last_bundle = self.steps.iter().rposition(|step| step.inputs.len() != 1);
        for step in 0..last {
            let slot = Slot { reader: step + 1, source: 0 };
            if self.is_matched[step] || self.steps[slot.reader].inputs != [None] {
                continue;
            }
            let (file, joint) = (self.file(step), self.source(slot));
            let next_output = self.absolute(self.file(slot.reader).output.name().as_ref());
            let is_backwards =
                file.sources.iter().any(|source| self.absolute(source.name().as_ref()) == next_output);
            // Before a bundle, the next map is more likely that of another module.
            let kinds = Path::new(file.output.name()).extension().zip(Path::new(joint.name()).extension());
            let is_before_bundle = last_bundle.is_some_and(|bundle| bundle > step);
            let may_be_sibling =
                file.has_other_text(joint) || kinds.is_some_and(|(a, b)| a != b || is_before_bundle);
            if !is_backwards && !file.is_namesake(joint) && (slot.reader == last || !may_be_sibling) {
                self.join(step, slot)?;
                self.doubt(step, slot);
            }
        }
        Ok(())
    }

    /// What `find` gives for each unmatched step, but for sources that several of them would take.
    fn unique(&self, find: impl Fn(usize) -> Option<Slot>) -> Vec<(usize, Slot)> {
        let mut found: Vec<_> = self.unmatched().filter_map(|step| Some((step, find(step)?))).collect();
        let mut takers: FxHashMap<Slot, usize> = FxHashMap::default();
        found.iter().for_each(|&(_, slot)| *takers.entry(slot).or_default() += 1);
        found.retain(|(_, slot)| takers[slot] == 1);
        found
    }

    /// The sources that have no input yet, each under its `keys`.
    fn index<K: Hash + Eq>(&self, keys: impl Fn(Slot) -> Vec<K>) -> Index<K> {
        let mut index: FxHashMap<K, Vec<Slot>> = FxHashMap::default();
        let first = self.unmatched().next().map_or(self.steps.len(), |step| step + 1);
        for (reader, step) in self.steps.iter().enumerate().skip(first) {
            for source in (0..step.inputs.len()).filter(|&source| step.inputs[source].is_none()) {
                let slot = Slot { reader, source };
                keys(slot).into_iter().for_each(|key| index.entry(key).or_default().push(slot));
            }
        }
        Index(index)
    }

    fn root_of(&self, slot: Slot) -> (usize, bool) {
        (slot.reader, self.file(slot.reader).source_path(slot.source).is_some())
    }

    fn unmatched(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len() - 1).filter(|&step| !self.is_matched[step])
    }

    fn join(&mut self, step: usize, slot: Slot) -> Result<(), Error> {
        self.doubts.extend(self.file(step).check_meets(self.file(slot.reader), self.source(slot))?);
        self.steps[slot.reader].inputs[slot.source] = Some(step);
        self.is_matched[step] = true;
        Ok(())
    }

    /// Warns of a match that the names only allow, unless the texts prove it.
    fn doubt(&mut self, step: usize, slot: Slot) {
        let (earlier, joint) = (self.file(step), self.source(slot));
        if !is_same_text(&earlier.output, joint) {
            let (name, reader, map) =
                (joint.name(), self.file(slot.reader).path.display(), earlier.path.display());
            let guess =
                format!("nothing shows that `{name}`, the source of `{reader}`, is the output of `{map}`");
            self.doubts.push(Error::new(ErrorKind::Ambiguous, "", guess));
        }
    }

    fn file(&self, step: usize) -> &MapFile {
        &self.steps[step].file
    }

    fn source(&self, slot: Slot) -> &Source {
        &self.file(slot.reader).sources[slot.source]
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        url::normalize(&self.here.join(path))
    }
}

/// Sources by some key, each list in the order of the readers.
struct Index<K>(FxHashMap<K, Vec<Slot>>);

impl<K: Hash + Eq> Index<K> {
    /// The sources with that key in the first step after `step` that has any.
    fn first_after(&self, step: usize, key: &K) -> &[Slot] {
        let slots = self.0.get(key).map_or(&[][..], Vec::as_slice);
        let later = &slots[slots.partition_point(|slot| slot.reader <= step)..];
        &later[..later.partition_point(|slot| slot.reader == later[0].reader)]
    }
}

pub(super) fn no_reader(file: &MapFile, kind: ErrorKind) -> Error {
    let (map, output) = (file.path.display(), file.output.name());
    Error::new(kind, "", format_args!("no map after `{map}` has its output, `{output}`, as a source"))
}

/// The error for a map whose output is no source of the `later` ones.
pub(super) fn why_unused(file: &MapFile, later: &[Step]) -> Error {
    let sources = later.iter().flat_map(|step| &step.file.sources);
    let alike: Vec<_> =
        sources.filter(|it| file.is_namesake(it) || is_same_text(&file.output, it)).take(2).collect();
    let (kind, note) = match alike[..] {
        [] => (ErrorKind::Invalid, "give the maps in the order that the steps ran".to_owned()),
        [one] if file.has_other_text(one) => (ErrorKind::Stale, format!("`{}` has another text", one.name())),
        [one] => (ErrorKind::Invalid, format!("`{}` is in another folder", one.name())),
        [..] => (ErrorKind::Ambiguous, "several sources could be it, and none has its path".to_owned()),
    };
    Error::new(kind, "", format_args!("the maps do not meet: {}; {note}", no_reader(file, kind)))
}
