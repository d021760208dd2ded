use std::fmt;
use std::str::FromStr;

/// The oldest Python that the output must run on: 3.10, which is the default, to 3.15.
///
/// ```
/// use reweave_by::Target;
///
/// assert_eq!("3.12".parse(), Ok(Target::PY312));
/// assert!(Target::default() < Target::PY312);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    minor: u8,
}

impl Target {
    /// Python 3.10.
    pub const PY310: Self = Self { minor: 10 };
    /// Python 3.11.
    pub const PY311: Self = Self { minor: 11 };
    /// Python 3.12.
    pub const PY312: Self = Self { minor: 12 };
    /// Python 3.13.
    pub const PY313: Self = Self { minor: 13 };
    /// Python 3.14.
    pub const PY314: Self = Self { minor: 14 };
    /// Python 3.15.
    pub const PY315: Self = Self { minor: 15 };

    /// Every target, oldest first.
    pub fn all() -> impl Iterator<Item = Self> {
        (Self::PY310.minor..=Self::PY315.minor).map(|minor| Self { minor })
    }

    /// The number after `3.`.
    pub fn minor(self) -> u8 {
        self.minor
    }
}

impl Default for Target {
    fn default() -> Self {
        Self::PY310
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "3.{}", self.minor)
    }
}

impl FromStr for Target {
    type Err = UnknownTarget;

    fn from_str(version: &str) -> Result<Self, UnknownTarget> {
        Self::all().find(|target| target.to_string() == version).ok_or_else(|| UnknownTarget(version.into()))
    }
}

/// A text that names no [`Target`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownTarget(String);

impl fmt::Display for UnknownTarget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "there is no target `{}`; targets run from {} to {}", self.0, Target::PY310, Target::PY315)
    }
}

impl std::error::Error for UnknownTarget {}
