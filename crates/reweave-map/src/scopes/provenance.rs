//! Scopes on a [`ProvenanceMap`], where positions are byte offsets.

use std::sync::{Arc, LazyLock};

use super::carry::{Piece, Span, Step, is_access, renamed_to};
use super::declared::Derived;
use super::positions::ScopesInternals;
use super::{Frame, Location, Scopes, ScopesError};
use crate::compose::Input;
use crate::{
    MapError, Origin, Precision, ProvenanceMap, Segment, SiteKind, SourceId, SourceSpan, TextRange, TextSize,
};

/// Most users of a pipeline's map never ask for its scopes, and should not pay for them.
pub(crate) type LazyScopes = LazyLock<Derived, Box<dyn FnOnce() -> Derived + Send>>;

impl ProvenanceMap {
    /// The scopes that passes declared, or that came with a map file.
    pub fn scopes(&self) -> Option<&Scopes> {
        Some(&self.scopes.as_ref()?.scopes).filter(|scopes| !scopes.is_empty())
    }

    /// Why some or all of the [scopes](Self::scopes) are missing, if they are.
    ///
    /// A buffer works out its scopes only when they are asked for, so a commit cannot report that this takes
    /// too much work. Check here before you write a map for a debugger.
    pub fn scopes_error(&self) -> Option<&ScopesError> {
        self.scopes.as_ref()?.error.as_ref()
    }

    /// The same map, which was made from `parts`, with their [error](Self::scopes_error) if they have one.
    pub(crate) fn with_scopes_error_of<'a>(self, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let Some(error) = parts.into_iter().find_map(Self::scopes_error) else { return self };
        let derived = Derived::new(self.scopes().cloned().unwrap_or_default(), Some(error.clone()));
        self.with_lazy_scopes(|_| derived)
    }

    /// Replaces the map's scopes.
    ///
    /// # Errors
    ///
    /// [`MapError::Scopes`] if a position lies outside its text.
    pub fn with_scopes(self, scopes: Scopes) -> Result<Self, MapError> {
        let in_source = |it: Location| {
            self.sources().get(it.source as usize).is_some_and(|source| it.position <= source.len())
        };
        scopes.check_bounds(|offset| offset <= self.output().len(), in_source)?;
        Ok(if scopes.is_empty() {
            Self { scopes: None, ..self }
        } else {
            self.with_lazy_scopes(|_| Derived::new(scopes, None))
        })
    }

    /// The author's stack frames at an offset of the output, innermost first. The list is empty if the map
    /// has no scopes.
    ///
    /// See [`Scopes::frames`].
    pub fn frames(&self, offset: TextSize) -> Vec<Frame<'_>> {
        self.scopes().map_or_else(Vec::new, |scopes| scopes.frames(offset, self.location_of(offset)))
    }

    /// The scopes of this map after the earlier maps of its sources.
    pub(crate) fn composed_scopes(&self, inputs: &[Input<'_>]) -> Result<Scopes, ScopesError> {
        let earlier = || (0..).map(SourceId::new).zip(inputs).filter_map(|(id, it)| Some((id, it.earlier?)));
        if self.scopes.is_none() && earlier().all(|(_, map)| map.scopes.is_none()) {
            return Ok(Scopes::default());
        }
        // Carrying drops what covers no code. A step that changes nothing must not.
        if let [(joint, only)] = earlier().take(2).collect::<Vec<_>>()[..]
            && self.scopes().is_none()
            && self.is_plain_copy_of(joint)
        {
            return Ok(only.scopes().cloned().unwrap_or_default());
        }
        let origin = |span: Span<TextSize>| {
            let input = inputs.get(span.source as usize)?;
            let found = match input.earlier {
                None => Span { source: 0, ..span },
                Some(map) if span.start == span.end => Span::at(map.location_of(span.start)?),
                Some(map) => map.hull(TextRange::new(span.start, span.end))?.span().into(),
            };
            Some(Span { source: input.numbers[found.source as usize], ..found })
        };
        let inputs =
            inputs.iter().map(|input| Some((input.earlier?.scopes()?, &input.numbers[..]))).collect();
        let calls = self.scopes.as_ref().map(|derived| derived.calls.clone()).unwrap_or_default();
        Step { pieces: self.pieces(), inputs, own: self.scopes(), calls, origin: &origin }.carry()
    }

    fn is_plain_copy_of(&self, source: SourceId) -> bool {
        let in_place = |it: Segment<'_>| it.origin() == Origin::Copied(SourceSpan::new(source, it.output()));
        self.output().len() == self.source(source).len()
            && self.segments().all(|it| in_place(it) && it.name().is_none() && it.sites().is_empty())
    }

    fn location_of(&self, offset: TextSize) -> Option<Location> {
        let found = Some(self.to_source(offset)).filter(|found| found.precision() != Precision::Nearest)?;
        Some(Location::new(found.source().index() as u32, found.offset()))
    }

    pub(super) fn pieces(&self) -> Vec<Piece<'_, TextSize>> {
        let mapped = self.segments().filter_map(|segment| Some((segment, segment.origin().span()?.into())));
        mapped
            .map(|(segment, origin)| Piece {
                start: segment.output().start(),
                end: segment.output().end(),
                origin,
                is_copy: segment.origin().is_copied(),
                sites: self.calls_around(segment),
                rename: self.rename(segment),
            })
            .collect()
    }

    /// The sites that may be frames. A directive is none, and an argument runs in the frame that wrote the call.
    fn calls_around(&self, segment: Segment<'_>) -> Vec<Span<TextSize>> {
        let quoted =
            segment.sites().iter().copied().filter(|&site| self.site_kind(site) == SiteKind::Expanded);
        let mut places: Vec<SourceSpan> = Vec::new();
        for place in quoted.chain(segment.origin().span().filter(|_| !segment.sites().is_empty())) {
            if let [outer @ .., call, _parameter] = &places[..]
                && call.contains(place)
            {
                places.truncate(outer.len());
            }
            places.push(place);
        }
        places.pop();
        places.into_iter().map(Span::from).collect()
    }

    fn rename<'a>(&'a self, segment: Segment<'a>) -> Option<(&'a str, Option<&'a str>)> {
        let old = segment.name()?;
        let Some(text) = self.output().text() else { return Some((old, None)) };
        let word = renamed_to(text, segment.output().start().into())?;
        // A pass may rename `x` to `self.x`, or write only the `_` of `_x`. In a foreign map, a segment runs
        // on past the name.
        let whole = text.get(std::ops::Range::<usize>::from(segment.output()));
        let whole = whole.filter(|whole| whole.len() >= word.len());
        Some((old, Some(whole.filter(|whole| segment.pass().is_some() && is_access(whole)).unwrap_or(word))))
    }
}

impl From<SourceSpan> for Span<TextSize> {
    fn from(span: SourceSpan) -> Self {
        Self { source: span.source().index() as u32, start: span.range().start(), end: span.range().end() }
    }
}

/// Gives a map the scopes that the engine works out.
pub trait MapInternals {
    /// The same map with the scopes that `work_out` gives for it, when they are first asked for.
    fn with_lazy_scopes(self, work_out: impl FnOnce(&Self) -> Derived + Send + 'static) -> Self;

    /// This map, which was composed from `later`, with the calls that were declared in the sources of both.
    /// They may yet meet the scopes of the maps that led to those sources.
    fn with_calls_of(self, later: &Self) -> Self;

    /// Like [`ProvenanceMap::compose_at`] for the `earlier` maps of many sources, in one pass over this map.
    fn after_all(&self, earlier: &[(SourceId, &Self)]) -> Result<Self, MapError>
    where
        Self: Sized;
}

impl MapInternals for ProvenanceMap {
    fn with_lazy_scopes(self, work_out: impl FnOnce(&Self) -> Derived + Send + 'static) -> Self {
        let bare = Self { scopes: None, ..self.clone() };
        let scopes = LazyScopes::new(Box::new(move || work_out(&bare)));
        Self { scopes: Some(Arc::new(scopes)), ..self }
    }

    fn after_all(&self, earlier: &[(SourceId, &Self)]) -> Result<Self, MapError> {
        self.composed_after(earlier)
    }

    fn with_calls_of(self, later: &Self) -> Self {
        let calls = later.scopes.iter().flat_map(|derived| &derived.calls).filter_map(|(site, arguments)| {
            let source = self.sources().iter().position(|it| *it == later.sources()[site.source as usize])?;
            Some((Span { source: source as u32, ..*site }, arguments.clone()))
        });
        let derived = Derived {
            scopes: self.scopes().cloned().unwrap_or_default(),
            calls: calls.collect(),
            error: self.scopes_error().cloned(),
        };
        self.with_lazy_scopes(|_| derived)
    }
}
