//! Provenance for text that comes without any, such as a formatter's or an AST printer's.
//!
//! The new text is matched to the old by a diff of their tokens. What is equal counts as copied, but is
//! flagged [inferred](crate::Segment::is_inferred); what took the place of old text is derived from it.
//! A copy is never claimed for bytes that differ.
//!
//! | to adopt | use |
//! | --- | --- |
//! | two files | [`infer_map`] |
//! | the whole text of a buffer | [`TrackedBuffer::adopt`] |
//! | a step of a pipeline | [`Pipeline::adopt`] |
//! | one range, beside other passes' edits | [`Edits::adopt`](crate::Edits::adopt) |
//!
//! The work is linear in the size of the texts. It is bounded by counting steps, not by a clock, so every
//! machine gives the same map; where the bound is reached, the map is only coarser.

mod align;
mod blocks;
mod echo;
mod literals;
mod moves;
mod others;
mod pairs;
mod pieces;
mod range;
mod slide;
mod strays;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

use std::sync::Arc;

pub(crate) use self::echo::{Comparison, Echo, depth};
pub(crate) use self::range::expand;
use crate::{
    Labels, MapBuilder, MapError, Origin, Pipeline, ProvenanceMap, Source, SourceSpan, StepError,
    TrackedBuffer,
};

/// Makes a map from `new` to `old`, and puts all of `new` down to `pass`.
///
/// ```
/// use reweave::{Source, adopt};
///
/// let (old, new) = (Source::new("in.py", "x=f( 'a' )"), Source::new("out.py", "x = f(\"a\")\n"));
/// let map = adopt::infer_map(&old, new, "formatter")?;
/// assert_eq!(map.to_source(7.into()).offset(), 6.into());
/// assert!(map.segments().all(|segment| segment.is_inferred()));
/// # Ok::<(), reweave::MapError>(())
/// ```
///
/// # Errors
///
/// If one of the texts is not at hand.
pub fn infer_map(old: &Source, new: Source, pass: &str) -> Result<ProvenanceMap, MapError> {
    let mut builder = MapBuilder::new();
    let source = builder.add_source(old.clone());
    let labels = builder.add_labels(Labels::new().with_pass(pass).with_inferred(true));
    let diff = pieces::Diff::new(old.require_text()?, new.require_text()?);
    diff.in_any_order(blocks::Evidence::Phrase).for_each_piece(|piece| {
        let origin = match piece.old.filter(|old| !old.is_empty()) {
            Some(old) if piece.is_same() => Origin::Copied(SourceSpan::new(source, old.text_range())),
            Some(old) => Origin::Derived(SourceSpan::new(source, old.text_range())),
            None => Origin::Synthetic,
        };
        builder.push(piece.new.len().into(), origin, labels);
    });
    builder.finish(new)
}

impl TrackedBuffer {
    /// Takes `text` in place of the whole committed text, with provenance [inferred](crate::adopt) by a
    /// diff. Edits not yet committed are discarded.
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "a b"));
    /// buffer.adopt("formatter", "a  b")?;
    /// assert_eq!(buffer.map().to_source(3.into()).offset(), 2.into());
    /// # Ok::<(), reweave::MapError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the composed map would be too large. The buffer is then as it was.
    pub fn adopt(&mut self, pass: &str, text: impl Into<String>) -> Result<(), MapError> {
        let old = self.output().clone();
        self.apply_map(&infer_map(&old, Source::new(old.name(), text), pass)?)
    }
}

impl<E: ?Sized> Pipeline<E> {
    /// Adds a [step](Self::step) that returns only text, such as a formatter. Its map is
    /// [inferred](crate::adopt) by a diff.
    #[must_use]
    pub fn adopt(
        self,
        name: impl Into<Arc<str>>,
        step: impl Fn(&str, &E) -> Result<String, StepError> + Send + Sync + 'static,
    ) -> Self {
        let name = name.into();
        self.step(name.clone(), move |old, env| {
            let new = Source::new(old.name(), step(old.require_text()?, env)?);
            Ok(infer_map(old, new, &name)?)
        })
    }
}
