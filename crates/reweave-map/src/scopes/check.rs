//! Establishes the invariants of [`Scopes`](super::Scopes).

use std::fmt;

use super::{GeneratedRange, OriginalScope};

/// Why scopes cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScopesError {
    /// An original scope is invalid.
    #[non_exhaustive]
    Scope {
        /// Its index, in pre-order.
        index: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A generated range is invalid.
    #[non_exhaustive]
    Range {
        /// Its index, in pre-order.
        index: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// The result would exceed the limit on work, which grows with the size of the input.
    TooLarge,
}

impl fmt::Display for ScopesError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scope { index, reason } => write!(f, "original scope {index} {reason}"),
            Self::Range { index, reason } => write!(f, "generated range {index} {reason}"),
            Self::TooLarge => f.write_str("the scopes would grow out of all proportion to the maps"),
        }
    }
}

impl std::error::Error for ScopesError {}

pub(super) fn check<P: Copy + Ord>(
    originals: &[OriginalScope<P>],
    ranges: &[GeneratedRange<P>],
) -> Result<(), ScopesError> {
    // With the source in front of each position, the trees of all sources form one forest.
    check_forest(originals.iter().map(|it| ((it.source, it.start), (it.source, it.end), it.parent)))
        .map_err(|(index, reason)| ScopesError::Scope { index, reason: reason.into() })?;
    check_forest(ranges.iter().map(|it| (it.start, it.end, it.parent)))
        .map_err(|(index, reason)| ScopesError::Range { index, reason: reason.into() })?;
    ranges.iter().enumerate().try_for_each(|(index, range)| {
        check_bindings(range, originals).map_err(|reason| ScopesError::Range { index, reason: reason.into() })
    })
}

fn check_forest<P: Copy + Ord>(
    nodes: impl Iterator<Item = (P, P, Option<usize>)>,
) -> Result<(), (usize, &'static str)> {
    let mut open: Vec<(usize, P)> = Vec::new();
    let mut reached = None;
    for (index, (start, end, parent)) in nodes.enumerate() {
        while let Some((_, closed_at)) = open.pop_if(|(top, _)| Some(*top) != parent) {
            reached = Some(closed_at);
        }
        let fault = match open.last() {
            _ if end < start => Some("ends before it starts"),
            None if parent.is_some() => Some("does not follow its parent in pre-order"),
            _ if Some(start) < reached => Some("starts before its parent, or before the last one ends"),
            Some(&(_, parent_end)) if end > parent_end => Some("ends after its parent"),
            _ => None,
        };
        if let Some(fault) = fault {
            return Err((index, fault));
        }
        reached = Some(start);
        open.push((index, end));
    }
    Ok(())
}

fn check_bindings<P: Copy + Ord>(
    range: &GeneratedRange<P>,
    originals: &[OriginalScope<P>],
) -> Result<(), &'static str> {
    let variables = match range.definition {
        Some(index) => originals.get(index).ok_or("has a definition that is no scope")?.variables.len(),
        None => 0,
    };
    if !range.bindings.is_empty() && range.bindings.len() != variables {
        return Err("does not have one binding for each variable of its definition");
    }
    let in_order = range.bindings.iter().all(|binding| {
        let changes = binding.changes.iter().map(|(position, _)| *position);
        [range.start].into_iter().chain(changes).chain([range.end]).is_sorted()
    });
    if in_order { Ok(()) } else { Err("has a binding that changes outside it, or out of order") }
}
