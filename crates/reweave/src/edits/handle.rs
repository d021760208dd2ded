use std::sync::Arc;

use super::{Depth, EditId, Edits, Placement};
use crate::{List, Need};

/// A handle to the edit that was just added. The edit is already queued; this handle only sets options.
#[derive(Debug)]
pub struct Edit<'edits> {
    pub(super) edits: &'edits mut Edits,
    pub(super) id: EditId,
}

impl Edit<'_> {
    /// Removes duplicates: of all hoists, inserts, prepends or appends with the same key, only the first in
    /// the text is written. Each of the four operations has its own set of keys.
    ///
    /// ```
    /// use reweave::prelude::*;
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "x"));
    /// buffer.edit("one").prepend("use a;").key("a");
    /// buffer.edit("two").prepend("use a;").key("a");
    /// buffer.commit()?;
    /// assert_eq!(buffer.text(), "use a;x");
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    ///
    /// The commit fails if their texts differ by more than white space. Later phases remember the keys of
    /// prepends and appends, until their text is deleted. A key has no effect on other operations, such as
    /// `replace`.
    pub fn key(mut self, key: impl Into<Arc<str>>) -> Self {
        if let Some(placement) = self.placement() {
            placement.key = Some(key.into());
        }
        self
    }

    /// Makes the text that this edit inserts or hoists an item of `list`, to be merged with the list's other
    /// items.
    pub fn in_list(mut self, list: List) -> Self {
        if let Some(placement) = self.placement() {
            placement.list = Some(list);
        }
        self
    }

    /// Adds `need` to the preamble, but only if this edit ends up in the output.
    pub fn needs(self, need: &Need) -> Self {
        self.edits.add_need(need);
        self
    }

    /// Sets the depth of the edited node in its syntax tree. Use it if your parser's nodes do not [report
    /// their depth](crate::Ranged::tree_depth).
    ///
    /// Depth matters only when several edits have exactly the same range: the deeper edit goes inside.
    pub fn depth(self, depth: u32) -> Self {
        self.edits.records[self.id].depth = Some(Depth::new(depth));
        self
    }

    /// The id that identifies this edit in an [`EditError`](crate::EditError).
    pub fn id(&self) -> EditId {
        self.id
    }

    fn placement(&mut self) -> Option<&mut Placement> {
        self.edits.record(self.id).placement.map(|placement| &mut self.edits.placements[placement])
    }
}
