//! Joins one map to the maps of the steps that wrote its sources.

use std::borrow::Cow;

use reweave_map::__private::MapInternals;
use reweave_map::{MapBuilder, Origin, ProvenanceMap, Source, SourceId, SourceSpan, TextRange};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::export::Export;
use crate::map_file::{Exact, MapFile, standard_part};
use crate::source_map::{Earlier, SourceEntry, SourceMap};
use crate::url;

impl MapFile {
    /// This map traced through `earlier`, which has an entry for each of its sources.
    pub(super) fn after(self, earlier: &[Option<&Self>], uses_ranges: bool) -> Result<Self, Error> {
        let joints: Vec<_> =
            (0..).zip(earlier).filter_map(|(index, file)| Some((SourceId::new(index), (*file)?))).collect();
        if joints.is_empty() {
            return Ok(self);
        }
        let joins_exactly = |&(joint, file): &(SourceId, &Self)| {
            let input = self.sources[joint.index()].text();
            file.is_fine()
                && input.zip(file.output.text()).is_some_and(|(input, output)| input.starts_with(output))
        };
        if self.is_fine() && joints.iter().all(joins_exactly) {
            self.joined_exactly(&joints, uses_ranges)
        } else {
            self.joined_by_mappings(earlier, uses_ranges)
        }
    }

    /// Whether the origin of every byte is known, and so are the texts to count lines in.
    fn is_fine(&self) -> bool {
        self.is_exact() && self.sources.iter().chain([&self.output]).all(|text| text.text().is_some())
    }

    fn joined_exactly(&self, joints: &[(SourceId, &Self)], uses_ranges: bool) -> Result<Self, Error> {
        let bridged = |&(joint, file): &(SourceId, &Self)| {
            Ok(file.provenance()?.compose(&bridge(&file.output, &self.sources[joint.index()])?)?)
        };
        let maps: Vec<_> = joints.iter().map(bridged).collect::<Result<_, Error>>()?;
        let earlier: Vec<_> = joints.iter().map(|&(joint, _)| joint).zip(&maps).collect();
        let map = self.provenance()?.after_all(&earlier)?;

        // The rest is what only the standard parts say of their sources.
        let earlier_entries = || joints.iter().flat_map(|(_, file)| file.entries());
        let embeds = earlier_entries().any(|(_, entry)| entry.content().is_some());
        let hashes = earlier_entries().chain(self.entries()).any(|(_, entry)| entry.hash().is_some());
        let mut export = Export::new(&map).saved_at(&self.path).sources_content(embeds).sources_hash(hashes);
        let of_ignored =
            joints.iter().filter(|(joint, _)| self.standard.sources()[joint.index()].is_ignored());
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let ignored: FxHashSet<_> = (earlier_entries().chain(self.entries()))
            .filter_map(|(source, entry)| entry.is_ignored().then_some(source))
            .chain(of_ignored.flat_map(|(_, file)| &file.sources))
            .collect();
        for (index, _) in (0..).zip(map.sources()).filter(|(_, source)| ignored.contains(source)) {
            export = export.ignore(SourceId::new(index));
        }
        let file = Self::around(self.path.clone(), standard_part(export, uses_ranges)?);
        let (output, sources) = (map.output().clone(), map.sources().to_vec());
        Ok(Self { output, sources, exact: Some(Exact { map, written: None }), ..file })
    }

    fn joined_by_mappings(&self, earlier: &[Option<&Self>], uses_ranges: bool) -> Result<Self, Error> {
        // Ranges let the later map's points fall anywhere in copied text, and not only on tokens.
        let maps = earlier.iter().map(|file| file.map(Self::with_ranges).transpose());
        let maps: Vec<_> = maps.collect::<Result<_, _>>()?;
        let later = if uses_ranges { self.with_ranges()? } else { Cow::Borrowed(&self.standard) };
        // Our own maps count the byte order mark of their output.
        let is_ours = |source: &u32| earlier[*source as usize].is_some_and(Self::is_exact);
        let mut uncounted: Vec<_> = self.without_boms.keys().copied().filter(is_ours).collect();
        uncounted.sort_unstable();
        let inputs = earlier.iter().zip(&maps).map(|(file, map)| {
            Some(Earlier { map: map.as_deref()?, sources: (*file)?.entries_seen_from(self) })
        });
        let (standard, numbers) =
            later.counting_boms(&uncounted).trace_all(inputs.collect(), Some(&self.output))?;

        let mut joined = Self { output: self.output.clone(), ..Self::around(self.path.clone(), standard) };
        for ((index, file), numbers) in (0..).zip(earlier).zip(numbers) {
            let (owner, first) = file.map_or((self, index), |file| (file, 0));
            for (old, new) in
                (first..).zip(numbers).filter(|&(old, _)| owner.sources[old as usize].text().is_some())
            {
                joined.sources[new as usize] = owner.sources[old as usize].clone();
                joined.without_boms.extend(owner.without_boms.get(&old).map(|text| (new, text.clone())));
            }
        }
        Ok(joined)
    }

    /// The standard part, with range mappings if they can be had.
    fn with_ranges(&self) -> Result<Cow<'_, SourceMap>, Error> {
        Ok(match self.is_fine() {
            true => Cow::Owned(self.clone().with_range_mappings(true)?.standard),
            false => Cow::Borrowed(&self.standard),
        })
    }

    fn entries(&self) -> impl Iterator<Item = (&Source, &SourceEntry)> {
        self.sources.iter().zip(self.standard.sources())
    }

    /// The entries of the sources, with the URLs that `other` would need for them.
    fn entries_seen_from(&self, other: &Self) -> Vec<SourceEntry> {
        let mut entries: Vec<_> = self.standard.rooted_sources().collect();
        if url::normalize(self.folder()) != url::normalize(other.folder()) {
            let names = entries.iter_mut().filter_map(|entry| entry.name.as_mut());
            names.for_each(|name| *name = url::rebase(name, self.folder(), other.folder()));
        }
        entries
    }
}

/// The map from a step's output to the text that the next step read, which may have comments added.
fn bridge(output: &Source, input: &Source) -> Result<ProvenanceMap, Error> {
    let mut builder = MapBuilder::new();
    let whole = SourceSpan::new(builder.add_source(output.clone()), TextRange::up_to(output.len()));
    builder.push(output.len(), Origin::Copied(whole), Default::default());
    builder.push(input.len() - output.len(), Origin::Synthetic, Default::default());
    Ok(builder.finish(input.clone())?)
}
