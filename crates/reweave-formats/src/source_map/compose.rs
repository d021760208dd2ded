//! Joins the map of a step to the maps of the steps that wrote its sources.

use reweave_map::Source;

use super::{SourceEntry, SourceMap, SourceMapBuilder};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_ADDED_MAPPINGS;
use crate::mappings::{Mapping, Original};
use crate::position::Position;
use crate::scopes::{Input, Joint};

impl SourceMap {
    /// Extends this map one step further back. `earlier` is the map of the step that generated this map's
    /// source with index `source`. In the result, the sources of `earlier` replace that source.
    ///
    /// ```
    /// use reweave_formats::{Position, SourceMap};
    ///
    /// let compiled = SourceMap::from_json(r#"{"version": 3, "sources": ["a.ts"], "mappings": ";AAKE"}"#)?;
    /// let minified = SourceMap::from_json(r#"{"version": 3, "sources": ["a.js"], "mappings": "QACA"}"#)?;
    /// let whole = minified.trace_through(0, &compiled)?;
    /// assert_eq!(whole.sources()[0].name(), Some("a.ts"));
    /// assert_eq!(whole.lookup(Position::new(0, 8)).unwrap().position(), Position::new(5, 2));
    /// # Ok::<(), reweave_formats::Error>(())
    /// ```
    ///
    /// - If both maps have an original name for a position, the name in `earlier` is kept.
    /// - A range mapping stays a range only where both maps have one.
    /// - A position loses its origin if `earlier` has no mapping for it on the same line.
    /// - The debug id and unknown fields describe only one of the maps, so they are dropped.
    ///
    /// Relative paths in both maps must start from the same folder. Use [`Self::relocate`] if they do not.
    ///
    /// # Errors
    ///
    /// If there is no such source, or range mappings would be split into more than 16 million new mappings.
    pub fn trace_through(&self, source: u32, earlier: &Self) -> Result<Self, Error> {
        self.trace(source, earlier, None)
    }

    /// Like [`Self::trace_through`], but also takes the generated text of this map.
    ///
    /// That text shows the new names of variables that this step renamed. If you have neither the text nor
    /// scopes in this map, any binding of `earlier` that uses such a variable becomes unavailable.
    ///
    /// # Errors
    ///
    /// The same as for [`Self::trace_through`].
    pub fn trace_through_with_text(
        &self,
        source: u32,
        earlier: &Self,
        generated: &Source,
    ) -> Result<Self, Error> {
        self.trace(source, earlier, Some(generated))
    }

    fn trace(&self, source: u32, earlier: &Self, generated: Option<&Source>) -> Result<Self, Error> {
        if source as usize >= self.sources().len() {
            return Err(Error::invalid("sources", format_args!("there is no source with index {source}")));
        }
        let mut all = vec![None; self.sources().len()];
        all[source as usize] = Some(Earlier { map: earlier, sources: earlier.rooted_sources().collect() });
        Ok(self.trace_all(all, generated)?.0)
    }

    /// Traces every source that has an entry in `earlier`, in one pass.
    ///
    /// Also gives, for each source, the new indices of the sources that take its place, or else its own.
    pub(crate) fn trace_all(
        &self,
        earlier: Vec<Option<Earlier<'_>>>,
        generated: Option<&Source>,
    ) -> Result<(Self, Vec<Vec<u32>>), Error> {
        let mut composer = Composer::new(self, earlier);
        composer.reserve()?;
        (0..self.mappings.len()).for_each(|index| composer.trace(index));
        let Composer { mut builder, inputs, .. } = composer;
        builder.scopes = Joint { later: self, inputs: &inputs, generated }.scopes()?;
        let mut map = builder.finish()?;
        map.head.file.clone_from(&self.head.file);
        Ok((map, inputs.into_iter().map(|input| input.numbers).collect()))
    }
}

/// The map of the step that wrote a source, with its own sources as the later map would name them.
#[derive(Clone)]
pub(crate) struct Earlier<'a> {
    pub(crate) map: &'a SourceMap,
    pub(crate) sources: Vec<SourceEntry>,
}

struct Composer<'a> {
    later: &'a SourceMap,
    /// One for each source of `later`.
    inputs: Vec<Input<'a>>,
    builder: SourceMapBuilder,
    /// The new index of each name that has been used: of each input's earlier map, and last of `later`.
    names: Vec<Vec<Option<u32>>>,
}

impl<'a> Composer<'a> {
    fn new(later: &'a SourceMap, earlier: Vec<Option<Earlier<'a>>>) -> Self {
        let mut builder = SourceMapBuilder::new();
        let input = |(source, earlier): (SourceEntry, Option<Earlier<'a>>)| match earlier {
            None => Input { earlier: None, numbers: vec![builder.add_source(source)] },
            Some(Earlier { map, sources }) => {
                // What an ignored file was made from is ignored too.
                let add = |origin: SourceEntry| {
                    builder.add_source(SourceEntry {
                        is_ignored: origin.is_ignored || source.is_ignored,
                        ..origin
                    })
                };
                Input { earlier: Some(map), numbers: sources.into_iter().map(add).collect() }
            }
        };
        let inputs: Vec<_> = later.rooted_sources().zip(earlier).map(input).collect();
        let maps = inputs.iter().map(|input| input.earlier).chain([Some(later)]);
        let names = maps.map(|map| vec![None; map.map_or(0, |map| map.names().len())]).collect();
        Self { later, inputs, builder, names }
    }

    /// Makes room for the result, unless it would be past the limit.
    fn reserve(&mut self) -> Result<(), Error> {
        let own = self.later.mappings.len();
        let count: usize = (0..own).map(|index| self.covered(index).len()).sum();
        let brought: usize = self.inputs.iter().flat_map(|it| it.earlier).map(|map| map.mappings.len()).sum();
        if count > brought + MAX_ADDED_MAPPINGS {
            let message =
                format!("composing would add {count} mappings, past the limit of {MAX_ADDED_MAPPINGS}");
            return Err(Error::new(ErrorKind::TooLarge, "rangeMappings", message));
        }
        self.builder.mappings.reserve(own + count);
        Ok(())
    }

    /// The earlier mappings that start strictly inside what a later range mapping copied.
    fn covered(&self, index: usize) -> &'a [Mapping] {
        let mapping = &self.later.mappings[index];
        let Some(middle) = mapping.original().filter(|_| mapping.is_range()) else { return &[] };
        let Some(earlier) = self.inputs[middle.source() as usize].earlier else { return &[] };
        let after = &earlier.mappings[earlier.count_up_to(middle.position())..];
        let end = self.later.original_end(index);
        &after[..after.partition_point(|inner| inner.generated < end)]
    }

    fn trace(&mut self, index: usize) {
        let outer = self.later.mappings[index];
        let Some(middle) = outer.original() else { return self.builder.add_mapping(outer) };
        let (via, start) = (middle.source() as usize, middle.position());
        let outer_name = middle.name().map(|name| (self.inputs.len(), name));
        let Some(earlier) = self.inputs[via].earlier else {
            let kept = Mapping::new(outer.generated, self.inputs[via].numbers[0], start);
            return self.add(kept.with_range(outer.is_range()), outer_name);
        };
        let name_of = |inner: &Mapping| Some((via, inner.original()?.name()?));
        let inner =
            earlier.mapping_at(start).filter(|inner| inner.generated.line == start.line || inner.is_range());
        let is_range = outer.is_range() && inner.is_some_and(|inner| inner.is_range());
        // Further into a range, the text is no longer what the range's name stands for.
        let named = inner.filter(|inner| !inner.is_range() || inner.generated == start);
        let traced = self.traced(via, outer.generated, inner.and_then(|inner| inner.original_at(start)));
        self.add(traced.with_range(is_range), named.as_ref().and_then(name_of).or(outer_name));
        for inner in self.covered(index) {
            if let Some(generated) = inner.generated.relative_to(start).placed_at(outer.generated) {
                let traced = self.traced(via, generated, inner.original());
                self.add(traced.with_range(inner.is_range()), name_of(inner));
            }
        }
    }

    fn traced(&self, via: usize, generated: Position, original: Option<Original>) -> Mapping {
        original.map_or(Mapping::unmapped(generated), |original| {
            Mapping::new(generated, self.inputs[via].numbers[original.source() as usize], original.position())
        })
    }

    /// Adds a mapping. Its name is given as a place in `self.names`.
    fn add(&mut self, mapping: Mapping, name: Option<(usize, u32)>) {
        let renumber = |(owner, name): (usize, u32)| {
            let map = self.inputs.get(owner).and_then(|input| input.earlier).unwrap_or(self.later);
            let add = || self.builder.add_name(map.name(name).unwrap_or_default());
            *self.names[owner][name as usize].get_or_insert_with(add)
        };
        let name = name.filter(|_| mapping.original().is_some()).map(renumber);
        self.builder.add_mapping(mapping.with_name(name));
    }
}
