//! Works out what is written where, so that the code which writes never thinks about overlap.
//!
//! | File | Decides |
//! | --- | --- |
//! | [`loose`] | which edits need no planning; [`sort`] puts them in the order of the text |
//! | [`needs`] | which needs are written, and that text goes after the keys of earlier phases that it needs |
//! | [`layers`] | how the edits on one range stack; [`deletes`] joins deletes that cross |
//! | [`walk`] | what a template, a quote and a place consist of, and whether a quote gains a site |
//! | [`measure`] | which edits reach the output, how large it is, and whether a template quotes itself |
//! | [`keys`] | which of the edits with one key is written, and whether their texts agree |
//! | [`arrivals`] | the order of the texts at one place, and how lists are merged |

mod arrivals;
mod deletes;
mod keys;
mod layers;
mod loose;
mod measure;
mod needs;
mod sort;
mod walk;

use std::borrow::Cow;

use self::arrivals::Arrivals;
pub(super) use self::arrivals::{Arrival, Arriving, Slot};
use self::keys::SettledKeys;
use self::layers::LayerTree;
pub(super) use self::layers::{Layer, LayerId, NodeId, Rank};
use self::loose::LooseEdits;
pub(super) use self::measure::Reach;
use self::needs::Needs;
pub(super) use self::walk::{Frame, Side, Step};
use super::budget::{Budget, Cost};
use super::{Faults, check};
use crate::edits::PlacementId;
use crate::index::index_type;
use crate::span::Span;
use crate::template::Part;
use crate::woven::{KeyText, KnownKeys, Woven};
use crate::{EditId, Edits, Limits, Operation};

/// The edits of a phase, arranged for walking.
pub(super) struct Plan<'a> {
    pub(super) woven: &'a Woven,
    pub(super) edits: &'a Edits,
    pub(super) budget: Budget,
    pub(super) loose: LooseEdits,
    /// The tangled edits as they were issued, and then their needs.
    pub(super) tangled: Vec<Tangled>,
    pub(super) tree: LayerTree,
    pub(super) keys: SettledKeys,
    /// The literal text of the edits, and the punctuation that the plan adds.
    pub(super) literals: Cow<'a, str>,
    /// What the templates of the tangled edits will write.
    pub(super) cost: Cost,
    needs: Needs,
    known_keys: KnownKeys<'a>,
    /// At first only the inserts, which decide what is live; then everything that is written.
    arrivals: Arrivals,
}

index_type!(TangledId for Tangled);

/// An edit that is not loose, or a need, however many edits have it.
#[derive(Clone, Copy)]
pub(super) struct Tangled {
    /// For a need, its first use.
    pub(super) edit: EditId,
    pub(super) op: Operation,
    pub(super) is_need: bool,
    /// See [`Edits::home`].
    pub(super) home: Span,
    here: Span,
    there: Span,
    pub(super) placement: Option<PlacementId>,
    /// Its layer on its own range.
    pub(super) layer: Option<LayerId>,
    /// The place that it writes at.
    pub(super) slot: Option<Slot>,
    /// The equal, earlier edit that is written instead. A twin has no layer and no slot.
    pub(super) twin_of: Option<TangledId>,
}

impl<'a> Plan<'a> {
    /// Keys whose text is among `deleted_keys` count as never written.
    pub(super) fn new(
        woven: &'a Woven,
        edits: &'a Edits,
        limits: Limits,
        deleted_keys: &'a [KeyText],
    ) -> Result<Self, Faults> {
        let budget = Budget::new(woven, edits, limits)?;
        let (loose, tangled, uses_of_needs) = loose::sift(woven, edits);
        let mut plan = Self {
            woven,
            edits,
            budget,
            loose,
            tangled: tangled.into_iter().map(|edit| Tangled::of_edit(edits, edit)).collect(),
            tree: LayerTree::default(),
            keys: SettledKeys::default(),
            literals: Cow::Borrowed(&edits.arena.text),
            cost: Cost::default(),
            needs: Needs::new(uses_of_needs),
            known_keys: KnownKeys::new(&woven.keys, deleted_keys),
            arrivals: Arrivals::default(),
        };
        match plan.arrange() {
            Ok(()) => Ok(plan),
            Err(faults) => Err(faults.with_twins(plan.twins())),
        }
    }

    fn arrange(&mut self) -> Result<(), Faults> {
        self.add_needs();
        check::ranges::check(self)?;
        self.place_bare_offsets();
        self.tangle_what_is_touched();
        if self.tangled.is_empty() {
            return Ok(());
        }
        self.stack_layers()?;
        check::quotes::check(self)?;

        self.arrivals = Arrivals::of_inserts(self);
        let reach = measure::liveness(self)?;
        check::lost::check_edits(self, &reach)?;
        let mut arriving = self.arriving_in_order(&reach)?;
        self.keys = keys::keep_first_of_each(self, &reach, &mut arriving)?;
        self.fill_slots(&arriving);
        self.cost = measure::output(self, &reach, &arriving)?;
        Ok(self.budget.afford(self.cost)?)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (TangledId, &Tangled)> {
        (0..).map(TangledId::new).zip(&self.tangled)
    }

    /// Each edit that an equal, earlier one stands for, paired after that one.
    fn twins(&self) -> impl Iterator<Item = (EditId, EditId)> {
        let equal =
            self.tangled.iter().filter_map(|twin| Some((self.tangled[twin.twin_of?].edit, twin.edit)));
        equal.chain(self.later_uses_of_needs())
    }
}

impl Tangled {
    #[inline]
    fn of_edit(edits: &Edits, edit: EditId) -> Self {
        let (record, [here, there]) = (edits.record(edit), edits.halves(edit));
        let (op, placement, home) = (record.op, record.placement, edits.home(edit));
        Self {
            edit,
            op,
            is_need: false,
            home,
            here,
            there,
            placement,
            layer: None,
            slot: None,
            twin_of: None,
        }
    }

    #[inline]
    pub(super) fn parts<'a>(&self, edits: &'a Edits) -> impl Iterator<Item = Part> + use<'a> {
        edits.arena.parts_in([self.here, self.there])
    }

    #[inline]
    pub(super) fn quotes<'a>(&self, edits: &'a Edits) -> impl Iterator<Item = Span> + use<'a> {
        self.parts(edits).filter_map(Part::quote)
    }
}
