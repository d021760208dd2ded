//! The `scopes` field of ECMA-426, in every [dialect](ScopesDialect).
//!
//! The types are those of [`reweave_map::scopes`], with lines and columns instead of byte offsets.

mod compose;
mod decode;
mod dialect;
mod encode;
mod exact;
mod items;
mod offsets;
mod queries;
mod sections;

pub use dialect::ScopesDialect;
pub use reweave_map::scopes::{FrameType, ScopesError};

pub(crate) use compose::{Input, Joint};
pub(crate) use decode::decode;
pub(crate) use encode::encode;
pub(crate) use exact::{read_exact, write_exact};
pub(crate) use offsets::{export, import};
pub(crate) use sections::SectionScopes;

use crate::Position;
use crate::json::{ObjectWriter, write_list, write_optional_string};

/// The original scopes and generated ranges of a map.
pub type Scopes = reweave_map::scopes::Scopes<Position>;
/// A function, class, block or module in a source.
pub type OriginalScope = reweave_map::scopes::OriginalScope<Position>;
/// A range of the generated text that was generated from an original scope.
pub type GeneratedRange = reweave_map::scopes::GeneratedRange<Position>;
/// The expression that gives a variable's value within a range.
pub type Binding = reweave_map::scopes::Binding<Position>;
/// A position in one of a map's sources.
pub type Location = reweave_map::scopes::Location<Position>;
/// One frame of the author's call stack.
pub type Frame<'a> = reweave_map::scopes::Frame<'a, Position>;
/// One of the author's variables, with its expression.
pub type Variable<'a> = reweave_map::scopes::Variable<'a, Position>;

/// The values of the fields `scopes` and `ranges`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Encoded {
    pub(crate) scopes: Field,
    pub(crate) ranges: Option<Field>,
}

impl Encoded {
    /// Writes the fields into a JSON object.
    pub(crate) fn write(&self, object: &mut ObjectWriter<'_>) {
        for (key, field) in [("scopes", Some(&self.scopes)), ("ranges", self.ranges.as_ref())] {
            match field {
                Some(Field::One(text)) => object.string(key, text),
                Some(Field::Many(texts)) => {
                    write_list(object.key(key), texts.iter().map(Option::as_deref), write_optional_string);
                }
                None => {}
            }
        }
    }
}

/// A string, or an array of strings and nulls.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    One(String),
    Many(Vec<Option<String>>),
}

impl Field {
    /// Each string, with its index if it is in an array.
    fn strings(&self) -> Vec<(Option<usize>, &str)> {
        match self {
            Self::One(text) => vec![(None, text)],
            Self::Many(texts) => texts
                .iter()
                .enumerate()
                .filter_map(|(index, text)| Some((Some(index), text.as_deref()?)))
                .collect(),
        }
    }
}
