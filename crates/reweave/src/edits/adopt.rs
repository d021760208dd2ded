//! The edits whose origins are found by a diff at the commit; `crate::adopt` finds them.

use super::{Depth, Edit, EditId, Edits, Operation};
use crate::span::Span;
use crate::{Ranged, Template};

/// An edit whose text is yet to be matched to the old text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Adoption {
    pub(crate) edit: EditId,
    /// It quotes what it keeps; see [`Edits::adopt`].
    pub(crate) quotes: bool,
    /// It looks for words in the rest; see [`Edit::infer_origins`].
    pub(crate) infers: bool,
}

impl Edit<'_> {
    /// Looks for the author's words in this edit's literal text, and maps each one to where the author wrote
    /// it. Use this if a pass builds its text with `format!` instead of quoting ranges.
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "x: int & str"));
    /// buffer.edit("and").replace(3..12, "Intersection[int, str]").infer_origins();
    /// buffer.commit()?;
    /// assert_eq!(buffer.map().to_source(21.into()).offset(), 9.into());
    /// assert!(buffer.map().segment_at(21.into()).unwrap().is_inferred());
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    ///
    /// The text is compared with its anchor. That is the edit's range, the range that it is inserted beside,
    /// or the range given to [`standing_for`](crate::Literal::standing_for). The words are found even if they
    /// are repeated, reordered or inside a new string. They become copies that are flagged as
    /// [inferred](crate::Segment::is_inferred). The rest of the text stays derived from the anchor.
    ///
    /// Only the map changes. The edit writes the same bytes and still quotes nothing, so other edits inside
    /// its range are not applied. If you need them applied, use [`Edits::adopt`]. On an edit made by `adopt`,
    /// this method searches the text that was added.
    pub fn infer_origins(self) -> Self {
        match self.edits.adopting.last_mut().filter(|last| last.edit == self.id) {
            Some(adoption) => adoption.infers = true,
            None => self.edits.adopting.push(Adoption { edit: self.id, quotes: false, infers: true }),
        }
        self
    }
}

impl Edits {
    /// Replaces `range` with `text`, and keeps other passes' edits inside it. Use this when you print a
    /// changed node from its syntax tree.
    ///
    /// A [diff](crate::adopt) finds what `text` has in common with the old text, and those parts become
    /// quotes. So edits inside them still apply, whether they are queued before or after this one.
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer, template};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "x:A&B=[]"));
    /// buffer.edit("printer").adopt(0..8, "x: A & B = None");
    /// buffer.edit("and").replace(2..5, template!["And[", 2..3, ", ", 4..5, "]"]);
    /// buffer.commit()?;
    /// assert_eq!(buffer.text(), "x: And[A, B] = None");
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    ///
    /// The commit fails if `text` changes or removes something that another edit also rewrites. Changes to
    /// white space and quotation marks are not a clash if the other edit discards that text anyway.
    pub fn adopt<M>(&mut self, range: impl Ranged<M>, text: impl AsRef<str>) -> Edit<'_> {
        if !range.byte_range().is_empty() {
            self.adopting.push(Adoption {
                edit: EditId::new(self.records.len()),
                quotes: true,
                infers: false,
            });
        }
        self.replace(range, text.as_ref())
    }

    pub(crate) fn set_halves(&mut self, edit: EditId, [here, there]: [Span; 2]) {
        let record = &mut self.records[edit];
        record.here = here;
        if let Some(placement) = record.placement {
            self.placements[placement].there = there;
        }
    }

    /// Gives an edit its template. Without a depth it goes innermost, as it would if it quoted nothing.
    pub(crate) fn rewrite_innermost(&mut self, edit: EditId, template: &Template) {
        let here = self.write(template);
        let record = &mut self.records[edit];
        (record.here, record.depth) = (here, record.depth.or(Some(Depth::new(u32::MAX))));
    }

    /// Adds exactly one edit, in the name of the pass of `owner`.
    pub(crate) fn replace_for(&mut self, owner: EditId, range: Span, text: &Template, optional: bool) {
        self.pass = self.record(owner).pass;
        let here = self.write(text);
        let edit = self.on_range(Operation::Replace, &range.text_range(), here).id;
        self.records[edit].optional = optional;
        self.spelled_out_from.insert(edit, owner);
    }
}
