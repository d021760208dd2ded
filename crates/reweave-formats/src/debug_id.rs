//! Debug ids, which tie a generated file to its map.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use reweave_map::{ProvenanceMap, Source};
use sha2::{Digest, Sha256};

use crate::error::Error;

/// A UUID stored in both a generated file and its map, so that tools can match the two.
///
/// ```
/// use reweave_formats::DebugId;
///
/// let id: DebugId = "85314830-023F-4CF1-A267-535F4E37BB17".parse()?;
/// assert_eq!(id.to_string(), "85314830-023f-4cf1-a267-535f4e37bb17");
/// # Ok::<(), reweave_formats::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DebugId(u128);

impl DebugId {
    /// Computes an id from a map's output and sources. Call this before you add the id to the output.
    ///
    /// If the map lacks one of the texts, that text's name, length and digest are used instead.
    pub fn for_map(map: &ProvenanceMap) -> Self {
        let stand_in = |source: &Source| {
            let digest = source.digest().map(|digest| digest.to_string()).unwrap_or_default();
            Cow::from(format!("{} {} {digest}", source.name(), u32::from(source.len())))
        };
        let sources = [map.output()].into_iter().chain(map.sources());
        let texts: Vec<_> =
            sources.map(|source| source.text().map_or_else(|| stand_in(source), Cow::from)).collect();
        Self::from_contents(texts.iter().map(|text| &**text))
    }

    /// Computes an id from texts, so that identical builds get identical ids. It has the form of a version 5
    /// UUID.
    ///
    /// Pass the generated text, without the id, followed by the sources. The sources matter because two
    /// builds can have the same output but different maps.
    pub fn from_contents<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut hasher = Sha256::new();
        for text in texts {
            hasher.update((text.len() as u64).to_le_bytes());
            hasher.update(text);
        }
        let mut bytes = [0; 16];
        bytes.copy_from_slice(&hasher.finalize()[..16]);
        bytes[6] = bytes[6] & 0x0f | 0x50;
        bytes[8] = bytes[8] & 0x3f | 0x80;
        Self(u128::from_be_bytes(bytes))
    }
}

impl FromStr for DebugId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut digits = text.chars().filter(|&character| character != '-');
        (text.split('-').map(str::len).eq([8, 4, 4, 4, 12]))
            .then(|| digits.try_fold(0, |id, digit| Some(id << 4 | u128::from(digit.to_digit(16)?))))
            .flatten()
            .map(Self)
            .ok_or_else(|| {
                Error::invalid("", "a debug id is a UUID: hex digits in groups of 8, 4, 4, 4 and 12")
            })
    }
}

impl fmt::Display for DebugId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hex = format!("{:032x}", self.0);
        write!(f, "{}-{}-{}-{}-{}", &hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..])
    }
}

impl fmt::Debug for DebugId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DebugId({self})")
    }
}
