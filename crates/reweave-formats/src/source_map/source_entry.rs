//! What a map says about one source.

use std::fmt::Write;

use reweave_map::Source;
use sha2::{Digest, Sha256};

/// One source of a [`SourceMap`](crate::SourceMap): its entries in `sources`, `sourcesContent`, `ignoreList`
/// and `sourcesHash`.
///
/// The default is a source with no name, which the standard allows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceEntry {
    pub(crate) name: Option<String>,
    /// Shared with the byte map, in either direction. Its name means nothing.
    pub(crate) content: Option<Source>,
    pub(crate) hash: Option<String>,
    pub(crate) is_ignored: bool,
}

impl SourceEntry {
    /// A source named by a URL, which may be relative to the map.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }

    /// Embeds the source's text.
    #[must_use]
    pub fn with_content(mut self, content: impl Into<String>) -> Self {
        self.content = Some(Source::new("", content));
        self
    }

    /// Sets the entry of `sourcesHash`.
    #[must_use]
    pub fn with_hash(mut self, hash: impl Into<String>) -> Self {
        self.hash = Some(hash.into());
        self
    }

    /// Sets whether debuggers should step over this source.
    #[must_use]
    pub fn with_ignored(mut self, is_ignored: bool) -> Self {
        self.is_ignored = is_ignored;
        self
    }

    /// The name as written, without `sourceRoot`.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The embedded text.
    pub fn content(&self) -> Option<&str> {
        self.content.as_ref()?.text()
    }

    /// The entry of `sourcesHash`. Tools use different hash algorithms, so only compare it for equality.
    pub fn hash(&self) -> Option<&str> {
        self.hash.as_deref()
    }

    /// Whether the source is on the ignore list.
    pub fn is_ignored(&self) -> bool {
        self.is_ignored
    }

    /// Fills in a missing hash from the content, or else from `text`: `sha256-` and 64 hex digits.
    pub(crate) fn ensure_hash(&mut self, text: Option<&str>) {
        if let (None, Some(content)) = (&self.hash, self.content().or(text)) {
            let mut hash = "sha256-".to_owned();
            Sha256::digest(content).iter().for_each(|byte| _ = write!(hash, "{byte:02x}"));
            self.hash = Some(hash);
        }
    }
}
