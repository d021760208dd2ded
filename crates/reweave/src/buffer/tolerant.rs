//! Commits as much as can be committed, and says why each of the other edits was left out.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Refused, TrackedBuffer};
use crate::commit::Fault;
use crate::{EditError, EditId, Edits};

/// Each round finds all the faults of one kind, so a few rounds are enough, unless withdrawing an edit
/// uncovers a new fault again and again. After this many, no edit gets a second chance.
const FAIR_ROUNDS: usize = 16;
const MAX_ROUNDS: usize = 64;

/// An edit that was withdrawn so that the others could be committed.
#[derive(Debug)]
pub(crate) struct Rejection {
    pub(crate) edit: EditId,
    /// The edit that it gave way to.
    pub(crate) rival: Option<EditId>,
    pub(crate) error: EditError,
}

/// Which of two edits that clash is kept.
#[derive(Clone, Copy)]
pub(crate) enum Precedence {
    /// The one that was issued first.
    Issued,
    /// The one that starts first; then an insert; then the longer; then the one that was issued first.
    Leftmost,
}

impl Precedence {
    fn turn(self, edits: &Edits, edit: EditId) -> impl Ord + use<> {
        let home = matches!(self, Self::Leftmost).then(|| edits.home(edit));
        (home.map(|home| (home.start, !home.is_empty(), Reverse(home.end))), edit)
    }
}

impl TrackedBuffer {
    /// Commits, and gives the buffer as it was, to which the edits move. Those that are at fault are withdrawn,
    /// and added to `rejections` in the order in which they were issued.
    ///
    /// It fails only where no edit is to blame, as at a limit.
    pub(crate) fn advance_past_faults(
        &mut self,
        precedence: Precedence,
        rejections: &mut Vec<Rejection>,
    ) -> Result<Self, EditError> {
        let (mut rejected, mut round) = (BTreeMap::new(), 0);
        let outcome = loop {
            let refused = match self.advance_or_refuse() {
                Ok(before) => break Ok(before),
                Err(refused) => refused,
            };
            if round == MAX_ROUNDS || !self.reject(&refused, precedence, round < FAIR_ROUNDS, &mut rejected) {
                break Err(refused.first_error(self));
            }
            round += 1;
        };
        rejections.extend(rejected.into_values());
        outcome
    }

    /// Withdraws the edit to blame for each fault, and returns whether there was any.
    fn reject(
        &mut self,
        refused: &Refused,
        precedence: Precedence,
        is_fair: bool,
        rejected: &mut BTreeMap<EditId, Rejection>,
    ) -> bool {
        let checked = refused.checked(self);
        let issued_as = |edit| checked.pending.issued_as(edit);
        let turn = |edit: &EditId| precedence.turn(&checked.pending, *edit);
        let blame = |fault: &Fault| match (fault, fault.edits()?) {
            // Withdrawing an edit that is lost changes nothing else, so it uncovers no further fault.
            (Fault::LostEdit { .. }, (lost, around)) if !is_fair => {
                Some((issued_as(lost), around.map(issued_as)))
            }
            (_, (one, other)) => {
                let mut both = [issued_as(one), issued_as(other.unwrap_or(one))];
                both.sort_by_key(turn);
                let [first, last] = both;
                Some((last, (first != last).then_some(first)))
            }
        };
        let mut blamed: Vec<_> =
            refused.faults.iter().filter_map(|fault| Some((blame(fault)?, fault))).collect();
        blamed.sort_by_key(|((edit, _), _)| turn(edit));
        for &((edit, rival), fault) in &blamed {
            if !rejected.contains_key(&edit) && rival.is_none_or(|rival| !rejected.contains_key(&rival)) {
                let error = fault.explain(checked);
                rejected.insert(edit, Rejection { edit, rival, error });
            }
        }
        let is_pardoned = |rejection: &&Rejection| {
            is_fair && rejection.rival.is_some_and(|rival| rejected.contains_key(&rival))
        };
        let pardoned: Vec<EditId> =
            rejected.values().filter(is_pardoned).map(|rejection| rejection.edit).collect();
        rejected.keys().for_each(|&edit| self.pending.set_withdrawn(edit, true));
        for edit in pardoned {
            rejected.remove(&edit);
            self.pending.set_withdrawn(edit, false);
        }
        !blamed.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::Precedence;
    use crate::EditErrorKind::{self, *};
    use crate::{Edits, Limits, Place, Source, TrackedBuffer, template};

    type Rejected = Vec<(u32, Option<u32>, EditErrorKind)>;

    fn tolerate(text: &str, edit: impl FnOnce(&mut Edits)) -> (String, Rejected) {
        let (mut buffer, mut rejections) = (TrackedBuffer::new(Source::new("in", text)), Vec::new());
        edit(buffer.edit("p"));
        buffer.advance_past_faults(Precedence::Issued, &mut rejections).unwrap();
        let brief = rejections.iter().map(|it| (it.edit.0, it.rival.map(|rival| rival.0), it.error.kind()));
        (buffer.text().to_owned(), brief.collect())
    }

    #[test]
    fn faults_of_every_kind_are_found_together() {
        let (text, rejected) = tolerate("abcdefghijklmnop", |e| {
            e.delete(9..99);
            [0..2, 1..3, 0..2].into_iter().zip(["X", "Y", "Z"]).for_each(|(at, new)| _ = e.replace(at, new));
            e.replace(3..6, template!["<", 3..4, ">"]);
            e.replace(5..6, "lost");
            e.insert(16, 4..5);
            e.replace(7..8, 8..9);
            e.replace(8..9, 7..8);
            e.delete(10..12);
            e.hoist(13..14, Place::before(10..11));
            ["1", "2"].into_iter().for_each(|text| _ = e.append(text).key("k"));
        });
        assert_eq!(text, "Xc<d>giijmnop1");
        let expected = [
            (0, None, BadRange),
            (2, Some(1), Overlap),
            (3, Some(1), Conflict),
            (5, Some(4), LostEdit),
            (6, Some(4), StaleQuote),
            (8, Some(7), Cycle),
            (10, Some(9), LostDestination),
            (12, Some(11), KeyConflict),
        ];
        assert_eq!(rejected, expected);
    }

    #[test]
    fn no_edit_gives_way_to_one_that_is_dropped() {
        let (text, rejected) = tolerate("abcdefgh", |e| {
            e.replace(0..8, template!["<", 2..7, ">"]);
            e.replace(1..4, "crosses the quote");
            e.replace(3..6, "Z");
        });
        assert_eq!((&*text, rejected), ("<cZg>", vec![(1, Some(0), Overlap)]));
    }

    #[test]
    fn thousands_of_faults_take_few_rounds() {
        let many = |edit: fn(&mut Edits, u32)| {
            let (_, rejected) = tolerate(&"x".repeat(5000), |e| (0..2000).for_each(|n| edit(e, n)));
            rejected.len()
        };
        assert_eq!(many(|e, n| _ = e.replace(2 * n..2 * n + 3, "chain")), 1000);
        assert_eq!(many(|e, n| _ = e.replace(3998 - 2 * n..4001 - 2 * n, "backwards")), 1000);
        assert_eq!(many(|e, n| _ = e.replace(0..1, n.to_string())), 1999);
        assert_eq!(many(|e, n| _ = e.replace(if n == 0 { 0..9 } else { 1..2 }, "equal")), 1999);
        assert_eq!(many(|e, n| _ = e.replace(n..5000 - n, "nested")), 1999);
        assert_eq!(many(|e, n| _ = e.replace(2000 - n..3000 + n, "inside out")), 1999);
        assert_eq!(many(|e, n| _ = e.insert(4000 - n, n.to_string()).key("k")), 1999);
        let crossed = |e: &mut Edits, n| match n {
            0 => _ = e.append(0..2500),
            1..1000 => _ = e.wrap(n..5000 - n, "(", ")"),
            _ => _ = e.insert_before(2400..2600, "side"),
        };
        assert_eq!(many(crossed), 1999);
    }

    #[test]
    fn an_adopting_edit_is_rejected_as_a_whole() {
        let (text, rejected) = tolerate("f(a, b) g(c)", |e| {
            e.replace(2..3, "A");
            e.adopt(0..7, "f(x, y)");
            e.adopt(8..12, "g(z)");
        });
        assert_eq!((&*text, rejected), ("f(A, b) g(z)", vec![(1, Some(0), Conflict)]));
    }

    #[test]
    fn no_edit_is_to_blame_for_a_limit() {
        let mut buffer =
            TrackedBuffer::new(Source::new("in", "x")).with_limits(Limits::new().with_text_len(2));
        buffer.edit("p").append("long");
        assert_eq!(
            buffer.advance_past_faults(Precedence::Issued, &mut Vec::new()).unwrap_err().kind(),
            TooLarge
        );
    }
}
