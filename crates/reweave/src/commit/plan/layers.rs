//! The ranges of the tangled edits as a tree, each with its stack of layers.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::sort::sort_by_offset;
use super::{Plan, Slot, TangledId, deletes};
use crate::Operation;
use crate::commit::{Faults, check};
use crate::edits::{Depth, RawPlace};
use crate::index::index_type;
use crate::span::Span;

index_type!(LayerId for Layer);
index_type!(NodeId for Node);

#[derive(Default)]
pub(in crate::commit) struct LayerTree {
    /// In preorder of their ranges, and outermost first on each.
    pub(in crate::commit) layers: Vec<Layer>,
    /// One for each distinct range, in preorder.
    pub(in crate::commit) nodes: Vec<Node>,
    /// The further edits that each `Place` layer serves, by layer.
    sharers: Vec<(LayerId, TangledId)>,
    edges: OnceCell<Vec<Edge>>,
}

#[derive(Clone, Copy)]
pub(in crate::commit) struct Layer {
    pub(in crate::commit) range: Span,
    pub(super) depth: Depth,
    pub(in crate::commit) rank: Rank,
    /// For a `Place` layer, which all edits to that place share, the first of them.
    pub(in crate::commit) tangled: TangledId,
    pub(in crate::commit) node: NodeId,
}

/// The layers on one range at one depth, from the inside out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::commit) enum Rank {
    /// A replace or hoist that does not quote its whole range.
    Core,
    Overwrite,
    /// A replace or overwrite that does.
    Wrapper,
    /// The two sides of the range, as places.
    Place,
    /// A hoist that quotes its whole range.
    Move,
    /// A replace that quotes from elsewhere look beneath.
    StandIn,
    Delete,
}

#[derive(Clone, Copy)]
pub(in crate::commit) struct Node {
    pub(in crate::commit) range: Span,
    pub(in crate::commit) layers: Span,
    parent: Option<NodeId>,
    /// The first node that is not inside this one. There may be no such node.
    pub(super) after: NodeId,
}

/// Where a node starts or ends, and the innermost node that is open from there on.
struct Edge {
    offset: u32,
    opens: bool,
    inside: Option<NodeId>,
}

impl Rank {
    /// Whether a range has room for only one such layer at a depth.
    pub(in crate::commit) fn is_exclusive(self) -> bool {
        matches!(self, Self::Core | Self::Overwrite | Self::Move | Self::StandIn)
    }
}

impl Layer {
    pub(in crate::commit) fn is_peer_of(&self, other: &Self) -> bool {
        (self.range, self.depth, self.rank) == (other.range, other.depth, other.rank)
    }
}

impl Plan<'_> {
    /// Builds the tree, and gives each tangled edit its layer and the slot at the side of a range.
    pub(super) fn stack_layers(&mut self) -> Result<(), Faults> {
        let mut layers = self.unsorted_layers();
        sort(&mut layers);
        if deletes::join_crossing(&mut layers) {
            sort(&mut layers);
        }
        check::nesting::check(self, &layers)?;
        self.tree.layers.reserve(layers.len());
        self.tree.nodes.reserve(layers.len());
        for peers in layers.chunk_by(Layer::is_peer_of) {
            let first = peers[peers.len() - 1];
            for &layer in peers {
                let (id, is_first) = (LayerId::new(self.tree.layers.len()), layer.tangled == first.tangled);
                let tangled = &mut self.tangled[layer.tangled];
                if layer.rank == Rank::Place {
                    let place = tangled.placement.map(|placement| self.edits.placements[placement].place);
                    let is_after = matches!(place, Some(RawPlace::Side { after: true, .. }));
                    tangled.slot = Some(if is_after { Slot::After(id) } else { Slot::Before(id) });
                    if is_first { self.tree.push(layer) } else { self.tree.sharers.push((id, layer.tangled)) }
                } else if is_first || !layer.rank.is_exclusive() {
                    tangled.layer = Some(id);
                    self.tree.push(layer);
                } else {
                    tangled.twin_of = Some(first.tangled);
                }
            }
        }
        self.tangled.iter_mut().filter(|it| it.twin_of.is_some()).for_each(|twin| twin.slot = None);
        self.tree.link_nodes();
        Ok(())
    }

    fn unsorted_layers(&self) -> Vec<Layer> {
        let (mut layers, node) = (Vec::with_capacity(self.tangled.len()), NodeId::new(0));
        for (id, tangled) in self.all() {
            let (record, range) = (self.edits.record(tangled.edit), tangled.home);
            if record.has_range() {
                let rank = match (record.op, tangled.quotes(self.edits).any(|quote| quote == range)) {
                    _ if record.is_stand_in => Rank::StandIn,
                    (Operation::Hoist, true) => Rank::Move,
                    (_, true) => Rank::Wrapper,
                    (Operation::Overwrite, _) => Rank::Overwrite,
                    (Operation::Delete, _) => Rank::Delete,
                    _ => Rank::Core,
                };
                // Without a depth, what discards the text goes innermost, and the rest outermost.
                let depth = record.depth.unwrap_or(if rank <= Rank::Overwrite {
                    Depth::INNERMOST
                } else {
                    Depth::OUTERMOST
                });
                layers.push(Layer { range, depth, rank, tangled: id, node });
            }
            if let Some(RawPlace::Side { range, depth, .. }) =
                tangled.placement.map(|it| self.edits.placements[it].place)
            {
                layers.push(Layer { range, depth, rank: Rank::Place, tangled: id, node });
            }
        }
        layers
    }
}

fn sort(layers: &mut Vec<Layer>) {
    sort_by_offset(layers, |layer| layer.range.start);
    for same_start in layers.chunk_by_mut(|a, b| a.range.start == b.range.start) {
        same_start.sort_unstable_by_key(|layer| {
            (Reverse(layer.range.end), layer.depth, Reverse((layer.rank, layer.tangled)))
        });
    }
}

impl LayerTree {
    fn push(&mut self, layer: Layer) {
        let (index, after) = (self.layers.len() as u32, NodeId::new(0));
        match self.nodes.last_mut().filter(|node| node.range == layer.range) {
            Some(node) => node.layers.end = index + 1,
            None => self.nodes.push(Node {
                range: layer.range,
                layers: Span::new(index, index + 1),
                parent: None,
                after,
            }),
        }
        self.layers.push(Layer { node: NodeId::new(self.nodes.len() - 1), ..layer });
    }

    fn link_nodes(&mut self) {
        let mut open = None::<NodeId>;
        for id in (0..=self.nodes.len()).map(NodeId::new) {
            let start = self.nodes.get(id.index()).map_or(u32::MAX, |node| node.range.start);
            while let Some(done) =
                open.map(|open| &mut self.nodes[open]).filter(|node| node.range.end <= start)
            {
                (done.after, open) = (id, done.parent);
            }
            if let Some(node) = self.nodes.get_mut(id.index()) {
                (node.parent, open) = (open, Some(id));
            }
        }
    }

    /// Every edit that has a layer on the node, or a share in one.
    pub(in crate::commit) fn all_on(&self, node: &Node) -> impl Iterator<Item = TangledId> {
        let sharers =
            |layer: u32| self.sharers.partition_point(|(shared, _)| shared.index() < layer as usize);
        let sharers = &self.sharers[sharers(node.layers.start)..sharers(node.layers.end)];
        self.layers[node.layers.indices()]
            .iter()
            .map(|layer| layer.tangled)
            .chain(sharers.iter().map(|it| it.1))
    }

    /// A node and those around it.
    pub(in crate::commit) fn outwards(&self, node: Option<NodeId>) -> impl Iterator<Item = &Node> {
        std::iter::successors(node, |&node| self.nodes[node].parent).map(|node| &self.nodes[node])
    }

    /// The nodes that have one end of `range` inside them, but not the other.
    pub(in crate::commit) fn crossed_by(&self, range: Span) -> impl Iterator<Item = &Node> {
        let around =
            move |offset| self.outwards(self.around(offset)).take_while(move |node| !node.range.holds(range));
        around(range.start).chain(around(range.end))
    }

    /// The next layer outwards.
    pub(in crate::commit) fn layer_around(&self, layer: LayerId) -> Option<LayerId> {
        match self.nodes[self.layers[layer].node] {
            node if layer.index() == node.layers.start as usize => self.innermost_layer(node.parent),
            _ => Some(LayerId::new(layer.index() - 1)),
        }
    }

    pub(in crate::commit) fn innermost_layer(&self, node: Option<NodeId>) -> Option<LayerId> {
        node.map(|node| LayerId::new(self.nodes[node].layers.end as usize - 1))
    }

    /// The first node that can lie within `range`. There may be no such node.
    pub(in crate::commit) fn first_within(&self, range: Span) -> NodeId {
        NodeId::new(self.nodes.partition_point(|node| node.range.preorder() < range.preorder()))
    }

    /// The outermost layer on exactly `range`, if it is a stand-in.
    pub(super) fn stand_in_on(&self, range: Span) -> Option<LayerId> {
        let node = self.nodes.get(self.first_within(range).index()).filter(|node| node.range == range)?;
        Some(LayerId::new(node.layers.start as usize)).filter(|&top| self.layers[top].rank == Rank::StandIn)
    }

    /// The narrowest node that holds more than `range`, which crosses none.
    pub(in crate::commit) fn holder_of(&self, range: Span) -> Option<NodeId> {
        let before = self.first_within(range).index().checked_sub(1).map(NodeId::new);
        before
            .filter(|&node| self.nodes[node].range.start == range.start)
            .or_else(|| self.around(range.start))
    }

    /// The narrowest node that has `offset` strictly inside.
    pub(in crate::commit) fn around(&self, offset: u32) -> Option<NodeId> {
        let edges = self.edges.get_or_init(|| self.list_edges());
        let passed = edges.partition_point(|edge| (edge.offset, edge.opens) < (offset, true));
        edges[..passed].last()?.inside
    }

    fn list_edges(&self) -> Vec<Edge> {
        let (mut edges, mut open) = (Vec::with_capacity(2 * self.nodes.len()), None::<NodeId>);
        for id in (0..=self.nodes.len()).map(NodeId::new) {
            while let Some(done) = open.map(|open| &self.nodes[open]).filter(|node| node.after <= id) {
                open = done.parent;
                edges.push(Edge { offset: done.range.end, opens: false, inside: open });
            }
            if let Some(node) = self.nodes.get(id.index()) {
                open = Some(id);
                edges.push(Edge { offset: node.range.start, opens: true, inside: open });
            }
        }
        edges
    }
}
