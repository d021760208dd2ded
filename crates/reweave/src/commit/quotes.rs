//! A quote must not cross an edited range, nor reach from outside into text that a core throws away.

use rustc_hash::FxHashMap;

use super::layers::{LayerTree, Rank};
use super::{Budget, Fault, Faults};
use crate::Edits;
use crate::span::Span;

pub(super) fn check(edits: &Edits, tree: &LayerTree, budget: &mut Budget) -> Result<(), Faults> {
    let (mut kept, mut faults) = (KeptText { edits, by_core: FxHashMap::default() }, Vec::new());
    'edits: for (edit, _) in edits.standing().filter(|&(edit, _)| tree.counts(edits, edit)) {
        let home = edits.home(edit);
        for quote in edits.quotes_of(edit).filter(|&quote| quote != home && !quote.is_empty()) {
            let found = faults.len();
            for mut around in [tree.around(quote.start), tree.around(quote.end)] {
                while let Some(node) = tree.nodes.get(around as usize).filter(|node| !node.range.holds(quote))
                {
                    for layer in &tree.layers[node.layers.indices()] {
                        let (second, second_range) = (layer.edit, node.range);
                        faults.push(Fault::Overlap { first: edit, first_range: quote, second, second_range });
                        if edits.issued_as(second) <= edits.issued_as(edit) || budget.spend(1).is_err() {
                            continue 'edits;
                        }
                    }
                    around = node.parent;
                }
            }
            if faults.len() > found {
                continue;
            }
            let mut holder = tree.holder_of(quote);
            while let Some(node) = tree.nodes.get(holder as usize).filter(|node| !node.range.holds(home)) {
                let layers = &tree.layers[node.layers.indices()];
                budget.spend(layers.len())?;
                if let Some(core) =
                    layers.iter().find(|layer| layer.rank == Rank::Core && !kept.holds(layer.edit, quote))
                {
                    faults.push(Fault::StaleQuote { edit, quote, core: core.edit });
                    break;
                }
                holder = node.parent;
            }
        }
    }
    Faults::check(faults)
}

struct KeptText<'a> {
    edits: &'a Edits,
    /// A core's widest quotes: their starts and their ends both rise.
    by_core: FxHashMap<u32, Vec<Span>>,
}

impl KeptText<'_> {
    fn holds(&mut self, core: u32, range: Span) -> bool {
        let quotes = self.by_core.entry(core).or_insert_with(|| {
            let mut quotes: Vec<Span> = self.edits.quotes_of(core).collect();
            quotes.sort_unstable_by_key(|quote| quote.preorder());
            quotes.dedup_by(|later, earlier| earlier.holds(*later));
            quotes
        });
        quotes[..quotes.partition_point(|quote| quote.start <= range.start)]
            .last()
            .is_some_and(|quote| quote.holds(range))
    }
}
