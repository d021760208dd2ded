//! The rules for sites and names when one step follows another. Composition and commits both apply them.

use std::borrow::Borrow;

use rustc_hash::FxHashSet;

use crate::{Labels, Origin, SourceSpan};

/// The sites that text gains by being quoted.
///
/// Text that is quoted at a place gets the sites of that place, then the place itself, and then keeps its own
/// sites. Those that the place has too are not repeated, so two phases give the sites that one would.
#[derive(Clone, Debug, Default)]
pub struct Landing {
    sites: Vec<SourceSpan>,
    /// The sites that the places had before this step.
    inherited: FxHashSet<SourceSpan>,
}

impl Landing {
    /// Adds a place inside those so far. `sites` are the ones that earlier steps gave it.
    pub fn enter(&mut self, place: SourceSpan, sites: &[SourceSpan]) {
        self.sites.extend(sites.iter().filter(|site| !self.inherited.contains(site)).chain([&place]));
        self.inherited.extend(sites);
    }

    /// All the sites of text that lands here with `own` ones.
    pub fn around(
        &self,
        own: impl IntoIterator<Item = impl Borrow<SourceSpan>>,
    ) -> impl Iterator<Item = SourceSpan> {
        let own = own.into_iter().map(|site| *site.borrow());
        self.sites.iter().copied().chain(own.filter(|site| !self.inherited.contains(site)))
    }

    /// The number of sites that text gains.
    pub fn size(&self) -> usize {
        self.sites.len()
    }
}

/// The name of text that a step has renamed from `claimed`.
///
/// What is renamed twice keeps the name that the author wrote, and a name that a pass made up is dropped. The
/// renamed text stands for `hull`, and starts in a segment with `origin` and `labels`. `is_spelled` tells
/// whether it reads as a given name.
pub fn original_name<'a>(
    claimed: Option<&'a str>,
    hull: SourceSpan,
    origin: Origin,
    labels: &'a Labels,
    is_spelled: impl FnOnce(&str) -> bool,
) -> Option<&'a str> {
    let is_generated = !origin.is_copied() && labels.pass().is_some();
    let earlier = labels.name().filter(|_| origin.span() == Some(hull));
    earlier.or_else(|| claimed.filter(|name| !(is_generated && is_spelled(name))))
}
