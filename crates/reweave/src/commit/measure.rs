//! Follows a plan without writing it. Each template is entered once, however often it is quoted, so a
//! result of any size is measured in time that follows the edits.

use super::arrivals::Arrival;
use super::budget::Cost;
use super::walk::{Frame, Side, Step};
use super::{Budget, Fault, Faults, Plan};
use crate::Operation;
use crate::span::Span;
use crate::template::Part;

/// What a walk got to.
pub(super) struct Reach {
    /// For each edit, the state of its two templates.
    templates: Vec<[Visit; 2]>,
    /// For each layer, whether it shows.
    shown: Vec<bool>,
    pub(super) output: Cost,
}

#[derive(Clone, Copy)]
enum Visit {
    Never,
    Open,
    /// Saturated to 32 bits, which is past every limit.
    Done {
        bytes: u32,
        steps: u32,
    },
}

impl Reach {
    pub(super) fn is_live(&self, edit: u32) -> bool {
        self.has_entered(edit, Side::Here) || self.has_entered(edit, Side::There)
    }

    pub(super) fn has_entered(&self, edit: u32, side: Side) -> bool {
        !matches!(self.templates[edit as usize][side as usize], Visit::Never)
    }

    pub(super) fn shows(&self, layer: u32) -> bool {
        self.shown[layer as usize]
    }

    pub(super) fn cost_of(&self, edit: u32, side: Side) -> Cost {
        let widen = |count: u32| if count == u32::MAX { u64::MAX } else { count.into() };
        match self.templates[edit as usize][side as usize] {
            Visit::Done { bytes, steps } => Cost { bytes: widen(bytes), steps: widen(steps) },
            Visit::Never | Visit::Open => Cost::default(),
        }
    }
}

pub(super) struct Measure<'a> {
    plan: &'a Plan<'a>,
    budget: &'a mut Budget,
    reach: Reach,
    stack: Vec<(Frame, Cost)>,
    /// Edits that were found live, whose other half and needs are still to be followed.
    found: Vec<u32>,
    cycles: Vec<Fault>,
}

impl<'a> Measure<'a> {
    /// Finds the edits that reach the output, before keys thin them out.
    pub(super) fn liveness(plan: &'a Plan<'a>, budget: &'a mut Budget) -> Result<Reach, Faults> {
        let (edits, mut measure) = (plan.edits, Self::of_whole_text(plan, budget)?);
        let always_live = plan.places.in_order.iter().map(|bound| bound.edit).filter(|&edit| {
            matches!(edits.record(edit).op, Operation::Prepend | Operation::Append) && !edits.is_need(edit)
        });
        for edit in always_live {
            measure.walk(plan.template(edit, Side::There))?;
        }
        while let Some(edit) = measure.found.pop() {
            let placed = edits.placement(edit).map(|_| edit);
            for edit in placed.into_iter().chain(edits.needs_of(edit).iter().copied()) {
                measure.walk(plan.template(edit, Side::There))?;
            }
        }
        Faults::check(measure.cycles).map(|()| measure.reach)
    }

    /// Measures what will be written.
    pub(super) fn output(plan: &'a Plan<'a>, budget: &'a mut Budget) -> Result<Reach, Faults> {
        let measure = Self::of_whole_text(plan, budget)?;
        Faults::check(measure.cycles).map(|()| measure.reach)
    }

    fn of_whole_text(plan: &'a Plan<'a>, budget: &'a mut Budget) -> Result<Self, Fault> {
        let (templates, shown) =
            (vec![[Visit::Never; 2]; plan.edits.records.len()], vec![false; plan.tree.layers.len()]);
        let reach = Reach { templates, shown, output: Cost::default() };
        let mut measure =
            Self { plan, budget, reach, stack: Vec::new(), found: Vec::new(), cycles: Vec::new() };
        measure.reach.output = measure.walk(Frame::whole_text())?;
        Ok(measure)
    }

    fn walk(&mut self, root: Frame) -> Result<Cost, Fault> {
        let mut cost = self.enter(root)?;
        while let Some((frame, sum)) = self.stack.last_mut() {
            sum.add(cost);
            self.budget.spend(1)?;
            cost = match self.plan.advance(frame) {
                Some(Step::Enter(inner)) => self.enter(inner)?,
                Some(step) => Cost { bytes: self.bytes_of(&step).into(), steps: 1 },
                None => self.leave(),
            };
        }
        Ok(cost)
    }

    /// Pushes the frame, unless its cost is known.
    #[inline(always)]
    fn enter(&mut self, frame: Frame) -> Result<Cost, Fault> {
        match frame {
            Frame::Sides { layer, .. } => self.reach.shown[layer as usize] = true,
            Frame::Template { edit, side, parts } => {
                match self.reach.templates[edit as usize][side as usize] {
                    Visit::Done { .. } => return Ok(self.reach.cost_of(edit, side)),
                    Visit::Open => {
                        self.cycles.push(Fault::Cycle { edit, through: self.innermost_edit() });
                        return Ok(Cost::default());
                    }
                    Visit::Never => self.reach.templates[edit as usize][side as usize] = Visit::Open,
                }
                if side == Side::Here {
                    self.reach.shown[self.plan.tree.own_layer[edit as usize] as usize] = true;
                }
                if !self.plan.places.is_empty() {
                    self.found.push(edit);
                }
                if let Some(bytes) = self.bytes_if_literal(parts) {
                    self.budget.spend(parts.len() as usize + 1)?;
                    return Ok(self.remember(edit, side, Cost { bytes, steps: u64::from(parts.len()) + 2 }));
                }
            }
            _ => {}
        }
        self.stack.push((frame, Cost { bytes: 0, steps: 2 }));
        Ok(Cost::default())
    }

    fn leave(&mut self) -> Cost {
        match self.stack.pop() {
            Some((Frame::Template { edit, side, .. }, cost)) => self.remember(edit, side, cost),
            other => other.map_or_else(Cost::default, |(_, cost)| cost),
        }
    }

    #[inline(always)]
    fn remember(&mut self, edit: u32, side: Side, cost: Cost) -> Cost {
        let narrow = |count: u64| count.try_into().unwrap_or(u32::MAX);
        self.reach.templates[edit as usize][side as usize] =
            Visit::Done { bytes: narrow(cost.bytes), steps: narrow(cost.steps) };
        cost
    }

    /// Most templates are literal text alone, and need no frame.
    #[inline(always)]
    fn bytes_if_literal(&self, parts: Span) -> Option<u64> {
        let bytes = |part: &Part| {
            if let Part::Literal { text, .. } = part { Some(u64::from(text.len())) } else { None }
        };
        self.plan.edits.arena.parts[parts.indices()].iter().map(bytes).sum()
    }

    fn bytes_of(&self, step: &Step) -> u32 {
        match *step {
            Step::Copy(text)
            | Step::Part { part: Part::Literal { text, .. }, .. }
            | Step::Arrival(Arrival::Synthetic { text, .. }) => text.len(),
            Step::Part { part: Part::Include { extra }, .. } => self.plan.edits.arena.included(extra).len(),
            _ => 0,
        }
    }

    fn innermost_edit(&self) -> Option<u32> {
        self.stack
            .iter()
            .rev()
            .find_map(|(frame, _)| if let Frame::Template { edit, .. } = frame { Some(*edit) } else { None })
    }
}
