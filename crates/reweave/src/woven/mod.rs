//! The committed state of a buffer: its text and its map in one structure.

mod keys;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use reweave_map::__private::{BuilderInternals, Hull, MarkInternals};
use reweave_map::{
    LabelsId, MapBuilder, MapError, Mark, ProvenanceMap, Source, SourceId, SourceSpan, TextSize,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use self::keys::{Fingerprint, Key, KeyCarrier, KeyStretches, KeyText, Keys, KnownKeys, Written};
use crate::Diagnostic;
use crate::rope::{Cursor, HullFold, Kind, Piece, Rope, RopeBuilder, Tag, Tags, Text};
use crate::scopes::ScopeState;
use crate::span::Span;

pub(crate) type Sources = IndexSet<Source, FxBuildHasher>;

/// Every field is shared, so a clone is O(1).
#[derive(Clone)]
pub(crate) struct Woven {
    pub(crate) rope: Rope,
    /// While an adopting edit is committed: the rope before the text of its range was flagged as inferred.
    pub(crate) unflagged: Option<Rope>,
    pub(crate) tags: Tags,
    pub(crate) sources: Arc<Sources>,
    pub(crate) marks: Arc<[Mark]>,
    /// The directives at which files were included.
    pub(crate) includes: Arc<[SourceSpan]>,
    pub(crate) keys: Keys,
    pub(crate) warnings: Arc<[Diagnostic]>,
    pub(crate) scopes: ScopeState,
    /// The text in one piece, once someone has asked for it.
    pub(crate) flat: OnceLock<Source>,
}

impl Woven {
    /// Takes over a map whose output is at hand and whose segments end between characters.
    pub(crate) fn from_map(map: &ProvenanceMap) -> Self {
        let mut sources = Arc::default();
        let renumbered: Vec<_> = map.sources().iter().map(|source| intern(&mut sources, source)).collect();
        let renumber = |span: SourceSpan| SourceSpan::new(renumbered[span.source().index()], span.range());
        let (mut rope, mut tags, mut known) = (RopeBuilder::default(), Tags::default(), FxHashMap::default());
        for segment in map.segments() {
            let origin = segment.origin().map_span(renumber);
            let tag = *known.entry((Kind::of(origin), segment.labels_id())).or_insert_with(|| {
                let labels =
                    segment.labels().clone().with_sites(segment.sites().iter().copied().map(renumber));
                tags.push(Tag { text: Text::Given(map.output().clone()), kind: Kind::of(origin), labels })
            });
            let (output, input) =
                (Span::from(segment.output()), origin.span().map(|span| Span::from(span.range())));
            let input = input.unwrap_or_default();
            let anchor_len = if origin.is_copied() { Piece::COPIED } else { input.len() };
            rope.push(Piece { len: output.len(), text: output.start, tag, input: input.start, anchor_len });
        }
        let marks = map.marks().map(|mark| mark.map_spans(|span| Some(renumber(span)))).collect();
        let includes = map.includes().iter().copied().map(renumber).collect();
        let (keys, warnings, flat) = (Keys::default(), Arc::default(), OnceLock::from(map.output().clone()));
        Self {
            rope: rope.finish(),
            unflagged: None,
            tags,
            sources,
            marks,
            includes,
            keys,
            warnings,
            scopes: ScopeState::None,
            flat,
        }
    }

    /// The same text and keys with the past forgotten, so that a commit gives the map of one step.
    pub(crate) fn rebased(&self) -> Self {
        Self { keys: self.keys.clone(), ..Self::from_map(&ProvenanceMap::identity(self.flat().clone())) }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.rope.len()
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        self.rope.is_clone_of(&other.rope)
    }

    pub(crate) fn flat(&self) -> &Source {
        self.flat.get_or_init(|| {
            let mut text = String::with_capacity(self.len() as usize);
            self.rope.for_each_leaf(|pieces| {
                pieces.iter().for_each(|piece| text.push_str(self.tags.get(piece.tag).text_of(*piece)));
            });
            self.as_output(text)
        })
    }

    pub(crate) fn as_output(&self, text: String) -> Source {
        Source::new("", text).with_line_ends(self.sources[0].line_ends())
    }

    #[inline]
    pub(crate) fn flat_text(&self) -> Option<&str> {
        self.flat.get().and_then(Source::text)
    }

    /// The text of a valid range, without making the whole text contiguous.
    pub(crate) fn text_of(&self, range: Span) -> Cow<'_, str> {
        if let Some(text) = self.flat_text() {
            return Cow::Borrowed(&text[range.indices()]);
        }
        let mut text = String::with_capacity(range.len() as usize);
        self.rope
            .cursor()
            .visit(range, &mut |piece: Piece| text.push_str(self.tags.get(piece.tag).text_of(piece)));
        Cow::Owned(text)
    }

    /// Whether `range` is in order, within the text, and splits no character.
    #[inline]
    pub(crate) fn is_valid(&self, cursor: &mut Cursor<'_>, range: Span) -> bool {
        range.start <= range.end && self.is_edge(cursor, range.start) && self.is_edge(cursor, range.end)
    }

    /// Whether `offset` is within the text, and splits no character.
    #[inline]
    pub(crate) fn is_edge(&self, cursor: &mut Cursor<'_>, offset: u32) -> bool {
        match self.flat_text() {
            Some(text) => text.is_char_boundary(offset as usize),
            None => self.is_edge_in_rope(cursor, offset),
        }
    }

    fn is_edge_in_rope(&self, cursor: &mut Cursor<'_>, offset: u32) -> bool {
        if offset >= self.len() {
            return offset == self.len();
        }
        let (piece, start) = cursor.seek(offset);
        offset == start
            || self.tags.get(piece.tag).text().is_char_boundary((piece.text + (offset - start)) as usize)
    }

    pub(crate) fn starts_with_bom(&self) -> bool {
        let first = (self.len() > 0).then(|| self.rope.cursor().seek(0).0);
        first.is_some_and(|piece| self.tags.get(piece.tag).text_of(piece).starts_with('\u{feff}'))
    }

    #[inline]
    pub(crate) fn hull(&self, cursor: &mut Cursor<'_>, range: Span) -> Hull {
        let mut fold = HullFold { hull: Hull::default(), tags: &self.tags };
        cursor.visit(range, &mut fold);
        fold.hull
    }

    /// Records the directives that a commit has just filled, and those inside the texts that it has included.
    pub(crate) fn add_includes<'a>(
        &mut self,
        own: Vec<SourceSpan>,
        included: impl Iterator<Item = &'a Self>,
    ) {
        let theirs = included.flat_map(|other| other.includes.iter().map(move |span| (other, span)));
        let found = theirs.filter_map(|(other, span)| {
            let source = self.sources.get_index_of(&other.sources[span.source().index()])?;
            Some(SourceSpan::new(SourceId::new(source as u32), span.range()))
        });
        let found: IndexSet<_, FxBuildHasher> = found.chain(own).collect();
        if !found.is_empty() {
            self.includes = self.includes.iter().copied().chain(found).collect();
        }
    }

    /// Whether an earlier phase or map only inferred the origin of `range`, which has this hull.
    pub(crate) fn was_inferred(&self, range: Span, hull: &Hull) -> bool {
        let in_rope = |rope: &Rope| self.hull(&mut rope.cursor(), range).is_inferred();
        hull.is_inferred() && self.unflagged.as_ref().is_none_or(in_rope)
    }

    /// Lays the pieces out flat, with these marks.
    pub(crate) fn to_map(&self, marks: impl IntoIterator<Item = Mark>) -> Result<ProvenanceMap, MapError> {
        let mut builder = MapBuilder::with_capacity(self.rope.piece_count());
        self.sources.iter().for_each(|source| _ = builder.add_source(source.clone()));
        let mut labels: Vec<Option<LabelsId>> = vec![None; self.tags.len()];
        self.rope.for_each_leaf(|pieces| {
            for &piece in pieces {
                let tag = self.tags.get(piece.tag);
                let labels =
                    *labels[piece.tag.index()].get_or_insert_with(|| builder.add_labels(tag.labels.clone()));
                builder.push(TextSize::new(piece.len), tag.origin(piece), labels);
            }
        });
        marks.into_iter().for_each(|mark| builder.add_mark(mark));
        self.includes.iter().for_each(|&directive| builder.add_include(directive));
        builder.finish(self.flat().clone())
    }
}

/// The number of `source`, which is added unless an equal one is there.
pub(crate) fn intern(sources: &mut Arc<Sources>, source: &Source) -> SourceId {
    let known = sources.get_index_of(source);
    SourceId::new(known.unwrap_or_else(|| Arc::make_mut(sources).insert_full(source.clone()).0) as u32)
}

impl fmt::Debug for Woven {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes from {:?}", self.len(), self.sources)
    }
}
