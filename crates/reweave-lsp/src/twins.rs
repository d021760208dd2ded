//! Words that the server does not see, because a pass wrote one output for several equal texts.
//!
//! Equal types may share one hoisted class: the first is copied into it, and all are replaced by its name.
//! What the server says of a word in the first then holds for the same word in the others.

use std::collections::{BTreeMap, HashMap};

use reweave::{Origin, TextRange, TextSize};

use crate::document::Document;
use crate::words;

/// Words of the source, both ways.
#[derive(Default)]
pub(crate) struct Twins {
    unseen: HashMap<TextRange, Vec<TextRange>>,
    seen: HashMap<TextRange, TextRange>,
}

impl Twins {
    pub(crate) fn of(document: &Document) -> Self {
        let is_seen = |word: &TextRange| document.map().copies_of(document.id, word.start()).next().is_some();
        let mut twins = Self::default();
        for texts in equal_texts(document) {
            for index in 0..texts[0].len() {
                let (seen, unseen): (Vec<_>, Vec<_>) =
                    texts.iter().map(|words| words[index]).partition(is_seen);
                if let ([seen], false) = (&seen[..], unseen.is_empty()) {
                    twins.seen.extend(unseen.iter().map(|&word| (word, *seen)));
                    twins.unseen.entry(*seen).or_default().extend(unseen);
                }
            }
        }
        twins
    }

    /// The word that the server sees in place of this one.
    pub(crate) fn seen(&self, word: TextRange) -> Option<TextRange> {
        self.seen.get(&word).copied()
    }

    /// A range, and the words that the server sees it in place of.
    pub(crate) fn with_unseen(&self, range: TextRange) -> impl Iterator<Item = TextRange> {
        std::iter::once(range).chain(self.unseen.get(&range).into_iter().flatten().copied())
    }
}

/// Sets of texts that have the same words and were replaced by the same name. A text is its words' ranges.
fn equal_texts(document: &Document) -> Vec<Vec<Vec<TextRange>>> {
    let (source, output) = (document.source.as_str(), document.output.as_str());
    let mut anchors: BTreeMap<&str, Vec<TextRange>> = BTreeMap::new();
    for segment in document.map().segments() {
        if let Origin::Derived(anchor) = segment.origin()
            && let Some(name) =
                words::tokens(&output[segment.output()]).next().filter(|it| words::is_word(it))
        {
            anchors.entry(name).or_default().extend(document.own(anchor));
        }
    }
    let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (name, mut anchors) in anchors {
        // Of nested anchors only the outermost count, which keeps the work linear.
        anchors.sort_by_key(|anchor| (anchor.start(), std::cmp::Reverse(anchor.end())));
        anchors.dedup_by(|inner, outer| outer.contains_range(*inner));
        for anchor in anchors {
            let words = words_in(source, anchor);
            let spelling: Vec<_> = words.iter().map(|&word| &source[word]).collect();
            sets.entry((name, spelling)).or_default().push(words);
        }
    }
    sets.into_values().filter(|texts| texts.len() > 1).collect()
}

fn words_in(text: &str, range: TextRange) -> Vec<TextRange> {
    let mut end = range.start();
    let tokens = words::tokens(&text[range]).map(|token| {
        end += TextSize::of(token);
        TextRange::new(end - TextSize::of(token), end)
    });
    tokens.filter(|&token| words::is_word(&text[token])).collect()
}
