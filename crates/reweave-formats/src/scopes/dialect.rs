//! The dialects, their tags, and how to tell them apart.

use std::fmt;
use std::str::FromStr;

use super::{Encoded, Field};
use crate::{Error, ErrorKind};

/// One of the encodings that the scopes proposal has had over time.
///
/// ```
/// use reweave_formats::scopes::ScopesDialect;
///
/// assert_eq!("2025".parse(), Ok(ScopesDialect::March2025));
/// assert_eq!(ScopesDialect::default().to_string(), "joined");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScopesDialect {
    /// `2025`: as the proposal was written in March 2025.
    March2025,
    /// `joined`: one string, as Chrome and the official tests have it.
    #[default]
    Joined,
    /// `binding-first`: `joined`, with each sub-range's binding before its position, as in DevTools.
    BindingFirst,
    /// `split`: an array of scopes and a field `ranges`, as in the draft since mid-2026.
    Split,
}

impl ScopesDialect {
    const ALL: &[Self] = &[Self::March2025, Self::Joined, Self::BindingFirst, Self::Split];

    /// The name by which the command line knows the dialect.
    const fn name(self) -> &'static str {
        match self {
            Self::March2025 => "2025",
            Self::Joined => "joined",
            Self::BindingFirst => "binding-first",
            Self::Split => "split",
        }
    }

    /// Tells the dialect from the tags. `binding-first` has those of `joined`, and is never the answer.
    pub(super) fn of(encoded: &Encoded) -> Self {
        let (Field::One(text), None) = (&encoded.scopes, &encoded.ranges) else { return Self::Split };
        let tags = || text.split(',').map(|item| item.bytes().next());
        let by_ranges = tags().find_map(|tag| match tag {
            Some(b'E') => Some(Self::Joined),
            Some(b'F') => Some(Self::March2025),
            _ => None,
        });
        let by_placeholders = || {
            let has = |wanted| tags().any(|tag| tag == wanted);
            if !text.is_empty() && has(None) && !has(Some(b'A')) { Self::March2025 } else { Self::Joined }
        };
        by_ranges.unwrap_or_else(by_placeholders)
    }

    /// Whether a sub-range's binding comes before its position.
    pub(super) fn puts_binding_first(self) -> bool {
        matches!(self, Self::March2025 | Self::BindingFirst)
    }

    /// The tag, as a digit, that each kind of item has.
    pub(super) fn tags(self) -> &'static [(u8, Tag)] {
        use Tag::*;
        match self {
            Self::March2025 => &[
                (b'B', ScopeStart),
                (b'C', ScopeEnd),
                (b'D', Variables),
                (b'F', RangeStart),
                (b'G', RangeEnd),
                (b'H', Bindings),
                (b'I', SubRanges),
                (b'J', CallSite),
            ],
            Self::Joined | Self::BindingFirst => &CURRENT_TAGS[..CURRENT_TAGS.len() - 1],
            Self::Split => &CURRENT_TAGS[1..],
        }
    }
}

/// The first is not in `split`, and the last is there alone.
const CURRENT_TAGS: [(u8, Tag); 10] = [
    (b'A', Tag::NoScopes),
    (b'B', Tag::ScopeStart),
    (b'C', Tag::ScopeEnd),
    (b'D', Tag::Variables),
    (b'E', Tag::RangeStart),
    (b'F', Tag::RangeEnd),
    (b'G', Tag::Bindings),
    (b'H', Tag::SubRanges),
    (b'I', Tag::CallSite),
    (b'J', Tag::RelativeCallSite),
];

/// The kinds of item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    NoScopes,
    ScopeStart,
    ScopeEnd,
    Variables,
    RangeStart,
    RangeEnd,
    Bindings,
    SubRanges,
    CallSite,
    RelativeCallSite,
}

/// The flags of a scope's start.
pub(super) mod scope_flags {
    pub(crate) const NAME: u32 = 1;
    pub(crate) const KIND: u32 = 2;
    pub(crate) const FRAME: u32 = 4;
}

/// The flags of a range's start.
pub(super) mod range_flags {
    pub(crate) const LINE: u32 = 1;
    pub(crate) const DEFINITION: u32 = 2;
    pub(crate) const FRAME: u32 = 4;
    pub(crate) const HIDDEN: u32 = 8;
}

impl fmt::Display for ScopesDialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for ScopesDialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|dialect| dialect.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|dialect| dialect.name()).collect();
            let message = format!("{name:?} is not a scopes dialect; there are {}", known.join(", "));
            Error::new(ErrorKind::Unsupported, "", message)
        })
    }
}
