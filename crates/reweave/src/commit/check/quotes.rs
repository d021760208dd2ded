//! A quote must not cross an edited range, nor reach from outside into text that a core throws away.

use rustc_hash::FxHashMap;

use crate::EditId;
use crate::commit::plan::{Plan, Rank, Tangled, TangledId};
use crate::commit::{Excess, Fault, Faults};
use crate::span::Span;

pub(in crate::commit) fn check(plan: &Plan<'_>) -> Result<(), Faults> {
    let mut checker = Checker { plan, kept_by_core: FxHashMap::default(), faults: Vec::new() };
    for tangled in plan.tangled.iter().filter(|tangled| tangled.twin_of.is_none()) {
        for quote in tangled.quotes(plan.edits).filter(|&quote| quote != tangled.home && !quote.is_empty()) {
            if !checker.find_crossed(tangled.edit, quote)? {
                checker.find_stale(tangled, quote)?;
            }
        }
    }
    Faults::check(checker.faults)
}

struct Checker<'a> {
    plan: &'a Plan<'a>,
    /// The widest quotes of each core that was asked about.
    kept_by_core: FxHashMap<TangledId, Vec<Span>>,
    faults: Vec<Fault>,
}

impl Checker<'_> {
    /// Reports the edits that `quote` crosses, up to the first that was issued before the quoting one.
    fn find_crossed(&mut self, first: EditId, quote: Span) -> Result<bool, Excess> {
        let (Plan { tree, edits, .. }, found) = (self.plan, self.faults.len());
        for node in tree.crossed_by(quote) {
            for second in tree.all_on(node).map(|tangled| self.plan.tangled[tangled].edit) {
                self.plan.budget.spend(1)?;
                self.faults.push(Fault::Overlap {
                    first,
                    first_range: quote,
                    second,
                    second_range: node.range,
                });
                if edits.issued_as(second) <= edits.issued_as(first) {
                    return Ok(true);
                }
            }
        }
        Ok(self.faults.len() > found)
    }

    fn find_stale(&mut self, &Tangled { edit, home, .. }: &Tangled, quote: Span) -> Result<(), Excess> {
        let tree = &self.plan.tree;
        for node in tree.outwards(tree.holder_of(quote)).take_while(|node| !node.range.holds(home)) {
            let layers = &tree.layers[node.layers.indices()];
            self.plan.budget.spend(layers.len())?;
            let mut cores = layers.iter().filter(|layer| layer.rank == Rank::Core);
            if let Some(core) = cores.find(|core| !self.keeps(core.tangled, quote)) {
                self.faults.push(Fault::StaleQuote {
                    edit,
                    quote,
                    core: self.plan.tangled[core.tangled].edit,
                });
                break;
            }
        }
        Ok(())
    }

    fn keeps(&mut self, core: TangledId, range: Span) -> bool {
        let quotes = || Span::widest(self.plan.tangled[core].quotes(self.plan.edits));
        let quotes = self.kept_by_core.entry(core).or_insert_with(quotes);
        let before = &quotes[..quotes.partition_point(|quote| quote.start <= range.start)];
        before.last().is_some_and(|quote| quote.holds(range))
    }
}
