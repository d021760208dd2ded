//! Finds the ranges around each part. A node is one instance of an input's range: there is one for the
//! range where it stood, and another for each site at which its text was quoted.

use std::collections::{HashMap, HashSet};

use super::layer::Layer;
use super::parts::{Context, Part};
use super::{Budget, Coordinate, Span};
use crate::scopes::{FrameType, Location, ScopesError};

pub(super) struct Node<P> {
    pub(super) parent: Option<usize>,
    pub(super) context: Option<usize>,
    pub(super) input: u32,
    pub(super) range: usize,
    /// The site, if the range is a function and only its inside was quoted.
    pub(super) inlined_at: Option<Span<P>>,
}

/// The nodes, and the innermost one for each part.
pub(super) type Placed<P> = (Vec<Node<P>>, Vec<Option<usize>>);

pub(super) fn place<P: Coordinate>(
    layers: &[Layer<P>],
    parts: &[Part<P>],
    contexts: &[Context<P>],
    budget: &mut Budget,
) -> Result<Placed<P>, ScopesError> {
    let origins = parts.iter().map(|part| (part.context, part.origin));
    let sites = contexts.iter().map(|context| (context.outer, context.site));
    let quoted =
        origins.chain(sites).filter_map(|(context, span)| Some((context?, span.location()))).collect();
    let mut placer = Placer {
        layers,
        contexts,
        quoted,
        budget,
        bases: Vec::new(),
        nodes: Vec::new(),
        known: HashMap::new(),
    };
    for context in contexts {
        let base = placer.node_at(context.outer, context.site)?;
        placer.bases.push(base);
    }
    let placed: Result<Vec<_>, _> =
        parts.iter().map(|part| placer.node_at(part.context, part.origin)).collect();
    let mut placed = placed?;
    placer.move_hoisted_out(parts, &mut placed)?;
    placer.move_wrappers_out(parts, &mut placed)?;
    Ok((placer.nodes, placed))
}

struct Placer<'a, P> {
    layers: &'a [Layer<P>],
    contexts: &'a [Context<P>],
    /// Where the parts of each context start in the inputs.
    quoted: HashSet<(usize, Location<P>)>,
    budget: &'a mut Budget,
    /// The innermost node around each context's site.
    bases: Vec<Option<usize>>,
    nodes: Vec<Node<P>>,
    /// The innermost node for text of a range of an input, in a context.
    known: HashMap<(Option<usize>, u32, usize), Option<usize>>,
}

impl<P: Coordinate> Placer<'_, P> {
    fn node_at(&mut self, context: Option<usize>, span: Span<P>) -> Result<Option<usize>, ScopesError> {
        let mut node = context.and_then(|context| self.bases[context]);
        let Some(layer) = self.layers.get(span.source as usize) else { return Ok(node) };
        let mut missing = Vec::new();
        for range in layer.around(layer.range_at(span.start)) {
            self.budget.spend(1)?;
            if layer.ranges[range].end < span.end {
                continue;
            }
            if let Some(&known) = self.known.get(&(context, span.source, range)) {
                node = known;
                break;
            }
            let role = context.map_or(Role::Whole, |context| self.role(context, span.source, range));
            missing.push((range, role));
            // What lies around an inlined function is not around its body here.
            if role == Role::Inlined {
                break;
            }
        }
        for (range, role) in missing.into_iter().rev() {
            if role != Role::Absent {
                let inlined_at = context.filter(|_| role == Role::Inlined).map(|it| self.contexts[it].site);
                self.nodes.push(Node { parent: node, context, input: span.source, range, inlined_at });
                node = Some(self.nodes.len() - 1);
            }
            self.known.insert((context, span.source, range), node);
        }
        Ok(node)
    }

    /// Text of a function that comes before the function's own start was hoisted out of it.
    fn move_hoisted_out(
        &mut self,
        parts: &[Part<P>],
        placed: &mut [Option<usize>],
    ) -> Result<(), ScopesError> {
        let mut starts = vec![None; self.nodes.len()];
        for (index, (part, node)) in parts.iter().zip(&*placed).enumerate() {
            let is_start = |function: Span<P>| function.start == part.origin.start && function != part.origin;
            if let Some(node) = node.filter(|&node| self.function(node).is_some_and(is_start)) {
                starts[node].get_or_insert(index);
            }
        }
        for (index, placed) in placed.iter_mut().enumerate() {
            while let Some(node) = placed.filter(|&node| starts[node].is_some_and(|start| index < start)) {
                self.budget.spend(1)?;
                *placed = self.nodes[node].parent;
            }
        }
        Ok(())
    }

    /// Text that stands for a whole function, and has the function's own text on one side only, is a
    /// wrapper such as a decorator or a call. It runs outside the function.
    fn move_wrappers_out(
        &mut self,
        parts: &[Part<P>],
        placed: &mut [Option<usize>],
    ) -> Result<(), ScopesError> {
        let mut start = 0;
        for run in parts.chunk_by(|a, b| (a.origin, a.context) == (b.origin, b.context)) {
            let (origin, end) = (run[0].origin, start + run.len());
            let is_whole = |&node: &usize| self.function(node) == Some(origin);
            let function = placed[start].filter(is_whole);
            if let Some(function) = function {
                let before = start.checked_sub(1).and_then(|index| placed[index]);
                let after = placed.get(end).copied().flatten();
                if self.lies_in(before, function)? != self.lies_in(after, function)? {
                    placed[start..end].fill(self.nodes[function].parent);
                }
            }
            start = end;
        }
        Ok(())
    }

    fn lies_in(&mut self, mut node: Option<usize>, outer: usize) -> Result<bool, ScopesError> {
        // A node is made after its parent.
        while let Some(inner) = node.filter(|&inner| inner > outer) {
            self.budget.spend(1)?;
            node = self.nodes[inner].parent;
        }
        Ok(node == Some(outer))
    }

    /// The extent in its input of a node that is a function.
    fn function(&self, node: usize) -> Option<Span<P>> {
        let Node { input, range, .. } = self.nodes[node];
        let range = &self.layers[input as usize].ranges[range];
        (range.frame_type != FrameType::None).then_some(Span {
            source: input,
            start: range.start,
            end: range.end,
        })
    }

    fn role(&self, context: usize, input: u32, range: usize) -> Role {
        let range = &self.layers[input as usize].ranges[range];
        let Context { site, is_call, .. } = self.contexts[context];
        let is_inside_of_function = range.frame_type != FrameType::None
            && !self.quoted.contains(&(context, Location::new(input, range.start)));
        let is_apart = site.source != input || site.end <= range.start || range.end <= site.start;
        let holds_site = site.source == input && range.start <= site.start && site.end <= range.end;
        // A bare place, or a site in or around the function itself, does not look like a call of it.
        if is_inside_of_function && (is_call || is_apart && site.start < site.end) {
            Role::Inlined
        } else if is_inside_of_function || holds_site {
            Role::Absent
        } else {
            Role::Whole
        }
    }
}

/// What a range around quoted text is at the site of the quote.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The same as where it stood.
    Whole,
    /// A function whose body stands in for a call.
    Inlined,
    /// Nothing new: it lies around the site already, or is a function that the text has left.
    Absent,
}
