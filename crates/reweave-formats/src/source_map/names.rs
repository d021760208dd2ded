//! The `names` list.

use rustc_hash::FxHashMap;

/// Strings packed end to end: a bundle has tens of thousands of short ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn push(&mut self, name: &str) -> u32 {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        self.ends.len() as u32 - 1
    }

    pub(crate) fn get(&self, index: u32) -> Option<&str> {
        ((index as usize) < self.len()).then(|| self.at(index as usize))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.at(index))
    }

    fn at(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

/// Adds names to a list, each only once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    names: Names,
    indices: FxHashMap<Box<str>, u32>,
}

impl Interner {
    /// Goes on from a list whose indices are in use.
    pub(crate) fn extending(names: Names) -> Self {
        let mut indices = FxHashMap::default();
        for (index, name) in (0..).zip(names.iter()) {
            indices.entry(name.into()).or_insert(index);
        }
        Self { names, indices }
    }

    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        if let Some(&index) = self.indices.get(name) {
            return index;
        }
        let index = self.names.push(name);
        self.indices.insert(name.into(), index);
        index
    }

    pub(crate) fn into_names(self) -> Names {
        self.names
    }
}
