use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::{Digest, LineEnds, LineIndex, MapError, TextRange, TextSize};

/// A text with a name: one of the author's files, or the output of a map. Clones share the bytes.
///
/// Map files do not always contain their texts, so a source can also consist of just a name, a length and a
/// digest. Two sources are equal if they have the same name and the same content.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    line_ends: LineEnds,
    content: Arc<Content>,
}

#[derive(Default)]
struct Content {
    text: Option<String>,
    len: TextSize,
    digest: OnceLock<Digest>,
    ascii_lines: OnceLock<LineIndex>,
    javascript_lines: OnceLock<LineIndex>,
}

impl Source {
    /// Creates a source. The name is usually the file's path, and its extension decides the [`LineEnds`].
    ///
    /// # Panics
    ///
    /// If the text is 4 GiB or larger, which [`TextSize`] cannot address.
    pub fn new(name: impl Into<Arc<str>>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self::named(name.into(), Content { len: TextSize::of(&text), text: Some(text), ..Content::default() })
    }

    /// Creates a source whose text is not available. Lookups by byte offset still work, but lines and columns
    /// do not.
    pub fn without_text(name: impl Into<Arc<str>>, len: TextSize, digest: Option<Digest>) -> Self {
        let digest = digest.map_or_else(OnceLock::new, OnceLock::from);
        Self::named(name.into(), Content { len, digest, ..Content::default() })
    }

    fn named(name: Arc<str>, content: Content) -> Self {
        Self { line_ends: LineEnds::for_path(&name), name, content: Arc::new(content) }
    }

    /// Returns the same text with another name. The new name decides the [`LineEnds`].
    pub fn renamed(&self, name: impl Into<Arc<str>>) -> Self {
        let name = name.into();
        Self { line_ends: LineEnds::for_path(&name), name, content: self.content.clone() }
    }

    /// Sets the line ends, instead of deciding them by the name.
    #[must_use]
    pub fn with_line_ends(self, line_ends: LineEnds) -> Self {
        Self { line_ends, ..self }
    }

    /// The name, which is usually a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, or `None` if the source was created [without text](Self::without_text).
    #[inline]
    pub fn text(&self) -> Option<&str> {
        self.content.text.as_deref()
    }

    /// Like [`text`](Self::text), but a missing text is an error.
    ///
    /// # Errors
    ///
    /// [`MapError::MissingText`] if the source was created [without text](Self::without_text).
    pub fn require_text(&self) -> Result<&str, MapError> {
        self.text().ok_or_else(|| self.missing())
    }

    pub(crate) fn require_lines(&self) -> Result<&LineIndex, MapError> {
        self.line_index().ok_or_else(|| self.missing())
    }

    fn missing(&self) -> MapError {
        MapError::MissingText { name: self.name().to_owned() }
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> TextSize {
        self.content.len
    }

    /// Whether the length is 0.
    pub fn is_empty(&self) -> bool {
        self.len() == TextSize::new(0)
    }

    /// The digest of the text. For a source without text, this is the digest that it was created with, if
    /// any.
    pub fn digest(&self) -> Option<Digest> {
        match self.text() {
            Some(text) => Some(*self.content.digest.get_or_init(|| Digest::of(text))),
            None => self.content.digest.get().copied(),
        }
    }

    /// What ends a line in this text.
    pub fn line_ends(&self) -> LineEnds {
        self.line_ends
    }

    /// The index of the text's lines, built on first use. It is `None` for a source without text.
    pub fn line_index(&self) -> Option<&LineIndex> {
        let index = match self.line_ends {
            LineEnds::Ascii => &self.content.ascii_lines,
            LineEnds::JavaScript => &self.content.javascript_lines,
        };
        self.text().map(|text| index.get_or_init(|| LineIndex::new(text, self.line_ends)))
    }

    /// Whether the two sources have the same content, as far as can be told. If a text is missing, lengths
    /// and any digests are compared instead. Names are ignored.
    pub fn has_same_content(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.content, &other.content)
            || self.len() == other.len() && self.digest().zip(other.digest()).is_none_or(|(a, b)| a == b)
    }

    /// Returns the text as a `String`. It is copied only if a clone still shares it.
    pub fn into_text(self) -> Option<String> {
        Arc::try_unwrap(self.content).map_or_else(|shared| shared.text.clone(), |own| own.text)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && (Arc::ptr_eq(&self.content, &other.content)
                || (self.len(), self.digest()) == (other.len(), other.digest()))
    }
}

impl Eq for Source {}

impl std::hash::Hash for Source {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.name, self.len()).hash(state);
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ({:?} bytes)", self.name, self.len())
    }
}

/// Identifies a source within one map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceId(u32);

impl SourceId {
    /// The source that a buffer or pipeline started from.
    pub const FIRST: Self = Self(0);

    /// The source at `index` in [`ProvenanceMap::sources`](crate::ProvenanceMap::sources).
    #[inline]
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// Its index in [`ProvenanceMap::sources`](crate::ProvenanceMap::sources).
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range in one of a map's sources. Ranges of the output are plain [`TextRange`]s, so you cannot confuse
/// the two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SourceSpan {
    source: SourceId,
    range: TextRange,
}

impl SourceSpan {
    /// Pairs a range with its source.
    #[inline]
    pub const fn new(source: SourceId, range: TextRange) -> Self {
        Self { source, range }
    }

    /// The source that the range lies in.
    #[inline]
    pub const fn source(self) -> SourceId {
        self.source
    }

    /// The bytes within that source.
    #[inline]
    pub const fn range(self) -> TextRange {
        self.range
    }

    /// Whether `other` lies within this span.
    pub fn contains(self, other: Self) -> bool {
        self.source == other.source && self.range.contains_range(other.range)
    }
}

impl fmt::Debug for SourceSpan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.source {
            SourceId::FIRST => write!(f, "{:?}", self.range),
            SourceId(index) => write!(f, "#{index} {:?}", self.range),
        }
    }
}
