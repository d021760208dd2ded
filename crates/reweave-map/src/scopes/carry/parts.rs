//! Cuts pieces into parts within which nothing about the scopes changes.

use std::collections::HashMap;

use super::layer::Layer;
use super::{Budget, Coordinate, Span, Step};
use crate::scopes::ScopesError;

pub(super) struct Part<P> {
    pub(super) start: P,
    pub(super) end: P,
    pub(super) origin: Span<P>,
    pub(super) piece: usize,
    /// The innermost site at which it was quoted.
    pub(super) context: Option<usize>,
    /// The innermost of the step's own ranges around it.
    pub(super) own_range: Option<usize>,
}

/// A site, within the sites around it. A context comes after its `outer` one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Context<P> {
    pub(super) outer: Option<usize>,
    pub(super) site: Span<P>,
    /// Whether the site is known to be a call, and does not merely look like one.
    pub(super) is_call: bool,
}

/// The parts in output order, and the contexts that they name.
pub(super) type Split<P> = (Vec<Part<P>>, Vec<Context<P>>);

pub(super) fn split<P: Coordinate>(
    step: &Step<'_, P>,
    layers: &[Layer<P>],
    own: &Layer<P>,
    budget: &mut Budget,
) -> Result<Split<P>, ScopesError> {
    let mut contexts = Contexts { list: Vec::new(), indices: HashMap::new() };
    let own_contexts = contexts.of_call_sites(own);
    let mut parts = Vec::new();
    for (index, piece) in step.pieces.iter().enumerate() {
        let Some(layer) = layers.get(piece.origin.source as usize) else { continue };
        let quoted = piece.sites.iter().fold(None, |outer, &site| {
            Some(contexts.intern(Context { outer, site, is_call: step.calls.contains_key(&site) }))
        });
        let mut start = piece.start;
        while start < piece.end {
            budget.spend(1)?;
            let mut origin = piece.origin;
            let mut stop = None;
            if piece.is_copy {
                let here = piece.origin.start.advanced(piece.start, start);
                origin = Span { start: here, end: here, ..origin };
                stop = layer.next_stop(here).map(|stop| start.advanced(here, stop));
            }
            let end = stop.into_iter().chain(own.next_stop(start)).fold(piece.end, P::min);
            let own_range = own.range_at(start);
            let context = own_range.and_then(|range| own_contexts[range]).or(quoted);
            parts.push(Part { start, end, origin, piece: index, context, own_range });
            start = end;
        }
    }
    Ok((parts, contexts.list))
}

struct Contexts<P> {
    list: Vec<Context<P>>,
    indices: HashMap<Context<P>, usize>,
}

impl<P: Coordinate> Contexts<P> {
    fn intern(&mut self, context: Context<P>) -> usize {
        *self.indices.entry(context).or_insert_with(|| {
            self.list.push(context);
            self.list.len() - 1
        })
    }

    /// For each of the step's own ranges, the calls that the step inlined around it.
    fn of_call_sites(&mut self, own: &Layer<P>) -> Vec<Option<usize>> {
        let mut contexts: Vec<Option<usize>> = Vec::new();
        for range in &own.ranges {
            let outer = range.parent.and_then(|parent| contexts[parent]);
            let call = range.call_site.map(|site| Context { outer, site: Span::at(site), is_call: true });
            contexts.push(call.map(|call| self.intern(call)).or(outer));
        }
        contexts
    }
}
