//! Why a commit is refused, by the numbers of the edits involved. The buffer puts it into words.

use rustc_hash::FxHashMap;

use crate::edits::{EditId, PassId, PlacementId};
use crate::span::Span;
use crate::template::ExtraId;

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    BadRange { edit: EditId, range: Span },
    BadMark { pass: PassId, range: Span },
    ForeignNode { edit: EditId },
    BadInclude { edit: EditId, included: ExtraId },
    Overlap { first: EditId, first_range: Span, second: EditId, second_range: Span },
    Conflict { first: EditId, second: EditId },
    KeyConflict(KeyClash),
    LostEdit { edit: EditId, around: EditId },
    LostDestination { edit: EditId, around: Option<EditId> },
    StaleQuote { edit: EditId, quote: Span, core: EditId },
    Cycle { edit: EditId, through: Option<EditId> },
    TooLarge(Excess),
}

/// Two different texts for one key.
#[derive(Clone, Copy)]
pub(crate) struct KeyClash {
    /// None if an earlier phase wrote the key.
    pub(crate) first: Option<EditId>,
    pub(crate) second: EditId,
    /// The placement that has the key.
    pub(crate) keyed: PlacementId,
}

/// The limit that a commit would pass.
#[derive(Clone, Copy)]
pub(crate) enum Excess {
    Text,
    Segments,
    Sites,
    Work,
}

impl Fault {
    /// The one or two edits that are involved, if any is to blame.
    pub(crate) fn edits(mut self) -> Option<(EditId, Option<EditId>)> {
        let [one, other] = self.edits_mut();
        Some((*one?, other.copied()))
    }

    fn edits_mut(&mut self) -> [Option<&mut EditId>; 2] {
        match self {
            Self::BadRange { edit, .. } | Self::ForeignNode { edit } | Self::BadInclude { edit, .. } => {
                [Some(edit), None]
            }
            Self::Overlap { first, second, .. }
            | Self::Conflict { first, second }
            | Self::LostEdit { edit: first, around: second }
            | Self::StaleQuote { edit: first, core: second, .. } => [Some(first), Some(second)],
            Self::KeyConflict(KeyClash { second: edit, first: other, .. })
            | Self::LostDestination { edit, around: other }
            | Self::Cycle { edit, through: other } => [Some(edit), other.as_mut()],
            Self::BadMark { .. } | Self::TooLarge(_) => [None, None],
        }
    }
}

/// All the faults that one check has found. There is at least one.
pub(crate) struct Faults(Vec<Fault>);

impl Faults {
    pub(crate) fn check(faults: Vec<Fault>) -> Result<(), Self> {
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }

    pub(crate) fn first(&self) -> Fault {
        self.0[0]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }

    /// The plan looks at only the first of equal edits. Given each such first edit paired with a later one,
    /// this repeats the faults of the first for the later.
    pub(super) fn with_twins(mut self, twins: impl Iterator<Item = (EditId, EditId)>) -> Self {
        let by_later_edit =
            |&fault: &Fault| fault.edits().map(|(one, other)| (other.unwrap_or(one).max(one), fault));
        let by_edit: FxHashMap<EditId, Fault> = self.0.iter().filter_map(by_later_edit).collect();
        for (first, twin) in twins {
            if let Some(mut fault) = by_edit.get(&first).copied() {
                let named = fault.edits_mut().into_iter().flatten();
                named.filter(|edit| **edit == first).for_each(|edit| *edit = twin);
                self.0.push(fault);
            }
        }
        self
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self(vec![fault])
    }
}

impl From<Excess> for Faults {
    fn from(excess: Excess) -> Self {
        Fault::TooLarge(excess).into()
    }
}

impl From<Faults> for Fault {
    fn from(faults: Faults) -> Self {
        faults.first()
    }
}
