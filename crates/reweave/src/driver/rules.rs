//! The settings of a splicer: the points on which hand-written drivers differ.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Splicer;

#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    pub(super) is_tolerant: bool,
    pub(super) infers_origins: bool,
    pub(super) absorbs_inserts: bool,
    pub(super) ranks_by_kind: bool,
    pub(super) refuses_losses: bool,
    edits_beat_printer: bool,
    /// For each pass, those whose work it redoes.
    subsumed: FxHashMap<Arc<str>, FxHashSet<Arc<str>>>,
}

impl Rules {
    pub(super) fn subsumes(&self, pass: &str, other: &str) -> bool {
        self.subsumed.get(pass).is_some_and(|others| others.contains(other))
    }

    pub(super) fn beats_printer(&self, pass: &str, printer: &str) -> bool {
        self.edits_beat_printer && (self.subsumes(pass, printer) || !self.subsumes(printer, pass))
    }
}

/// # Settings
///
/// All are off by default.
impl Splicer {
    /// Sets whether, of two edits that clash, the first wins. The other is then
    /// [reported](super::Spliced::dropped), where by default it is an error.
    ///
    /// The first is the one that starts first; then the longer; then the one that was given first.
    #[must_use]
    pub fn tolerant(mut self, is_tolerant: bool) -> Self {
        self.rules.is_tolerant = is_tolerant;
        self
    }

    /// Sets whether to look for the author's words in the text that passes spell out, and map each to itself.
    /// Only the map changes; see [`Edit::infer_origins`](crate::Edit::infer_origins).
    ///
    /// The text of an edit is compared with its range, and hoisted or inserted text with its cause.
    ///
    /// ```
    /// use reweave::Source;
    /// use reweave::driver::Splicer;
    ///
    /// let mut splicer = Splicer::new(Source::new("in", "x: p & q")).infer_origins(true);
    /// splicer.text_edit(3..8, "Both[p, q]");
    /// assert_eq!(splicer.splice()?.map().to_source(11.into()).offset(), 7.into());
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn infer_origins(mut self, infers: bool) -> Self {
        self.rules.infers_origins = infers;
        self
    }

    /// Sets whether an insert at the edge of a template's quote goes into the template, with that quote.
    ///
    /// By default an insert at the start of a template stays before it, and one at the edge of a quote further
    /// in is dropped. In any case an insert at the end of a template, or beside a text edit, stays outside.
    ///
    /// ```
    /// use reweave::driver::Splicer;
    /// use reweave::{Source, template};
    ///
    /// let mut splicer = Splicer::new(Source::new("in", "a! ? b")).absorb_inserts(true);
    /// splicer.template_edit(0..6, template!["pick(", 0..2, ", ", 5..6, ")"]);
    /// splicer.text_edit(0..0, "need(");
    /// splicer.text_edit(1..2, ")");
    /// assert_eq!(splicer.splice()?.text(), "pick(need(a), b)");
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn absorb_inserts(mut self, absorbs: bool) -> Self {
        self.rules.absorbs_inserts = absorbs;
        self
    }

    /// Sets whether edits of the very same range are ranked by their kind. From the outside in, the rank is:
    /// the stand-in, wrappers (the first given outermost), a reprinted statement, an edit with no quote, an edit
    /// with quotes. A wrapper is a template that quotes its whole range.
    ///
    /// By default the last wrapper is outermost, and of the other edits the one given first wins.
    #[must_use]
    pub fn rank_by_kind(mut self, ranks: bool) -> Self {
        self.rules.ranks_by_kind = ranks;
        self
    }

    /// Sets who wins where an edit and a reprinted statement change the same text in different ways. By default
    /// the statement does, and the edit is dropped.
    ///
    /// Turn it on if your printer respells syntax that an edit lowers. The printer's change is then reported as
    /// [covered](super::DropKind::Covered). It still wins over the passes that its own [subsumes](Self::subsumes).
    ///
    /// ```
    /// use reweave::Source;
    /// use reweave::driver::Splicer;
    ///
    /// let mut splicer = Splicer::new(Source::new("in", "t = [m: n]")).edits_beat_printer(true);
    /// splicer.text_edit(4..10, "Rec1");
    /// splicer.reprint(0..10, "t = [(m = n)]");
    /// assert_eq!(splicer.splice()?.text(), "t = Rec1");
    /// # Ok::<(), reweave::PipelineError>(())
    /// ```
    #[must_use]
    pub fn edits_beat_printer(mut self, beat: bool) -> Self {
        self.rules.edits_beat_printer = beat;
        self
    }

    /// Sets whether an edit that a text edit [covers](super::DropKind::Covered) counts as a clash, and so is an
    /// error unless the splicer is tolerant. By default it is a warning.
    #[must_use]
    pub fn refuse_losses(mut self, refuses: bool) -> Self {
        self.rules.refuses_losses = refuses;
        self
    }

    /// Declares that `pass` redoes the work of `others` in the text that it writes. An edit of theirs that gives
    /// way to one of `pass` is then no loss, and is not reported. A pass may name itself.
    #[must_use]
    pub fn subsumes(mut self, pass: &str, others: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let others = others.into_iter().map(|other| other.as_ref().into());
        self.rules.subsumed.entry(pass.into()).or_default().extend(others);
        self
    }
}
