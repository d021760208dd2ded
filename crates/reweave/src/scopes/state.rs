//! What a buffer remembers about scopes from one commit to the next.
//!
//! Declarations are kept by their spans in the sources, so commits need not move them. The ranges of the
//! output are worked out from the finished map, and only when someone asks for them.

use std::sync::Arc;

use reweave_map::__private::{Declaration, Derived, MapInternals, ScopesInternals, declared_scopes};
use reweave_map::scopes::{Scopes, ScopesError};
use reweave_map::{MapError, ProvenanceMap, Source, SourceId, SourceSpan};
use rustc_hash::FxHashSet;

use crate::commit::{Fault, commit};
use crate::edits::PassId;
use crate::span::Span;
use crate::template::Extra;
use crate::woven::{Sources, Woven};
use crate::{Diagnostic, Edits, Label, Limits, TrackedBuffer};

/// A declaration about a range of the phase's text.
#[derive(Clone, Debug)]
pub(crate) struct NewDeclaration {
    pub(crate) range: Span,
    pub(crate) pass: PassId,
    pub(crate) declaration: Declaration,
}

#[derive(Clone, Default)]
pub(crate) enum ScopeState {
    #[default]
    None,
    Declared(Arc<[Arc<Batch>]>),
    /// Maps came in with scopes. Those are given in terms of the maps' outputs, which the rope has traced
    /// past, so a `shadow` rope takes the same edits and traces them only that far.
    Inherited {
        maps: Arc<[ProvenanceMap]>,
        shadow: Arc<Woven>,
    },
}

/// The declarations of one commit.
pub(crate) struct Batch {
    sources: Arc<Sources>,
    declarations: Vec<(SourceSpan, Declaration)>,
}

impl ScopeState {
    /// The state of `woven`, which was just made from `map`.
    pub(crate) fn incoming(map: &ProvenanceMap, woven: &Woven) -> Self {
        if map.scopes().is_none() && map.scopes_error().is_none() {
            return Self::None;
        }
        Self::Inherited { maps: [map.clone()].into(), shadow: woven.rebased().into() }
    }

    /// The state after `edits` are committed to `old`.
    pub(crate) fn after_commit(old: &Woven, edits: &Edits, limits: Limits) -> Result<Self, Fault> {
        let included = edits.arena.extras.iter().filter_map(|extra| match extra {
            Extra::Include(woven) => Some(&woven.scopes),
            _ => None,
        });
        let states: Vec<_> = included.filter(|state| !matches!(state, Self::None)).collect();
        if states.is_empty() && edits.declarations.is_empty() && old.scopes.maps().is_empty() {
            return Ok(old.scopes.clone());
        }
        let states = || [&old.scopes].into_iter().chain(states.iter().copied());
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let mut seen = FxHashSet::default();
        let maps: Arc<[_]> =
            states().flat_map(Self::maps).filter(|map| seen.insert(map.output())).cloned().collect();
        if !maps.is_empty() {
            return Ok(Self::Inherited { maps, shadow: commit_to_shadow(old, edits, limits)?.into() });
        }
        let mut seen = FxHashSet::default();
        let batches =
            states().flat_map(Self::batches).filter(|batch| seen.insert(Arc::as_ptr(batch))).cloned();
        Ok(Self::Declared(batches.chain(Batch::new(old, edits)?.map(Arc::new)).collect()))
    }

    /// The state of `new`, which is `old` followed by a `step` that brought its own map.
    pub(crate) fn after_step(old: &Woven, step: &ProvenanceMap, new: &Woven) -> Result<Self, MapError> {
        if step.scopes().is_none() && old.scopes.maps().is_empty() {
            return Ok(old.scopes.clone());
        }
        let map = old.scopes.attach_to(old.to_map([])?);
        Ok(Self::incoming(&map.compose(step)?, new))
    }

    /// `map`, which is that of the rope with this state, with its scopes.
    pub(crate) fn attach_to(&self, map: ProvenanceMap) -> ProvenanceMap {
        match self.clone() {
            Self::None => map,
            Self::Declared(batches) => map.with_lazy_scopes(move |map| from_batches(map, &batches)),
            Self::Inherited { maps, shadow } => map.with_lazy_scopes(move |map| {
                inherit(map, &maps, &shadow).unwrap_or_else(|error| {
                    let error =
                        if let MapError::Scopes(error) = error { error } else { ScopesError::TooLarge };
                    Derived::new(Scopes::default(), Some(error))
                })
            }),
        }
    }

    /// A warning for each pass whose pending declarations give way to the scopes of an incoming map.
    pub(crate) fn overruled(buffer: &TrackedBuffer) -> Vec<Diagnostic> {
        let Self::Inherited { maps, shadow } = &buffer.woven.scopes else { return Vec::new() };
        #[expect(clippy::mutable_key_type, reason = "a source's caches take no part in its hash")]
        let described: FxHashSet<_> =
            maps.iter().filter(|map| map.scopes().is_some()).map(ProvenanceMap::output).collect();
        let (mut cursor, mut warned) = (shadow.rope.cursor(), FxHashSet::default());
        let is_overruled = |new: &&NewDeclaration| {
            let text =
                shadow.hull(&mut cursor, new.range).span().map(|span| &shadow.sources[span.source().index()]);
            !matches!(new.declaration, Declaration::Call(_))
                && text.is_some_and(|text| described.contains(text))
                && warned.insert(new.pass)
        };
        let warn = |new: &NewDeclaration| {
            let pass = &*buffer.pending.passes[new.pass];
            let message =
                format!("the scopes and bindings that pass `{pass}` declares on this text are left out");
            Diagnostic::warning(message)
                .with_pass(pass)
                .with_label(Label::in_output(buffer.map(), new.range.text_range()))
                .with_note("the text came with a map that has scopes, and those are kept instead")
                .with_help("skip the pass, or take the scopes off the incoming map with `with_scopes`")
        };
        buffer.pending.declarations.iter().filter(is_overruled).map(warn).collect()
    }

    fn maps(&self) -> &[ProvenanceMap] {
        if let Self::Inherited { maps, .. } = self { maps } else { &[] }
    }

    fn batches(&self) -> &[Arc<Batch>] {
        if let Self::Declared(batches) = self { batches } else { &[] }
    }
}

impl Batch {
    fn new(old: &Woven, edits: &Edits) -> Result<Option<Self>, Fault> {
        let mut cursor = old.rope.cursor();
        let mut declarations = Vec::with_capacity(edits.declarations.len());
        for &NewDeclaration { range, pass, ref declaration } in &edits.declarations {
            if !old.is_valid(&mut cursor, range) {
                return Err(Fault::BadMark { pass, range });
            }
            declarations.extend(old.hull(&mut cursor, range).span().map(|span| (span, declaration.clone())));
        }
        Ok((!declarations.is_empty()).then(|| Self { sources: old.sources.clone(), declarations }))
    }
}

fn commit_to_shadow(old: &Woven, edits: &Edits, limits: Limits) -> Result<Woven, Fault> {
    let mut edits = edits.clone();
    for extra in &mut edits.arena.extras {
        if let Extra::Include(woven) = extra
            && let ScopeState::Inherited { shadow, .. } = &woven.scopes
        {
            *woven = shadow.clone();
        }
    }
    let mut shadow =
        if let ScopeState::Inherited { shadow, .. } = &old.scopes { shadow } else { old }.clone();
    let outcome = commit(&shadow, &edits, limits)?;
    shadow.scopes = ScopeState::after_commit(&shadow, &edits, limits)?;
    outcome.apply_to(&mut shadow);
    Ok(shadow)
}

fn from_batches(map: &ProvenanceMap, batches: &[Arc<Batch>]) -> Derived {
    let ours: Sources = map.sources().iter().cloned().collect();
    let declarations = batches.iter().flat_map(|batch| {
        batch.declarations.iter().filter_map(|(span, declaration)| {
            let source = id_in(&ours, &batch.sources[span.source().index()])?;
            Some((SourceSpan::new(source, span.range()), declaration))
        })
    });
    declared_scopes(map, declarations)
}

fn inherit(map: &ProvenanceMap, incoming: &[ProvenanceMap], shadow: &Woven) -> Result<Derived, MapError> {
    let mut whole = shadow.scopes.attach_to(shadow.to_map([])?);
    for earlier in incoming {
        if let Some(joint) = whole.sources().iter().position(|source| source == earlier.output()) {
            whole = earlier.compose_at(&whole, SourceId::new(joint as u32))?.with_calls_of(&whole);
        }
    }
    let ours: Sources = map.sources().iter().cloned().collect();
    let renumber = |it: super::Location| {
        let source = id_in(&ours, &whole.sources()[it.source() as usize])?;
        Some(super::Location::new(source.index() as u32, it.position()))
    };
    let scopes = whole.scopes().map(|scopes| scopes.converted(|offset| offset, renumber)).transpose()?;
    Ok(Derived::new(scopes.unwrap_or_default(), whole.scopes_error().cloned()))
}

fn id_in(sources: &Sources, source: &Source) -> Option<SourceId> {
    sources.get_index_of(source).map(|index| SourceId::new(index as u32))
}
