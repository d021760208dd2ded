use std::marker::PhantomData;
use std::ops::Range;

use reweave_map::{Digest, TextRange, TextSize};

/// Anything that covers a range of the text being edited: a syntax node, a token, or a plain range.
///
/// It is implemented for [`TextRange`], for ranges of integers, for rowan's nodes, tokens and typed nodes,
/// and for references to all of these.
///
/// You never write `Marker` in a call. It lets you implement this trait for another crate's type, which
/// Rust's orphan rule would otherwise forbid. Use any type of your own as the marker:
///
/// ```
/// # mod parser { pub struct Span { pub lo: u32, pub hi: u32 } }
/// struct MyParser;
///
/// impl reweave::Ranged<MyParser> for parser::Span {
///     fn byte_range(&self) -> std::ops::Range<u32> {
///         self.lo..self.hi
///     }
/// }
/// ```
pub trait Ranged<Marker = ()> {
    /// The byte offsets that it covers.
    fn byte_range(&self) -> Range<u32>;

    /// Its depth in the syntax tree, if known. When two edits have exactly the same range, the deeper one
    /// goes inside.
    fn tree_depth(&self) -> Option<u32> {
        None
    }

    /// The length of the text that its tree was parsed from, if known. The commit uses this to reject a node
    /// that belongs to a different text.
    fn tree_len(&self) -> Option<TextSize> {
        None
    }

    /// The digest of the text that its tree was parsed from, for a tree that keeps one. A commit then refuses
    /// a node of another text even if that is as long, and also as a quote or a [`Place`](crate::Place).
    fn tree_digest(&self) -> Option<Digest> {
        None
    }
}

impl Ranged for TextRange {
    #[inline]
    fn byte_range(&self) -> Range<u32> {
        self.start().into()..self.end().into()
    }
}

/// An end that does not fit is out of bounds in every text.
impl<T: Copy + TryInto<u32>> Ranged for Range<T> {
    #[inline]
    fn byte_range(&self) -> Range<u32> {
        self.start.try_into().unwrap_or(u32::MAX)..self.end.try_into().unwrap_or(u32::MAX)
    }
}

/// Marks the implementation for the typed nodes of a syntax tree.
pub enum Typed {}

/// Marks the implementations for references.
pub struct ByRef<Marker>(PhantomData<Marker>);

impl<M, T: Ranged<M>> Ranged<ByRef<M>> for &T {
    #[inline]
    fn byte_range(&self) -> Range<u32> {
        T::byte_range(self)
    }

    #[inline]
    fn tree_depth(&self) -> Option<u32> {
        T::tree_depth(self)
    }

    #[inline]
    fn tree_len(&self) -> Option<TextSize> {
        T::tree_len(self)
    }

    #[inline]
    fn tree_digest(&self) -> Option<Digest> {
        T::tree_digest(self)
    }
}
