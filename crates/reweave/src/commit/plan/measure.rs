//! Follows a plan without writing it. Each template is entered once, however often it is quoted, so a
//! result of any size is measured in time that follows the edits.

use rustc_hash::FxHashSet;

use super::loose::Loose;
use super::{Arrival, Arriving, Frame, LayerId, Plan, Side, Step, TangledId};
use crate::commit::budget::Cost;
use crate::commit::{Excess, Fault, Faults, check};
use crate::span::Span;
use crate::template::Part;
use crate::{EditId, Operation};

/// What a walk got to.
pub(in crate::commit) struct Reach {
    /// For each tangled edit, the state of its two templates.
    templates: Vec<[Visit; 2]>,
    /// For each layer, whether it shows.
    shown: Vec<bool>,
    slots: Vec<Passed>,
    /// The positions of the loose edits that were passed.
    passed_loose: Vec<Span>,
    /// What the templates in the text write.
    cost: Cost,
}

#[derive(Clone, Copy)]
enum Visit {
    Never,
    Open,
    Done(Cost),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Passed {
    Never,
    OutsideTemplates,
    InATemplate,
}

/// Finds the edits that reach the output, before keys thin them out.
pub(super) fn liveness(plan: &Plan<'_>) -> Result<Reach, Faults> {
    let mut measure = Measure::of_whole_text(plan)?;
    let is_always_live = |op| matches!(op, Operation::Prepend | Operation::Append);
    measure.due.extend(plan.all().filter(|(_, it)| is_always_live(it.op) && !it.is_need).map(|(id, _)| id));
    loop {
        while let Some(id) = measure.due.pop() {
            measure.walk(plan.template(id, plan.tangled[id].edit, Side::There))?;
        }
        let needs = plan.live_needs(&measure.reach)?.into_iter().map(|(id, _)| id);
        let new_needs: Vec<TangledId> = needs.filter(|&id| !measure.reach.is_live(id)).collect();
        for &id in &new_needs {
            measure.walk(plan.template(id, plan.tangled[id].edit, Side::There))?;
        }
        // A need can quote text that is otherwise gone, and so bring further edits to life.
        if new_needs.iter().all(|&id| plan.tangled[id].quotes(plan.edits).next().is_none()) {
            return measure.finish();
        }
        plan.budget.spend(plan.tangled.len())?;
    }
}

/// What the templates will write, now that `chosen` is in the slots.
///
/// Text that arrives outside all templates just adds to the cost that is known. If any arrives inside one, it
/// may be repeated, stranded or part of a cycle, so the plan is walked again.
pub(super) fn output(plan: &Plan<'_>, live: &Reach, chosen: &[Arriving]) -> Result<Cost, Faults> {
    let added = chosen.iter().filter(|it| it.op != Operation::Insert).try_fold(live.cost, |sum, it| {
        let passed = live.slots[plan.arrivals.find(it.slot)?.index()];
        (passed == Passed::OutsideTemplates).then(|| sum.plus(live.cost_of(it.tangled, Side::There)))
    });
    // The sum still counts inserts that keys have thinned out, so it must not be the cause of a refusal.
    if let Some(cost) = added.filter(|&cost| plan.budget.afford(cost).is_ok()) {
        return Ok(cost);
    }
    let reach = Measure::of_whole_text(plan)?.finish()?;
    check::lost::check_destinations(plan, &reach, chosen)?;
    Ok(reach.cost)
}

impl Reach {
    pub(in crate::commit) fn is_live(&self, tangled: TangledId) -> bool {
        self.has_entered(tangled, Side::Here) || self.has_entered(tangled, Side::There)
    }

    pub(in crate::commit) fn has_entered(&self, tangled: TangledId, side: Side) -> bool {
        !matches!(self.templates[tangled.index()][side as usize], Visit::Never)
    }

    pub(in crate::commit) fn shows(&self, layer: LayerId) -> bool {
        self.shown[layer.index()]
    }

    pub(super) fn cost_of(&self, tangled: TangledId, side: Side) -> Cost {
        if let Visit::Done(cost) = self.templates[tangled.index()][side as usize] {
            cost
        } else {
            Cost::default()
        }
    }

    /// The loose edits in text that is not copied anywhere.
    pub(in crate::commit) fn missed_loose<'a>(&self, plan: &'a Plan<'_>) -> impl Iterator<Item = &'a Loose> {
        let all = &plan.loose.all;
        Span::of_indices(0, all.len())
            .without(self.passed_loose.iter().copied())
            .flat_map(|gap| &all[gap.indices()])
    }

    /// Tells whether an edit that a pass made, loose or tangled, is live.
    pub(super) fn live_edits(&self, plan: &Plan<'_>) -> impl Fn(EditId) -> bool + use<> {
        let tangled = plan.all().filter(|&(id, it)| !it.is_need && !self.is_live(id)).map(|(_, it)| it.edit);
        let dead: FxHashSet<EditId> =
            tangled.chain(self.missed_loose(plan).map(|loose| loose.edit)).collect();
        move |edit| !dead.contains(&edit)
    }
}

struct Measure<'a> {
    plan: &'a Plan<'a>,
    reach: Reach,
    stack: Vec<(Frame, Cost)>,
    open_templates: usize,
    /// Live edits whose text at their place is still to be followed.
    due: Vec<TangledId>,
    cycles: Vec<Fault>,
}

impl<'a> Measure<'a> {
    fn of_whole_text(plan: &'a Plan<'a>) -> Result<Self, Excess> {
        let reach = Reach {
            templates: vec![[Visit::Never; 2]; plan.tangled.len()],
            shown: vec![false; plan.tree.layers.len()],
            slots: vec![Passed::Never; plan.arrivals.slots.len()],
            passed_loose: Vec::new(),
            cost: Cost::default(),
        };
        let mut measure =
            Self { plan, reach, stack: Vec::new(), open_templates: 0, due: Vec::new(), cycles: Vec::new() };
        measure.reach.cost = measure.walk(Frame::WHOLE_TEXT)?;
        Ok(measure)
    }

    fn finish(self) -> Result<Reach, Faults> {
        Faults::check(self.cycles).map(|()| self.reach)
    }

    fn walk(&mut self, root: Frame) -> Result<Cost, Excess> {
        let mut cost = self.enter(root);
        while let Some((frame, sum)) = self.stack.last_mut() {
            *sum = sum.plus(cost);
            self.plan.budget.spend(1)?;
            cost = match self.plan.advance(frame) {
                Some(Step::Enter(inner)) => self.enter(inner),
                Some(Step::Copy(range)) => self.copy(range)?,
                Some(Step::Part { part, .. }) => self.cost_of_part(part),
                Some(Step::Arrival(Arrival::Synthetic { text, .. })) => {
                    Cost { bytes: text.len().into(), steps: 1 }
                }
                Some(Step::Arrival(_)) => Cost { bytes: 0, steps: 1 },
                None => self.leave(),
            };
        }
        Ok(cost)
    }

    /// Pushes the frame, unless its cost is known.
    #[inline(always)]
    fn enter(&mut self, frame: Frame) -> Cost {
        match frame {
            Frame::Sides { layer, .. } => self.reach.shown[layer.index()] = true,
            Frame::Arrivals { slot, .. } => {
                let passed =
                    if self.open_templates == 0 { Passed::OutsideTemplates } else { Passed::InATemplate };
                self.reach.slots[slot.index()] = self.reach.slots[slot.index()].max(passed);
            }
            Frame::Template { tangled: id, edit, side, .. } => {
                let (visit, tangled) =
                    (&mut self.reach.templates[id.index()][side as usize], &self.plan.tangled[id]);
                match *visit {
                    Visit::Never => *visit = Visit::Open,
                    Visit::Done(cost) => return cost,
                    Visit::Open => return self.note_cycle(edit),
                }
                if let Some(layer) = tangled.layer.filter(|_| side == Side::Here) {
                    self.reach.shown[layer.index()] = true;
                    self.due.extend(tangled.slot.map(|_| id));
                }
                self.open_templates += 1;
            }
            _ => {}
        }
        self.stack.push((frame, Cost { bytes: 0, steps: 2 }));
        Cost::default()
    }

    #[inline(always)]
    fn leave(&mut self) -> Cost {
        let Some((frame, cost)) = self.stack.pop() else { return Cost::default() };
        if let Frame::Template { tangled, side, .. } = frame {
            self.reach.templates[tangled.index()][side as usize] = Visit::Done(cost);
            self.open_templates -= 1;
        }
        cost
    }

    /// Text outside all templates is written once, so it is not counted, and its loose edits are not looked at.
    #[inline(always)]
    fn copy(&mut self, range: Span) -> Result<Cost, Excess> {
        let (edits, within) = (self.plan.edits, self.plan.loose.within(range));
        let positions = Span::of_indices(within.start, within.end);
        match self.reach.passed_loose.last_mut().filter(|last| last.end == positions.start) {
            Some(last) => last.end = positions.end,
            None => self.reach.passed_loose.extend((!positions.is_empty()).then_some(positions)),
        }
        if self.open_templates == 0 {
            return Ok(Cost::default());
        }
        let mut cost = Cost { bytes: range.len().into(), steps: 1 };
        self.plan.budget.spend(within.len())?;
        for loose in &self.plan.loose.all[within] {
            cost.bytes -= u64::from(loose.range.len());
            let parts = &edits.arena.parts[edits.record(loose.edit).here.indices()];
            cost = parts.iter().fold(cost, |sum, &part| sum.plus(self.cost_of_part(part)));
        }
        Ok(cost)
    }

    #[inline(always)]
    fn cost_of_part(&self, part: Part) -> Cost {
        let bytes = match part {
            Part::Literal { text: bytes, .. } | Part::Quote(bytes) => bytes.len(),
            Part::Include { extra } => self.plan.edits.arena.included(extra).len(),
            Part::Open { .. } | Part::Close => 0,
        };
        Cost { bytes: bytes.into(), steps: 1 }
    }

    #[cold]
    fn note_cycle(&mut self, edit: EditId) -> Cost {
        let edit_of = |(frame, _): &(Frame, Cost)| {
            if let Frame::Template { edit, .. } = frame { Some(*edit) } else { None }
        };
        self.cycles.push(Fault::Cycle { edit, through: self.stack.iter().rev().find_map(edit_of) });
        Cost::default()
    }
}
