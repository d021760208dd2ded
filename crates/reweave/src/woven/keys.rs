//! The keys of the prepends and appends of earlier phases, and where their texts are now.
//!
//! The text of a key follows every copy of it. Literal text that replaces some of it becomes text of the key
//! too. The key is forgotten when nothing but white space is left of all that.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use reweave_map::{Digest, Origin, ProvenanceMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Woven;
use crate::Operation;
use crate::index::index_type;
use crate::span::Span;
use crate::words::words;

pub(crate) type Key = (Operation, Arc<str>);

index_type!(
    /// A text that was written for a key.
    KeyText
);

#[derive(Clone, Default)]
pub(crate) struct Keys {
    written: Arc<FxHashMap<Key, Written>>,
    /// How many keys were ever written, counting again those that were forgotten in between.
    count: usize,
    stretches: Arc<[Stretch]>,
}

#[derive(Clone)]
pub(crate) struct Written {
    pub(crate) fingerprint: Fingerprint,
    pub(crate) pass: Arc<str>,
    pub(crate) text: KeyText,
    /// The whole list that the text is an item of, or else the text itself.
    pub(crate) with_list: KeyText,
}

#[derive(Clone, Copy)]
pub(crate) struct Fingerprint {
    pub(crate) without_white_space: Digest,
    pub(crate) words: Digest,
    is_blank: bool,
}

/// Part of the buffer's text that belongs to a key.
#[derive(Clone, Copy)]
struct Stretch {
    of: KeyText,
    range: Span,
    /// The furthest end of this stretch and all before it.
    reach: u32,
    /// Whether it is more than white space, and so keeps the key from being forgotten.
    is_solid: bool,
    /// Whether text that needs the key goes after it. A second copy does not hold text back, and neither does the
    /// replacement of a wider range, which may well hold the uses too.
    holds_back: bool,
}

impl Keys {
    pub(crate) fn stretch_count(&self) -> usize {
        self.stretches.len()
    }

    /// The pass that last wrote a key.
    pub(crate) fn writer_of(&self, key: &Key) -> Option<&str> {
        self.written.get(key).map(|written| &*written.pass)
    }

    /// The entry for the key that the next commit writes after `before` others.
    pub(crate) fn describe_next(
        &self,
        before: usize,
        fingerprint: Fingerprint,
        pass: &Arc<str>,
        is_listed: bool,
    ) -> Written {
        let text = |offset| KeyText::new(2 * (self.count + before) + offset);
        Written { fingerprint, pass: pass.clone(), text: text(0), with_list: text(is_listed.into()) }
    }

    pub(crate) fn update(&mut self, stretches: KeyStretches, new: Vec<(Key, Written)>) {
        if !(stretches.all.is_empty() && self.stretches.is_empty()) {
            self.stretches = stretches.all.into();
        }
        if !new.is_empty() {
            self.count += new.len();
            Arc::make_mut(&mut self.written).extend(new);
        }
    }

    /// The keys of `old` after a step that brought its own map, and whose output is at hand.
    pub(crate) fn after_step(old: &Woven, step: &ProvenanceMap) -> Self {
        let (mut keys, mut carrier) = (old.keys.clone(), KeyCarrier::new(old));
        let is_old: Vec<bool> =
            step.sources().iter().map(|source| source.has_same_content(old.flat())).collect();
        for segment in step.segments().take_while(|_| !keys.stretches.is_empty()) {
            let Some(span) = segment.origin().span().filter(|span| is_old[span.source().index()]) else {
                continue;
            };
            let (input, at) = (Span::from(span.range()), segment.output().start().into());
            match segment.origin() {
                Origin::Copied(_) => carrier.copy(input, at),
                _ => carrier.rewrite(
                    input,
                    input,
                    &step.output().text().unwrap_or_default()[segment.output()],
                    at,
                ),
            };
        }
        keys.update(carrier.finish(), Vec::new());
        keys
    }
}

impl Written {
    /// The text that must last for the key to be remembered. A key with a blank text has none to lose.
    pub(crate) fn lasts_as(&self) -> Option<KeyText> {
        (!self.fingerprint.is_blank).then_some(self.text)
    }
}

impl Fingerprint {
    pub(crate) fn of(text: &str) -> Self {
        let squeezed: Vec<u8> = text.bytes().filter(|&byte| !is_white_space(byte)).collect();
        let spaced: Vec<u8> = words(text).flat_map(|word| text[word].bytes().chain([b' '])).collect();
        Self {
            without_white_space: Digest::of(&squeezed),
            words: Digest::of(spaced),
            is_blank: squeezed.is_empty(),
        }
    }
}

fn is_white_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'\x0B'
}

/// The keys as one commit sees them: without those that are forgotten.
pub(crate) struct KnownKeys<'a> {
    keys: &'a Keys,
    deleted: &'a [KeyText],
    /// For each text, whether it lasts, and the offset that it holds text back to.
    texts: OnceCell<FxHashMap<KeyText, (bool, Option<u32>)>>,
}

impl<'a> KnownKeys<'a> {
    pub(crate) fn new(keys: &'a Keys, deleted: &'a [KeyText]) -> Self {
        Self { keys, deleted, texts: OnceCell::new() }
    }

    pub(crate) fn get(&self, key: &Key) -> Option<&'a Written> {
        self.keys
            .written
            .get(key)
            .filter(|written| written.lasts_as().is_none_or(|text| self.state_of(text).0))
    }

    /// The offset before which nothing that needs this key may go.
    pub(crate) fn end_of_prepend(&self, key: &Arc<str>) -> Option<u32> {
        self.state_of(self.get(&(Operation::Prepend, key.clone()))?.with_list).1
    }

    fn state_of(&self, text: KeyText) -> (bool, Option<u32>) {
        let texts = self.texts.get_or_init(|| {
            let mut texts: FxHashMap<KeyText, (bool, Option<u32>)> = FxHashMap::default();
            for stretch in self.keys.stretches.iter() {
                let (lasts, end) = texts.entry(stretch.of).or_default();
                (*lasts, *end) =
                    (*lasts | stretch.is_solid, (*end).max(stretch.holds_back.then_some(stretch.range.end)));
            }
            self.deleted.iter().for_each(|text| _ = texts.remove(text));
            texts
        });
        texts.get(&text).copied().unwrap_or_default()
    }
}

/// Follows the texts of keys from one text to the next. Its methods return the steps that they took.
pub(crate) struct KeyCarrier<'a> {
    old: &'a Woven,
    /// A range of the old text that is known to hold no key. Runs mostly come in order, so few need a search.
    clear: Span,
    /// For each old stretch, how far it has been copied.
    copied_until: Vec<u32>,
    new: Vec<Stretch>,
}

/// Where the texts of keys are in a new text.
pub(crate) struct KeyStretches {
    all: Vec<Stretch>,
    solid: OnceCell<FxHashSet<KeyText>>,
}

impl KeyStretches {
    /// Whether enough is left of a text for its key to be remembered.
    pub(crate) fn keep(&self, text: KeyText) -> bool {
        self.solid
            .get_or_init(|| self.all.iter().filter(|it| it.is_solid).map(|it| it.of).collect())
            .contains(&text)
    }
}

impl<'a> KeyCarrier<'a> {
    pub(crate) fn new(old: &'a Woven) -> Self {
        let stretches = &old.keys.stretches;
        let clear = Span::new(0, stretches.first().map_or(u32::MAX, |first| first.range.start));
        Self { old, clear, copied_until: vec![0; stretches.len()], new: Vec::with_capacity(stretches.len()) }
    }

    pub(crate) fn len(&self) -> usize {
        self.new.len()
    }

    #[inline(always)]
    pub(crate) fn may_lie_in(&self, range: Span) -> bool {
        !self.clear.holds(range)
    }

    pub(crate) fn lie_in(&mut self, range: Span) -> bool {
        !self.candidates(range).is_empty()
    }

    /// Old text is written at the offset `at`.
    pub(crate) fn copy(&mut self, range: Span, at: u32) -> usize {
        let candidates = self.candidates(range);
        for index in candidates.clone() {
            let Some(part) = self.part_of(index, range) else { continue };
            let holds_back = part.holds_back && self.copied_until[index] <= part.range.start;
            self.copied_until[index] = self.copied_until[index].max(part.range.end);
            self.push(Stretch {
                range: part.range.shifted(at.wrapping_sub(range.start)),
                holds_back,
                ..part
            });
        }
        candidates.len()
    }

    /// `text` is written at the offset `at` instead of `range`, by an edit of `whole`.
    pub(crate) fn rewrite(&mut self, range: Span, whole: Span, text: &str, at: u32) -> usize {
        let (candidates, is_solid) = (self.candidates(range), !text.bytes().all(is_white_space));
        for index in candidates.clone() {
            let (Some(part), own) = (self.part_of(index, range), self.old.keys.stretches[index].range) else {
                continue;
            };
            let holds_back = part.holds_back && (own == whole || !whole.holds(own));
            let range = Span::of_indices(0, text.len()).shifted(at);
            self.push(Stretch { range, is_solid: is_solid && part.is_solid, holds_back, ..part });
        }
        candidates.len()
    }

    /// The text of a new key is written at `range`.
    pub(crate) fn add(&mut self, of: KeyText, range: Span) {
        self.new.push(Stretch { of, range, reach: 0, is_solid: true, holds_back: true });
    }

    pub(crate) fn finish(mut self) -> KeyStretches {
        self.new.sort_by_key(|stretch| stretch.range.start);
        self.new.iter_mut().fold(0, |reach, stretch| {
            stretch.reach = stretch.range.end.max(reach);
            stretch.reach
        });
        KeyStretches { all: self.new, solid: OnceCell::new() }
    }

    /// The positions of all old stretches that meet `range`, and perhaps of some that lie between those.
    fn candidates(&mut self, range: Span) -> Range<usize> {
        let stretches = &self.old.keys.stretches;
        if range.is_empty() {
            return 0..0;
        }
        let (before, after) = stretches.split_at(stretches.partition_point(|it| it.range.start < range.end));
        self.clear = Span::new(
            before.last().map_or(0, |it| it.reach),
            after.first().map_or(u32::MAX, |it| it.range.start),
        );
        before.partition_point(|it| it.reach <= range.start)..before.len()
    }

    fn part_of(&self, index: usize, range: Span) -> Option<Stretch> {
        let whole = self.old.keys.stretches[index];
        let range = Some(whole.range.clipped_to(range)).filter(|range| !range.is_empty())?;
        let is_solid =
            whole.is_solid && (range == whole.range || !self.old.text_of(range).bytes().all(is_white_space));
        Some(Stretch { range, is_solid, ..whole })
    }

    fn push(&mut self, next: Stretch) {
        let kind = |it: &Stretch| (it.of, it.is_solid, it.holds_back);
        match self
            .new
            .last_mut()
            .filter(|last| kind(last) == kind(&next) && last.range.end == next.range.start)
        {
            Some(last) => last.range.end = next.range.end,
            None => self.new.push(next),
        }
    }
}
