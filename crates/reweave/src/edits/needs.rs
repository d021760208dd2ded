//! Turns the needs of an edit into prepends of their own.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Edits, Operation, Site};
use crate::span::Span;
use crate::{Need, Template};

#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    /// For each edit that has needs, the prepends that they became.
    by_edit: FxHashMap<u32, SmallVec<[u32; 4]>>,
    /// The parts of each need's template, by its address: thousands of edits may need one long helper.
    /// Holding the template keeps the address from being used again.
    written: FxHashMap<usize, (Span, Arc<Template>)>,
}

impl Needs {
    pub(super) fn clear(&mut self) {
        self.by_edit.clear();
        self.written.clear();
    }
}

impl Edits {
    pub(crate) fn is_need(&self, edit: u32) -> bool {
        self.placement(edit).is_some_and(|placement| placement.owner != edit)
    }

    #[inline]
    pub(crate) fn needs_of(&self, edit: u32) -> &[u32] {
        self.needs.by_edit.get(&edit).map_or(&[], SmallVec::as_slice)
    }

    /// Gives the edit the needs that its templates named.
    pub(super) fn add_named_needs(&mut self, edit: u32) {
        std::mem::take(&mut self.arena.needs).iter().for_each(|need| self.add_need(edit, need));
    }

    pub(super) fn add_need(&mut self, edit: u32, need: &Need) {
        let prepend = self.push_need(edit, need);
        self.needs.by_edit.entry(edit).or_default().push(prepend);
    }

    /// A need's own needs get lower numbers than it does, which is the order they are written in.
    fn push_need(&mut self, owner: u32, need: &Need) -> u32 {
        let there = self.write_once(&need.template);
        let inner: SmallVec<_> =
            need.template.needs.iter().map(|inner| self.push_need(owner, inner)).collect();
        let site = need.offset.map_or(Site::Preamble, |offset| Site::Offset(offset.into()));
        let edit = self.push_placed(Operation::Prepend, site, there);
        let placement = &mut self.placements[self.records[edit as usize].placement as usize];
        (placement.key, placement.list, placement.owner) = (need.key.clone(), need.list.clone(), owner);
        if !inner.is_empty() {
            self.needs.by_edit.insert(edit, inner);
        }
        edit
    }

    fn write_once(&mut self, template: &Arc<Template>) -> Span {
        let address = Arc::as_ptr(template).addr();
        if let Some(&(parts, _)) = self.needs.written.get(&address) {
            return parts;
        }
        let parts = self.write(&**template);
        self.arena.needs.clear();
        self.needs.written.insert(address, (parts, template.clone()));
        parts
    }
}
