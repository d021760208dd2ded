//! Joins the maps of a chain of steps into one.

use std::path::{Path, PathBuf};

use reweave_map::{MapBuilder, Origin, ProvenanceMap, Source, SourceId, SourceSpan, TextRange};

use super::texts::beside;
use super::{Exact, MapFile, standard_part};
use crate::error::{Error, ErrorKind};
use crate::export::Export;
use crate::{link, url};

impl MapFile {
    /// Joins maps, given in the order that their steps ran, into one from the last output to the first sources.
    ///
    /// A step may read the outputs of several before it, as a bundler does. Each output is matched to a source
    /// of a later map: by path, else by text, else by file name, else to the only source of the next map.
    /// If all the maps are [exact](Self::is_exact), so is the result. Otherwise they are joined by
    /// [`SourceMap::trace_through`](crate::SourceMap::trace_through), which needs no text.
    /// Its [warnings](Self::warnings) are the inputs', and one for each match that is in doubt.
    ///
    /// # Errors
    ///
    /// If an output is no source of a later map, or the two maps hold different texts for it.
    pub fn compose(files: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let files: Vec<_> = files.into_iter().collect();
        let uses_ranges = files.iter().any(|file| file.standard.ranges_dialect().is_some());
        let mut readers = vec![Vec::new(); files.len()];
        for index in 0..files.len().saturating_sub(1) {
            let (later, source) = find_reader(&files[index], &files[index + 1..])?;
            readers[index + 1 + later].push((source, index));
        }
        let mut joined: Vec<Option<Self>> = Vec::new();
        for (mut file, inputs) in files.into_iter().zip(readers) {
            let originals = file.sources.clone();
            for (source, index) in inputs {
                let earlier = joined[index].take().expect("each map has one reader");
                let joint = file.index_of(&originals[source]).ok_or_else(|| earlier.has_no_reader())?;
                file = earlier.followed_by(file, joint, uses_ranges)?;
            }
            joined.push(Some(file));
        }
        joined.pop().flatten().ok_or_else(|| Error::invalid("", "there are no maps to compose"))
    }

    /// Where a source is now that other joins have renumbered the sources.
    fn index_of(&self, source: &Source) -> Option<SourceId> {
        let is_it =
            |other: &Source| is_same_path(other.name(), source.name()) && other.has_same_content(source);
        self.sources.iter().position(is_it).map(|index| SourceId::new(index as u32))
    }

    fn followed_by(self, later: Self, joint: SourceId, uses_ranges: bool) -> Result<Self, Error> {
        let doubt = self.check_meets(&later, &later.sources[joint.index()])?;
        let has_texts =
            |file: &Self| file.sources.iter().chain([&file.output]).all(|text| text.text().is_some());
        let are_exact = [&self, &later].into_iter().all(|file| file.is_exact() && has_texts(file));
        let warnings = [&self.warnings[..], &later.warnings, doubt.as_slice()].concat();
        let joined = if are_exact && let Some(bridge) = bridge(&self.output, &later.sources[joint.index()]) {
            let map = self.provenance()?.compose(&bridge)?.compose_at(later.provenance()?, joint)?;
            self.joined_exactly(&later, joint, map, uses_ranges)?
        } else {
            // Ranges let the later map's points fall anywhere in copied text, and not only on tokens.
            let earlier_is_fine = has_texts(&self) && self.is_exact();
            let later_is_fine = uses_ranges && has_texts(&later) && later.is_exact();
            let earlier = if earlier_is_fine { self.with_range_mappings(true)? } else { self };
            let later = if later_is_fine { later.with_range_mappings(true)? } else { later };
            earlier.joined_by_mappings(&later, joint)?
        };
        Ok(Self { warnings, ..joined })
    }

    /// Makes a file of the composed `map`, with what the standard parts of the two inputs say of their sources.
    fn joined_exactly(
        &self,
        later: &Self,
        joint: SourceId,
        map: ProvenanceMap,
        uses_ranges: bool,
    ) -> Result<Self, Error> {
        let both =
            || [self, later].into_iter().flat_map(|file| file.sources.iter().zip(file.standard.sources()));
        let embeds = self.standard.sources().iter().any(|entry| entry.content().is_some());
        let hashes = both().any(|(_, entry)| entry.hash().is_some());
        let mut export = Export::new(&map).saved_at(&later.path).sources_content(embeds).sources_hash(hashes);
        let is_joint_ignored = later.standard.sources()[joint.index()].is_ignored();
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let ignored: rustc_hash::FxHashSet<_> =
            (both().filter(|(_, entry)| entry.is_ignored()).map(|(source, _)| source))
                .chain(self.sources.iter().filter(|_| is_joint_ignored))
                .collect();
        for (index, _) in (0..).zip(map.sources()).filter(|(_, source)| ignored.contains(source)) {
            export = export.ignore(SourceId::new(index));
        }
        let file = Self::around(later.path.clone(), standard_part(export, uses_ranges)?);
        let (output, sources) = (map.output().clone(), map.sources().to_vec());
        Ok(Self { output, sources, exact: Some(Exact { map, written: None }), ..file })
    }

    fn joined_by_mappings(mut self, later: &Self, joint: SourceId) -> Result<Self, Error> {
        self.standard.relocate(url::folder_of(&self.path), later.folder());
        let standard =
            later.standard.trace_through_with_text(joint.index() as u32, &self.standard, &later.output)?;
        let mut file = Self::around(later.path.clone(), standard);
        let at_hand = self.sources.iter().chain(&later.sources).filter(|source| source.text().is_some());
        let at_hand: rustc_hash::FxHashMap<_, _> =
            at_hand.rev().map(|source| (source.name(), source)).collect();
        for source in file.sources.iter_mut().filter(|source| source.text().is_none()) {
            *source = at_hand.get(source.name()).copied().unwrap_or(source).clone();
        }
        Ok(Self { output: later.output.clone(), ..file })
    }

    /// Fails if `joint` cannot be this map's output, and gives a warning if it may not be.
    fn check_meets(&self, later: &Self, joint: &Source) -> Result<Option<Error>, Error> {
        if is_same_text(&self.output, joint) {
            return Ok(None);
        }
        let (earlier, reader, name) = (self.path.display(), later.path.display(), joint.name());
        let is_namesake = self.output_paths().any(|path| path.file_name() == Path::new(name).file_name());
        if self.output.digest().is_none() || joint.digest().is_none() {
            let guess = format!(
                "nothing shows that `{name}`, the source of `{reader}`, is the output of `{earlier}`"
            );
            return Ok((!is_namesake).then(|| Error::new(ErrorKind::Ambiguous, "", guess)));
        }
        // A foreign map's output is only what lies beside it now, which a later step may have overwritten.
        // And without the text, a linking comment at its end cannot be told from a change.
        let may_meet = if self.is_exact() {
            joint.text().is_none() && joint.len() > self.output.len()
        } else {
            is_namesake
        };
        let message = format!("`{reader}` was made from another `{name}` than the output of `{earlier}`");
        if may_meet {
            return Ok(Some(Error::new(ErrorKind::Ambiguous, "", format_args!("it seems that {message}"))));
        }
        Err(Error::new(ErrorKind::Stale, "", format_args!("the maps do not meet: {message}")))
    }

    /// The paths that the output may go by.
    fn output_paths(&self) -> impl Iterator<Item = PathBuf> {
        let named = Some(self.output.name()).filter(|name| !name.is_empty()).map(PathBuf::from);
        named.into_iter().chain(beside(&self.path))
    }

    fn has_no_reader(&self) -> Error {
        let (map, output) = (self.path.display(), self.output.name());
        let message =
            format!("the maps do not meet: no map after `{map}` has its output, `{output}`, as a source");
        Error::invalid("", message).with_note("give the maps in the order that the steps ran")
    }
}

/// Which of `later` read the output of `file`, and as which source.
fn find_reader(file: &MapFile, later: &[MapFile]) -> Result<(usize, usize), Error> {
    let paths: Vec<_> = file.output_paths().collect();
    let by_path = |source: &Source| paths.iter().any(|path| is_same_path(path, source.name()));
    let by_text = |source: &Source| is_same_text(&file.output, source);
    let by_file_name =
        |source: &Source| paths.iter().any(|path| path.file_name() == Path::new(source.name()).file_name());
    let rules: [&dyn Fn(&Source) -> bool; 3] = [&by_path, &by_text, &by_file_name];
    for (rank, rule) in rules.into_iter().enumerate() {
        for (index, reader) in later.iter().enumerate() {
            let mut found = (0..reader.sources.len()).filter(|&source| rule(&reader.sources[source]));
            match (found.next(), found.next()) {
                (Some(_), Some(_)) if rank > 0 => {
                    let (map, output) = (reader.path.display(), file.output.name());
                    let message =
                        format!("several sources of `{map}` could be `{output}`, and none has its path");
                    return Err(Error::new(ErrorKind::Ambiguous, "", message));
                }
                (Some(source), _) => return Ok((index, source)),
                (None, _) => {}
            }
        }
    }
    // If this map read what the next one wrote, the two were given the wrong way round.
    let next = &later[0];
    let is_backwards = file.sources.iter().any(|source| is_same_path(source.name(), next.output.name()));
    if next.sources.len() == 1 && !is_backwards { Ok((0, 0)) } else { Err(file.has_no_reader()) }
}

/// The map from a step's output to the text that the next step read, if that only has comments added.
fn bridge(output: &Source, input: &Source) -> Option<ProvenanceMap> {
    input.text()?.strip_prefix(output.text()?)?;
    let mut builder = MapBuilder::new();
    let whole = SourceSpan::new(builder.add_source(output.clone()), TextRange::up_to(output.len()));
    builder.push(output.len(), Origin::Copied(whole), Default::default());
    builder.push(input.len() - output.len(), Origin::Synthetic, Default::default());
    builder.finish(input.clone()).ok()
}

fn is_same_path(a: impl AsRef<Path>, b: impl AsRef<Path>) -> bool {
    let (a, b) = (a.as_ref(), b.as_ref());
    a == b || a.file_name() == b.file_name() && url::absolute(a) == url::absolute(b)
}

/// Whether two texts are known to be equal, but for linking comments.
fn is_same_text(a: &Source, b: &Source) -> bool {
    match a.text().zip(b.text()) {
        Some((a, b)) => link::without_links(a) == link::without_links(b),
        None => a.digest().is_some() && a.digest() == b.digest(),
    }
}
