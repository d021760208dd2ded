//! The edits of one phase, as passes issue them.

mod adopt;
mod handle;
mod holes;
mod needs;
mod place;
mod record;

use std::any::Any;
use std::sync::Arc;

use indexmap::IndexSet;
use reweave_map::{Digest, TextSize};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use self::handle::Edit;
use self::needs::Needs;
pub(crate) use self::place::Site;
pub use self::place::{Place, Preamble};
pub(crate) use self::record::{Depth, NewMark, Placement, PlacementId, Record};
pub use self::record::{EditId, EditSummary, Operation};
use crate::scopes::NewDeclaration;
use crate::span::Span;
use crate::{Fragment, Ranged, Template, literal};

/// The edits of one phase. Get at them through [`TrackedBuffer::edit`](crate::TrackedBuffer::edit) or a
/// pass's [`Context`](crate::Context).
///
/// Every edit addresses the text that the phase was given, so ranges from its tree never go stale.
/// Nothing is checked or applied until the commit. Edited ranges must nest or lie apart; edits on the
/// very same range stack, the deeper node inside.
#[derive(Clone, Debug)]
pub struct Edits {
    pub(crate) records: Vec<Record>,
    pub(crate) placements: Vec<Placement>,
    /// The parts of all templates.
    pub(crate) arena: Template,
    needs: Needs,
    /// The edits whose text is yet to be matched to their ranges.
    pub(crate) adopting: Vec<adopt::Adoption>,
    /// For each small edit that such a match has added, the adopting edit that it is part of.
    spelled_out_from: FxHashMap<u32, u32>,
    holes: FxHashSet<Span>,
    pub(crate) marks: Vec<NewMark>,
    pub(crate) declarations: Vec<NewDeclaration>,
    pub(crate) passes: IndexSet<Arc<str>, FxBuildHasher>,
    pub(crate) pass: u32,
    pub(crate) preamble: Preamble,
    text_len: u32,
    /// The edits that were made on nodes of another text.
    pub(crate) foreign: Vec<u32>,
    /// Edits with the texts that their nodes were parsed from, to be compared with ours at the commit.
    pub(crate) trees: Vec<(u32, Digest)>,
}

impl Edits {
    /// Writes `with` in place of `range`. Every other edit inside `range` must lie in one of the
    /// template's quotes, or the commit fails rather than lose it.
    #[inline]
    pub fn replace<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let here = self.write(&with);
        self.on_range(Operation::Replace, &range, here)
    }

    /// Puts text on both sides of `range`. Use it for text that comes in pairs: wrappers nest, the
    /// later outside, where two inserts would not.
    #[inline]
    pub fn wrap<M, N, O>(
        &mut self,
        range: impl Ranged<M>,
        open: impl Fragment<N>,
        close: impl Fragment<O>,
    ) -> Edit<'_> {
        let here = self.write(&open).cover(self.write(&range.byte_range())).cover(self.write(&close));
        self.on_range(Operation::Replace, &range, here)
    }

    /// Replaces an identifier, and records the name that the author wrote.
    pub fn rename<M>(&mut self, range: impl Ranged<M>, name: impl Into<String>) -> Edit<'_> {
        self.replace(range, literal(name).named_after_anchor())
    }

    /// Like [`replace`](Self::replace), but edits inside that are not quoted are dropped on purpose.
    #[inline]
    pub fn overwrite<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let here = self.write(&with);
        self.on_range(Operation::Overwrite, &range, here)
    }

    /// Like [`replace`](Self::replace), but outermost on its range, and only in that place: an edit elsewhere
    /// that quotes `range` gets the text beneath.
    pub(crate) fn stand_in<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let edit = self.replace(range, with);
        edit.edits.records[edit.id as usize].is_stand_in = true;
        edit
    }

    /// Removes `range` with all edits inside it. Deletes that cross each other are joined.
    #[inline]
    pub fn delete<M>(&mut self, range: impl Ranged<M>) -> Edit<'_> {
        self.on_range(Operation::Delete, &range, Span::default())
    }

    /// Moves `range`, with all edits inside it, to a place.
    pub fn hoist<M>(&mut self, range: impl Ranged<M>, to: impl Into<Place>) -> Edit<'_> {
        let itself = range.byte_range();
        self.hoist_with(range, to, itself, "")
    }

    /// Writes `with` at a place and `leave` where `range` was, both derived from `range`: this extracts
    /// a declaration. With a [key](Edit::key), equal declarations are written once.
    pub fn hoist_with<M, N, O>(
        &mut self,
        range: impl Ranged<M>,
        to: impl Into<Place>,
        with: impl Fragment<N>,
        leave: impl Fragment<O>,
    ) -> Edit<'_> {
        let (there, here) = (self.write(&with), self.write(&leave));
        let edit = self.push_range(Operation::Hoist, &range, here);
        let site = to.into().site_in(&mut self.arena);
        self.place(edit, site, there);
        self.finish(edit)
    }

    /// Writes `text` at a place. At the side of a range it is derived from that range; at a bare offset
    /// it is synthetic.
    pub fn insert<M>(&mut self, at: impl Into<Place>, text: impl Fragment<M>) -> Edit<'_> {
        let (there, site) = (self.write(&text), at.into().site_in(&mut self.arena));
        self.at_site(Operation::Insert, site, there)
    }

    /// Writes `text` just before `range`.
    pub fn insert_before<M, N>(&mut self, range: impl Ranged<M>, text: impl Fragment<N>) -> Edit<'_> {
        self.check_tree(&range);
        self.insert(Place::before(range), text)
    }

    /// Writes `text` just after `range`.
    pub fn insert_after<M, N>(&mut self, range: impl Ranged<M>, text: impl Fragment<N>) -> Edit<'_> {
        self.check_tree(&range);
        self.insert(Place::after(range), text)
    }

    /// Adds `text` to the preamble. For text that only some edit needs, see [`Need`](crate::Need).
    pub fn prepend<M>(&mut self, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_site(Operation::Prepend, Site::Preamble, there)
    }

    /// Like [`prepend`](Self::prepend), at an offset of your choice.
    pub fn prepend_at<M>(&mut self, offset: TextSize, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_site(Operation::Prepend, Site::Offset(offset.into()), there)
    }

    /// Adds `text` to the epilogue.
    pub fn append<M>(&mut self, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_site(Operation::Append, Site::Offset(self.text_len), there)
    }

    /// Tags `range` with data that follows its text into the map; see [`Mark`](crate::Mark).
    ///
    /// The mark covers what replaces exactly `range`, but not what is wrapped around it. It grows to
    /// take in an edit that crosses its edge, and is lost if a replacement around it quotes only parts.
    pub fn mark<M>(&mut self, range: impl Ranged<M>, data: impl Any + Send + Sync) {
        self.marks.push(NewMark { range: range.byte_range().into(), pass: self.pass, data: Arc::new(data) });
    }

    /// Sets where the preamble goes in this phase. In a pipeline the front end does that.
    pub fn set_preamble(&mut self, preamble: Preamble) {
        self.preamble = preamble;
    }

    /// Takes back an edit, with its needs. Ids start anew after each commit, so it must be one issued since.
    pub fn withdraw(&mut self, EditId(edit): EditId) {
        self.set_withdrawn(edit, true);
    }

    pub(crate) fn set_withdrawn(&mut self, edit: u32, withdrawn: bool) {
        if let Some((record, later)) = self.records.get_mut(edit as usize..).and_then(<[_]>::split_first_mut)
        {
            let needs = later.iter_mut().take_while(|record| record.is_need);
            needs.chain([record]).for_each(|record| record.withdrawn = withdrawn);
        }
    }

    /// Whether there is nothing to commit.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty() && self.marks.is_empty() && self.declarations.is_empty()
    }

    pub(crate) fn new(text_len: u32, preamble: Preamble) -> Self {
        Self {
            records: Vec::new(),
            placements: Vec::new(),
            arena: Template::new(),
            needs: Needs::default(),
            adopting: Vec::new(),
            spelled_out_from: FxHashMap::default(),
            holes: FxHashSet::default(),
            marks: Vec::new(),
            declarations: Vec::new(),
            passes: IndexSet::default(),
            pass: 0,
            preamble,
            text_len,
            foreign: Vec::new(),
            trees: Vec::new(),
        }
    }

    /// Starts the next phase, keeping the allocations.
    pub(crate) fn reset(&mut self, text_len: u32, preamble: Preamble) {
        self.records.clear();
        self.placements.clear();
        self.arena.truncate([0; 3]);
        self.needs.clear();
        self.adopting.clear();
        self.spelled_out_from.clear();
        self.holes.clear();
        self.marks.clear();
        self.declarations.clear();
        self.passes.truncate(1);
        self.foreign.clear();
        self.trees.clear();
        (self.pass, self.preamble, self.text_len) = (0, preamble, text_len);
    }

    #[inline]
    pub(crate) fn set_pass(&mut self, pass: &str) {
        if self.passes.get_index(self.pass as usize).is_none_or(|current| **current != *pass) {
            let known = self.passes.get_index_of(pass);
            self.pass = known.unwrap_or_else(|| self.passes.insert_full(pass.into()).0) as u32;
        }
    }

    /// Adds a fragment to the arena and returns its parts.
    #[inline]
    fn write<M>(&mut self, fragment: &impl Fragment<M>) -> Span {
        let start = self.arena.parts.len();
        fragment.write_to(&mut self.arena);
        Span::of_indices(start, self.arena.parts.len())
    }

    #[inline]
    fn on_range<M>(&mut self, op: Operation, range: &impl Ranged<M>, here: Span) -> Edit<'_> {
        let bytes = range.byte_range();
        if bytes.start == bytes.end {
            self.arena.note_tree(range.tree_digest());
            return self.at_site(Operation::Insert, Site::Offset(bytes.start), here);
        }
        let edit = self.push_range(op, range, here);
        self.finish(edit)
    }

    #[inline]
    fn push_range<M>(&mut self, op: Operation, range: &impl Ranged<M>, here: Span) -> u32 {
        self.check_tree(range);
        let depth = range.tree_depth().map(Depth::new);
        self.records.push(Record { range: range.byte_range().into(), depth, here, ..self.blank_record(op) });
        self.records.len() as u32 - 1
    }

    #[inline]
    fn check_tree<M>(&mut self, range: &impl Ranged<M>) {
        self.arena.note_tree(range.tree_digest());
        if range.tree_len().is_some_and(|len| u32::from(len) != self.text_len) {
            self.foreign.push(self.records.len() as u32);
        }
    }

    fn at_site(&mut self, op: Operation, site: Site, there: Span) -> Edit<'_> {
        let edit = self.push_placed(op, site, there);
        self.finish(edit)
    }

    fn push_placed(&mut self, op: Operation, site: Site, there: Span) -> u32 {
        let edit = self.records.len() as u32;
        self.records.push(self.blank_record(op));
        self.place(edit, site, there);
        edit
    }

    fn place(&mut self, edit: u32, site: Site, there: Span) {
        self.records[edit as usize].placement = Some(PlacementId::new(self.placements.len()));
        self.placements.push(Placement { site, there, key: None, list: None, needs: Box::default() });
    }

    #[inline]
    fn finish(&mut self, edit: u32) -> Edit<'_> {
        if !self.arena.needs.is_empty() {
            self.add_named_needs();
        }
        while let Some(tree) = self.arena.trees.pop() {
            self.trees.push((edit, tree));
        }
        Edit { edits: self, id: edit }
    }
}
