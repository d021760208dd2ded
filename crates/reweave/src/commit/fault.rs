//! Why a commit is refused, by the numbers of the edits involved. The buffer puts it into words.

use rustc_hash::FxHashMap;

use crate::edits::PlacementId;
use crate::span::Span;
use crate::template::ExtraId;

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    BadRange { edit: u32, range: Span },
    BadMark { pass: u32, range: Span },
    ForeignNode { edit: u32 },
    BadInclude { edit: u32, included: ExtraId },
    Overlap { first: u32, first_range: Span, second: u32, second_range: Span },
    Conflict { first: u32, second: u32 },
    KeyConflict(KeyClash),
    LostEdit { edit: u32, around: u32 },
    LostDestination { edit: u32, around: Option<u32> },
    StaleQuote { edit: u32, quote: Span, core: u32 },
    Cycle { edit: u32, through: Option<u32> },
    TooLarge(Excess),
}

/// Two different texts for one key.
#[derive(Clone, Copy)]
pub(crate) struct KeyClash {
    /// None if an earlier phase wrote the key.
    pub(crate) first: Option<u32>,
    pub(crate) second: u32,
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
    pub(crate) fn edits(mut self) -> Option<(u32, Option<u32>)> {
        let [one, other] = self.edits_mut();
        Some((*one?, other.copied()))
    }

    fn edits_mut(&mut self) -> [Option<&mut u32>; 2] {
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
    pub(super) fn with_twins(mut self, twins: impl Iterator<Item = (u32, u32)>) -> Self {
        let by_later_edit =
            |&fault: &Fault| fault.edits().map(|(one, other)| (other.unwrap_or(one).max(one), fault));
        let by_edit: FxHashMap<u32, Fault> = self.0.iter().filter_map(by_later_edit).collect();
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
