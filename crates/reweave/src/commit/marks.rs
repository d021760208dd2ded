//! Carries marks through a commit. Each time that marked text is written, its mark has an *instance*.

use std::cmp::Reverse;

use reweave_map::__private::MarkInternals;
use reweave_map::Mark;
use rustc_hash::FxHashMap;

use super::key_marks::{self, is_key_mark};
use super::keys;
use super::layers::Rank;
use super::render::Run;
use super::walk::{Frame, Side, Step};
use super::{Budget, Fault, Plan, Weaver};
use crate::buffer::Woven;
use crate::span::{NONE, Span};
use crate::template::Extra;

/// The marks on the phase's text, old and new, and their edges by the frames that will pass them.
#[derive(Default)]
pub(super) struct MarkEdges {
    marks: Vec<Mark>,
    edges: Vec<Edge>,
}

struct Edge {
    /// The narrowest node that holds the mark, or `NONE`.
    holder: u32,
    offset: u32,
    opens: bool,
    /// The mark's range, grown so that it crosses no node.
    range: Span,
    mark: u32,
}

pub(super) struct Instance {
    marked: Marked,
    sites: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Marked {
    Text { mark: u32 },
    Template { edit: u32, extra: u32 },
    Included { extra: u32, mark: u32 },
    Key { edit: u32 },
}

impl MarkEdges {
    pub(super) fn new(plan: &Plan<'_>, weaver: &mut Weaver<'_>, budget: &mut Budget) -> Result<Self, Fault> {
        let new =
            plan.edits.marks.iter().map(|mark| weaver.new_mark(mark.range, mark.pass, mark.data.clone()));
        let marks: Vec<Mark> = key_marks::to_carry(plan).chain(new).collect();
        let mut edges = Vec::with_capacity(2 * marks.len());
        for (mark, range) in (0..)
            .zip(marks.iter().map(|mark| Span::from(mark.output())))
            .filter(|(_, range)| !range.is_empty())
        {
            let range = uncrossed(plan, range, budget)?;
            let equal = Some(plan.tree.first_within(range))
                .filter(|&node| plan.tree.nodes.get(node as usize).is_some_and(|node| node.range == range));
            let holder = equal.unwrap_or_else(|| plan.tree.holder_of(range));
            edges.push(Edge { holder, offset: range.start, opens: true, range, mark });
            edges.push(Edge { holder, offset: range.end, opens: false, range, mark });
        }
        edges.sort_unstable_by_key(|edge| {
            (edge.holder, edge.offset, edge.opens, Reverse(edge.range.end), edge.mark)
        });
        Ok(Self { marks, edges })
    }

    /// The marks of the new text.
    pub(super) fn resolve(
        &self,
        plan: &Plan<'_>,
        instances: Vec<Instance>,
        weaver: &mut Weaver<'_>,
    ) -> Vec<Mark> {
        let (edits, outputs) = (plan.edits, std::mem::take(&mut weaver.mark_outputs));
        let resolve = |(Instance { marked, sites }, output): (Instance, Span)| {
            let mark = match marked {
                _ if output.is_empty() => return None,
                Marked::Text { mark } => self.marks[mark as usize].clone(),
                Marked::Template { edit, extra } => {
                    let Extra::Mark(data) = &edits.arena.extras[extra as usize] else { return None };
                    weaver.new_mark(edits.home(edit), edits.record(edit).pass, data.clone())
                }
                Marked::Included { extra, mark } => edits.arena.included(extra).marks[mark as usize]
                    .map_spans(|span| Some(weaver.import_span(extra, span))),
                Marked::Key { edit } => key_marks::of_key(keys::prepend_key(edits, edit)?.clone()),
            };
            Some(mark.moved(output.text_range(), weaver.sites(sites)))
        };
        instances.into_iter().zip(outputs).filter_map(resolve).collect()
    }
}

fn uncrossed(plan: &Plan<'_>, range: Span, budget: &mut Budget) -> Result<Span, Fault> {
    let mut grown = range;
    for edge in [range.start, range.end] {
        let mut around = plan.tree.around(edge);
        while let Some(crossing) =
            plan.tree.nodes.get(around as usize).filter(|node| !node.range.holds(range))
        {
            budget.spend(1)?;
            (grown, around) = (grown.cover(crossing.range), crossing.parent);
        }
    }
    Ok(grown)
}

/// Puts the edges of marks among the runs of one rendering.
pub(super) struct Tracker<'a> {
    edges: &'a [Edge],
    instances: Vec<Instance>,
    /// For each mark, its instances that have started and not ended.
    open: FxHashMap<u32, Vec<u32>>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(marks: &'a MarkEdges) -> Self {
        Self { edges: &marks.edges, instances: Vec::new(), open: FxHashMap::default() }
    }

    pub(super) fn into_instances(self) -> Vec<Instance> {
        self.instances
    }

    /// The edges that a frame may pass: those of the marks that its own text holds.
    #[inline]
    pub(super) fn edges_in(&self, plan: &Plan<'_>, frame: &Frame) -> Span {
        let (holder, range) = match *frame {
            _ if self.edges.is_empty() => return Span::default(),
            Frame::Stretch(stretch) if stretch.beneath != NONE => (stretch.beneath, stretch.range),
            Frame::Stretch(stretch) => (plan.tree.holder_of(stretch.range), stretch.range),
            Frame::Template { edit, side: Side::Here, .. } => {
                match plan.tree.layer(plan.tree.own_layer[edit as usize]) {
                    layer if layer.rank <= Rank::Overwrite => (layer.node, layer.range),
                    _ => return Span::default(),
                }
            }
            _ => return Span::default(),
        };
        let before = |key| self.edges.partition_point(|edge| (edge.holder, edge.offset, edge.opens) < key);
        Span::of_indices(before((holder, range.start, true)), before((holder, range.end, true)))
    }

    /// Writes the edges that come before `step`, which `frame` is taking, and returns what is left of it.
    pub(super) fn pass_edges(
        &mut self,
        plan: &Plan<'_>,
        frame: &Frame,
        step: Option<Step>,
        edges: &mut Span,
        sites: u32,
        runs: &mut Vec<Run>,
    ) -> Option<Step> {
        let table = self.edges;
        let (until, mut copy) = match (frame, &step) {
            (_, None) => ((u32::MAX, true), None),
            (_, Some(Step::Copy(range))) => ((range.end - 1, true), Some(*range)),
            // What arrives at the edge of a mark is outside it.
            (Frame::Stretch(stretch), Some(Step::Enter(Frame::Arrivals { .. }))) => {
                ((stretch.at, false), None)
            }
            (Frame::Stretch(stretch), _) => ((stretch.at, true), None),
            (Frame::Template { edit, .. }, _) => ((plan.edits.home(*edit).start, true), None),
            _ => return step,
        };
        let is_written = |edge: &Edge| match frame {
            Frame::Stretch(stretch) => stretch.range.holds(edge.range),
            Frame::Template { edit, .. } => plan.edits.home(*edit) == edge.range,
            _ => false,
        };
        while let Some(edge) =
            table[edges.indices()].first().filter(|edge| (edge.offset, edge.opens) <= until)
        {
            edges.start += 1;
            if !is_written(edge) {
                continue;
            }
            if let Some(rest) = copy.as_mut().filter(|rest| rest.start < edge.offset) {
                runs.push(Run::Copy { from: NONE, range: Span::new(rest.start, edge.offset), sites });
                rest.start = edge.offset;
            }
            self.write_edge(edge.mark, edge.opens, sites, runs);
        }
        copy.map(Step::Copy).or(step)
    }

    fn write_edge(&mut self, mark: u32, opens: bool, sites: u32, runs: &mut Vec<Run>) {
        if opens {
            let instance = self.start(Marked::Text { mark }, sites, runs);
            self.open.entry(mark).or_default().push(instance);
        } else {
            runs.extend(
                self.open.get_mut(&mark).and_then(Vec::pop).map(|instance| Run::MarkEdge { instance }),
            );
        }
    }

    pub(super) fn start(&mut self, marked: Marked, sites: u32, runs: &mut Vec<Run>) -> u32 {
        let instance = self.instances.len() as u32;
        self.instances.push(Instance { marked, sites });
        runs.push(Run::MarkEdge { instance });
        instance
    }

    /// Writes an included buffer, cut at the edges of its own marks.
    pub(super) fn include(&mut self, extra: u32, included: &Woven, sites: u32, runs: &mut Vec<Run>) {
        let mut edges: Vec<(u32, u32)> = Vec::new();
        for (mark, found) in (0..).zip(included.marks.iter()).filter(|(_, found)| !is_key_mark(found)) {
            let (instance, output) = (self.instances.len() as u32, Span::from(found.output()));
            self.instances.push(Instance { marked: Marked::Included { extra, mark }, sites });
            edges.extend([(output.start, instance), (output.end, instance)]);
        }
        edges.sort_unstable();
        let mut at = 0;
        for (offset, instance) in edges.into_iter().chain([(included.len(), NONE)]) {
            runs.extend((at < offset).then_some(Run::Copy {
                from: extra,
                range: Span::new(at, offset),
                sites,
            }));
            runs.extend((instance != NONE).then_some(Run::MarkEdge { instance }));
            at = offset;
        }
    }
}
