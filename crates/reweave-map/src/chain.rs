//! Reads a list of sites as a compiler's diagnostics show it.

use std::fmt;

use crate::{ProvenanceMap, SourceSpan, TextSize};

/// How a site brought text to its place in the output. `Display` gives the words of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SiteKind {
    /// The text was quoted there, as a macro's body is at a call: "expanded from".
    Expanded,
    /// The site is a directive that includes the text's file: "included from".
    Included,
}

impl fmt::Display for SiteKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Expanded => "expanded from",
            Self::Included => "included from",
        })
    }
}

impl ProvenanceMap {
    /// The directives in the sources at which other files were included, by source and offset.
    pub fn includes(&self) -> &[SourceSpan] {
        &self.includes
    }

    /// Whether a site is a directive that includes a file, or a place where text was quoted.
    pub fn site_kind(&self, site: SourceSpan) -> SiteKind {
        match self.includes.binary_search_by_key(&order(&site), order) {
            Ok(_) => SiteKind::Included,
            Err(_) => SiteKind::Expanded,
        }
    }

    /// The steps from some text to the main file, given the text's [sites](crate::Segment::sites).
    ///
    /// The macro calls come first, from the innermost. Then come the directives that included the file of the
    /// outermost call, or of the text itself. The directives that included a macro's definition are left out.
    pub fn chain(&self, sites: &[SourceSpan]) -> Vec<(SiteKind, SourceSpan)> {
        let mut chain = Vec::with_capacity(sites.len());
        for &site in sites {
            let kind = self.site_kind(site);
            if kind == SiteKind::Expanded || chain.last().is_none_or(|&(outer, _)| outer == kind) {
                chain.push((kind, site));
            }
        }
        chain.reverse();
        chain
    }
}

pub(crate) fn order(span: &SourceSpan) -> (usize, TextSize, TextSize) {
    (span.source().index(), span.range().start(), span.range().end())
}
