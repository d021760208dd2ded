//! Scopes tell a debugger which function of the source a piece of output belongs to, and where its variables
//! are.
//!
//! Each source has trees of [`OriginalScope`]s: its functions and blocks. The output has trees of
//! [`GeneratedRange`]s, each of which can refer to an original scope. Both are stored as flat lists in
//! pre-order, so deep nesting cannot overflow the stack.
//!
//! The types are generic over the position type `P`. It is a byte offset in this crate, and a line and column
//! in a map file.

pub(crate) mod carry;
mod check;
pub(crate) mod declared;
mod forest;
pub(crate) mod merge;
mod original;
pub(crate) mod positions;
pub(crate) mod provenance;
mod query;
mod range;

use text_size::TextSize;

pub use check::ScopesError;
pub use original::OriginalScope;
pub(crate) use provenance::LazyScopes;
pub use query::{Frame, Variable};
pub use range::{Binding, FrameType, GeneratedRange};

/// The original scopes of all sources, and the ranges of the output that were generated from them.
///
/// ```
/// use reweave_map::scopes::{Binding, GeneratedRange, Location, OriginalScope, Scopes};
///
/// // `square`, at 0..20, was called at 27 and inlined as output 6..9.
/// let square = OriginalScope::new(0, 0..20).with_name("square").with_stack_frame(true).with_variables(["n"]);
/// let inlined = GeneratedRange::new(6..9)
///     .with_definition(0)
///     .with_call_site(Location::new(0, 27))
///     .with_bindings([Binding::to("4")]);
/// let scopes = Scopes::new(vec![square], vec![inlined])?;
///
/// let frames = scopes.frames(7, Some(Location::new(0, 16)));
/// assert_eq!(frames[0].name(), Some("square"));
/// assert_eq!(frames[0].variables().next().unwrap().expression(), Some("4"));
/// assert_eq!(frames[1].location(), Some(Location::new(0, 27)));
/// # Ok::<(), reweave_map::scopes::ScopesError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scopes<P = TextSize> {
    originals: Vec<OriginalScope<P>>,
    ranges: Vec<GeneratedRange<P>>,
}

impl<P: Copy + Ord> Scopes<P> {
    /// Creates scopes from the two lists. Both must be in pre-order, and the original scopes must be sorted
    /// by source.
    ///
    /// # Errors
    ///
    /// If the items of a list do not nest properly, or a range does not match the scope that it refers to.
    pub fn new(
        originals: Vec<OriginalScope<P>>,
        ranges: Vec<GeneratedRange<P>>,
    ) -> Result<Self, ScopesError> {
        check::check(&originals, &ranges)?;
        Ok(Self { originals, ranges })
    }
}

impl<P> Scopes<P> {
    /// The scopes of all sources, in pre-order. Parents and definitions are indices into this list.
    pub fn originals(&self) -> &[OriginalScope<P>] {
        &self.originals
    }

    /// The ranges of the output, in pre-order.
    pub fn ranges(&self) -> &[GeneratedRange<P>] {
        &self.ranges
    }

    /// Whether there are no scopes and no ranges.
    pub fn is_empty(&self) -> bool {
        self.originals.is_empty() && self.ranges.is_empty()
    }
}

impl<P> Default for Scopes<P> {
    fn default() -> Self {
        Self { originals: Vec::new(), ranges: Vec::new() }
    }
}

/// A position in one of a map's sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location<P = TextSize> {
    source: u32,
    position: P,
}

impl<P: Copy> Location<P> {
    /// The `position` in the source with index `source`.
    pub fn new(source: u32, position: P) -> Self {
        Self { source, position }
    }

    /// The index of the source in the map's list of sources.
    pub fn source(&self) -> u32 {
        self.source
    }

    /// The position in that source.
    pub fn position(&self) -> P {
        self.position
    }

    /// The same place, where source `i` has become `new_sources[i]`.
    fn renumbered(self, new_sources: &[u32]) -> Self {
        Self { source: new_sources.get(self.source as usize).copied().unwrap_or(self.source), ..self }
    }
}
