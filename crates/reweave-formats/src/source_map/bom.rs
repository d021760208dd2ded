//! Whether a map counts a source's byte order mark as a column. tsc does not; esbuild, terser and Babel do.

use std::borrow::Cow;

use reweave_map::Source;
use rustc_hash::FxHashMap;

use super::SourceMap;
use super::tokens::{first_token, starts_with_token, text_from};
use crate::mappings::Mapping;
use crate::position::Position;

pub(crate) const BOM: char = '\u{feff}';

impl SourceMap {
    /// The sources, in order, whose first line fits more of its mappings if the mark is not counted.
    pub(crate) fn uncounted_boms(&self, output: &Source, sources: &[Source]) -> Vec<u32> {
        let has_bom = |(_, source): &(u32, &Source)| source.text().is_some_and(|text| text.starts_with(BOM));
        let mut votes: FxHashMap<u32, i64> =
            (0..).zip(sources).filter(has_bom).map(|(index, _)| (index, 0)).collect();
        if votes.is_empty() {
            return Vec::new();
        }
        for mapping in &self.mappings {
            if let Some(original) = mapping.original().filter(|original| original.position().line == 0)
                && let Some(vote) = votes.get_mut(&original.source())
            {
                let name = original.name().and_then(|name| self.name(name));
                let token = name.or_else(|| text_from(output, mapping.generated).map(first_token));
                let fits = |shift| {
                    let place = Position::new(0, original.position().column + shift);
                    let text = text_from(&sources[original.source() as usize], place);
                    i64::from(text.zip(token).is_some_and(|(text, token)| starts_with_token(text, token)))
                };
                *vote += fits(1) - fits(0);
            }
        }
        let mut uncounted: Vec<_> =
            votes.into_iter().filter(|&(_, vote)| vote > 0).map(|(index, _)| index).collect();
        uncounted.sort_unstable();
        uncounted
    }

    /// This map as it would be if it counted the marks of these sources, which are given in order.
    pub(crate) fn counting_boms(&self, sources: &[u32]) -> Cow<'_, Self> {
        if sources.is_empty() {
            return Cow::Borrowed(self);
        }
        let shifted = |mapping: &Mapping| match mapping.original() {
            Some(it) if it.position().line == 0 && sources.binary_search(&it.source()).is_ok() => {
                let moved =
                    Mapping::new(mapping.generated, it.source(), Position::new(0, it.position().column + 1));
                moved.with_name(it.name()).with_range(mapping.is_range())
            }
            _ => *mapping,
        };
        Cow::Owned(self.with_mappings(self.mappings.iter().map(shifted).collect()))
    }
}

pub(crate) fn without_bom(source: &Source) -> Source {
    let text = source.text().and_then(|text| text.strip_prefix(BOM));
    text.map_or_else(
        || source.clone(),
        |text| Source::new(source.name(), text).with_line_ends(source.line_ends()),
    )
}
