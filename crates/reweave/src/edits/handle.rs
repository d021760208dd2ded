use std::sync::Arc;

use super::{Depth, EditId, Edits, Placement};
use crate::{List, Need};

/// An edit that was just issued, to say more about it. It stands whether or not this is used.
#[derive(Debug)]
pub struct Edit<'edits> {
    pub(super) edits: &'edits mut Edits,
    pub(super) id: u32,
}

impl Edit<'_> {
    /// Of the hoists, inserts, prepends or appends with one key, only the first in the text is written.
    /// Their texts may differ in white space alone. The keys of prepends and appends are remembered in
    /// later phases, until their text is deleted. An edit that writes at no place has no use for a key.
    pub fn key(mut self, key: impl Into<Arc<str>>) -> Self {
        if let Some(placement) = self.placement() {
            placement.key = Some(key.into());
        }
        self
    }

    /// Writes what this edit puts at its place as an item of `list`.
    pub fn in_list(mut self, list: List) -> Self {
        if let Some(placement) = self.placement() {
            placement.list = Some(list);
        }
        self
    }

    /// Writes `need` in the preamble if this edit reaches the output.
    pub fn needs(self, need: &Need) -> Self {
        self.edits.add_need(need);
        self
    }

    /// Sets how deep the edited node sits in its tree, for parsers whose nodes do not say. Of edits on
    /// the very same range, the deeper goes inside.
    pub fn depth(self, depth: u32) -> Self {
        self.edits.records[self.id as usize].depth = Some(Depth::new(depth));
        self
    }

    /// The number by which an [`EditError`](crate::EditError) would name this edit.
    pub fn id(&self) -> EditId {
        EditId(self.id)
    }

    fn placement(&mut self) -> Option<&mut Placement> {
        self.edits.record(self.id).placement.map(|placement| &mut self.edits.placements[placement])
    }
}
