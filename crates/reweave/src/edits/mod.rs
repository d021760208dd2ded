//! The edits of one phase, as passes issue them.

mod adopt;
mod handle;
mod holes;
mod needs;
mod place;
mod record;

use std::any::Any;
use std::sync::Arc;

use reweave_map::{Digest, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::handle::Edit;
use self::needs::Needs;
pub(crate) use self::place::RawPlace;
pub use self::place::{Place, Preamble};
pub(crate) use self::record::{Depth, NewMark, PassId, Placement, PlacementId, Record};
pub use self::record::{EditId, EditSummary, Operation};
use crate::scopes::NewDeclaration;
use crate::span::Span;
use crate::{Fragment, Ranged, Template, literal};

/// The queue of edits for one phase. You get it from [`TrackedBuffer::edit`](crate::TrackedBuffer::edit), or
/// through a pass's [`Context`](crate::Context).
///
/// All ranges refer to the text at the start of the phase, so one edit never shifts the offsets of another.
/// Nothing is checked or applied until the commit.
///
/// Two edited ranges must be disjoint, or one must contain the other. Edits on exactly the same range are
/// applied around each other, with the edit of the deeper node inside.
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
    spelled_out_from: FxHashMap<EditId, EditId>,
    holes: FxHashSet<Span>,
    pub(crate) marks: Vec<NewMark>,
    pub(crate) declarations: Vec<NewDeclaration>,
    pub(crate) passes: record::Passes,
    pub(crate) pass: PassId,
    pub(crate) preamble: Preamble,
    text_len: u32,
    /// The edits that were made on nodes of another text.
    pub(crate) foreign: Vec<EditId>,
    /// Edits with the texts that their nodes were parsed from, to be compared with ours at the commit.
    pub(crate) trees: Vec<(EditId, Digest)>,
}

impl Edits {
    /// Replaces `range` with a string or a [`Template`].
    ///
    /// If other edits lie inside `range`, the template must quote the text that they edit. Otherwise they
    /// would be lost, and the commit fails. To drop them on purpose, use [`overwrite`](Self::overwrite).
    #[inline]
    pub fn replace<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let here = self.write(&with);
        self.on_range(Operation::Replace, &range, here)
    }

    /// Adds `open` before `range` and `close` after it.
    ///
    /// Use this for brackets and other text that comes in pairs. Two wraps of one range nest correctly, the
    /// later one outside. Two pairs of inserts would not.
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

    /// Replaces an identifier, and records its original name for debuggers and stack traces.
    pub fn rename<M>(&mut self, range: impl Ranged<M>, name: impl Into<String>) -> Edit<'_> {
        self.replace(range, literal(name).named_after_anchor())
    }

    /// Like [`replace`](Self::replace), but drops any edits inside `range` that the template does not quote.
    #[inline]
    pub fn overwrite<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let here = self.write(&with);
        self.on_range(Operation::Overwrite, &range, here)
    }

    /// Like [`replace`](Self::replace), but outermost on its range, and only in that place: an edit elsewhere
    /// that quotes `range` gets the text beneath.
    pub(crate) fn stand_in<M, N>(&mut self, range: impl Ranged<M>, with: impl Fragment<N>) -> Edit<'_> {
        let edit = self.replace(range, with);
        edit.edits.records[edit.id].is_stand_in = true;
        edit
    }

    /// Removes `range`, and drops all edits inside it. Deletes may overlap each other, and are then merged.
    #[inline]
    pub fn delete<M>(&mut self, range: impl Ranged<M>) -> Edit<'_> {
        self.on_range(Operation::Delete, &range, Span::default())
    }

    /// Moves `range` to another [`Place`]. Edits inside the range move with it.
    pub fn hoist<M>(&mut self, range: impl Ranged<M>, to: impl Into<Place>) -> Edit<'_> {
        let itself = range.byte_range();
        self.hoist_with(range, to, itself, "")
    }

    /// Writes `with` at the place `to`, and replaces `range` with `leave`. The literal text of both is
    /// derived from `range`.
    ///
    /// Use this to extract a declaration and leave its name behind. Add a [key](Edit::key) to write equal
    /// declarations only once.
    ///
    /// ```
    /// use reweave::Place;
    /// use reweave::prelude::*;
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "f(a+b);"));
    /// buffer.edit("extract").hoist_with(2..5, Place::before(0..7), template!["t = ", 2..5, "; "], "t");
    /// buffer.commit()?;
    /// assert_eq!(buffer.text(), "t = a+b; f(t);");
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    pub fn hoist_with<M, N, O>(
        &mut self,
        range: impl Ranged<M>,
        to: impl Into<Place>,
        with: impl Fragment<N>,
        leave: impl Fragment<O>,
    ) -> Edit<'_> {
        let (there, here) = (self.write(&with), self.write(&leave));
        let edit = self.push_range(Operation::Hoist, &range, here);
        let place = to.into().raw_in(&mut self.arena);
        self.place(edit, place, there);
        self.finish(edit)
    }

    /// Inserts `text` at a [`Place`].
    ///
    /// If the place is before or after a range, literal text is derived from that range. If it is a bare
    /// offset, the text is synthetic.
    pub fn insert<M>(&mut self, at: impl Into<Place>, text: impl Fragment<M>) -> Edit<'_> {
        let (there, place) = (self.write(&text), at.into().raw_in(&mut self.arena));
        self.at_place(Operation::Insert, place, there)
    }

    /// Inserts `text` just before `range`. The text is moved, copied and deleted together with the range.
    pub fn insert_before<M, N>(&mut self, range: impl Ranged<M>, text: impl Fragment<N>) -> Edit<'_> {
        self.check_tree(&range);
        self.insert(Place::before(range), text)
    }

    /// Inserts `text` just after `range`. The text is moved, copied and deleted together with the range.
    pub fn insert_after<M, N>(&mut self, range: impl Ranged<M>, text: impl Fragment<N>) -> Edit<'_> {
        self.check_tree(&range);
        self.insert(Place::after(range), text)
    }

    /// Adds `text` to the [preamble](Preamble), at the top of the file.
    ///
    /// For an import or helper that should appear only if some edit uses it, see [`Need`](crate::Need).
    pub fn prepend<M>(&mut self, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_place(Operation::Prepend, RawPlace::Preamble, there)
    }

    /// Like [`prepend`](Self::prepend), but writes the text at `offset` instead of at the top.
    pub fn prepend_at<M>(&mut self, offset: TextSize, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_place(Operation::Prepend, RawPlace::Offset(offset.into()), there)
    }

    /// Adds `text` at the end of the file.
    pub fn append<M>(&mut self, text: impl Fragment<M>) -> Edit<'_> {
        let there = self.write(&text);
        self.at_place(Operation::Append, RawPlace::Offset(self.text_len), there)
    }

    /// Attaches `data` to `range`, so that you can find that text in the output later. See
    /// [`Mark`](crate::Mark).
    ///
    /// - If an edit replaces exactly `range`, the mark covers the new text.
    /// - If an edit wraps `range`, the mark does not cover the added text.
    /// - If an edit overlaps one end of `range`, the mark grows to include that edit.
    /// - If a replacement around `range` quotes only parts of it, the mark is lost.
    pub fn mark<M>(&mut self, range: impl Ranged<M>, data: impl Any + Send + Sync) {
        self.marks.push(NewMark { range: range.byte_range().into(), pass: self.pass, data: Arc::new(data) });
    }

    /// Sets where prepended text goes in this phase. In a pipeline, the [front
    /// end](crate::FrontEnd::preamble) sets this.
    pub fn set_preamble(&mut self, preamble: Preamble) {
        self.preamble = preamble;
    }

    /// Cancels an edit and its needs. Ids restart at each commit, so the id must be from after the last
    /// commit.
    pub fn withdraw(&mut self, edit: EditId) {
        self.set_withdrawn(edit, true);
    }

    pub(crate) fn set_withdrawn(&mut self, edit: EditId, withdrawn: bool) {
        if let Some((record, later)) = self.records.get_mut(edit.index()..).and_then(<[_]>::split_first_mut) {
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
            passes: Default::default(),
            pass: PassId::new(0),
            preamble,
            text_len,
            foreign: Vec::new(),
            trees: Vec::new(),
        }
    }

    /// Starts the next phase, keeping the allocations unless they are large.
    pub(crate) fn reset(&mut self, text_len: u32, preamble: Preamble) {
        if self.records.len() > 1 << 12 {
            (self.records, self.placements, self.arena) = Default::default();
        }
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
        (self.pass, self.preamble, self.text_len) = (PassId::new(0), preamble, text_len);
    }

    #[inline]
    pub(crate) fn set_pass(&mut self, pass: &str) {
        if self.passes.get_index(self.pass.index()).is_none_or(|current| **current != *pass) {
            let known = self.passes.get_index_of(pass);
            self.pass = PassId::new(known.unwrap_or_else(|| self.passes.insert_full(pass.into()).0));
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
            return self.at_place(Operation::Insert, RawPlace::Offset(bytes.start), here);
        }
        let edit = self.push_range(op, range, here);
        self.finish(edit)
    }

    #[inline]
    fn push_range<M>(&mut self, op: Operation, range: &impl Ranged<M>, here: Span) -> EditId {
        self.check_tree(range);
        let depth = range.tree_depth().map(Depth::new);
        self.records.push(Record { range: range.byte_range().into(), depth, here, ..self.blank_record(op) });
        EditId::new(self.records.len() - 1)
    }

    #[inline]
    fn check_tree<M>(&mut self, range: &impl Ranged<M>) {
        self.arena.note_tree(range.tree_digest());
        if range.tree_len().is_some_and(|len| u32::from(len) != self.text_len) {
            self.foreign.push(EditId::new(self.records.len()));
        }
    }

    fn at_place(&mut self, op: Operation, place: RawPlace, there: Span) -> Edit<'_> {
        let edit = self.push_placed(op, place, there);
        self.finish(edit)
    }

    fn push_placed(&mut self, op: Operation, place: RawPlace, there: Span) -> EditId {
        let edit = EditId::new(self.records.len());
        self.records.push(self.blank_record(op));
        self.place(edit, place, there);
        edit
    }

    fn place(&mut self, edit: EditId, place: RawPlace, there: Span) {
        self.records[edit].placement = Some(PlacementId::new(self.placements.len()));
        self.placements.push(Placement { place, there, key: None, list: None, needs: Box::default() });
    }

    #[inline]
    fn finish(&mut self, edit: EditId) -> Edit<'_> {
        if !self.arena.needs.is_empty() {
            self.add_named_needs();
        }
        while let Some(tree) = self.arena.trees.pop() {
            self.trees.push((edit, tree));
        }
        Edit { edits: self, id: edit }
    }
}
