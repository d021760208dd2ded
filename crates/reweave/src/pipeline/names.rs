//! Names for generated code that collide with nothing.

use reweave_map::__private::is_name_char;
use reweave_map::Source;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many names are looked for one by one, which is far quicker than listing all words, before that
/// would become quadratic.
const MAX_SEARCHES: usize = 32;

pub(super) struct Names {
    original: Source,
    /// The words of the texts seen so far, and the names given out.
    taken: FxHashSet<String>,
    /// The latest text whose words are in `taken`.
    scanned: Option<Source>,
    last_number: FxHashMap<String, u64>,
    shared: FxHashMap<String, String>,
}

impl Names {
    pub(super) fn new(original: Source) -> Self {
        let (taken, last_number, shared) = Default::default();
        Self { original, taken, scanned: None, last_number, shared }
    }

    pub(super) fn set_original(&mut self, original: Source) {
        (self.original, self.scanned) = (original, None);
    }

    pub(super) fn original(&self) -> &str {
        self.original.text().unwrap_or_default()
    }

    pub(super) fn fresh(&mut self, stem: &str, current: &Source) -> String {
        let is_absent = |text: &Source| !text.text().unwrap_or_default().contains(stem);
        if self.taken.len() < MAX_SEARCHES
            && is_absent(&self.original)
            && is_absent(current)
            && self.taken.insert(stem.to_owned())
        {
            return stem.to_owned();
        }
        if self.scanned.is_none() {
            self.scan(&self.original.clone());
        }
        self.scan(current);
        let number = self.last_number.entry(stem.to_owned()).or_default();
        let mut name = stem.to_owned();
        while !self.taken.insert(name.clone()) {
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }

    pub(super) fn shared(&mut self, stem: &str, current: &Source) -> String {
        if let Some(known) = self.shared.get(stem) {
            return known.clone();
        }
        let name = self.fresh(stem, current);
        self.shared.insert(stem.to_owned(), name.clone());
        name
    }

    /// Knowing no language, it takes every word, in strings and comments too.
    fn scan(&mut self, text: &Source) {
        if self.scanned.replace(text.clone()).is_some_and(|scanned| scanned.has_same_content(text)) {
            return;
        }
        // A sigil is part of a name in some languages and an operator in others, so both readings count.
        let words = text.text().unwrap_or_default().split(|character| !is_name_char(character));
        for word in words.flat_map(|word| std::iter::once(word).chain(word.split('$'))) {
            if !self.taken.contains(word) {
                self.taken.insert(word.to_owned());
            }
        }
    }
}
