//! How edits are stored, and what can be read back about them.

use std::any::Any;
use std::fmt;
use std::num::NonZeroU32;
use std::sync::Arc;

use indexmap::IndexSet;
use reweave_map::{TextRange, TextSize};
use rustc_hash::FxBuildHasher;

use super::{Edits, RawPlace};
use crate::List;
use crate::index::{index_by, index_type};
use crate::span::Span;
use crate::template::{Extra, Part};

/// The kind of an edit. A `replace`, `overwrite` or `delete` of an empty range counts as an `Insert`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// See [`Edits::replace`].
    Replace,
    /// See [`Edits::overwrite`].
    Overwrite,
    /// See [`Edits::delete`].
    Delete,
    /// See [`Edits::prepend`].
    Prepend,
    /// See [`Edits::hoist`].
    Hoist,
    /// See [`Edits::insert`].
    Insert,
    /// See [`Edits::append`].
    Append,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Replace => "replace",
            Self::Overwrite => "overwrite",
            Self::Delete => "delete",
            Self::Prepend => "prepend",
            Self::Hoist => "hoist",
            Self::Insert => "insert",
            Self::Append => "append",
        })
    }
}

/// Identifies an edit among the edits of one commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EditId(pub(crate) u32);

impl EditId {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

index_by!(EditId for Record);

index_type!(PassId);

/// The names of the passes that have made edits.
pub(super) type Passes = IndexSet<Arc<str>, FxBuildHasher>;

impl std::ops::Index<PassId> for Passes {
    type Output = Arc<str>;

    fn index(&self, pass: PassId) -> &Arc<str> {
        &self[pass.index()]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) op: Operation,
    pub(crate) withdrawn: bool,
    /// Whether it may go with text that another edit throws away, as a delete does.
    pub(crate) optional: bool,
    /// Whether it only says that the edit before it has a need. That is its placement.
    pub(crate) is_need: bool,
    /// Whether a quote of its range from elsewhere shows what lies beneath it.
    pub(crate) is_stand_in: bool,
    pub(crate) pass: PassId,
    /// The text that it stands in for, unless it only has a place.
    pub(crate) range: Span,
    pub(crate) depth: Option<Depth>,
    /// The parts that are written in place of `range`.
    pub(crate) here: Span,
    pub(crate) placement: Option<PlacementId>,
}

impl Record {
    #[inline]
    pub(crate) fn has_range(&self) -> bool {
        !matches!(self.op, Operation::Prepend | Operation::Insert | Operation::Append)
    }
}

/// How deep a node sits in its tree. Of the edits on one range, the deeper goes inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth(NonZeroU32);

impl Depth {
    pub(crate) const OUTERMOST: Self = Self(NonZeroU32::MIN);
    /// Deeper than any node.
    pub(crate) const INNERMOST: Self = Self(NonZeroU32::MAX);

    #[inline]
    pub(crate) fn new(depth: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(depth.min(u32::MAX - 2)))
    }
}

index_type!(PlacementId for Placement);

/// The half of an edit that writes at a place, or a need.
#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub(crate) place: RawPlace,
    pub(crate) there: Span,
    pub(crate) key: Option<Arc<str>>,
    pub(crate) list: Option<List>,
    /// For a need, its own needs.
    pub(crate) needs: Box<[PlacementId]>,
}

#[derive(Clone, Debug)]
pub(crate) struct NewMark {
    pub(crate) range: Span,
    pub(crate) pass: PassId,
    pub(crate) data: Arc<dyn Any + Send + Sync>,
}

/// A description of an edit, for traces and reports. Its offsets refer to the text at the start of its phase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditSummary {
    id: EditId,
    pass: Arc<str>,
    operation: Operation,
    range: Option<TextRange>,
    place: Option<TextSize>,
}

impl EditSummary {
    /// The edit's id.
    pub fn id(&self) -> EditId {
        self.id
    }

    /// The name of the pass that made the edit.
    pub fn pass(&self) -> &str {
        &self.pass
    }

    /// The kind of edit.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The range that the edit replaces, deletes or hoists, if it has one.
    pub fn range(&self) -> Option<TextRange> {
        self.range
    }

    /// The offset that the edit inserts at or hoists to, if it has one.
    pub fn place(&self) -> Option<TextSize> {
        self.place
    }
}

impl Edits {
    /// The edits that passes have issued, in order, without their needs.
    pub(crate) fn summaries(&self) -> impl Iterator<Item = EditSummary> {
        self.standing().filter(|(_, record)| !record.is_need).map(|(edit, record)| EditSummary {
            id: edit,
            pass: self.pass_of(edit).clone(),
            operation: record.op,
            range: record.has_range().then(|| record.range.cover(Span::at(record.range.start)).text_range()),
            place: self.placement(edit).map(|placement| self.offset_of(placement.place).into()),
        })
    }

    /// Frees what [`summaries`](Self::summaries) does not read. The edits cannot be committed after that.
    pub(crate) fn keep_only_summaries(&mut self) {
        (self.arena, self.marks, self.declarations, self.trees) = Default::default();
        self.records.shrink_to_fit();
    }

    /// The ranges at which the pipeline includes files.
    pub(crate) fn directives(&self) -> impl Iterator<Item = Span> {
        let is_site = |extra: &Extra| matches!(extra, Extra::Site);
        let has_any = self.arena.extras.iter().any(is_site);
        let is_directive = move |&(edit, _): &(EditId, &Record)| matches!(self.parts_of(edit).next(), Some(Part::Open { extra }) if is_site(&self.arena.extras[extra]));
        self.standing().take_while(move |_| has_any).filter(is_directive).map(|(_, record)| record.range)
    }

    /// The edits that have not been withdrawn.
    pub(crate) fn standing(&self) -> impl Iterator<Item = (EditId, &Record)> {
        (0..).map(EditId).zip(&self.records).filter(|(_, record)| !record.withdrawn)
    }

    #[inline]
    pub(crate) fn record(&self, edit: EditId) -> &Record {
        &self.records[edit]
    }

    #[inline]
    pub(crate) fn placement(&self, edit: EditId) -> Option<&Placement> {
        self.record(edit).placement.map(|placement| &self.placements[placement])
    }

    /// The edit that has this need, or else this edit itself.
    pub(crate) fn owner_of(&self, edit: EditId) -> EditId {
        (0..=edit.0).map(EditId).rfind(|&edit| !self.record(edit).is_need).unwrap_or(edit)
    }

    /// The edit that a pass made and that this is, or is a need or a spelled-out part of.
    pub(crate) fn issued_as(&self, edit: EditId) -> EditId {
        let edit = self.owner_of(edit);
        self.spelled_out_from.get(&edit).copied().unwrap_or(edit)
    }

    pub(crate) fn pass_of(&self, edit: EditId) -> &Arc<str> {
        &self.passes[self.record(edit).pass]
    }

    pub(crate) fn offset_of(&self, place: RawPlace) -> u32 {
        match place {
            RawPlace::Offset(offset) => offset,
            RawPlace::Preamble => self.preamble.offset,
            RawPlace::Side { range, after, .. } => {
                if after {
                    range.end
                } else {
                    range.start
                }
            }
        }
    }

    /// The range whose side a place is. For a bare offset it is empty, at that offset.
    #[inline]
    pub(crate) fn range_of(&self, place: RawPlace) -> Span {
        if let RawPlace::Side { range, .. } = place { range } else { Span::at(self.offset_of(place)) }
    }

    /// The range that an edit's literal text stands for: its own, or that of its place. For an edit at
    /// a bare offset it is empty, at that offset.
    #[inline]
    pub(crate) fn home(&self, edit: EditId) -> Span {
        let record = self.record(edit);
        let placement = self.placement(edit).filter(|_| !record.has_range());
        placement.map_or(record.range, |placement| self.range_of(placement.place))
    }

    /// The parts that an edit writes in its range, and those that it writes at its place.
    #[inline]
    pub(crate) fn halves(&self, edit: EditId) -> [Span; 2] {
        [self.record(edit).here, self.placement(edit).map_or(Span::default(), |placement| placement.there)]
    }

    /// The parts of both halves of an edit.
    pub(crate) fn parts_of(&self, edit: EditId) -> impl Iterator<Item = Part> {
        self.arena.parts_in(self.halves(edit))
    }

    pub(crate) fn quotes_of(&self, edit: EditId) -> impl Iterator<Item = Span> {
        self.parts_of(edit).filter_map(Part::quote)
    }

    /// Whether two edits on one range would do the same, whichever passes made them.
    pub(crate) fn mean_the_same(&self, a: EditId, b: EditId) -> bool {
        let same_placement = match (self.placement(a), self.placement(b)) {
            (Some(a), Some(b)) => self.write_the_same(a, b),
            (a, b) => a.is_none() && b.is_none(),
        };
        same_placement
            && self.record(a).op == self.record(b).op
            && self.arena.same_parts(self.record(a).here, self.record(b).here)
            && self.are_same_needs(&Vec::from_iter(self.needs_of(a)), &Vec::from_iter(self.needs_of(b)))
    }

    /// Whether two placements are equal, apart from their needs.
    pub(super) fn write_the_same(&self, a: &Placement, b: &Placement) -> bool {
        (a.place, &a.key, &a.list) == (b.place, &b.key, &b.list) && self.arena.same_parts(a.there, b.there)
    }

    #[inline]
    pub(super) fn blank_record(&self, op: Operation) -> Record {
        let nothing = Span::default();
        Record {
            op,
            withdrawn: false,
            optional: false,
            is_need: false,
            is_stand_in: false,
            pass: self.pass,
            range: nothing,
            depth: None,
            here: nothing,
            placement: None,
        }
    }
}
