//! W6: many commits of one edit each, in a large text.

use std::ops::Range;

use reweave::{Source, TrackedBuffer};

use crate::corpus::{Corpus, Random};
use crate::edits::ours::into_text;
use crate::edits::script::{self, NEW_NAME};
use crate::harness::{Bench, Contender};

const TITLE: &str = "W6 10,000 commits";

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) {
    if !bench.wants(TITLE) {
        return;
    }
    let (len, commits) = if bench.is_smoke() { (100_000, 100) } else { (10_000_000, 10_000) };
    let text = corpus.text(len);
    let (source, ranges) = (Source::new("corpus.py", &*text), random_words(&text, commits));
    let ours = || {
        let mut buffer = TrackedBuffer::new(source.clone());
        for range in &ranges {
            buffer.edit("bench").replace(range, NEW_NAME);
            buffer.commit().expect("the range is a word");
        }
        into_text(buffer)
    };
    let new_strings = || {
        let splice = |text: String, range: &Range<usize>| {
            [&text[..range.start], NEW_NAME, &text[range.end..]].concat()
        };
        ranges.iter().fold(text.clone(), splice)
    };
    bench.compare(
        TITLE,
        vec![Contender::new("reweave", ours), Contender::new("a new string each time", new_strings)],
    );
}

/// Distinct words in random order, each where the replacements before it have left it.
fn random_words(text: &str, count: usize) -> Vec<Range<usize>> {
    let mut words: Vec<_> = script::plain(text)
        .into_iter()
        .map(|edit| edit.word.start as usize..edit.word.end as usize)
        .collect();
    Random::default().shuffle(&mut words);
    let shifted = |(done, word): (usize, &Range<usize>)| {
        let before = words[..done].iter().filter(|earlier| earlier.start < word.start);
        let start = before.fold(word.start, |start, earlier| start + NEW_NAME.len() - earlier.len());
        start..start + word.len()
    };
    words.iter().enumerate().take(count).map(shifted).collect()
}
