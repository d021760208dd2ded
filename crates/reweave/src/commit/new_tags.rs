use std::sync::Arc;

use reweave_map::Labels;
use rustc_hash::FxHashMap;

use crate::Edits;
use crate::rope::{Kind, Tag, Tags, Text};

/// The tags that this commit adds. They are numbered after the old ones.
#[derive(Default)]
pub(super) struct NewTags {
    base: u32,
    /// Literals have no text yet: it is complete only when the commit is.
    added: Vec<(Option<Text>, Kind, Labels)>,
    /// The common case, by pass, for literals with no name and no sites. Short, so searched from the end.
    recent: Vec<(u32, Kind, u32)>,
    literals: FxHashMap<(Kind, Labels), u32>,
    /// By the buffer that a piece comes from, its tag there, and the sites that it gains.
    pub(super) copies: FxHashMap<(u32, u32, u32), u32>,
}

impl NewTags {
    const RECENT: usize = 8;

    pub(super) fn after(old: &Tags) -> Self {
        Self { base: old.len(), ..Self::default() }
    }

    pub(super) fn finish(self, literals: &str) -> Vec<Tag> {
        let mut written = None;
        let mut written = || Text::Written(written.get_or_insert_with(|| Arc::<str>::from(literals)).clone());
        let finish = |(text, kind, labels): (Option<Text>, _, _)| Tag {
            text: text.unwrap_or_else(&mut written),
            kind,
            labels,
        };
        self.added.into_iter().map(finish).collect()
    }

    pub(super) fn add(&mut self, text: Option<Text>, kind: Kind, labels: Labels) -> u32 {
        self.added.push((text, kind, labels));
        self.base + self.added.len() as u32 - 1
    }

    pub(super) fn for_literal(&mut self, kind: Kind, labels: Labels) -> u32 {
        let key = (kind, labels);
        self.literals.get(&key).copied().unwrap_or_else(|| {
            let tag = self.add(None, kind, key.1.clone());
            *self.literals.entry(key).or_insert(tag)
        })
    }

    #[inline]
    pub(super) fn for_plain_literal(&mut self, edits: &Edits, kind: Kind, pass: u32) -> u32 {
        if let Some(&(_, _, tag)) = self.recent.iter().rev().find(|known| (known.0, known.1) == (pass, kind))
        {
            return tag;
        }
        let labels = Labels::new().with_pass(edits.passes[pass as usize].clone());
        if self.recent.len() == Self::RECENT {
            return self.for_literal(kind, labels);
        }
        let tag = self.add(None, kind, labels);
        self.recent.push((pass, kind, tag));
        tag
    }
}
