use std::cmp::Reverse;
use std::sync::Arc;

use super::lines::WholeLines;
use crate::span::Span;
use crate::template::Part;
use crate::{EditId, Template, TrackedBuffer, literal, quote, template};

/// One thing that a pass asked for in the body of the text.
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
    Hoist { lines: String, cause: Span },
}

impl Change {
    /// Sorts left before right; at one offset hoists, then inserts, then outer before inner.
    pub(super) fn turn(&self) -> impl Ord + use<> {
        let is_hoist = matches!(self.kind, Kind::Hoist { .. });
        (self.range.start, !is_hoist, !self.range.is_empty(), Reverse(self.range.end))
    }

    pub(super) fn quotes(&self) -> impl Iterator<Item = Span> {
        let parts = if let Kind::Template(template) = &self.kind { &template.parts[..] } else { &[] };
        parts.iter().filter_map(|part| if let Part::Quote(quote) = *part { Some(quote) } else { None })
    }

    /// Whether it quotes its whole range, and so stacks with any other edit there.
    pub(super) fn wraps(&self) -> bool {
        matches!(self.kind, Kind::Reprint(_)) || self.quotes().any(|quote| quote == self.range)
    }

    pub(super) fn does_the_same_as(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Text(a), Kind::Text(b)) => a == b,
            (Kind::Template(a), Kind::Template(b)) => {
                let (both, middle) = (template![a, b], a.parts.len());
                both.same_parts(Span::of_indices(0, middle), Span::of_indices(middle, both.parts.len()))
            }
            _ => false,
        }
    }

    /// Returns the last of the edits that it became.
    pub(super) fn issue(&self, buffer: &mut TrackedBuffer) -> EditId {
        let (edits, range) = (buffer.edit(&self.pass), self.range.text_range());
        match &self.kind {
            // The edits that it covers are already out; what else it would drop must not go unreported.
            Kind::Text(text) => edits.replace(range, text),
            Kind::Template(template) => edits.replace(range, template),
            Kind::Reprint(text) => {
                edits.adopt(range, text);
                edits.replace(range, quote(range).marked(WholeLines::Reprinted))
            }
            Kind::Hoist { lines, cause } => {
                let lines = template![literal(lines).standing_for(cause.text_range())];
                edits.insert(range.start(), lines.marked(WholeLines::Hoisted))
            }
        }
        .id()
    }
}
