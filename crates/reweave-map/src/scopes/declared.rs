//! Turns what passes declared about the sources into the scopes of a map.
//!
//! Declarations are first written down as ranges over each unchanged source. Carrying those through the
//! map gives the ranges of the output.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::iter::successors;
use std::sync::Arc;

use super::carry::{Arguments, Span, Step, unchanged_ranges};
use super::forest::arrange;
use super::{Binding, FrameType, Location, OriginalScope, Scopes, ScopesError};
use crate::{ProvenanceMap, SourceSpan, TextRange, TextSize};

/// What a pass can say about a span of a source.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// It is a scope like this one, whose place is ignored, and its text becomes that type of frame.
    Scope(OriginalScope, FrameType),
    /// Within it, a variable has the value of an expression, or is unavailable.
    Binding(Arc<str>, Option<Arc<str>>),
    /// It is a call, so a function's body that is quoted there is inlined with these arguments.
    Call(Arguments),
}

/// The scopes of `map` that follow from `declarations` about its sources.
///
/// If the ranges would be out of all proportion to the map, there are only the original scopes and an error.
pub fn declared_scopes<'a>(
    map: &ProvenanceMap,
    declarations: impl IntoIterator<Item = (SourceSpan, &'a Declaration)>,
) -> Derived {
    let mut sources = vec![Declared::default(); map.sources().len()];
    let mut calls: HashMap<_, Arguments> = HashMap::new();
    for (span, declaration) in declarations {
        let (source, range) = (span.source().index(), span.range());
        let Some(declared) = sources.get_mut(source) else { continue };
        match declaration {
            Declaration::Scope(scope, frame_type) => {
                let (source, start, end) = (source as u32, range.start(), range.end());
                declared.scopes.push((OriginalScope { source, start, end, ..scope.clone() }, *frame_type));
            }
            Declaration::Binding(variable, expression) => {
                declared.bindings.push(RangeBinding { range, variable, expression });
            }
            Declaration::Call(arguments) => {
                calls.entry(Span::from(span)).or_default().extend(arguments.clone())
            }
        }
    }
    let unchanged: Vec<_> =
        (0..).zip(sources).map(|(source, declared)| declared.into_scopes(source)).collect();
    let inputs = unchanged.iter().map(|scopes| Some((scopes, &[][..]))).collect();
    let mut step = Step { pieces: map.pieces(), inputs, own: None, calls, origin: &Some };
    let mut error = None;
    let scopes = step.carry().or_else(|cause| {
        error = Some(cause);
        step.pieces.clear();
        step.carry()
    });
    Derived { scopes: scopes.unwrap_or_default(), calls: step.calls, error }
}

/// The scopes of a map, with the calls that were declared in its sources. A call's function may be known
/// only to an earlier map, so composition needs them too.
#[derive(Default)]
pub struct Derived {
    pub(super) scopes: Scopes,
    pub(super) calls: HashMap<Span<TextSize>, Arguments>,
    /// Why some or all of the scopes are missing.
    pub(super) error: Option<ScopesError>,
}

impl Derived {
    /// Scopes that are whole unless there is an `error`.
    pub fn new(scopes: Scopes, error: Option<ScopesError>) -> Self {
        Self { scopes, calls: HashMap::new(), error }
    }
}

/// The declarations about one source.
#[derive(Clone, Default)]
struct Declared<'a> {
    scopes: Vec<(OriginalScope, FrameType)>,
    bindings: Vec<RangeBinding<'a>>,
}

#[derive(Clone, Copy)]
struct RangeBinding<'a> {
    range: TextRange,
    variable: &'a Arc<str>,
    expression: &'a Option<Arc<str>>,
}

impl<'a> Declared<'a> {
    fn into_scopes(mut self, source: u32) -> Scopes {
        let mut scopes = self.arranged(source);
        if self.bindings.is_empty() {
            return scopes;
        }
        // A variable that no scope declares gets a block of its own.
        let (_, strays) = self.bindings_by_variable(&scopes, source);
        if !strays.is_empty() {
            self.scopes.extend(strays.into_iter().map(|RangeBinding { range, variable, .. }| {
                let block = OriginalScope::new(source, range.start()..range.end()).with_kind("Block");
                (block.with_variables([variable.clone()]), FrameType::None)
            }));
            scopes = self.arranged(source);
        }
        for ((scope, nth), bindings) in self.bindings_by_variable(&scopes, source).0 {
            overlay(&mut scopes.ranges[scope].bindings[nth], bindings);
        }
        scopes
    }

    /// One range for each scope. Equal scopes count once, and one that crosses another is dropped.
    fn arranged(&self, source: u32) -> Scopes {
        let (originals, numbers) =
            arrange(self.scopes.iter().map(|(scope, _)| scope.clone()).enumerate().collect());
        let mut ranges = unchanged_ranges(&originals, source);
        for (number, (_, frame_type)) in numbers.into_iter().zip(&self.scopes) {
            if let Some(number) = number {
                ranges[number].frame_type = *frame_type;
            }
        }
        Scopes { originals, ranges }
    }

    /// The bindings of each variable, by its scope and its number there; and those of no variable.
    fn bindings_by_variable(&self, scopes: &Scopes, source: u32) -> (ByVariable<'a>, Vec<RangeBinding<'a>>) {
        let mut numbers = HashMap::new();
        for (index, scope) in scopes.originals.iter().enumerate() {
            numbers.extend(scope.variables.iter().enumerate().map(|(nth, name)| ((index, name), nth)));
        }
        let (mut found, mut strays) = (ByVariable::new(), Vec::new());
        for &binding in &self.bindings {
            let innermost = scopes.scope_at(Location::new(source, binding.range.start()));
            let variable = successors(innermost, |&index| scopes.originals[index].parent)
                .filter(|&index| binding.range.end() <= scopes.originals[index].end)
                .find_map(|index| Some((index, *numbers.get(&(index, binding.variable))?)));
            variable.map_or(&mut strays, |variable| found.entry(variable).or_default()).push(binding);
        }
        (found, strays)
    }
}

type ByVariable<'a> = BTreeMap<(usize, usize), Vec<RangeBinding<'a>>>;

/// Lays the bindings of ranges over that of the whole scope. Where they overlap, the last to start wins.
fn overlay(whole: &mut Binding<TextSize>, mut bindings: Vec<RangeBinding<'_>>) {
    bindings.sort_by_key(|binding| (binding.range.start(), Reverse(binding.range.end())));
    let mut open: Vec<RangeBinding<'_>> = Vec::new();
    for next in bindings.into_iter().map(Some).chain([None]) {
        let has_ended =
            |it: &mut RangeBinding<'_>| next.is_none_or(|next| it.range.end() <= next.range.start());
        while let Some(ended) = open.pop_if(has_ended) {
            while open.pop_if(|outer| outer.range.end() <= ended.range.end()).is_some() {}
            let resumed = open.last().map_or(&whole.initial, |outer| outer.expression).clone();
            whole.change_at(ended.range.end(), resumed);
        }
        if let Some(next) = next {
            whole.change_at(next.range.start(), next.expression.clone());
            open.push(next);
        }
    }
}
