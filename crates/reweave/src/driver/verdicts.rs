//! Why a change is left out, and how that is told.

use super::change::{Change, Kind};
use crate::span::Span;
use crate::{Diagnostic, Label, TrackedBuffer};

/// What becomes of a change. The numbers are those of other changes.
#[derive(Clone)]
pub(super) enum Verdict {
    Kept,
    /// An equal change stands for it.
    Repeated,
    /// It lies in a text edit, which wins by contract; so this alone is never an error.
    Covered(usize),
    Clashes(Clash, usize),
    BadRange,
    /// The engine's words for a fault that only it can find.
    Refused(Box<Diagnostic>),
}

#[derive(Clone, Copy)]
pub(super) enum Clash {
    Crosses,
    SameRange,
    NotQuoted,
    Crowded,
}

impl Verdict {
    pub(super) fn is_kept(&self) -> bool {
        matches!(self, Self::Kept)
    }
}

pub(super) fn report(
    buffer: &TrackedBuffer,
    changes: &[Change],
    verdicts: &[Verdict],
    is_tolerant: bool,
) -> Vec<Diagnostic> {
    let label = |change: &Change| {
        let [start, end] =
            [change.range.start, change.range.end].map(|at| buffer.text().floor_char_boundary(at as usize));
        let range = Span::of_indices(start, end.max(start)).text_range();
        Label::in_output(buffer.map(), range).with_message(name(change))
    };
    let tell = |(change, verdict): (&Change, &Verdict)| {
        let (reason, winner) = match verdict {
            Verdict::Kept | Verdict::Repeated => return None,
            &Verdict::Covered(by) => (format!("it lies in {}", name(&changes[by])), Some(by)),
            &Verdict::Clashes(clash, with) => (clash.describe(&name(&changes[with])), Some(with)),
            Verdict::BadRange => {
                let text = "is inverted, out of bounds or inside a character";
                (format!("its range {:?}, or one that it names, {text}", change.range), None)
            }
            Verdict::Refused(error) => (error.message().to_owned(), None),
        };
        let mut report = match is_tolerant || matches!(verdict, Verdict::Covered(_)) {
            true => Diagnostic::warning(format!("dropped {}: {reason}", name(change))),
            false => Diagnostic::error(format!("cannot apply {}: {reason}", name(change)))
                .with_help("make the edits nest; until then, a tolerant splicer lets the first one win"),
        };
        report = report.with_pass(&*change.pass).with_label(label(change));
        let others = if let Verdict::Refused(error) = verdict { error.labels() } else { &[] };
        let others = others.iter().cloned().chain(winner.map(|winner| label(&changes[winner])));
        Some(others.fold(report, Diagnostic::with_label))
    };
    changes.iter().zip(verdicts).filter_map(tell).collect()
}

impl Clash {
    fn describe(self, other: &str) -> String {
        match self {
            Self::Crosses => format!("it crosses {other}"),
            Self::SameRange => format!("{other} has the same range"),
            Self::NotQuoted => format!("it lies in {other}, but in none of its quotes"),
            Self::Crowded => format!("too many of the edits in {other} clash"),
        }
    }
}

fn name(change: &Change) -> String {
    let kind = match change.kind {
        Kind::Text(_) => "a text edit",
        Kind::Template(_) => "a template edit",
        Kind::Reprint(_) => "a reprinted statement",
        Kind::Hoist { .. } => "a hoisted statement",
    };
    format!("{kind} of pass `{}`", change.pass)
}
