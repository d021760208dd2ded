//! Typed positions in the flat tables that edits and commits keep.

/// Declares a type for positions in a table. It indexes vectors of the listed items and no others, and an
/// `Option` of it takes no more room than it does.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident $(for $($item:ty),+)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(std::num::NonZeroU32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(index as u32))
            }

            #[inline]
            #[allow(dead_code, reason = "some of these types only tell things apart")]
            pub(crate) fn index(self) -> usize {
                (self.0.get() - 1) as usize
            }
        }

        $($($crate::index::index_by!($name for $item);)+)?
    };
}

/// Lets a position index vectors of `$item`.
macro_rules! index_by {
    ($name:ident for $item:ty) => {
        impl std::ops::Index<$name> for Vec<$item> {
            type Output = $item;

            #[inline]
            fn index(&self, id: $name) -> &$item {
                &self[id.index()]
            }
        }

        impl std::ops::IndexMut<$name> for Vec<$item> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self[id.index()]
            }
        }
    };
}

pub(crate) use {index_by, index_type};
