/// Limits on the size of a buffer and the work of its commits. A commit that would exceed one fails before it
/// spends the memory or time.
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

    /// Sets the maximum length of the text in bytes. It cannot be raised above 2 GiB.
    #[must_use]
    pub fn with_text_len(self, bytes: u32) -> Self {
        Self { text_len: bytes.min(1 << 31), ..self }
    }

    /// Sets the maximum number of [segments](crate::Segment) that the text may consist of.
    #[must_use]
    pub fn with_segments(self, segments: u32) -> Self {
        Self { segments, ..self }
    }

    /// Sets the maximum number of [sites](crate::Segment::sites) that a buffer may record, over all its
    /// commits. Each takes twelve bytes.
    ///
    /// Text gains a site each time it is quoted somewhere else, and each phase stores the text's whole list
    /// of sites again. So thousands of phases that each quote what the last one quoted can add up to millions
    /// of sites.
    #[must_use]
    pub fn with_sites(self, sites: u64) -> Self {
        Self { sites, ..self }
    }

    /// Sets how much extra work quotes may cause in one commit, on top of an allowance for each edit. This
    /// stops quotes inside quotes from growing exponentially.
    ///
    /// Writing one part of a template, recording one site, or indenting one line counts as one step.
    #[must_use]
    pub fn with_expansion(self, steps: u64) -> Self {
        Self { expansion: steps, ..self }
    }

    /// The maximum length of the text in bytes.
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
