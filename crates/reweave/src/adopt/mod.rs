//! Builds a map for text that comes without one, such as the output of a formatter or an AST printer.
//!
//! The old and the new text are compared token by token. Text that is in both counts as copied, and text that
//! replaced old text is derived from it. These origins are guesses, so they are flagged as
//! [inferred](crate::Segment::is_inferred). Bytes that differ are never called a copy.
//!
//! | to adopt | use |
//! | --- | --- |
//! | one file as a new version of another | [`infer_map`] |
//! | the whole text of a buffer | [`TrackedBuffer::adopt`] |
//! | the result of a step in a pipeline | [`Pipeline::adopt`] |
//! | one range, keeping other passes' edits inside it | [`Edits::adopt`](crate::Edits::adopt) |
//!
//! The work is linear in the size of the texts. Its limit counts steps, not time, so every machine gives the
//! same map. Reaching the limit is not an error: it only makes the map less detailed.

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

/// Compares two texts and builds a map from `new` to `old`. It records `pass` as the writer of every segment.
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
/// If `old` or `new` was created [without text](Source::without_text).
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
    /// Replaces the whole text with `text`, and [infers](crate::adopt) its origins by comparing the two.
    /// Edits that are not yet committed are discarded.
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
    /// If the resulting map would be too large. The buffer then stays unchanged.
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
