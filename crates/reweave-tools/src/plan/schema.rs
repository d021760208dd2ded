//! The JSON shape of one edit. Offsets are still in the plan's own units.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edit, such as {\"op\": \"delete\", \"range\": [0, 3]}")]
pub(super) struct Edit {
    pub(super) op: Op,
    pub(super) pass: Option<String>,
    pub(super) depth: Option<u32>,
    pub(super) key: Option<String>,
    pub(super) needs: Option<Vec<Need>>,
    pub(super) range: Option<Range>,
    pub(super) with: Option<Template>,
    pub(super) at: Option<Place>,
    pub(super) to: Option<Place>,
    pub(super) leave: Option<Template>,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "lowercase", variant_identifier)]
pub(super) enum Op {
    Replace,
    Overwrite,
    Delete,
    Hoist,
    Insert,
    Prepend,
    Append,
}

/// A prepend that is written only if its edit is.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a need, such as {\"key\": \"os\", \"with\": [\"import os\\n\"]}")]
pub(super) struct Need {
    pub(super) key: Option<String>,
    pub(super) with: Option<Template>,
    pub(super) at: Option<Offset>,
}

#[derive(Clone, Copy)]
pub(super) struct Offset(pub(super) u64);

#[derive(Clone, Copy)]
pub(super) struct Range(pub(super) Offset, pub(super) Offset);

pub(super) enum Place {
    Offset(Offset),
    Side(Side),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Side {
    pub(super) before: Option<Range>,
    pub(super) after: Option<Range>,
    pub(super) depth: Option<u32>,
}

pub(super) struct Template(pub(super) Vec<Part>);

pub(super) enum Part {
    Text(String),
    Fields(PartFields),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PartFields {
    pub(super) text: Option<String>,
    #[serde(rename = "for")]
    pub(super) anchor: Option<Range>,
    pub(super) name: Option<String>,
    pub(super) quote: Option<Range>,
    pub(super) indent: Option<String>,
    pub(super) dedent: Option<String>,
}

/// A value with several JSON forms. `#[serde(untagged)]` would lose the place and cause of an error.
trait Forms: Sized {
    const EXPECTED: &str;

    fn from_number(_number: u64) -> Option<Self> {
        None
    }

    fn from_text(_text: &str) -> Option<Self> {
        None
    }

    fn from_list<'de, D: Deserializer<'de>>(_list: D) -> Result<Self, D::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Other("a list"), &Self::EXPECTED))
    }

    fn from_object<'de, D: Deserializer<'de>>(_object: D) -> Result<Self, D::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Other("an object"), &Self::EXPECTED))
    }
}

impl Forms for Offset {
    const EXPECTED: &str = "an offset (a whole number from 0)";

    fn from_number(number: u64) -> Option<Self> {
        Some(Self(number))
    }
}

impl Forms for Range {
    const EXPECTED: &str = "a range, [start, end]";

    fn from_list<'de, D: Deserializer<'de>>(list: D) -> Result<Self, D::Error> {
        match Vec::deserialize(list)?[..] {
            [start, end] => Ok(Self(start, end)),
            ref other => Err(de::Error::invalid_length(other.len(), &Self::EXPECTED)),
        }
    }
}

impl Forms for Place {
    const EXPECTED: &str = "an offset, {\"before\": [start, end]} or {\"after\": [start, end]}";

    fn from_number(number: u64) -> Option<Self> {
        Some(Self::Offset(Offset(number)))
    }

    fn from_object<'de, D: Deserializer<'de>>(object: D) -> Result<Self, D::Error> {
        Side::deserialize(object).map(Self::Side)
    }
}

impl Forms for Template {
    const EXPECTED: &str = "a template: a list of strings, {\"text\": ..} and {\"quote\": ..}";

    fn from_text(text: &str) -> Option<Self> {
        Some(Self(vec![Part::Text(text.to_owned())]))
    }

    fn from_list<'de, D: Deserializer<'de>>(list: D) -> Result<Self, D::Error> {
        Vec::deserialize(list).map(Self)
    }
}

impl Forms for Part {
    const EXPECTED: &str = "a string, {\"text\": ..} or {\"quote\": [start, end]}";

    fn from_text(text: &str) -> Option<Self> {
        Some(Self::Text(text.to_owned()))
    }

    fn from_object<'de, D: Deserializer<'de>>(object: D) -> Result<Self, D::Error> {
        PartFields::deserialize(object).map(Self::Fields)
    }
}

struct FormVisitor<T>(PhantomData<T>);

impl<'de, T: Forms> Visitor<'de> for FormVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        T::from_number(number).ok_or_else(|| E::invalid_type(de::Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        T::from_text(text).ok_or_else(|| E::invalid_type(de::Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        T::from_list(SeqAccessDeserializer::new(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<T, A::Error> {
        T::from_object(MapAccessDeserializer::new(object))
    }
}

macro_rules! deserialize_by_form {
    ($($type:ty),*) => {$(
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(FormVisitor(PhantomData))
            }
        }
    )*};
}

deserialize_by_form!(Offset, Range, Place, Template, Part);
