//! Why an edit is left out, whether that is a loss, and how it is told.

use rustc_hash::FxHashMap;

use super::Rules;
use super::change::{Issued, Kind};
use super::echoes::Rewritten;
use crate::buffer::Rejection;
use crate::span::Span;
use crate::{Diagnostic, EditError, EditErrorKind, EditId, Label, TrackedBuffer};

/// Why a [`Splicer`](super::Splicer) left an edit out.
///
/// ```
/// use reweave::Source;
/// use reweave::driver::{DropKind, Splicer};
///
/// let mut splicer = Splicer::new(Source::new("in", "[a]"));
/// splicer.text_edit(0..3, "List(a)");
/// splicer.text_edit(1..2, "A");
/// assert_eq!(DropKind::of(&splicer.splice()?.dropped()[0]), Some(DropKind::Covered));
/// # Ok::<(), reweave::PipelineError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DropKind {
    /// It lies in text that is deleted. This is the one kind that loses nothing.
    Deleted,
    /// It lies in a text edit, whose text does not have its change.
    Covered,
    /// It lies in a template edit, but in none of its quotes.
    NotQuoted,
    /// Its range, or one that it quotes, crosses that of another edit.
    Crosses,
    /// Another edit rewrites the same range.
    SameRange,
    /// A reprinted statement changes the same text in another way.
    Reprinted,
    /// A range is inverted, out of bounds or inside a character.
    BadRange,
    /// It has another of the faults in [`EditErrorKind`], which the message names.
    Refused,
}

impl DropKind {
    /// The kind of drop that a warning or an error reports. None if it reports something else.
    pub fn of(report: &Diagnostic) -> Option<Self> {
        report.drop_kind
    }
}

pub(super) struct Drop {
    pub(super) edit: EditId,
    /// The edit that it gave way to.
    pub(super) by: Option<EditId>,
    pub(super) cause: Cause,
}

pub(super) enum Cause {
    Rejected(EditError),
    /// The printer has made the same change.
    Printed,
    /// The printer has a version of its own there, which the edit would double or garble.
    Doubtful,
    /// It is a reprinted statement, of which only the changes inside the other edit are dropped.
    Beaten,
}

impl From<Rejection> for Drop {
    fn from(Rejection { edit, rival, error }: Rejection) -> Self {
        Self { edit, by: rival, cause: Cause::Rejected(error) }
    }
}

/// A report for each drop that is not harmless, from left to right. `buffer` has the edits pending.
pub(super) fn report(
    drops: Vec<Drop>,
    buffer: &TrackedBuffer,
    issued: &Issued<'_>,
    rules: &Rules,
) -> Vec<Diagnostic> {
    let mut reporter = Reporter { buffer, issued, rules, winners: FxHashMap::default() };
    let mut drops: Vec<_> = drops.iter().map(|drop| (reporter.party(drop.edit), drop)).collect();
    drops.sort_by_key(|(party, _)| (party.range.start, party.edit));
    // A reprinted statement is two edits, and an edit may lie in two such statements.
    drops.dedup_by_key(|(party, drop)| {
        (party.edit, drop.by.filter(|_| !matches!(drop.cause, Cause::Rejected(_))))
    });
    drops.iter().filter_map(|(loser, drop)| reporter.tell(loser, drop)).collect()
}

/// An edit in a report.
struct Party<'a> {
    edit: EditId,
    range: Span,
    pass: &'a str,
    /// None for an edit that is not one of the splicer's changes.
    kind: Option<&'a Kind>,
}

struct Reporter<'a> {
    buffer: &'a TrackedBuffer,
    issued: &'a Issued<'a>,
    rules: &'a Rules,
    /// The text edits that have covered others.
    winners: FxHashMap<EditId, Option<Rewritten<'a>>>,
}

impl<'a> Reporter<'a> {
    fn party(&self, edit: EditId) -> Party<'a> {
        let edits = &self.buffer.pending;
        match self.issued.change_of(edit) {
            Some((edit, change)) => {
                Party { edit, range: change.range, pass: &change.pass, kind: Some(&change.kind) }
            }
            None => Party { edit, range: edits.home(edit), pass: edits.pass_of(edit), kind: None },
        }
    }

    fn tell(&mut self, loser: &Party<'a>, drop: &Drop) -> Option<Diagnostic> {
        let winner = drop.by.map(|by| self.party(by));
        let (kind, reason) = self.reason(loser, winner.as_ref(), &drop.cause);
        if winner.as_ref().is_some_and(|winner| self.is_harmless(loser, winner, &drop.cause, kind)) {
            return None;
        }
        let part = if let Cause::Beaten = drop.cause { "a change in " } else { "" };
        let what = format!("{part}{}", self.name(loser));
        let is_allowed = kind == DropKind::Deleted || kind == DropKind::Covered && !self.rules.refuses_losses;
        let mut report = match self.rules.is_tolerant || is_allowed {
            true => Diagnostic::warning(format!("dropped {what}: {reason}")),
            false => Diagnostic::error(format!("cannot apply {what}: {reason}"))
                .with_help("make the edits nest; until then, a tolerant splicer lets the first one win"),
        };
        report.drop_kind = Some(kind);
        let mut labels: Vec<_> = [loser].into_iter().chain(&winner).map(|party| self.label(party)).collect();
        match (&drop.cause, kind) {
            (Cause::Beaten, _) => labels.reverse(),
            (Cause::Rejected(error), DropKind::Reprinted | DropKind::Refused) => {
                labels.splice(1.., error.diagnostic().labels().iter().cloned());
            }
            _ => {}
        }
        Some(labels.into_iter().fold(report.with_pass(loser.pass), Diagnostic::with_label))
    }

    fn reason(&self, loser: &Party<'_>, winner: Option<&Party<'_>>, cause: &Cause) -> (DropKind, String) {
        let other = winner.map(|winner| self.name(winner)).unwrap_or_default();
        let error = match cause {
            Cause::Rejected(error) => error,
            Cause::Beaten => return (DropKind::Covered, format!("it lies in {other}")),
            Cause::Printed => return (DropKind::Reprinted, format!("{other} has it, but is dropped too")),
            Cause::Doubtful => {
                return (DropKind::Reprinted, format!("{other} writes that text in its own way"));
            }
        };
        let holds = |outer: &Party<'_>, inner: &Party<'_>| outer.range.holds(inner.range);
        let prints =
            |outer: &Party<'_>, inner| matches!(outer.kind, Some(Kind::Reprint(_))) && holds(outer, inner);
        let refused = |kind| (kind, error.diagnostic().message().to_owned());
        match (error.kind(), winner) {
            (EditErrorKind::BadRange, _) => {
                let fault = "is inverted, out of bounds or inside a character";
                (DropKind::BadRange, format!("its range {:?}, or one that it names, {fault}", loser.range))
            }
            (_, Some(winner)) if prints(winner, loser) || prints(loser, winner) => {
                refused(DropKind::Reprinted)
            }
            (EditErrorKind::Overlap, Some(_)) => (DropKind::Crosses, format!("it crosses {other}")),
            (EditErrorKind::Conflict, Some(_)) => {
                (DropKind::SameRange, format!("{other} has the same range"))
            }
            (EditErrorKind::LostEdit, Some(winner)) if holds(winner, loser) => match winner.kind {
                Some(Kind::Text(text)) if text.trim().is_empty() => {
                    (DropKind::Deleted, format!("it lies in {other}"))
                }
                Some(Kind::Text(_)) => (DropKind::Covered, format!("it lies in {other}")),
                _ => (DropKind::NotQuoted, format!("it lies in {other}, but in none of its quotes")),
            },
            _ => refused(DropKind::Refused),
        }
    }

    /// Whether the winner has the loser's change, or has declared that it redoes the loser's work.
    fn is_harmless(&mut self, loser: &Party<'a>, winner: &Party<'a>, cause: &Cause, kind: DropKind) -> bool {
        let (text, edits) = (self.buffer.text(), &self.buffer.pending);
        match (cause, winner.kind) {
            (Cause::Printed, _) => !edits.record(winner.edit).withdrawn,
            _ if kind != DropKind::Refused && self.rules.subsumes(winner.pass, loser.pass) => true,
            // The text of a dropped edit that has needs is incomplete without them.
            (Cause::Rejected(_), Some(Kind::Text(new)))
                if kind == DropKind::Covered && edits.needs_of(loser.edit).next().is_none() =>
            {
                let rewritten = self
                    .winners
                    .entry(winner.edit)
                    .or_insert_with(|| Rewritten::new(text, winner.range, new));
                let finding = rewritten.as_ref().and_then(|it| it.find(edits, loser.edit, loser.range));
                finding.is_some_and(|finding| finding.is_made())
            }
            _ => false,
        }
    }

    fn name(&self, party: &Party<'_>) -> String {
        let kind = match party.kind {
            Some(Kind::Text(_)) => "a text edit",
            Some(Kind::Template(_)) => "a template edit",
            Some(Kind::Reprint(_)) => "a reprinted statement",
            Some(Kind::StandIn(_)) => "a stand-in",
            Some(Kind::Statement(_)) => "a hoisted statement",
            None => &format!("the {}", self.buffer.pending.record(party.edit).op),
        };
        format!("{kind} of pass `{}`", party.pass)
    }

    fn label(&self, party: &Party<'_>) -> Label {
        let [start, end] = [party.range.start, party.range.end]
            .map(|at| self.buffer.text().floor_char_boundary(at as usize));
        let range = Span::of_indices(start, end.max(start)).text_range();
        Label::in_output(self.buffer.map(), range).with_message(self.name(party))
    }
}
