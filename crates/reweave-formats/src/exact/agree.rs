//! Checks that the two halves of a map file tell one story.

use reweave_map::{ColumnUnit, Origin, ProvenanceMap, TextSize};

use crate::error::Error;
use crate::position::Position;
use crate::source_map::SourceMap;

/// Fails if the standard mappings give another origin than `map` at the start of a mapping or of a segment.
///
/// A tool that rewrites `mappings` and keeps unknown fields leaves such a file. Texts that are not at hand
/// are not checked.
pub(crate) fn check_agreement(map: &ProvenanceMap, standard: &SourceMap) -> Result<(), Error> {
    let Some(lines) = map.output().line_index() else { return Ok(()) };
    let of_segments =
        map.segments().map(|segment| lines.line_col(segment.output().start(), ColumnUnit::Utf16).into());
    for generated in standard.mappings().map(|mapping| mapping.generated()).chain(of_segments) {
        let found = standard.lookup(generated).map(|original| (original.source(), original.position()));
        let offset = lines.offset(generated.into(), ColumnUnit::Utf16);
        if !offset.is_some_and(|offset| is_origin(map, offset, found)) {
            let (line, column) = (u64::from(generated.line) + 1, u64::from(generated.column) + 1);
            return Err(Error::invalid(
                "mappings",
                format_args!("they contradict `x_reweave` at {line}:{column} of the output"),
            ));
        }
    }
    Ok(())
}

fn is_origin(map: &ProvenanceMap, offset: TextSize, found: Option<(u32, Position)>) -> bool {
    if map.segment_at(offset).is_none_or(|segment| segment.origin() == Origin::Synthetic) {
        return found.is_none();
    }
    let expected = map.to_source(offset);
    found.is_some_and(|(source, position)| {
        let is_there = |lines: &reweave_map::LineIndex| {
            lines.line_col(expected.offset(), ColumnUnit::Utf16) == position.into()
        };
        source as usize == expected.source().index()
            && map.source(expected.source()).line_index().is_none_or(is_there)
    })
}
