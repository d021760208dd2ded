//! One thing that a pass asked for, and the edits that it becomes.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::Rules;
use super::lines::{Inserted, WholeLines};
use crate::span::Span;
use crate::template::Part;
use crate::{EditId, Place, Template, TrackedBuffer, quote, template};

#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) range: Span,
    pub(super) kind: Kind,
    pub(super) pass: Arc<str>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Text(String),
    Template(Template),
    Reprint(String),
    StandIn(Template),
    /// A hoist or a statement insert.
    Statement(Template),
}

impl Change {
    /// Sorts left before right; at one offset statements, then inserts, then outer before inner. `index`
    /// counts the changes as they were given.
    pub(super) fn turn(&self, index: usize, rules: &Rules) -> impl Ord + use<> {
        let is_statement = matches!(self.kind, Kind::Statement(_));
        let is_stand_in = matches!(self.kind, Kind::StandIn(_));
        let rank = (!is_stand_in, (rules.ranks_by_kind && !self.range.is_empty()).then(|| self.rank(index)));
        (self.range.start, !is_statement, !self.range.is_empty(), Reverse(self.range.end), rank, index)
    }

    /// Of rivals on one range the engine keeps the first, and of wrappers it puts the last outermost.
    fn rank(&self, index: usize) -> (u8, Reverse<usize>) {
        let parts = if let Kind::Template(template) = &self.kind { &template.parts[..] } else { &[] };
        let quotes = || {
            parts.iter().filter_map(|part| if let Part::Quote(quote) = *part { Some(quote) } else { None })
        };
        match self.kind {
            Kind::Reprint(_) => (0, Reverse(0)),
            _ if quotes().any(|quote| quote == self.range) => (3, Reverse(index)),
            _ => (1 + u8::from(quotes().next().is_some()), Reverse(0)),
        }
    }

    /// Whether a template may take it in.
    pub(super) fn is_plain_insert(&self) -> bool {
        self.range.is_empty() && matches!(self.kind, Kind::Text(_) | Kind::Template(_))
    }

    /// Returns the edit that writes its text. An insert goes to `place` if there is one.
    pub(super) fn issue(&self, buffer: &mut TrackedBuffer, place: Option<Place>, rules: &Rules) -> EditId {
        let inserted = self.range.is_empty().then(|| Inserted::at(buffer, self.range.start));
        let (edits, range) = (buffer.edit(&self.pass), self.bytes());
        let edit = match (&self.kind, inserted) {
            (_, Some(inserted)) => {
                edits.insert(place.unwrap_or(range.start.into()), self.template().marked(inserted))
            }
            // A text edit is no overwrite, since the edits that it covers must be reported.
            (Kind::Text(text), _) => edits.replace(range, text),
            (Kind::Template(template) | Kind::Statement(template), _) => edits.replace(range, template),
            (Kind::StandIn(template), _) => edits.stand_in(range, template),
            (Kind::Reprint(text), _) => edits.adopt(range, text),
        };
        let id = if rules.infers_origins { edit.infer_origins().id() } else { edit.id() };
        if let Kind::Reprint(_) = self.kind {
            edits.replace(self.bytes(), quote(self.bytes()).marked(WholeLines::Reprinted));
        }
        id
    }

    /// Not a `TextRange`, since an inverted range must reach the check.
    fn bytes(&self) -> Range<u32> {
        self.range.start..self.range.end
    }

    fn template(&self) -> Template {
        match &self.kind {
            Kind::Text(text) | Kind::Reprint(text) => template![text],
            Kind::Template(template) | Kind::StandIn(template) | Kind::Statement(template) => {
                template.clone()
            }
        }
    }
}

/// The changes in turn, each with the first of the edits that it became.
pub(super) struct Issued<'a> {
    pub(super) changes: Vec<(EditId, &'a Change)>,
    /// The number of the first edit after theirs.
    pub(super) end: EditId,
}

impl<'a> Issued<'a> {
    /// The change that `edit` is part of, and its first edit. None for an edit that is not the splicer's.
    pub(super) fn change_of(&self, edit: EditId) -> Option<(EditId, &'a Change)> {
        let before = &self.changes[..self.changes.partition_point(|&(first, _)| first <= edit)];
        before.last().copied().filter(|_| edit < self.end)
    }
}
