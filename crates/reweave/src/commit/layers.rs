//! The edited ranges as a tree, each with its stack of layers.

use std::cell::OnceCell;
use std::cmp::Reverse;

use super::sort::rising_order;
use super::{Fault, Faults, deletes};
use crate::edits::{Record, Site};
use crate::span::{NONE, Span};
use crate::{Edits, Operation};

pub(super) struct LayerTree {
    /// In preorder of their ranges, and outermost first on each.
    pub(super) layers: Vec<Layer>,
    /// One for each distinct range, in preorder.
    pub(super) nodes: Vec<Node>,
    /// For each edit, its own layer. `NONE` if it has no range, or an equal edit stands for it.
    pub(super) own_layer: Vec<u32>,
    /// For each placement at the side of a range, the `Place` layer that serves it.
    pub(super) place_layer: Vec<u32>,
    /// Pairs of an edit and a later one that it stands for, being equal or sharing its `Place` layer.
    pub(super) twins: Vec<(u32, u32)>,
    edges: OnceCell<Vec<Edge>>,
}

#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub(super) range: Span,
    pub(super) depth: u32,
    pub(super) rank: Rank,
    /// For a `Place` layer, which all edits to that place share, the first of them.
    pub(super) edit: u32,
    pub(super) node: u32,
}

/// The layers on one range at one depth, from the inside out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// A replace or hoist that does not quote its whole range.
    Core,
    Overwrite,
    /// One that does.
    Wrapper,
    Place,
    Move,
    Delete,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) range: Span,
    pub(super) layers: Span,
    pub(super) parent: u32,
    /// The first node that is not inside this one.
    pub(super) after: u32,
}

/// Where a node starts or ends, and the innermost node that is open from there on.
struct Edge {
    offset: u32,
    opens: bool,
    inside: u32,
}

impl LayerTree {
    pub(super) fn new(edits: &Edits) -> Result<Self, Faults> {
        let mut layers = Vec::with_capacity(edits.records.len());
        for (edit, record) in edits.standing() {
            if record.has_range() {
                layers.push(Layer::of_edit(edits, edit, record));
            }
            if let Some(Site::Side { range, depth, .. }) =
                edits.placement(edit).map(|placement| placement.site)
            {
                layers.push(Layer { range, depth, rank: Rank::Place, edit, node: NONE });
            }
        }
        sort(&mut layers);
        if deletes::join_crossing(edits, &mut layers) {
            sort(&mut layers);
        }
        let mut tree = Self {
            layers: Vec::with_capacity(layers.len()),
            nodes: Vec::with_capacity(layers.len()),
            own_layer: vec![NONE; edits.records.len()],
            place_layer: vec![NONE; edits.placements.len()],
            twins: Vec::new(),
            edges: OnceCell::new(),
        };
        let mut faults = Vec::new();
        for peers in layers.chunk_by(|a, b| (a.range, a.depth, a.rank) == (b.range, b.depth, b.rank)) {
            tree.stack(edits, peers, &mut faults);
        }
        if !tree.link_nodes() {
            faults.extend(crossings(edits, &layers));
        }
        Faults::check(faults)?;
        Ok(tree)
    }

    /// Adds layers of one range, depth and rank, which come latest first.
    fn stack(&mut self, edits: &Edits, peers: &[Layer], faults: &mut Vec<Fault>) {
        let (first, later) = (peers[peers.len() - 1], &peers[..peers.len() - 1]);
        match first.rank {
            Rank::Wrapper | Rank::Delete => later.iter().for_each(|&layer| self.push(layer)),
            Rank::Place => {
                let index = self.layers.len() as u32;
                peers
                    .iter()
                    .for_each(|peer| self.place_layer[edits.record(peer.edit).placement as usize] = index);
                let inserts = later.iter().filter(|peer| {
                    edits.quotes_of(first.edit).chain(edits.quotes_of(peer.edit)).next().is_none()
                });
                self.twins.extend(inserts.map(|peer| (first.edit, peer.edit)));
            }
            Rank::Core | Rank::Overwrite | Rank::Move => {
                for peer in later.iter().rev() {
                    match edits.mean_the_same(first.edit, peer.edit) {
                        true => self.twins.push((first.edit, peer.edit)),
                        false => faults.push(Fault::Conflict { first: first.edit, second: peer.edit }),
                    }
                }
            }
        }
        self.push(first);
    }

    fn push(&mut self, layer: Layer) {
        let index = self.layers.len() as u32;
        match self.nodes.last_mut().filter(|node| node.range == layer.range) {
            Some(node) => node.layers.end = index + 1,
            None => {
                let layers = Span::new(index, index + 1);
                self.nodes.push(Node { range: layer.range, layers, parent: NONE, after: NONE });
            }
        }
        if layer.rank != Rank::Place {
            self.own_layer[layer.edit as usize] = index;
        }
        self.layers.push(Layer { node: self.nodes.len() as u32 - 1, ..layer });
    }

    /// Returns whether the ranges nest.
    fn link_nodes(&mut self) -> bool {
        let (count, mut open) = (self.nodes.len() as u32, NONE);
        for index in 0..=count {
            let range = self.nodes.get(index as usize).map_or(Span::at(u32::MAX), |node| node.range);
            while let Some(done) =
                self.nodes.get_mut(open as usize).filter(|node| node.range.end <= range.start)
            {
                (done.after, open) = (index, done.parent);
            }
            if open != NONE && self.node(open).range.end < range.end {
                return false;
            }
            if let Some(node) = self.nodes.get_mut(index as usize) {
                (node.parent, open) = (open, index);
            }
        }
        true
    }

    #[inline]
    pub(super) fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline]
    pub(super) fn layer(&self, layer: u32) -> &Layer {
        &self.layers[layer as usize]
    }

    /// Whether the edit takes part: it was not withdrawn, and no equal edit stands for it or its owner.
    pub(super) fn counts(&self, edits: &Edits, edit: u32) -> bool {
        let owner = edits.placement(edit).map_or(edit, |placement| placement.owner);
        !edits.record(edit).withdrawn
            && (!edits.record(owner).has_range() || self.own_layer[owner as usize] != NONE)
    }

    /// The first node that can lie within `range`.
    pub(super) fn first_within(&self, range: Span) -> u32 {
        self.nodes.partition_point(|node| node.range.preorder() < range.preorder()) as u32
    }

    /// The narrowest node that holds more than `range`, which crosses none; or `NONE`.
    pub(super) fn holder_of(&self, range: Span) -> u32 {
        let before = self.first_within(range).checked_sub(1);
        before
            .filter(|&node| self.node(node).range.start == range.start)
            .unwrap_or_else(|| self.around(range.start))
    }

    /// The narrowest node that has `offset` strictly inside, or `NONE`.
    pub(super) fn around(&self, offset: u32) -> u32 {
        let edges = self.edges.get_or_init(|| self.list_edges());
        let passed = edges.partition_point(|edge| (edge.offset, edge.opens) < (offset, true));
        edges[..passed].last().map_or(NONE, |edge| edge.inside)
    }

    fn list_edges(&self) -> Vec<Edge> {
        let (mut edges, mut open) = (Vec::with_capacity(2 * self.nodes.len()), NONE);
        for index in 0..=self.nodes.len() as u32 {
            while let Some(done) = self.nodes.get(open as usize).filter(|node| node.after <= index) {
                open = done.parent;
                edges.push(Edge { offset: done.range.end, opens: false, inside: open });
            }
            if let Some(node) = self.nodes.get(index as usize) {
                open = index;
                edges.push(Edge { offset: node.range.start, opens: true, inside: open });
            }
        }
        edges
    }
}

impl Layer {
    fn of_edit(edits: &Edits, edit: u32, record: &Record) -> Self {
        let rank = match (record.op, edits.quotes_of(edit).any(|quote| quote == record.range)) {
            (Operation::Hoist, true) => Rank::Move,
            (_, true) => Rank::Wrapper,
            (Operation::Overwrite, _) => Rank::Overwrite,
            (Operation::Delete, _) => Rank::Delete,
            _ => Rank::Core,
        };
        // Without a depth, what discards the text goes innermost, as `NONE` does, and the rest outermost.
        let depth = if record.depth == NONE && rank > Rank::Overwrite { 0 } else { record.depth };
        Self { range: record.range, depth, rank, edit, node: NONE }
    }
}

/// Sweeps over the layers in preorder. Where two ranges cross, the one that was edited later is taken out.
fn crossings(edits: &Edits, layers: &[Layer]) -> Vec<Fault> {
    let (mut faults, mut open) = (Vec::new(), Vec::<(&[Layer], u32)>::new());
    'ranges: for stack in layers.chunk_by(|a, b| a.range == b.range) {
        let range = stack[0].range;
        let own = stack
            .iter()
            .map(|layer| layer.edit)
            .min_by_key(|&edit| edits.issued_as(edit))
            .unwrap_or_default();
        while let Some(&(outer, other)) = open.last().filter(|(outer, _)| outer[0].range.end < range.end) {
            let overlap = |first, second| Fault::Overlap {
                first,
                first_range: outer[0].range,
                second,
                second_range: range,
            };
            if range.start < outer[0].range.end {
                if edits.issued_as(other) <= edits.issued_as(own) {
                    faults.extend(stack.iter().map(|layer| overlap(other, layer.edit)));
                    continue 'ranges;
                }
                faults.extend(outer.iter().map(|layer| overlap(layer.edit, own)));
            }
            open.pop();
        }
        open.push((stack, own));
    }
    faults
}

fn sort(layers: &mut Vec<Layer>) {
    let starts = layers.iter().map(|layer| layer.range.start);
    let order = rising_order(starts.clone(), starts.max().unwrap_or(0));
    *layers = order.map(|index| layers[index as usize]).collect();
    for same_start in layers.chunk_by_mut(|a, b| a.range.start == b.range.start) {
        same_start.sort_unstable_by_key(|layer| {
            (Reverse(layer.range.end), layer.depth, Reverse((layer.rank, layer.edit)))
        });
    }
}
