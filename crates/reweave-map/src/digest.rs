use std::fmt;

/// A hash of a text, used to detect that the text has changed since its map was made.
///
/// It is the 128-bit XXH3 hash, which detects accidental changes but is not cryptographic. It prints as
/// `xxh3-` followed by 32 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(u128);

const PREFIX: &str = "xxh3-";

impl Digest {
    /// Hashes a text.
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        Self(xxhash_rust::xxh3::xxh3_128(text.as_ref()))
    }

    /// Parses a digest in the form that `Display` prints.
    pub fn parse(spelling: &str) -> Option<Self> {
        let digits = spelling.strip_prefix(PREFIX)?;
        let well_formed = digits.len() == 32 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        u128::from_str_radix(digits, 16).ok().filter(|_| well_formed).map(Self)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{PREFIX}{:032x}", self.0)
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
