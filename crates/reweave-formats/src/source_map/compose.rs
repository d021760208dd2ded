//! Joins the maps of two steps.

use std::ops::Range;

use reweave_map::Source;

use super::{SourceMap, SourceMapBuilder};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_ADDED_MAPPINGS;
use crate::mappings::{Mapping, Original};
use crate::position::Position;
use crate::scopes::Joint;

impl SourceMap {
    /// Traces this map further back: `earlier` is the map of the step that wrote the source with index
    /// `source`, and its sources take that one's place.
    ///
    /// The earlier name wins where both maps have one. Text stays a range where both map it as one. A place
    /// that `earlier` does not map on its own line loses its origin. The debug id and unknown fields describe
    /// one map only, and are dropped. The relative paths of both maps must start from one folder: see
    /// [`Self::relocate`].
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
    /// # Errors
    ///
    /// If there is no such source, or range mappings would multiply into more than 16 million new mappings.
    pub fn trace_through(&self, source: u32, earlier: &Self) -> Result<Self, Error> {
        self.trace(source, earlier, None)
    }

    /// Like [`Self::trace_through`], given the text that this map describes.
    ///
    /// The text shows what this step renamed a variable to. Without it, and without scopes in this map, a
    /// binding of `earlier` that needs such a variable becomes unavailable.
    ///
    /// # Errors
    ///
    /// As [`Self::trace_through`].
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
        let mut composer = Composer::new(self, source, earlier);
        composer.check_size()?;
        (0..self.mappings.len()).for_each(|index| composer.trace(index));
        let (later_sources, earlier_sources) = (&composer.later_sources, &composer.earlier_sources);
        let joint = Joint { later: self, earlier, via: source, later_sources, earlier_sources, generated };
        composer.builder.scopes = joint.scopes()?;
        let mut map = composer.builder.finish()?;
        map.head.file.clone_from(&self.head.file);
        Ok(map)
    }
}

struct Composer<'a> {
    later: &'a SourceMap,
    earlier: &'a SourceMap,
    /// The source of `later` that `earlier` generated.
    via: u32,
    builder: SourceMapBuilder,
    /// The new index of each source; `None` for `via`.
    later_sources: Vec<Option<u32>>,
    earlier_sources: Vec<u32>,
    /// The new index of each name that has been used: the later map's, and then the earlier's.
    names: Vec<Option<u32>>,
}

impl<'a> Composer<'a> {
    fn new(later: &'a SourceMap, via: u32, earlier: &'a SourceMap) -> Self {
        let mut builder = SourceMapBuilder::new();
        let (mut later_sources, mut earlier_sources) = (Vec::new(), Vec::new());
        for (index, source) in (0..).zip(later.rooted_sources()) {
            if index == via {
                // What an ignored file was made from is ignored too.
                for mut origin in earlier.rooted_sources() {
                    origin.is_ignored |= source.is_ignored;
                    earlier_sources.push(builder.add_source(origin));
                }
            }
            later_sources.push((index != via).then(|| builder.add_source(source)));
        }
        let names = vec![None; later.names().len() + earlier.names().len()];
        Self { later, earlier, via, builder, later_sources, earlier_sources, names }
    }

    fn check_size(&self) -> Result<(), Error> {
        let count: usize = (0..self.later.mappings.len()).map(|index| self.covered(index).len()).sum();
        if count <= self.earlier.mappings.len() + MAX_ADDED_MAPPINGS {
            return Ok(());
        }
        let message = format!("composing would add {count} mappings, past the limit of {MAX_ADDED_MAPPINGS}");
        Err(Error::new(ErrorKind::TooLarge, "rangeMappings", message))
    }

    /// The earlier mappings that start strictly inside what a later range mapping copied.
    fn covered(&self, index: usize) -> Range<usize> {
        let mapping = &self.later.mappings[index];
        match mapping.original() {
            Some(middle) if mapping.is_range() && middle.source() == self.via => {
                let (start, end) =
                    (self.earlier.count_up_to(middle.position()), self.later.original_end(index));
                start..start + self.earlier.mappings[start..].partition_point(|inner| inner.generated < end)
            }
            _ => 0..0,
        }
    }

    fn trace(&mut self, index: usize) {
        let (later, earlier) = (self.later, self.earlier);
        let outer = later.mappings[index];
        let Some(middle) = outer.original() else { return self.builder.add_mapping(outer) };
        let name = middle.name();
        if let Some(source) = self.later_sources[middle.source() as usize] {
            let kept = Mapping::new(outer.generated, source, middle.position()).with_range(outer.is_range());
            return self.add(kept, name);
        }
        let start = middle.position();
        let inner =
            earlier.mapping_at(start).filter(|inner| inner.generated.line == start.line || inner.is_range());
        let is_range = outer.is_range() && inner.is_some_and(|inner| inner.is_range());
        // Further into a range, the text is no longer what the range's name stands for.
        let inner_name = inner.filter(|inner| !inner.is_range() || inner.generated == start);
        let name = self.earlier_name(inner_name.as_ref()).or(name);
        self.add(
            self.traced(outer.generated, inner.and_then(|inner| inner.original_at(start)), is_range),
            name,
        );
        for inner in &earlier.mappings[self.covered(index)] {
            if let Some(generated) = inner.generated.relative_to(start).placed_at(outer.generated) {
                self.add(
                    self.traced(generated, inner.original(), inner.is_range()),
                    self.earlier_name(Some(inner)),
                );
            }
        }
    }

    fn traced(&self, generated: Position, original: Option<Original>, is_range: bool) -> Mapping {
        original.map_or(Mapping::unmapped(generated), |original| {
            let source = self.earlier_sources[original.source() as usize];
            Mapping::new(generated, source, original.position()).with_range(is_range)
        })
    }

    /// The name of an earlier mapping, as an index into `self.names`.
    fn earlier_name(&self, inner: Option<&Mapping>) -> Option<u32> {
        Some(self.later.names().len() as u32 + inner?.original()?.name()?)
    }

    fn add(&mut self, mapping: Mapping, name: Option<u32>) {
        let renumber = |name: u32| {
            let text = self
                .later
                .name(name)
                .or_else(|| self.earlier.name(name - self.later.names().len() as u32))?;
            Some(*self.names[name as usize].get_or_insert_with(|| self.builder.add_name(text)))
        };
        let name = name.filter(|_| mapping.original().is_some()).and_then(renumber);
        self.builder.add_mapping(mapping.with_name(name));
    }
}
