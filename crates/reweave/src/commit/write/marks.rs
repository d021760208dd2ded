//! Carries marks through a commit. Each time that marked text is written, its mark has an *instance*.
//!
//! A mark covers what replaces exactly its range, but not what is wrapped around it or arrives at its edges.
//! It grows to take in an edit that crosses it.

use std::cmp::Reverse;

use reweave_map::__private::MarkInternals;
use reweave_map::Mark;

use super::render::{Copied, Run, SitesId};
use super::weaver::Weaver;
use crate::EditId;
use crate::commit::Excess;
use crate::commit::plan::{Frame, NodeId, Plan, Rank, Side, Step};
use crate::index::index_type;
use crate::span::Span;
use crate::template::{Extra, ExtraId};
use crate::woven::{KeyText, Woven};

index_type!(
    /// A mark on the phase's text: one of the old ones, or after those, one that a pass has just set.
    MarkId for Option<InstanceId>
);
index_type!(InstanceId for Instance);

/// The edges of the marks on the phase's text, sorted by the frames that will pass them.
#[derive(Default)]
pub(super) struct MarkEdges {
    edges: Vec<Edge>,
    mark_count: usize,
}

struct Edge {
    /// The narrowest node that holds the mark.
    holder: Option<NodeId>,
    offset: u32,
    opens: bool,
    /// The mark's range, grown so that it crosses no node.
    range: Span,
    mark: MarkId,
}

pub(super) struct Instance {
    marked: Marked,
    sites: Option<SitesId>,
    /// The instance of the same mark that was open when this one started.
    outer: Option<InstanceId>,
}

#[derive(Clone, Copy)]
pub(super) enum Marked {
    Text(MarkId),
    Template { edit: EditId, home: Span, extra: ExtraId },
    Included(ExtraId, MarkId),
    Key(KeyText),
}

impl MarkEdges {
    pub(super) fn new(plan: &Plan<'_>) -> Result<Self, Excess> {
        let (old, new, tree) = (plan.woven.marks.iter(), plan.edits.marks.iter(), &plan.tree);
        let mark_count = old.len() + new.len();
        let ranges = old.map(|mark| Span::from(mark.output())).chain(new.map(|mark| mark.range));
        let mut edges = Vec::with_capacity(2 * mark_count);
        for (mark, range) in (0..).map(MarkId::new).zip(ranges).filter(|(_, range)| !range.is_empty()) {
            let grow = |grown: Span, crossing: Span| plan.budget.spend(1).map(|()| grown.cover(crossing));
            let range = tree.crossed_by(range).map(|node| node.range).try_fold(range, grow)?;
            let is_equal =
                |node: &NodeId| tree.nodes.get(node.index()).is_some_and(|node| node.range == range);
            let holder = Some(tree.first_within(range)).filter(is_equal).or_else(|| tree.holder_of(range));
            edges.push(Edge { holder, offset: range.start, opens: true, range, mark });
            edges.push(Edge { holder, offset: range.end, opens: false, range, mark });
        }
        edges.sort_unstable_by_key(|edge| {
            (edge.holder, edge.offset, edge.opens, Reverse(edge.range.end), edge.mark)
        });
        Ok(Self { edges, mark_count })
    }
}

/// The marks of the new text. Where the text of a key has landed is told to the weaver.
pub(super) fn resolve(
    plan: &Plan<'_>,
    instances: Vec<Instance>,
    weaver: &mut Weaver<'_>,
) -> Result<Vec<Mark>, Excess> {
    let (edits, old, mut marks) = (plan.edits, &plan.woven.marks, Vec::with_capacity(instances.len()));
    let outputs = std::mem::take(&mut weaver.mark_outputs).into_iter().map(Option::unwrap_or_default);
    for (Instance { marked, sites, .. }, output) in
        instances.into_iter().zip(outputs).filter(|it| !it.1.is_empty())
    {
        let made;
        let mark = match marked {
            Marked::Text(mark) if mark.index() < old.len() => &old[mark.index()],
            Marked::Text(mark) => {
                let new = &edits.marks[mark.index() - old.len()];
                made = weaver.new_mark(new.range, new.pass, new.data.clone());
                &made
            }
            Marked::Template { edit, home, extra } => {
                let Extra::Mark(data) = &edits.arena.extras[extra] else { continue };
                made = weaver.new_mark(home, edits.record(edit).pass, data.clone());
                &made
            }
            Marked::Included(extra, mark) => {
                let mark = &edits.arena.included(extra).marks[mark.index()];
                made = mark.map_spans(|span| Some(weaver.tags.import_span(extra, span)));
                &made
            }
            Marked::Key(text) => {
                weaver.keys.add(text, output);
                continue;
            }
        };
        marks.push(mark.moved(output.text_range(), weaver.tags.landing(sites)));
    }
    Ok(marks)
}

/// Finds the edges of marks among the steps of one rendering.
pub(super) struct Tracker<'a> {
    edges: &'a [Edge],
    instances: Vec<Instance>,
    /// For each mark, its last instance that has started and not ended.
    open: Vec<Option<InstanceId>>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(marks: &'a MarkEdges) -> Self {
        Self { edges: &marks.edges, instances: Vec::new(), open: vec![None; marks.mark_count] }
    }

    pub(super) fn into_instances(self) -> Vec<Instance> {
        self.instances
    }

    /// The edges that a frame may pass: those of the marks that its own text holds.
    #[inline]
    pub(super) fn edges_in(&self, plan: &Plan<'_>, frame: &Frame) -> Result<Span, Excess> {
        let (holder, range) = match *frame {
            _ if self.edges.is_empty() => return Ok(Span::default()),
            Frame::Stretch(it) => (it.beneath.or_else(|| plan.tree.holder_of(it.range)), it.range),
            Frame::Template { tangled, side: Side::Here, .. } => {
                match plan.tangled[tangled].layer.map(|it| plan.tree.layers[it]) {
                    Some(layer) if layer.rank <= Rank::Overwrite => (Some(layer.node), layer.range),
                    _ => return Ok(Span::default()),
                }
            }
            _ => return Ok(Span::default()),
        };
        let before = |key| self.edges.partition_point(|edge| (edge.holder, edge.offset, edge.opens) < key);
        let edges = Span::of_indices(before((holder, range.start, true)), before((holder, range.end, true)));
        plan.budget.spend(edges.len() as usize).map(|()| edges)
    }

    /// Takes from `edges` the next one that comes before the end of `step`, which `frame` is taking.
    pub(super) fn next_edge(
        &mut self,
        plan: &Plan<'_>,
        frame: &Frame,
        step: &Option<Step>,
        edges: &mut Span,
        sites: Option<SitesId>,
    ) -> Option<(u32, InstanceId)> {
        let (range, at, is_stretch) = match *frame {
            Frame::Stretch(stretch) => (stretch.range, stretch.at, true),
            Frame::Template { tangled, .. } => {
                (plan.tangled[tangled].home, plan.tangled[tangled].home.start, false)
            }
            _ => return None,
        };
        let until = match step {
            None => (u32::MAX, true),
            Some(Step::Copy(range)) => (range.end - 1, true),
            Some(Step::Enter(Frame::Arrivals { .. })) => (at, false),
            Some(_) => (at, true),
        };
        loop {
            let edge =
                self.edges[edges.indices()].first().filter(|edge| (edge.offset, edge.opens) <= until)?;
            edges.start += 1;
            if !(range == edge.range || is_stretch && range.holds(edge.range)) {
                continue;
            }
            if edge.opens {
                let instance = self.start(Marked::Text(edge.mark), sites);
                self.instances[instance].outer = self.open[edge.mark].replace(instance);
                return Some((edge.offset, instance));
            } else if let Some(instance) = self.open[edge.mark] {
                self.open[edge.mark] = self.instances[instance].outer;
                return Some((edge.offset, instance));
            }
        }
    }

    pub(super) fn start(&mut self, marked: Marked, sites: Option<SitesId>) -> InstanceId {
        self.instances.push(Instance { marked, sites, outer: None });
        InstanceId::new(self.instances.len() - 1)
    }

    /// The runs of an included buffer, cut at the edges of its own marks.
    pub(super) fn include(&mut self, extra: ExtraId, included: &Woven, sites: Option<SitesId>) -> Vec<Run> {
        let mut edges = Vec::new();
        for (id, mark) in (0..).map(MarkId::new).zip(included.marks.iter()) {
            let (instance, output) =
                (self.start(Marked::Included(extra, id), sites), Span::from(mark.output()));
            edges.extend([(output.start, instance), (output.end, instance)]);
        }
        edges.sort_unstable();
        let copy =
            |start, end| Run::Copy { of: Copied::Included(extra), range: Span::new(start, end), sites };
        let (mut runs, mut at) = (Vec::new(), 0);
        for (offset, instance) in edges {
            runs.extend([copy(std::mem::replace(&mut at, offset), offset), Run::MarkEdge(instance)]);
        }
        runs.push(copy(at, included.len()));
        runs
    }
}
