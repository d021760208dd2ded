//! The edit whose template is found by a diff at the commit; `crate::adopt` finds it.

use super::{Edit, Edits, MAX_DEPTH, Operation};
use crate::span::Span;
use crate::{Ranged, Template};

impl Edits {
    /// Writes `text`, such as a statement printed anew from its tree, in place of `range`. What it has in
    /// common with the old text is [found by a diff](crate::adopt) and quoted, so other passes' edits
    /// there survive, whenever they are issued.
    ///
    /// The commit fails if `text` changes or drops what another edit rewrites. White space and quotes
    /// that another edit throws away do not count.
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
    pub fn adopt<M>(&mut self, range: impl Ranged<M>, text: impl AsRef<str>) -> Edit<'_> {
        if !range.byte_range().is_empty() {
            self.adopting.push(self.records.len() as u32);
        }
        self.replace(range, text.as_ref())
    }

    /// Gives an edit its template. Without a depth it goes innermost, as it would if it quoted nothing.
    pub(crate) fn rewrite_innermost(&mut self, edit: u32, template: &Template) {
        let here = self.write(template);
        let record = &mut self.records[edit as usize];
        (record.here, record.depth) = (here, record.depth.min(MAX_DEPTH));
    }

    /// Adds exactly one edit, in the name of the pass of `owner`.
    pub(crate) fn replace_for(&mut self, owner: u32, range: Span, text: &Template, optional: bool) {
        self.pass = self.record(owner).pass;
        let here = self.write(text);
        let edit = self.on_range(Operation::Replace, &range.text_range(), here).id as usize;
        self.records[edit].optional = optional;
        self.spelled_out_from.insert(edit as u32, owner);
    }
}
