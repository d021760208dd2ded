//! Joins the scopes of an index map's sections.

use reweave_map::__private::Merger;
use reweave_map::scopes::ScopesError;

use super::Scopes;
use crate::{Error, ErrorKind, Position};

/// Collects the scopes of sections, in order.
#[derive(Default)]
pub(crate) struct SectionScopes(Merger<Position>);

impl SectionScopes {
    /// Adds a section that starts at `offset`, and whose source `i` is now `new_sources[i]`.
    pub(crate) fn add(&mut self, scopes: &Scopes, offset: Position, new_sources: &[u32]) {
        let last = Position::new(u32::MAX, u32::MAX);
        self.0.append(scopes, new_sources, offset, |position| position.placed_at(offset).unwrap_or(last));
    }

    /// The scopes of the flattened map, if any section had some.
    pub(crate) fn finish(self) -> Result<Option<Scopes>, Error> {
        let scopes = self.0.finish().map_err(scopes_error)?;
        Ok(Some(scopes).filter(|scopes| !scopes.is_empty()))
    }
}

pub(super) fn scopes_error(error: ScopesError) -> Error {
    let kind = if error == ScopesError::TooLarge { ErrorKind::TooLarge } else { ErrorKind::Invalid };
    Error::new(kind, "scopes", error)
}
