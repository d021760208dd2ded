/// Bounds on a buffer and its commits. Past any of them a commit is refused, before the memory or time is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) text_len: u32,
    pub(crate) segments: u32,
    pub(crate) sites: u64,
    pub(crate) expansion: u64,
}

impl Limits {
    /// The defaults: 256 MiB of text, 2<sup>24</sup> segments, 2<sup>24</sup> sites, 2<sup>23</sup> steps of expansion.
    pub const fn new() -> Self {
        Self { text_len: 256 << 20, segments: 1 << 24, sites: 1 << 24, expansion: 1 << 23 }
    }

    /// Sets the most bytes that the text may have, up to 2 GiB.
    #[must_use]
    pub fn with_text_len(self, bytes: u32) -> Self {
        Self { text_len: bytes.min(1 << 31), ..self }
    }

    /// Sets the most pieces that the text may consist of.
    #[must_use]
    pub fn with_segments(self, segments: u32) -> Self {
        Self { segments, ..self }
    }

    /// Sets the most sites that a buffer may record, in all of its commits together. Each takes twelve bytes.
    ///
    /// Text gains a site whenever it is quoted outside its place, and each phase records the whole list anew.
    /// So thousands of phases that each quote what the last one quoted come to millions of sites.
    #[must_use]
    pub fn with_sites(self, sites: u64) -> Self {
        Self { sites, ..self }
    }

    /// Sets how much work quotes may add to a commit, beyond what is in proportion to its edits. A step
    /// is one part of a template written, one site recorded, or one line indented.
    #[must_use]
    pub fn with_expansion(self, steps: u64) -> Self {
        Self { expansion: steps, ..self }
    }

    /// The most bytes that the text may have.
    pub const fn text_len(&self) -> u32 {
        self.text_len
    }

    /// For replaying a commit that has already kept within these limits.
    pub(crate) fn lifted(self) -> Self {
        self.with_segments(u32::MAX).with_sites(u64::MAX).with_expansion(u64::MAX)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
