//! Settles what a reprinted statement and the edits inside it both change, before the engine sees them.
//!
//! The engine would take a printer's `Box(` and `)` for inserts around an edit that writes `Box(k)`, and
//! write both.

use super::Rules;
use super::change::{Issued, Kind};
use super::drops::{Cause, Drop};
use crate::adopt::{Comparison, Echo, depth};
use crate::span::Span;
use crate::template::Part;
use crate::{EditId, EditSummary, Edits, Operation, Template, TrackedBuffer, quote, template};

/// A range, and the text that is written in its place.
pub(super) struct Rewritten<'a> {
    start: u32,
    old: &'a str,
    comparison: Comparison<'a>,
}

/// What a rewritten text has of one edit.
pub(super) struct Finding {
    echoes: Vec<Echo>,
    /// How many more brackets the edit leaves open.
    depth: i64,
}

impl<'a> Rewritten<'a> {
    pub(super) fn new(text: &'a str, range: Span, new: &'a str) -> Option<Self> {
        let old = text.get(range.indices())?;
        Some(Self { start: range.start, old, comparison: Comparison::new(old, new) })
    }

    /// None if the edit is not one that can be compared.
    pub(super) fn find(&self, edits: &Edits, edit: EditId, range: Span) -> Option<Finding> {
        let mut finding = Finding { echoes: Vec::new(), depth: 0 };
        for (range, text) in self.replacements(edits, edit, range)? {
            finding.depth += depth(&text) - depth(self.text_of(range)?);
            finding.echoes.push(self.comparison.echo_of(range.shifted(self.start.wrapping_neg()), &text));
        }
        Some(finding)
    }

    /// The edit as replacements of what lies between its quotes. A quote out of order is spelled out.
    fn replacements(&self, edits: &Edits, edit: EditId, range: Span) -> Option<Vec<(Span, String)>> {
        let (mut replacements, mut rest, mut text) = (Vec::new(), range, String::new());
        for part in edits.parts_of(edit) {
            match part {
                Part::Literal { text: literal, .. } => text += &edits.arena.text[literal.indices()],
                Part::Quote(quote) if rest.holds(quote) => {
                    replacements.push((Span::new(rest.start, quote.start), std::mem::take(&mut text)));
                    rest.start = quote.end;
                }
                Part::Quote(quote) => text += self.text_of(quote)?,
                Part::Include { .. } => return None,
                Part::Open { .. } | Part::Close => {}
            }
        }
        replacements.push((rest, text));
        Some(replacements)
    }

    fn text_of(&self, range: Span) -> Option<&'a str> {
        self.old.get(range.shifted(self.start.wrapping_neg()).indices())
    }
}

impl Finding {
    pub(super) fn is_made(&self) -> bool {
        self.echoes.iter().filter_map(|echo| echo.is_made).min() == Some(true)
    }
}

/// Takes out the edits that a printer has made or may have made, and the printer's changes that edits beat.
pub(super) fn settle(buffer: &mut TrackedBuffer, issued: &Issued<'_>, rules: &Rules) -> Vec<Drop> {
    let printed = |&(edit, change): &(EditId, _)| match change {
        &super::Change { range, kind: Kind::Reprint(ref text), .. } => Some((edit, range, text.as_str())),
        _ => None,
    };
    let (reprints, mut drops): (Vec<_>, _) =
        (issued.changes.iter().filter_map(printed).collect(), Vec::new());
    if reprints.is_empty() {
        return drops;
    }
    let source = buffer.output().clone();
    let rivals = rivals(&buffer.pending, issued);
    for (reprint, range, printed) in reprints {
        let rest = &rivals[rivals.partition_point(|(_, rival)| rival.start < range.start)..];
        let starting = &rest[..rest.partition_point(|(_, rival)| rival.start <= range.end)];
        let mut inside = starting.iter().filter(|(_, rival)| range.holds(*rival)).peekable();
        let rewritten = inside.peek().and_then(|_| Rewritten::new(source.text()?, range, printed));
        let Some(rewritten) = rewritten else { continue };
        let find = |&(edit, range)| Some((edit, rewritten.find(&buffer.pending, edit, range)?));
        let findings: Vec<_> = inside.filter_map(find).collect();
        let statement = Statement { reprint, range, printed, old: rewritten.old, rules };
        statement.settle(findings, &mut buffer.pending, &mut drops);
    }
    drops
}

/// The edits that a printer could have made, outer first.
fn rivals(edits: &Edits, issued: &Issued<'_>) -> Vec<(EditId, Span)> {
    let is_rival = |edit: &EditSummary| {
        let kind = issued.change_of(edit.id()).map(|(_, change)| &change.kind);
        !matches!(kind, Some(Kind::Reprint(_) | Kind::StandIn(_)))
            && !matches!(edit.operation(), Operation::Hoist | Operation::Prepend | Operation::Append)
    };
    let mut rivals: Vec<_> =
        edits.summaries().filter(is_rival).map(|edit| (edit.id(), edit.extent().into())).collect();
    rivals.sort_by_key(|&(_, range): &(_, Span)| range.preorder());
    rivals
}

struct Statement<'a> {
    reprint: EditId,
    range: Span,
    old: &'a str,
    printed: &'a str,
    rules: &'a Rules,
}

impl Statement<'_> {
    fn settle(&self, findings: Vec<(EditId, Finding)>, edits: &mut Edits, drops: &mut Vec<Drop>) {
        // A printer's `)` is not the `)` of an edit unless the `(` is the edit's too.
        let made = findings.iter().filter(|(_, finding)| finding.is_made());
        let is_balanced = made.map(|(_, finding)| finding.depth).sum::<i64>() == 0;
        let mut undone = Vec::new();
        for (edit, finding) in findings {
            let by = Some(self.reprint);
            if finding.is_made() && (is_balanced || finding.depth == 0) {
                self.leave_to_printer(edit, edits);
                drops.push(Drop { edit, by, cause: Cause::Printed });
            } else if let Some(changes) = self.beaten_changes(edit, &finding, edits) {
                undone.extend(changes);
                drops.push(Drop { edit: self.reprint, by: Some(edit), cause: Cause::Beaten });
            } else if finding.echoes.iter().any(|echo| echo.is_in_the_way) {
                edits.withdraw(edit);
                drops.push(Drop { edit, by, cause: Cause::Doubtful });
            }
        }
        if !undone.is_empty() {
            edits.rewrite_innermost(self.reprint, &self.printed_without(undone));
        }
    }

    /// The printer's text needs what the edit needs, so such an edit stays, as a wrapper that adds nothing.
    fn leave_to_printer(&self, edit: EditId, edits: &mut Edits) {
        if edits.needs_of(edit).next().is_none() {
            return edits.withdraw(edit);
        }
        edits.set_halves(edit, Default::default());
        let record = &mut edits.records[edit];
        if record.has_range() {
            record.range = self.range;
            edits.rewrite_innermost(edit, &quote(self.range.text_range()));
        }
    }

    /// The printer's changes to what `edit` rewrites, if the edit beats them and they can be cut out whole.
    fn beaten_changes(&self, edit: EditId, finding: &Finding, edits: &Edits) -> Option<Vec<(Span, Span)>> {
        let changes: Vec<_> = finding.echoes.iter().filter_map(|echo| echo.change).collect();
        let deepens =
            |(old, new): &(Span, Span)| depth(&self.printed[new.indices()]) - depth(&self.old[old.indices()]);
        let wins = self.rules.beats_printer(edits.pass_of(edit), edits.pass_of(self.reprint));
        (wins && !changes.is_empty() && changes.iter().map(deepens).sum::<i64>() == 0).then_some(changes)
    }

    fn printed_without(&self, mut changes: Vec<(Span, Span)>) -> Template {
        changes.sort_by_key(|(old, _)| old.preorder());
        let (mut text, mut old_done, mut done) = (String::new(), 0, 0);
        for (old, new) in changes {
            // Neighbours that the printer has changed as one share their new text.
            let (old_start, start) = if new.start < done { (old_done, done) } else { (old.start, new.start) };
            if old.end > old_done {
                text += &self.printed[Span::new(done, start).indices()];
                text += &self.old[Span::new(old_start.max(old_done), old.end).indices()];
                (old_done, done) = (old.end, done.max(new.end));
            }
        }
        template![text + &self.printed[done as usize..]]
    }
}
