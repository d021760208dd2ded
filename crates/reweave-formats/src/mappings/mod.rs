//! Mappings, and the two fields that spell them: `mappings` and `rangeMappings`.

mod decode;
mod encode;
mod ranges;
mod short;

use std::fmt;

pub(crate) use decode::{Decoded, decode};
pub(crate) use encode::MappingsWriter;
pub use ranges::RangesDialect;
pub(crate) use ranges::{RangesWriter, apply_flags};

use crate::position::Position;

/// One mapping of a [`SourceMap`](crate::SourceMap). It gives the origin, if any, of the text from its
/// generated position up to the next mapping.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mapping {
    pub(crate) generated: Position,
    /// `NONE` without an origin; `original` is then 0:0.
    source: u32,
    original: Position,
    /// An index or `NONE`, with `RANGE` added. Real maps hold millions of mappings, so size counts.
    name_and_range: u32,
}

const NONE: u32 = u32::MAX >> 1;
const RANGE: u32 = !NONE;

impl Mapping {
    /// Creates a mapping that says that the text from `generated` on has no origin.
    #[inline]
    pub const fn unmapped(generated: Position) -> Self {
        Self { generated, source: NONE, original: Position::new(0, 0), name_and_range: NONE }
    }

    /// Creates a mapping from `generated` to the position `original` in the source with index `source`.
    #[inline]
    pub fn new(generated: Position, source: u32, original: Position) -> Self {
        // No map has this many sources or names, so a clamped index is still refused later.
        Self { generated, source: source.min(NONE - 1), original, name_and_range: NONE }
    }

    /// Sets the index of the original name. This has no effect on a mapping without an origin.
    #[must_use]
    #[inline]
    pub fn with_name(mut self, name: Option<u32>) -> Self {
        let name = name.filter(|_| self.source != NONE).map_or(NONE, |name| name.min(NONE - 1));
        self.name_and_range = self.name_and_range & RANGE | name;
        self
    }

    /// Sets whether the text maps character for character. This has no effect on a mapping without an origin.
    #[must_use]
    #[inline]
    pub fn with_range(mut self, is_range: bool) -> Self {
        let flag = if is_range && self.source != NONE { RANGE } else { 0 };
        self.name_and_range = self.name_and_range & !RANGE | flag;
        self
    }

    /// Where the mapping starts in the generated text.
    #[inline]
    pub fn generated(&self) -> Position {
        self.generated
    }

    /// The origin of the mapping's first character.
    #[inline]
    pub fn original(&self) -> Option<Original> {
        let name = Some(self.name_and_range & !RANGE).filter(|&name| name != NONE);
        (self.source != NONE).then_some(Original { source: self.source, position: self.original, name })
    }

    /// Whether `rangeMappings` flags this mapping: its text maps character for character.
    #[inline]
    pub fn is_range(&self) -> bool {
        self.name_and_range & RANGE != 0
    }

    /// The origin of a position that falls to this mapping.
    #[inline]
    pub(crate) fn original_at(&self, generated: Position) -> Option<Original> {
        let mut original = self.original()?;
        if self.is_range() {
            original.position = generated.relative_to(self.generated).placed_at(original.position)?;
        }
        Some(original)
    }

    /// The same mapping in a map whose sources and names have the given new indices.
    pub(crate) fn renumbered(self, sources: &[u32], names: &[u32]) -> Self {
        let Some(Original { source, position, name }) = self.original() else { return self };
        Self::new(self.generated, sources[source as usize], position)
            .with_name(name.map(|name| names[name as usize]))
            .with_range(self.is_range())
    }
}

/// Prints as `1:4 -> 0@2:8 name 3 range`, where `0@` is the source.
impl fmt::Debug for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.generated.line, self.generated.column)?;
        let Some(Original { source, position, name }) = self.original() else { return Ok(()) };
        write!(f, " -> {source}@{}:{}", position.line, position.column)?;
        if let Some(name) = name {
            write!(f, " name {name}")?;
        }
        f.write_str(if self.is_range() { " range" } else { "" })
    }
}

/// A position in one of a [`SourceMap`](crate::SourceMap)'s sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Original {
    source: u32,
    position: Position,
    name: Option<u32>,
}

impl Original {
    /// The index of the source in [`SourceMap::sources`](crate::SourceMap::sources).
    #[inline]
    pub fn source(&self) -> u32 {
        self.source
    }

    /// The line and column in that source.
    #[inline]
    pub fn position(&self) -> Position {
        self.position
    }

    /// The index of the original name, for [`SourceMap::name`](crate::SourceMap::name).
    #[inline]
    pub fn name(&self) -> Option<u32> {
        self.name
    }
}
