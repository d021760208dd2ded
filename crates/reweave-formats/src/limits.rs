//! The sizes past which a map is refused. Each is far above what real tools write.

/// Levels of arrays and objects.
pub(crate) const MAX_JSON_DEPTH: usize = 128;

/// Values in one JSON document. A string counts once, however long it is.
pub(crate) const MAX_JSON_VALUES: usize = 8_000_000;

/// Lines, columns and indices: the difference of any two must fit a signed VLQ.
pub(crate) const MAX_COORDINATE: u32 = i32::MAX as u32;

/// Generated lines in a map that is written out, where each takes a byte even if it is empty.
pub(crate) const MAX_WRITTEN_LINES: u32 = 100_000_000;

/// Mappings that a composition may have beyond those of its inputs.
pub(crate) const MAX_ADDED_MAPPINGS: usize = 16_000_000;

/// A map's JSON, or a text that is read for it.
pub(crate) const MAX_TEXT_BYTES: usize = 1 << 30;

/// Bytes by which an output that is put together from a map may pass all the text that the map brings.
pub(crate) const MAX_REBUILT_GROWTH: usize = 64 << 20;

/// Mappings in a map that is read. Each takes 24 bytes of memory, and as few as 2 in the file.
pub(crate) const MAX_MAPPINGS: usize = 32_000_000;

/// Sources in a map that is read.
pub(crate) const MAX_SOURCES: usize = 500_000;

/// Bytes of `sourceRoot`, which is repeated for every source when it is resolved.
pub(crate) const MAX_REPEATED_ROOT: usize = 100_000_000;

/// Maps that are followed from one. Links between folders can make the same files endless.
pub(crate) const MAX_FOLLOWED_MAPS: usize = 200_000;
