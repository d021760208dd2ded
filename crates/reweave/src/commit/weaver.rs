//! Builds the new rope from runs, resolving every origin through the old one.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use reweave_map::__private::{Hull, MarkInternals};
use reweave_map::{Labels, Mark, SourceSpan};
use rustc_hash::FxHashMap;

use super::keys::NewKeys;
use super::new_tags::NewTags;
use super::render::{Run, Sink};
use super::{Budget, Fault};
use crate::buffer::{Sources, Woven, intern};
use crate::rope::{Cursor, Kind, Piece, Rope, RopeBuilder, Tag};
use crate::span::{NONE, Span};
use crate::template::Name;
use crate::{Edits, Limits};

pub(super) struct Weaver<'a> {
    old: &'a Woven,
    edits: &'a Edits,
    limits: Limits,
    cursor: Cursor<'a>,
    /// The part of the old rope that is woven anew, and the number of pieces outside it.
    window: Span,
    pieces_outside: usize,
    rope: RopeBuilder,
    sources: Arc<Sources>,
    tags: NewTags,
    /// The old tag under the last plain literal, its pass, and the tag that it got.
    last_literal: (u32, u32, u32),
    /// The lists of sites by their numbers, less one: 0 is the empty list.
    site_lists: Vec<Vec<SourceSpan>>,
    site_numbers: FxHashMap<(u32, Span), u32>,
    /// The tags of inferred copies, by the old tag, the pass and the sites.
    inferred_tags: FxHashMap<(u32, u32, u32), u32>,
    /// For each instance of a mark, where its edges fell.
    pub(super) mark_outputs: Vec<Span>,
}

impl<'a> Weaver<'a> {
    pub(super) fn new(old: &'a Woven, edits: &'a Edits, limits: Limits) -> Self {
        Self {
            old,
            edits,
            limits,
            cursor: old.rope.cursor(),
            window: Span::new(0, old.len()),
            pieces_outside: 0,
            rope: RopeBuilder::default(),
            sources: old.sources.clone(),
            tags: NewTags::after(&old.tags),
            last_literal: (NONE, NONE, NONE),
            site_lists: Vec::new(),
            site_numbers: FxHashMap::default(),
            inferred_tags: FxHashMap::default(),
            mark_outputs: Vec::new(),
        }
    }

    /// For edits all over the text.
    pub(super) fn in_bulk(self) -> Self {
        Self { rope: RopeBuilder::bulk(), ..self }
    }

    /// For edits within `range`: if one leaf holds that, only the leaf is woven.
    pub(super) fn narrowed_to(mut self, range: Span) -> Self {
        if range.start < self.old.len()
            && let Some((leaf, pieces)) = self.cursor.leaf_holding(range)
        {
            (self.window, self.pieces_outside) = (leaf, self.old.rope.piece_count() - pieces);
        }
        self
    }

    pub(super) fn window(&self) -> Span {
        self.window
    }

    pub(super) fn finish(self, literals: &str, marks: Vec<Mark>, keys: NewKeys) -> Result<Outcome, Fault> {
        let ((bytes, pieces), bytes_outside) = (self.rope.size(), self.old.len() - self.window.len());
        self.check_size((bytes + u64::from(bytes_outside), pieces + self.pieces_outside as u64))?;
        Ok(Outcome {
            window: self.window,
            rope: self.rope.finish(),
            tags: self.tags.finish(literals),
            sources: self.sources,
            marks,
            keys,
            text: None,
        })
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, range: Span) {
        self.cursor.visit(range, &mut self.rope);
    }

    /// Writes a literal without a name whose anchor lies in one piece that has no sites, as most do.
    /// Returns whether it was one of those.
    #[inline(always)]
    pub(super) fn try_plain_literal(&mut self, text: Span, anchor: Span, pass: u32) -> bool {
        let Some(under) = self.cursor.piece_holding(anchor) else { return false };
        if (self.last_literal.0, self.last_literal.1) != (under.tag, pass) {
            let old = self.old.tags.get(under.tag);
            if !old.labels.sites().is_empty() {
                return false;
            }
            self.last_literal =
                (under.tag, pass, self.tags.for_plain_literal(self.edits, old.kind.derived(), pass));
        }
        let (tag, input) = (self.last_literal.2, under.input());
        self.rope.push(Piece::literal(text, tag, input));
        true
    }

    /// Stops a rope that has outgrown the limits. Only [`finish`](Self::finish) is exact.
    #[inline(always)]
    pub(super) fn check_growth(&self) -> Result<(), Fault> {
        self.check_size(self.rope.least_size())
    }

    #[inline(always)]
    fn check_size(&self, (bytes, pieces): (u64, u64)) -> Result<(), Fault> {
        if bytes > self.limits.text_len.into() {
            Err(Fault::TextTooLong)
        } else if pieces > self.limits.segments.into() {
            Err(Fault::TooManySegments)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(super) fn is_valid(&mut self, range: Span) -> bool {
        self.old.is_valid(&mut self.cursor, range)
    }

    #[inline(always)]
    pub(super) fn is_edge(&mut self, offset: u32) -> bool {
        offset == self.window.end || self.old.is_edge(&mut self.cursor, offset)
    }

    pub(super) fn sites(&self, number: u32) -> &[SourceSpan] {
        number.checked_sub(1).map_or(&[], |index| &self.site_lists[index as usize])
    }

    /// A mark on `range` of the old text.
    pub(super) fn new_mark(&mut self, range: Span, pass: u32, data: Arc<dyn Any + Send + Sync>) -> Mark {
        let hull = self.hull(range);
        let labels = Labels::new().with_pass(self.edits.passes[pass as usize].clone());
        Mark::new(range.text_range(), hull.span(), labels.with_sites(hull.sites().iter().copied()), data)
    }

    /// A span of an included buffer, with its source added to ours.
    pub(super) fn import_span(&mut self, from: u32, span: SourceSpan) -> SourceSpan {
        let source = &self.edits.arena.included(from).sources[span.source().index()];
        SourceSpan::new(intern(&mut self.sources, source), span.range())
    }

    #[inline]
    fn hull(&mut self, range: Span) -> Hull {
        self.old.hull(&mut self.cursor, range)
    }

    /// Copies text whose pieces need other tags: they gain sites, or come from another buffer.
    fn copy_retagged(
        &mut self,
        from: u32,
        range: Span,
        sites: u32,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let woven = if from == NONE { self.old } else { self.edits.arena.included(from) };
        let mut pieces = Vec::new();
        woven.rope.cursor().visit(range, &mut |piece| pieces.push(piece));
        for piece in pieces {
            let key = (from, piece.tag, sites);
            let tag = match self.tags.copies.get(&key) {
                Some(&tag) => tag,
                None => {
                    let tag = self.retag(from, woven.tags.get(piece.tag), sites, budget)?;
                    *self.tags.copies.entry(key).or_insert(tag)
                }
            };
            self.rope.push(Piece { tag, ..piece });
        }
        Ok(())
    }

    /// Copies old text for a literal that spells it out. The copy names the pass, unless the text has one.
    fn copy_inferred(
        &mut self,
        range: Span,
        pass: u32,
        sites: u32,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let mut pieces = smallvec::SmallVec::<[Piece; 4]>::new();
        self.cursor.visit(range, &mut |piece| pieces.push(piece));
        budget.spend(pieces.len() - 1)?;
        for piece in pieces {
            let tag = match self.inferred_tags.get(&(piece.tag, pass, sites)) {
                Some(&tag) => tag,
                None => {
                    let mut old = self.old.tags.get(piece.tag).clone();
                    let writer = old.labels.pass().unwrap_or(&self.edits.passes[pass as usize]);
                    old.labels = old.labels.clone().with_pass(writer).with_inferred(true);
                    let tag = self.retag(NONE, &old, sites, budget)?;
                    *self.inferred_tags.entry((piece.tag, pass, sites)).or_insert(tag)
                }
            };
            self.rope.push(Piece { tag, ..piece });
        }
        Ok(())
    }

    fn retag(&mut self, from: u32, old: &Tag, sites: u32, budget: &mut Budget) -> Result<u32, Fault> {
        let mut all_sites = if old.kind == Kind::Synthetic { Vec::new() } else { self.sites(sites).to_vec() };
        let mut import = |span| if from == NONE { span } else { self.import_span(from, span) };
        let kind = old.kind.map_source(|source| import(SourceSpan::new(source, Default::default())).source());
        all_sites.extend(old.labels.sites().iter().map(|&site| import(site)));
        budget.spend(TAG_STEPS + all_sites.len())?;
        Ok(self.tags.add(Some(old.text.clone()), kind, old.labels.clone().with_sites(all_sites)))
    }

    fn write_literal(
        &mut self,
        text: Span,
        anchor: Span,
        pass: u32,
        style: u32,
        sites: u32,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let hull = self.hull(anchor);
        let (kind, input) = hull.span().map_or((Kind::Synthetic, Span::default()), |span| {
            (Kind::Derived(span.source()), span.range().into())
        });
        let name = &self.edits.arena.style(style).name;
        let tag = if kind == Kind::Synthetic
            || sites == 0 && hull.sites().is_empty() && matches!(name, Name::None)
        {
            self.tags.for_plain_literal(self.edits, kind, pass)
        } else {
            let labels = Labels::new().with_pass(self.edits.passes[pass as usize].clone());
            let mut labels = labels.with_sites(self.sites(sites).iter().chain(hull.sites()).copied());
            if let Some(name) = self.original_name(name, anchor, &hull) {
                labels = labels.with_name(name);
            }
            budget.spend(TAG_STEPS + labels.sites().len())?;
            self.tags.for_literal(kind, labels)
        };
        self.rope.push(Piece::literal(text, tag, input));
        Ok(())
    }

    /// What is renamed twice keeps the name that the author wrote, and generated text has none.
    fn original_name(&mut self, name: &Name, anchor: Span, hull: &Hull) -> Option<Arc<str>> {
        let (first, _) = self.cursor.seek(anchor.start);
        let tag = self.old.tags.get(first.tag);
        let earlier = tag.labels.name().filter(|_| tag.origin(first).span() == hull.span());
        match (name, earlier) {
            (Name::None, _) => None,
            (_, Some(earlier)) => Some(earlier.into()),
            (Name::Given(name), None) => Some(name.clone()),
            (Name::OfAnchor, None) => {
                matches!(tag.kind, Kind::Copied(_)).then(|| self.old.text_of(anchor).into())
            }
        }
    }

    fn put_mark_edge(&mut self, instance: u32) {
        let offset = self.rope.size().0 as u32;
        if self.mark_outputs.len() <= instance as usize {
            self.mark_outputs.resize(instance as usize + 1, Span::at(NONE));
        }
        let output = &mut self.mark_outputs[instance as usize];
        *output = Span::new(output.start.min(offset), offset);
    }
}

/// What a tag counts as, being larger than a piece.
const TAG_STEPS: usize = 8;

impl Sink for Weaver<'_> {
    #[inline(always)]
    fn push(&mut self, run: Run, _literals: &str, budget: &mut Budget) -> Result<(), Fault> {
        match run {
            Run::Copy { from: NONE, range, sites: 0 } => self.copy(range),
            Run::Copy { from, range, sites } => self.copy_retagged(from, range, sites, budget)?,
            Run::Literal { text, anchor, pass, style: NONE, sites: 0 }
                if !anchor.is_empty() && self.try_plain_literal(text, anchor, pass) => {}
            Run::Literal { anchor, pass, style, sites, .. } if self.edits.arena.style(style).is_copy => {
                self.copy_inferred(anchor, pass, sites, budget)?
            }
            Run::Literal { text, anchor, pass, style, sites } => {
                self.write_literal(text, anchor, pass, style, sites, budget)?
            }
            Run::MarkEdge { instance } => self.put_mark_edge(instance),
        }
        self.check_growth()
    }

    fn site(&mut self, outer: u32, site: Span, budget: &mut Budget) -> Result<u32, Fault> {
        if let Some(&known) = self.site_numbers.get(&(outer, site)) {
            return Ok(known);
        }
        let Some(span) = self.hull(site).span() else { return Ok(outer) };
        budget.spend(self.sites(outer).len())?;
        self.site_lists.push([self.sites(outer), &[span]].concat());
        Ok(*self.site_numbers.entry((outer, site)).or_insert(self.site_lists.len() as u32))
    }
}

/// All that a commit changes. Nothing can fail any more.
pub(crate) struct Outcome {
    /// The part of the old rope that `rope` replaces.
    window: Span,
    rope: Rope,
    tags: Vec<Tag>,
    sources: Arc<Sources>,
    marks: Vec<Mark>,
    keys: NewKeys,
    /// The rope's text, if it was written too.
    text: Option<String>,
}

impl Outcome {
    pub(super) fn with_text(self, text: Option<String>) -> Self {
        Self { text, ..self }
    }

    pub(crate) fn apply_to(self, woven: &mut Woven) {
        woven.rope.splice(self.window, self.rope);
        woven.sources = self.sources;
        woven.flat = self.text.map_or_else(OnceLock::new, |text| woven.as_output(text).into());
        self.tags.into_iter().for_each(|tag| woven.tags.push(tag));
        if !(self.marks.is_empty() && woven.marks.is_empty()) {
            woven.marks = self.marks.into();
        }
        if !self.keys.is_empty() {
            Arc::make_mut(&mut woven.keys).extend(self.keys);
        }
    }
}
