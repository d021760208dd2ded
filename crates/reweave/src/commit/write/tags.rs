//! The tags that a commit adds: what its pieces stand for, where they were quoted, and who wrote them.
//!
//! A commit composes its own map with the old one, so the rules for sites and names are those of composition:
//! [`Landing`] and [`original_name`].

use std::sync::Arc;

use reweave_map::__private::{Hull, Landing, original_name};
use reweave_map::{Labels, SourceSpan};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::render::{Copied, SitesId};
use crate::commit::Excess;
use crate::commit::plan::Plan;
use crate::edits::PassId;
use crate::rope::{Cursor, Kind, Tag, TagId, Text};
use crate::span::Span;
use crate::template::{ExtraId, Name};
use crate::woven::{Sources, intern};

/// The steps that a tag counts as, being larger than a piece.
const TAG_STEPS: usize = 8;

/// How many tags of plain literals are looked for without hashing.
const FEW: usize = 8;

pub(super) struct NewTags<'a> {
    plan: &'a Plan<'a>,
    /// They are numbered after the old ones. Literals have no text yet: it is complete only when the commit is.
    added: SmallVec<[(Option<Text>, Kind, Labels); 1]>,
    site_count: u64,
    /// Only once an included buffer may have added some.
    sources: Option<Arc<Sources>>,
    /// The tags of literals with no name and no sites, by pass and kind.
    plain: SmallVec<[((PassId, Kind), TagId); FEW]>,
    /// The old tag under the last such literal and its pass, and the tag that it got.
    last_plain: Option<((TagId, PassId), TagId)>,
    literals: FxHashMap<(Kind, Labels), TagId>,
    /// By what is copied, the tag that it has there, and the sites that it gains.
    copies: FxHashMap<(Copied, TagId, Option<SitesId>), TagId>,
    in_place: Landing,
    landings: Vec<Landing>,
    landing_ids: FxHashMap<(Option<SitesId>, Span), SitesId>,
}

impl<'a> NewTags<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            added: SmallVec::new(),
            site_count: plan.woven.tags.site_count(),
            sources: None,
            plain: SmallVec::new(),
            last_plain: None,
            literals: FxHashMap::default(),
            copies: FxHashMap::default(),
            in_place: Landing::default(),
            landings: Vec::new(),
            landing_ids: FxHashMap::default(),
        }
    }

    pub(super) fn finish(self, literals: &str) -> (Vec<Tag>, Option<Arc<Sources>>) {
        let mut written = None;
        let mut written = || Text::Written(written.get_or_insert_with(|| Arc::<str>::from(literals)).clone());
        let finish = |(text, kind, labels): (Option<Text>, _, _)| Tag {
            text: text.unwrap_or_else(&mut written),
            kind,
            labels,
        };
        (self.added.into_iter().map(finish).collect(), self.sources)
    }

    pub(super) fn landing(&self, sites: Option<SitesId>) -> &Landing {
        sites.map_or(&self.in_place, |sites| &self.landings[sites.index()])
    }

    /// The sites of text that is quoted at `site`, which itself is quoted at `outer`.
    pub(super) fn site(
        &mut self,
        cursor: &mut Cursor<'_>,
        outer: Option<SitesId>,
        site: Span,
    ) -> Result<Option<SitesId>, Excess> {
        if let Some(&known) = self.landing_ids.get(&(outer, site)) {
            return Ok(Some(known));
        }
        let hull = self.plan.woven.hull(cursor, site);
        let Some(span) = hull.span() else { return Ok(outer) };
        let mut landing = self.landing(outer).clone();
        self.plan.budget.spend(landing.size() + hull.sites().len())?;
        landing.enter(span, hull.sites());
        self.landings.push(landing);
        Ok(Some(*self.landing_ids.entry((outer, site)).or_insert(SitesId::new(self.landings.len() - 1))))
    }

    /// A span of an included buffer, with its source added to ours.
    pub(super) fn import_span(&mut self, included: ExtraId, span: SourceSpan) -> SourceSpan {
        let source = &self.plan.edits.arena.included(included).sources[span.source().index()];
        let sources = self.sources.get_or_insert_with(|| self.plan.woven.sources.clone());
        SourceSpan::new(intern(sources, source), span.range())
    }

    /// The tag for a copy of a piece with the tag `old`.
    pub(super) fn for_copy(
        &mut self,
        of: Copied,
        old: TagId,
        sites: Option<SitesId>,
    ) -> Result<TagId, Excess> {
        let key = (of, old, sites);
        if let Some(&known) = self.copies.get(&key) {
            return Ok(known);
        }
        let Tag { text, mut kind, mut labels } = of.woven(self.plan).tags.get(old).clone();
        match of {
            Copied::OldText => {}
            Copied::Inferred { pass } => {
                let pass = labels.pass().map_or_else(|| self.plan.edits.passes[pass].clone(), Arc::from);
                labels = labels.with_pass(pass).with_inferred(true);
            }
            Copied::Included(included) => {
                let mut import = |span| self.import_span(included, span);
                kind = kind.map_source(|source| import(SourceSpan::new(source, Default::default())).source());
                labels = labels.clone().with_sites(labels.sites().iter().copied().map(import));
            }
        }
        if kind != Kind::Synthetic {
            labels = labels.clone().with_sites(self.landing(sites).around(labels.sites()));
        }
        self.plan.budget.spend(TAG_STEPS + labels.sites().len())?;
        let tag = self.add(Some(text), kind, labels)?;
        Ok(*self.copies.entry(key).or_insert(tag))
    }

    /// The tag for a literal with no name and no sites that stands for text with the tag `old`, unless that text
    /// has labels to pass on.
    #[inline(always)]
    pub(super) fn for_literal_over(&mut self, old: TagId, pass: PassId) -> Option<TagId> {
        match self.last_plain {
            Some((key, tag)) if key == (old, pass) => Some(tag),
            _ => self.for_literal_over_another(old, pass),
        }
    }

    #[inline(never)]
    fn for_literal_over_another(&mut self, old: TagId, pass: PassId) -> Option<TagId> {
        let under = Some(self.plan.woven.tags.get(old))
            .filter(|under| under.labels.sites().is_empty() && !under.labels.is_inferred())?;
        let tag = self.for_plain_literal(under.kind.derived(), pass).ok()?;
        Some(self.last_plain.insert(((old, pass), tag)).1)
    }

    /// The tag for any literal, and the range of that tag's source that it stands for.
    #[inline(never)]
    pub(super) fn for_literal(
        &mut self,
        cursor: &mut Cursor<'_>,
        anchor: Span,
        pass: PassId,
        style: Option<ExtraId>,
        sites: Option<SitesId>,
    ) -> Result<(TagId, Span), Excess> {
        let (hull, style) = (self.plan.woven.hull(cursor, anchor), self.plan.edits.arena.style(style));
        let Some(span) = hull.span() else {
            return Ok((self.for_plain_literal(Kind::Synthetic, pass)?, Span::default()));
        };
        let kind = Kind::Derived(span.source());
        let is_inferred = style.is_inferred || self.plan.woven.was_inferred(anchor, &hull);
        if sites.is_none() && hull.sites().is_empty() && style.name == Name::None && !is_inferred {
            return Ok((self.for_plain_literal(kind, pass)?, span.range().into()));
        }
        let labels = Labels::new().with_pass(self.plan.edits.passes[pass].clone());
        let mut labels =
            labels.with_inferred(is_inferred).with_sites(self.landing(sites).around(hull.sites()));
        if let Some(name) = self.name_for(cursor, &style.name, anchor, &hull) {
            labels = labels.with_name(name);
        }
        self.plan.budget.spend(TAG_STEPS + labels.sites().len())?;
        Ok((self.for_labels(kind, labels)?, span.range().into()))
    }

    fn name_for(&self, cursor: &mut Cursor<'_>, name: &Name, anchor: Span, hull: &Hull) -> Option<Arc<str>> {
        let (woven, first) = (self.plan.woven, cursor.seek(anchor.start).0);
        let (under, spelling) = (woven.tags.get(first.tag), || woven.text_of(anchor));
        let claimed = match name {
            Name::None => return None,
            Name::Given(name) => Some((**name).into()),
            Name::OfAnchor => matches!(under.kind, Kind::Copied(_)).then(spelling),
        };
        let is_spelled = |name: &str| name.len() == anchor.len() as usize && spelling() == name;
        original_name(claimed.as_deref(), hull.span()?, under.origin(first), &under.labels, is_spelled)
            .map(Arc::from)
    }

    fn for_plain_literal(&mut self, kind: Kind, pass: PassId) -> Result<TagId, Excess> {
        if let Some(&(_, tag)) = self.plain.iter().rev().find(|known| known.0 == (pass, kind)) {
            return Ok(tag);
        }
        let labels = Labels::new().with_pass(self.plan.edits.passes[pass].clone());
        if self.plain.len() == FEW {
            return self.for_labels(kind, labels);
        }
        self.add(None, kind, labels).inspect(|&tag| self.plain.push(((pass, kind), tag)))
    }

    fn for_labels(&mut self, kind: Kind, labels: Labels) -> Result<TagId, Excess> {
        let key = (kind, labels);
        match self.literals.get(&key) {
            Some(&known) => Ok(known),
            None => self.add(None, kind, key.1.clone()).inspect(|&tag| _ = self.literals.insert(key, tag)),
        }
    }

    fn add(&mut self, text: Option<Text>, kind: Kind, labels: Labels) -> Result<TagId, Excess> {
        self.site_count += labels.sites().len() as u64;
        if !labels.sites().is_empty() && self.site_count > self.plan.budget.limits.sites {
            return Err(Excess::Sites);
        }
        self.added.push((text, kind, labels));
        Ok(TagId::new(self.plan.woven.tags.len() + self.added.len() - 1))
    }
}
