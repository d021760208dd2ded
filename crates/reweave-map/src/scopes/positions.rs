//! Checks and converts every position that scopes hold.

use super::forest::arrange;
use super::{Binding, GeneratedRange, Location, OriginalScope, Scopes, ScopesError};

/// Visits every position of some scopes.
pub trait ScopesInternals<P> {
    /// Checks that each position of the output, and each one of a source, passes its test.
    fn check_bounds(
        &self,
        in_output: impl Fn(P) -> bool,
        in_source: impl Fn(Location<P>) -> bool,
    ) -> Result<(), ScopesError>;

    /// The same scopes in other coordinates. Both conversions must keep order. What `in_source` cannot
    /// convert is left out.
    fn converted<Q: Copy + Ord + std::hash::Hash>(
        &self,
        in_output: impl Fn(P) -> Q,
        in_source: impl Fn(Location<P>) -> Option<Location<Q>>,
    ) -> Result<Scopes<Q>, ScopesError>;
}

impl<P: Copy + Ord> ScopesInternals<P> for Scopes<P> {
    fn check_bounds(
        &self,
        in_output: impl Fn(P) -> bool,
        in_source: impl Fn(Location<P>) -> bool,
    ) -> Result<(), ScopesError> {
        if let Some(index) = self.originals.iter().position(|it| !in_source(Location::new(it.source, it.end)))
        {
            return Err(ScopesError::Scope { index, reason: "lies outside the sources".into() });
        }
        self.ranges.iter().enumerate().try_for_each(|(index, range)| match range.call_site {
            _ if !in_output(range.end) => {
                Err(ScopesError::Range { index, reason: "lies outside the output".into() })
            }
            Some(site) if !in_source(site) => {
                Err(ScopesError::Range { index, reason: "has a call site outside the sources".into() })
            }
            _ => Ok(()),
        })
    }

    fn converted<Q: Copy + Ord + std::hash::Hash>(
        &self,
        in_output: impl Fn(P) -> Q,
        in_source: impl Fn(Location<P>) -> Option<Location<Q>>,
    ) -> Result<Scopes<Q>, ScopesError> {
        let mut kept = Vec::new();
        let mut convert_scope = |scope: &OriginalScope<P>| {
            let (start, end) =
                (in_source(scope.location())?, in_source(Location::new(scope.source, scope.end))?);
            let OriginalScope { name, kind, is_stack_frame, variables, .. } = scope.clone();
            let extent = OriginalScope::new(start.source, start.position..end.position);
            kept.push((
                scope.source as usize,
                OriginalScope { name, kind, is_stack_frame, variables, ..extent },
            ));
            Some(kept.len() - 1)
        };
        let kept_as: Vec<_> = self.originals.iter().map(&mut convert_scope).collect();
        let (originals, numbers) = arrange(kept);
        let convert_binding = |binding: &Binding<P>| Binding {
            initial: binding.initial.clone(),
            changes: binding.changes.iter().map(|(from, it)| (in_output(*from), it.clone())).collect(),
        };
        let convert_range = |range: &GeneratedRange<P>| {
            let mut converted = GeneratedRange {
                parent: range.parent,
                frame_type: range.frame_type,
                call_site: range.call_site.and_then(&in_source),
                bindings: range.bindings.iter().map(convert_binding).collect(),
                ..GeneratedRange::new(in_output(range.start)..in_output(range.end))
            };
            converted.redefine(range.definition.and_then(|index| numbers[kept_as[index]?]));
            converted
        };
        Scopes::new(originals, self.ranges.iter().map(convert_range).collect())
    }
}
