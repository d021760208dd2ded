//! How edits are stored, and what can be read back about them.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use reweave_map::{TextRange, TextSize};

use super::{Edits, Site};
use crate::List;
use crate::span::{NONE, Span};
use crate::template::Part;

/// What an edit does. A `replace`, `overwrite` or `delete` of an empty range is an `Insert`.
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

/// The number of an edit among those of one commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EditId(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) op: Operation,
    pub(crate) withdrawn: bool,
    /// Whether it may go with text that another edit throws away, as a delete does.
    pub(crate) optional: bool,
    pub(crate) pass: u32,
    /// The text that it stands in for, unless it only has a place.
    pub(crate) range: Span,
    /// `NONE` if unknown.
    pub(crate) depth: u32,
    /// The parts that are written in place of `range`.
    pub(crate) here: Span,
    /// An index into the placements, or `NONE`.
    pub(crate) placement: u32,
}

impl Record {
    #[inline]
    pub(crate) fn has_range(&self) -> bool {
        !matches!(self.op, Operation::Prepend | Operation::Insert | Operation::Append)
    }
}

/// The half of an edit that writes at a place.
#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub(crate) edit: u32,
    pub(crate) site: Site,
    pub(crate) there: Span,
    pub(crate) key: Option<Arc<str>>,
    pub(crate) list: Option<List>,
    /// For a need, the edit that a pass made and that needs it, directly or not. Else `edit`.
    pub(crate) owner: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct NewMark {
    pub(crate) range: Span,
    pub(crate) pass: u32,
    pub(crate) data: Arc<dyn Any + Send + Sync>,
}

/// An edit as it was issued, for traces and reports. Its offsets are in the text of its phase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditSummary {
    id: EditId,
    pass: Arc<str>,
    operation: Operation,
    range: Option<TextRange>,
    place: Option<TextSize>,
}

impl EditSummary {
    /// Its number.
    pub fn id(&self) -> EditId {
        self.id
    }

    /// The pass that made it.
    pub fn pass(&self) -> &str {
        &self.pass
    }

    /// What it does.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The text that it replaces, deletes or hoists.
    pub fn range(&self) -> Option<TextRange> {
        self.range
    }

    /// The offset that it inserts or hoists to.
    pub fn place(&self) -> Option<TextSize> {
        self.place
    }
}

impl Edits {
    /// The edits that passes have issued, in order, without their needs.
    pub(crate) fn summaries(&self) -> impl Iterator<Item = EditSummary> {
        self.standing().filter(|&(edit, _)| !self.is_need(edit)).map(|(edit, record)| EditSummary {
            id: EditId(edit),
            pass: self.pass_of(edit).clone(),
            operation: record.op,
            range: record.has_range().then(|| record.range.cover(Span::at(record.range.start)).text_range()),
            place: self.placement(edit).map(|placement| self.offset_of(placement.site).into()),
        })
    }

    /// The edits that have not been withdrawn.
    pub(crate) fn standing(&self) -> impl Iterator<Item = (u32, &Record)> {
        (0..).zip(&self.records).filter(|(_, record)| !record.withdrawn)
    }

    #[inline]
    pub(crate) fn record(&self, edit: u32) -> &Record {
        &self.records[edit as usize]
    }

    #[inline]
    pub(crate) fn placement(&self, edit: u32) -> Option<&Placement> {
        self.placements.get(self.record(edit).placement as usize)
    }

    /// The edit that a pass made and that this is, or is a need or a spelled-out part of.
    pub(crate) fn issued_as(&self, edit: u32) -> u32 {
        let edit = self.placement(edit).map_or(edit, |placement| placement.owner);
        self.spelled_out_from.get(&edit).copied().unwrap_or(edit)
    }

    pub(crate) fn pass_of(&self, edit: u32) -> &Arc<str> {
        &self.passes[self.record(edit).pass as usize]
    }

    pub(crate) fn offset_of(&self, site: Site) -> u32 {
        match site {
            Site::Offset(offset) => offset,
            Site::Preamble => self.preamble.offset,
            Site::Side { range, after, .. } => {
                if after {
                    range.end
                } else {
                    range.start
                }
            }
        }
    }

    /// The range that an edit's literal text stands for: its own, or that of its place. For an edit at
    /// a bare offset it is empty, at that offset.
    #[inline]
    pub(crate) fn home(&self, edit: u32) -> Span {
        let record = self.record(edit);
        match self.placement(edit).filter(|_| !record.has_range()).map(|placement| placement.site) {
            None => record.range,
            Some(Site::Side { range, .. }) => range,
            Some(bare) => Span::at(self.offset_of(bare)),
        }
    }

    /// The parts of both halves of an edit.
    pub(crate) fn parts_of(&self, edit: u32) -> impl Iterator<Item = Part> {
        let there = self.placement(edit).map_or(Span::default(), |placement| placement.there);
        let parts = &self.arena.parts;
        parts[self.record(edit).here.indices()].iter().chain(&parts[there.indices()]).copied()
    }

    pub(crate) fn quotes_of(&self, edit: u32) -> impl Iterator<Item = Span> {
        self.parts_of(edit).filter_map(|part| if let Part::Quote(quote) = part { Some(quote) } else { None })
    }

    /// Whether two edits on one range would do the same, whichever passes made them.
    pub(crate) fn mean_the_same(&self, a: u32, b: u32) -> bool {
        let same_placement = match (self.placement(a), self.placement(b)) {
            (Some(a), Some(b)) => {
                (a.site, &a.key, &a.list) == (b.site, &b.key, &b.list)
                    && self.arena.same_parts(a.there, b.there)
            }
            (a, b) => a.is_none() && b.is_none(),
        };
        let (a_needs, b_needs) = (self.needs_of(a), self.needs_of(b));
        same_placement
            && self.record(a).op == self.record(b).op
            && self.arena.same_parts(self.record(a).here, self.record(b).here)
            && a_needs.len() == b_needs.len()
            && a_needs.iter().zip(b_needs).all(|(&a, &b)| self.mean_the_same(a, b))
    }

    #[inline]
    pub(super) fn blank_record(&self, op: Operation) -> Record {
        let nothing = Span::default();
        Record {
            op,
            withdrawn: false,
            optional: false,
            pass: self.pass,
            range: nothing,
            depth: NONE,
            here: nothing,
            placement: NONE,
        }
    }
}
