//! Of the edits of one operation with one key, only the first is written.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use reweave_map::Digest;
use rustc_hash::FxHashMap;

use super::arrivals::Bound;
use super::key_marks;
use super::marks::MarkEdges;
use super::measure::Reach;
use super::render::{Renderer, Run, Sink};
use super::walk::Side;
use super::{Budget, Fault, Faults, Plan};
use crate::buffer::Woven;
use crate::edits::{Placement, Site};
use crate::span::{NONE, Span};
use crate::{Edits, Operation};

pub(crate) type Key = (Operation, Arc<str>);

/// The keys of the prepends and appends of earlier phases.
pub(crate) type WrittenKeys = Arc<FxHashMap<Key, Written>>;

pub(super) type NewKeys = Vec<(Key, Written)>;

#[derive(Clone)]
pub(crate) struct Written {
    /// Of the text without its white space.
    digest: Digest,
    pub(super) pass: Arc<str>,
}

/// The live edits that keys do not thin out, and the keys to remember.
pub(super) fn first_of_each(
    plan: &Plan<'_>,
    reach: &Reach,
    literals: &mut String,
    budget: &mut Budget,
) -> Result<(Vec<Bound>, NewKeys), Faults> {
    let (edits, mut chosen) = (plan.edits, Vec::new());
    let mut seen: FxHashMap<Key, (Digest, u32)> = FxHashMap::default();
    let (mut faults, mut earliest) = (Vec::new(), FxHashMap::<Key, u32>::default());
    let mut users = Vec::new();
    // All uses of one need share its parts.
    let mut digests: FxHashMap<Span, Digest> = FxHashMap::default();
    for &bound in plan.places.in_order.iter().filter(|bound| reach.is_live(bound.edit)) {
        let Some(placement @ Placement { key: Some(key), .. }) = edits.placement(bound.edit) else {
            chosen.push(bound);
            continue;
        };
        let key = (edits.record(bound.edit).op, key.clone());
        let digest = match digests.entry(placement.there) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(squeezed_digest(plan, reach, bound.edit, literals, budget)?),
        };
        let first = earliest.entry(key.clone()).or_insert(users.len() as u32);
        users.push((key.clone(), bound.edit, digest));
        if bound.edit < users[*first as usize].1 {
            *first = users.len() as u32 - 1;
        }
        let earlier_phase = plan.woven.keys.get(&key).map(|written| (written.digest, NONE));
        match earlier_phase.or_else(|| seen.get(&key).copied()) {
            Some(_) => {}
            None => {
                seen.insert(key, (digest, bound.edit));
                chosen.push(bound);
            }
        }
    }
    for (key, second, digest) in &users {
        let (_, first, own) = users[earliest[key] as usize];
        let (expected, first) =
            plan.woven.keys.get(key).map_or((own, first), |written| (written.digest, NONE));
        faults.extend((expected != *digest).then_some(Fault::KeyConflict { first, second: *second }));
    }
    Faults::check(faults)?;
    let remembered =
        seen.into_iter().filter(|((op, _), _)| matches!(op, Operation::Prepend | Operation::Append));
    let written = |(key, (digest, edit))| (key, Written { digest, pass: edits.pass_of(edit).clone() });
    Ok((chosen, remembered.map(written).collect()))
}

fn squeezed_digest(
    plan: &Plan<'_>,
    reach: &Reach,
    edit: u32,
    literals: &mut String,
    budget: &mut Budget,
) -> Result<Digest, Fault> {
    budget.afford(reach.cost_of(edit, Side::There))?;
    let mut text = Squeezed { plan, bytes: Vec::new() };
    Renderer::new(plan, &MarkEdges::default(), literals, budget)
        .run(plan.template(edit, Side::There), &mut text)?;
    Ok(Digest::of(text.bytes))
}

struct Squeezed<'a> {
    plan: &'a Plan<'a>,
    bytes: Vec<u8>,
}

impl Sink for Squeezed<'_> {
    fn push(&mut self, run: Run, literals: &str, budget: &mut Budget) -> Result<(), Fault> {
        let text = run.text(self.plan, literals);
        self.bytes.extend(text.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'\x0B'));
        // Literal text was paid for when it was issued, but a quote is cheap to issue and long to read.
        budget.spend(if matches!(run, Run::Copy { .. }) { text.len() / 64 } else { 0 })
    }

    fn site(&mut self, _outer: u32, _site: Span, _budget: &mut Budget) -> Result<u32, Fault> {
        Ok(0)
    }
}

pub(super) fn prepend_key(edits: &Edits, edit: u32) -> Option<&Arc<str>> {
    edits.placement(edit)?.key.as_ref().filter(|_| edits.record(edit).op == Operation::Prepend)
}

/// For preamble text that needs, directly or not, a key of an earlier phase: where that key's text ends.
pub(super) fn earliest_offsets(woven: &Woven, edits: &Edits) -> FxHashMap<u32, u32> {
    let mut floors = FxHashMap::default();
    let in_preamble = edits.placements.iter().filter(|placement| {
        let is_prepend = edits.record(placement.edit).op == Operation::Prepend;
        (is_prepend || placement.site == Site::Preamble) && !edits.needs_of(placement.edit).is_empty()
    });
    let (needs, owners): (Vec<u32>, Vec<u32>) =
        in_preamble.map(|placement| placement.edit).partition(|&edit| edits.is_need(edit));
    if woven.keys.is_empty() || needs.is_empty() && owners.is_empty() {
        return floors;
    }
    let ends = key_marks::ends(&woven.marks);
    // A need's own needs have lower numbers, so one pass settles them.
    for edit in needs.into_iter().chain(owners) {
        let floor_of = |need: &u32| {
            prepend_key(edits, *need).and_then(|key| ends.get(&**key)).or(floors.get(need)).copied()
        };
        let floor = edits.needs_of(edit).iter().filter_map(floor_of).max();
        floors.extend(floor.map(|floor| (edit, floor)));
    }
    floors
}
