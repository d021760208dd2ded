//! Builds the new rope from runs.

use std::any::Any;
use std::sync::Arc;

use reweave_map::__private::MarkInternals;
use reweave_map::{Labels, Mark};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Outcome;
use super::marks::InstanceId;
use super::render::{Copied, Run, Sink, SitesId};
use super::tags::NewTags;
use crate::commit::Excess;
use crate::commit::plan::Plan;
use crate::edits::{EditId, PassId};
use crate::rope::{Cursor, Piece, RopeBuilder};
use crate::span::Span;
use crate::template::ExtraId;
use crate::woven::KeyCarrier;

/// With an edit in every so many bytes, copying the text costs less than the edits do.
const DENSE: usize = 512;

pub(super) struct Weaver<'a> {
    plan: &'a Plan<'a>,
    cursor: Cursor<'a>,
    rope: RopeBuilder,
    extent: Extent<'a>,
    pub(super) tags: NewTags<'a>,
    pub(super) keys: KeyCarrier<'a>,
    /// For each edit that was asked about, the parts of its range that it throws away and that keys lie in.
    dropped_keys: FxHashMap<EditId, Vec<Span>>,
    /// For each instance of a mark, where its edges fell.
    pub(super) mark_outputs: Vec<Option<Span>>,
}

/// How much is written anew.
enum Extent<'a> {
    /// The edits are dense, so the text is written along with the rope, while its bytes are in the cache.
    RopeAndText { old: &'a str, new: String },
    /// Only `window` of the old rope is woven, which is one leaf if that holds all edits.
    Rope { window: Span, pieces_outside: usize, bytes_outside: u32 },
}

impl<'a> Weaver<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let (old, mut cursor) = (plan.woven, plan.woven.rope.cursor());
        // Text that quotes multiply is left in the rope, where it is shared, until someone asks for it.
        let room = |text: &str| text.len() + plan.literals.len();
        let is_dense = |text: &&str| {
            text.len() / DENSE <= plan.edits.records.len() && plan.cost.bytes <= 2 * room(text) as u64
        };
        let (rope, extent) = match old.flat_text().filter(is_dense) {
            Some(old) => {
                (RopeBuilder::bulk(), Extent::RopeAndText { old, new: String::with_capacity(room(old)) })
            }
            None => {
                let edited =
                    plan.loose.all.first().zip(plan.loose.all.last()).filter(|_| plan.tangled.is_empty());
                let leaf =
                    edited.and_then(|(first, last)| cursor.leaf_holding(first.range.cover(last.range)));
                let (window, pieces) = leaf.unwrap_or((Span::new(0, old.len()), old.rope.piece_count()));
                let pieces_outside = old.rope.piece_count() - pieces;
                (RopeBuilder::default(), Extent::Rope { window, pieces_outside, bytes_outside: 0 })
            }
        };
        let (tags, keys) = (NewTags::new(plan), KeyCarrier::new(old));
        Self {
            plan,
            cursor,
            rope,
            extent,
            tags,
            keys,
            dropped_keys: FxHashMap::default(),
            mark_outputs: Vec::new(),
        }
    }

    pub(super) fn finish(self, literals: &str, marks: Vec<Mark>) -> Result<Outcome, Excess> {
        let (bytes, pieces) = (self.len(), self.rope.size().1.max(self.keys.len() as u64));
        let (window, pieces_outside) = match self.extent {
            Extent::RopeAndText { old, .. } => (Span::of_indices(0, old.len()), 0),
            Extent::Rope { window, pieces_outside, .. } => (window, pieces_outside),
        };
        self.check_size(bytes, pieces + pieces_outside as u64)?;
        let text = if let Extent::RopeAndText { mut new, .. } = self.extent {
            new.shrink_to(new.len() + new.len() / 4);
            Some(new)
        } else {
            None
        };
        let ((tags, sources), settled) = (self.tags.finish(literals), &self.plan.keys);
        let (key_stretches, new_keys, doubts) =
            (self.keys.finish(), settled.new.clone(), settled.doubts.clone());
        Ok(Outcome {
            window,
            rope: self.rope.finish(),
            text,
            tags,
            sources,
            marks,
            key_stretches,
            new_keys,
            doubts,
        })
    }

    /// A mark on `range` of the old text.
    pub(super) fn new_mark(&mut self, range: Span, pass: PassId, data: Arc<dyn Any + Send + Sync>) -> Mark {
        let hull = self.plan.woven.hull(&mut self.cursor, range);
        let labels = Labels::new().with_pass(self.plan.edits.passes[pass].clone());
        Mark::new(range.text_range(), hull.span(), labels.with_sites(hull.sites().iter().copied()), data)
    }

    /// The length of the output so far.
    fn len(&self) -> u64 {
        match &self.extent {
            Extent::RopeAndText { new, .. } => new.len() as u64,
            Extent::Rope { bytes_outside, .. } => self.rope.size().0 + u64::from(*bytes_outside),
        }
    }

    #[inline(always)]
    fn check_size(&self, bytes: u64, pieces: u64) -> Result<(), Excess> {
        if bytes > self.plan.budget.limits.text_len.into() {
            Err(Excess::Text)
        } else if pieces > self.plan.budget.limits.segments.into() {
            Err(Excess::Segments)
        } else {
            Ok(())
        }
    }

    /// Copies can multiply, so each one checks the size. Only [`finish`](Self::finish) is exact.
    #[inline(always)]
    fn copy(&mut self, mut range: Span) -> Result<(), Excess> {
        if self.keys.may_lie_in(range) {
            self.copy_keys(range)?;
        }
        let (mut bytes, pieces) = self.rope.least_size();
        match &mut self.extent {
            Extent::RopeAndText { old, new } => {
                new.push_str(&old[range.indices()]);
                bytes = new.len() as u64;
            }
            Extent::Rope { window, bytes_outside, .. } => {
                let inside = range.clipped_to(*window);
                (*bytes_outside, range) = (*bytes_outside + (range.len() - inside.len()), inside);
            }
        }
        self.cursor.visit(range, &mut self.rope);
        self.check_size(bytes, pieces)
    }

    /// Copies text whose pieces need other tags.
    #[inline(never)]
    fn copy_retagged(&mut self, of: Copied, range: Span, sites: Option<SitesId>) -> Result<(), Excess> {
        let (woven, mut pieces) = (of.woven(self.plan), SmallVec::<[Piece; 8]>::new());
        if let Copied::Included(_) = of {
            woven.rope.cursor().visit(range, &mut |piece| pieces.push(piece));
        } else {
            self.copy_keys(range)?;
            self.cursor.visit(range, &mut |piece| pieces.push(piece));
        }
        for piece in pieces {
            if let Extent::RopeAndText { new, .. } = &mut self.extent {
                new.push_str(woven.tags.get(piece.tag).text_of(piece));
            }
            let tag = self.tags.for_copy(of, piece.tag, sites)?;
            self.rope.push(Piece { tag, ..piece });
        }
        let (bytes, pieces) = self.rope.least_size();
        self.check_size(bytes, pieces)
    }

    #[inline(always)]
    fn write_literal(&mut self, run: LiteralRun, literals: &str) -> Result<(), Excess> {
        let LiteralRun { text, anchor, edit, style, sites } = run;
        if self.keys.may_lie_in(anchor) {
            self.rewrite_keys(edit, anchor, &literals[text.indices()])?;
        }
        if let Extent::RopeAndText { new, .. } = &mut self.extent {
            new.push_str(&literals[text.indices()]);
        }
        let pass = self.plan.edits.record(edit).pass;
        // Most literals have no name and no sites, and stand for part of one piece.
        if style.is_none()
            && sites.is_none()
            && !anchor.is_empty()
            && let Some(under) = self.cursor.piece_holding(anchor)
            && let Some(tag) = self.tags.for_literal_over(under.tag, pass)
        {
            self.rope.push(Piece::literal(text, tag, under.input()));
        } else {
            let (tag, input) = self.tags.for_literal(&mut self.cursor, anchor, pass, style, sites)?;
            self.rope.push(Piece::literal(text, tag, input));
        }
        Ok(())
    }

    #[inline(never)]
    fn copy_keys(&mut self, range: Span) -> Result<(), Excess> {
        let work = self.keys.copy(range, self.len() as u32);
        self.plan.budget.spend(work)
    }

    /// A literal rewrites the keys in its anchor only if its edit throws their text away.
    #[inline(never)]
    fn rewrite_keys(&mut self, edit: EditId, anchor: Span, text: &str) -> Result<(), Excess> {
        let (edits, at) = (self.plan.edits, self.len() as u32);
        let range = edits.record(edit).range;
        let with_keys =
            || range.without(edits.quotes_of(edit)).filter(|&gap| self.keys.lie_in(gap)).collect();
        let dropped: &Vec<Span> = self.dropped_keys.entry(edit).or_insert_with(with_keys);
        dropped.iter().try_for_each(|gap| {
            self.plan.budget.spend(1 + self.keys.rewrite(gap.clipped_to(anchor), range, text, at))
        })
    }

    #[inline(never)]
    fn put_mark_edge(&mut self, instance: InstanceId) {
        let offset = self.len() as u32;
        self.mark_outputs.resize(self.mark_outputs.len().max(instance.index() + 1), None);
        self.mark_outputs[instance.index()].get_or_insert(Span::at(offset)).end = offset;
    }
}

struct LiteralRun {
    text: Span,
    anchor: Span,
    edit: EditId,
    style: Option<ExtraId>,
    sites: Option<SitesId>,
}

impl Sink for Weaver<'_> {
    #[inline(always)]
    fn push(&mut self, run: Run, literals: &str) -> Result<(), Excess> {
        match run {
            Run::Copy { of: Copied::OldText, range, sites: None } => self.copy(range),
            Run::Copy { of, range, sites } => self.copy_retagged(of, range, sites),
            Run::Literal { text, anchor, edit, style, sites } => {
                self.write_literal(LiteralRun { text, anchor, edit, style, sites }, literals)
            }
            Run::MarkEdge(instance) => {
                self.put_mark_edge(instance);
                Ok(())
            }
        }
    }

    fn site(&mut self, outer: Option<SitesId>, site: Span) -> Result<Option<SitesId>, Excess> {
        self.tags.site(&mut self.cursor, outer, site)
    }
}
