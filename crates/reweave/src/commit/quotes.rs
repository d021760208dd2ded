//! A quote must not cross an edited range, nor reach from outside into text that a core throws away.

use rustc_hash::FxHashMap;

use super::layers::{LayerTree, Rank};
use super::{Budget, Fault};
use crate::Edits;
use crate::span::{NONE, Span};

pub(super) fn check(edits: &Edits, tree: &LayerTree, budget: &mut Budget) -> Result<(), Fault> {
    let mut kept = KeptText { edits, by_core: FxHashMap::default() };
    for (edit, _) in edits.standing().filter(|&(edit, _)| tree.counts(edits, edit)) {
        let home = edits.home(edit);
        for quote in edits.quotes_of(edit).filter(|&quote| quote != home && !quote.is_empty()) {
            let ends_inside = [tree.around(quote.start), tree.around(quote.end)];
            if let Some(crossed) =
                ends_inside.into_iter().find(|&node| node != NONE && !tree.node(node).range.holds(quote))
            {
                let (second, second_range) = (tree.top_edit(crossed), tree.node(crossed).range);
                return Err(Fault::Overlap { first: edit, first_range: quote, second, second_range });
            }
            let mut holder = tree.holder_of(quote);
            while let Some(node) = tree.nodes.get(holder as usize).filter(|node| !node.range.holds(home)) {
                let layers = &tree.layers[node.layers.indices()];
                budget.spend(layers.len())?;
                if let Some(core) =
                    layers.iter().find(|layer| layer.rank == Rank::Core && !kept.holds(layer.edit, quote))
                {
                    return Err(Fault::StaleQuote { edit, quote, core: core.edit });
                }
                holder = node.parent;
            }
        }
    }
    Ok(())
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
