//! Carries scopes through a step that rewrites the text they describe.
//!
//! The step is given as [`Piece`]s of its output, each with its origin in one of the step's inputs. The
//! ranges around that origin are the ranges around the piece; a piece that was quoted at a site lies in the
//! site's ranges first. Neighbours that agree on a range form one range of the new output.
//!
//! This one algorithm serves composition of byte maps and of map files, and the engine, whose declared
//! scopes are ranges over the unchanged source. It is shared between our crates and is not a public API.

mod bindings;
mod identifiers;
mod layer;
mod nodes;
mod parts;
mod stretches;

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use text_size::TextSize;

use super::forest::{arrange, insert_ranges};
use super::{Binding, FrameType, GeneratedRange, Location, OriginalScope, Scopes, ScopesError};
pub(super) use identifiers::is_access;
pub use identifiers::renamed_to;
use layer::Layer;

/// A position that can be moved by the distance between two others.
pub trait Coordinate: Copy + Ord + Hash {
    /// Where `to` lands when `from`, which is not after it, is put here.
    fn advanced(self, from: Self, to: Self) -> Self;
}

impl Coordinate for TextSize {
    fn advanced(self, from: Self, to: Self) -> Self {
        self.checked_add(to - from).unwrap_or(Self::new(u32::MAX))
    }
}

/// One step of a chain, with what is known about the scopes on either side of it.
pub struct Step<'a, P> {
    /// The mapped pieces of the output, in order.
    pub pieces: Vec<Piece<'a, P>>,
    /// For each input, the scopes of the map that led to it, and the new index of each of that map's sources.
    pub inputs: Vec<Earlier<'a, P>>,
    /// The step's own scopes, whose sources are its inputs.
    pub own: Option<&'a Scopes<P>>,
    /// The sites that are known to be calls, with the expressions that parameters stand for there.
    pub calls: HashMap<Span<P>, Arguments>,
    /// Where a span of an input came from. An empty one stands for a point.
    pub origin: &'a dyn Fn(Span<P>) -> Option<Span<P>>,
}

/// The expression for each parameter, or `None` for one that is unavailable.
pub type Arguments = HashMap<Arc<str>, Option<Arc<str>>>;

/// A piece of a step's output.
#[derive(Clone, Debug)]
pub struct Piece<'a, P> {
    /// Where it starts in the output.
    pub start: P,
    /// Where it ends in the output.
    pub end: P,
    /// What it stands for in an input.
    pub origin: Span<P>,
    /// Whether it repeats the input from the origin's start on.
    pub is_copy: bool,
    /// Where it was quoted, outermost first.
    pub sites: Vec<Span<P>>,
    /// The name that it replaces, and its own text if that is known.
    pub rename: Option<(&'a str, Option<&'a str>)>,
}

/// A range in one of several texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span<P> {
    /// The index of the text.
    pub source: u32,
    /// The first position.
    pub start: P,
    /// The first position after it.
    pub end: P,
}

impl<P: Copy> Span<P> {
    /// The empty span at `location`.
    pub fn at(location: Location<P>) -> Self {
        Self { source: location.source, start: location.position, end: location.position }
    }

    fn location(self) -> Location<P> {
        Location::new(self.source, self.start)
    }
}

impl<P: Coordinate> Step<'_, P> {
    /// The scopes from the step's output to the first sources.
    pub fn carry(&self) -> Result<Scopes<P>, ScopesError> {
        let empty = Scopes::default();
        let own = self.own.unwrap_or(&empty);
        let (originals, numbers) = self.originals(own);
        let ranges = if self.inputs.iter().all(Option::is_none) {
            self.own_ranges(own, &numbers.own)
        } else {
            let layers = self.layers(own, &numbers);
            insert_ranges(self.carried_ranges(&layers, own, &originals)?, compiler_made_functions(own))
        };
        Scopes::new(originals, ranges)
    }

    /// The scopes of the inputs; for an input without any, the step's own, traced back to their origins.
    fn originals(&self, own: &Scopes<P>) -> (Vec<OriginalScope<P>>, Numbers) {
        let mut all = Vec::new();
        let mut firsts = Vec::new();
        for (batch, input) in self.inputs.iter().enumerate() {
            firsts.push(all.len());
            if let Some((scopes, sources)) = input {
                all.extend(scopes.originals.iter().map(|scope| (batch, scope.renumbered(sources))));
            }
        }
        let mut trace = |scope: &OriginalScope<P>| {
            self.inputs.get(scope.source as usize)?.is_none().then_some(())?;
            let Span { source, start, end } =
                (self.origin)(Span { source: scope.source, start: scope.start, end: scope.end })?;
            all.push((scope.source as usize, OriginalScope { source, start, end, ..scope.clone() }));
            Some(all.len() - 1)
        };
        let traced: Vec<_> = own.originals.iter().map(&mut trace).collect();
        let (originals, all) = arrange(all);
        let own = traced.into_iter().map(|index| all[index?]).collect();
        (originals, Numbers { all, firsts, own })
    }

    fn own_ranges(&self, own: &Scopes<P>, numbers: &[Option<usize>]) -> Vec<GeneratedRange<P>> {
        let mut ranges = own.ranges.clone();
        for range in &mut ranges {
            range.call_site = range.call_site.and_then(|site| self.locate(Span::at(site)));
            range.redefine(range.definition.and_then(|index| numbers[index]));
        }
        ranges
    }

    /// The ranges over each input.
    fn layers(&self, own: &Scopes<P>, numbers: &Numbers) -> Vec<Layer<P>> {
        let layer = |(input, earlier): (usize, &Earlier<'_, P>)| {
            let mut ranges;
            if let Some((scopes, sources)) = earlier {
                ranges = scopes.ranges.clone();
                for range in &mut ranges {
                    range.call_site = range.call_site.map(|site| site.renumbered(sources));
                    range.redefine(
                        range.definition.and_then(|index| numbers.all[numbers.firsts[input] + index]),
                    );
                }
            } else {
                ranges = unchanged_ranges(&own.originals, input as u32);
                ranges
                    .iter_mut()
                    .for_each(|it| it.redefine(it.definition.and_then(|index| numbers.own[index])));
            }
            Layer::new(ranges)
        };
        self.inputs.iter().enumerate().map(layer).collect()
    }

    fn carried_ranges(
        &self,
        layers: &[Layer<P>],
        own: &Scopes<P>,
        originals: &[OriginalScope<P>],
    ) -> Result<Vec<GeneratedRange<P>>, ScopesError> {
        let own_layer = Layer::new(own.ranges.clone());
        let input_size = self.pieces.len() + own_layer.size() + layers.iter().map(Layer::size).sum::<usize>();
        let mut budget = Budget::for_input(input_size);
        let (parts, contexts) = parts::split(self, layers, &own_layer, &mut budget)?;
        let (nodes, placed) = nodes::place(layers, &parts, &contexts, &mut budget)?;
        let world = World { step: self, layers, own: &own_layer, originals, parts, contexts, nodes, placed };
        let stretches = stretches::sweep(&world, &mut budget)?;
        let binder = bindings::Binder::new(&world, &mut budget)?;
        let finish = |stretch: &stretches::Stretch| {
            Ok(GeneratedRange { bindings: binder.bindings(stretch, &mut budget)?, ..stretch.range(&world) })
        };
        stretches.iter().map(finish).collect()
    }

    fn locate(&self, site: Span<P>) -> Option<Location<P>> {
        (self.origin)(site).map(Span::location)
    }
}

/// A range for each scope of `source`, in which each variable goes by its own name.
pub(super) fn unchanged_ranges<P: Coordinate>(
    originals: &[OriginalScope<P>],
    source: u32,
) -> Vec<GeneratedRange<P>> {
    let first = originals.partition_point(|scope| scope.source < source);
    let range = |(index, scope): (usize, &OriginalScope<P>)| GeneratedRange {
        parent: scope.parent.map(|parent| parent - first),
        definition: Some(index),
        frame_type: if scope.is_stack_frame { FrameType::Original } else { FrameType::None },
        bindings: scope.variables.iter().cloned().map(Binding::to).collect(),
        ..GeneratedRange::new(scope.start..scope.end)
    };
    (first..).zip(&originals[first..]).take_while(|(_, scope)| scope.source == source).map(range).collect()
}

/// The functions of the step's output that stand for no function of its inputs.
fn compiler_made_functions<P: Coordinate>(own: &Scopes<P>) -> Vec<GeneratedRange<P>> {
    let is_made = |range: &&GeneratedRange<P>| match range.frame_type {
        FrameType::None => false,
        FrameType::Original => range.definition.is_none(),
        FrameType::Hidden => true,
    };
    let bare = |range: &GeneratedRange<P>| {
        GeneratedRange::new(range.start..range.end).with_frame_type(range.frame_type)
    };
    own.ranges.iter().filter(is_made).map(bare).collect()
}

/// The new indices of original scopes.
struct Numbers {
    all: Vec<Option<usize>>,
    /// Where each input's scopes begin in `all`.
    firsts: Vec<usize>,
    own: Vec<Option<usize>>,
}

/// All that is known once each part has found its node.
struct World<'a, P> {
    step: &'a Step<'a, P>,
    layers: &'a [Layer<P>],
    own: &'a Layer<P>,
    originals: &'a [OriginalScope<P>],
    parts: Vec<parts::Part<P>>,
    contexts: Vec<parts::Context<P>>,
    nodes: Vec<nodes::Node<P>>,
    /// The innermost node of each part.
    placed: Vec<Option<usize>>,
}

impl<P> World<'_, P> {
    /// The range of an input that `node` is an instance of.
    fn input_range(&self, node: usize) -> &GeneratedRange<P> {
        let node = &self.nodes[node];
        &self.layers[node.input as usize].ranges[node.range]
    }
}

/// Bounds the work: pieces that leap in and out of deep nesting would make it quadratic.
struct Budget(usize);

impl Budget {
    fn for_input(size: usize) -> Self {
        Self(2_000_000 + size.saturating_mul(32))
    }

    fn spend(&mut self, steps: usize) -> Result<(), ScopesError> {
        self.0 = self.0.checked_sub(steps).ok_or(ScopesError::TooLarge)?;
        Ok(())
    }
}

/// The scopes of an input, if it has any, and the new numbers of their sources.
pub type Earlier<'a, P> = Option<(&'a Scopes<P>, &'a [u32])>;
