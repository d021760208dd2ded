//! The JSON shape of a plan. Offsets are still in the plan's own units.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use reweave::ColumnUnit;
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use smallvec::{SmallVec, smallvec};

/// What every version has.
#[derive(Deserialize)]
#[serde(expecting = "a plan, such as {\"phases\": []}")]
pub(super) struct Header {
    pub(super) version: Option<u64>,
}

#[derive(Deserialize)]
pub(super) struct Body<'a, P> {
    pub(super) version: Option<u64>,
    pub(super) units: Option<Units>,
    #[serde(borrow)]
    pub(super) input: Option<&'a RawValue>,
    pub(super) phases: Vec<P>,
    #[serde(rename = "$schema")]
    _schema: Option<&'a RawValue>,
}

#[derive(Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase", variant_identifier)]
pub(super) enum Units {
    Utf8,
    Utf16,
    Chars,
}

impl From<Units> for ColumnUnit {
    fn from(units: Units) -> Self {
        match units {
            Units::Utf8 => Self::Utf8,
            Units::Utf16 => Self::Utf16,
            Units::Chars => Self::Chars,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an input, such as {\"name\": \"a.js\", \"text\": \"f()\"}")]
pub(super) struct Input<'a> {
    pub(super) name: Option<String>,
    pub(super) text: String,
    #[serde(borrow)]
    pub(super) map: Option<&'a RawValue>,
}

#[derive(Deserialize, Debug)]
#[serde(expecting = "a phase, such as {\"name\": \"lower\", \"edits\": []}")]
pub(super) struct Phase<E> {
    pub(super) name: Option<String>,
    pub(super) edits: E,
}

/// Reads a list of edits one by one, so that they are never all in memory. `visit` gives none to stop.
pub(super) fn for_each_edit<'a>(
    list: &'a RawValue,
    visit: impl FnMut(&Edit<'a>) -> Option<()>,
) -> serde_json::Result<()> {
    struct Each<F>(F);

    impl<'de, F: FnMut(&Edit<'de>) -> Option<()>> Visitor<'de> for Each<F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of edits")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<(), A::Error> {
            while let Some(Object(edit)) = &list.next_element()? {
                self.0(edit).ok_or_else(|| de::Error::custom("the edit was refused"))?;
            }
            Ok(())
        }
    }

    serde_json::Deserializer::from_str(list.get()).deserialize_seq(Each(visit))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edit, such as {\"op\": \"delete\", \"range\": [0, 3]}")]
#[serde(bound(deserialize = "'de: 'a"))]
pub(super) struct Edit<'a> {
    pub(super) op: Op,
    pub(super) pass: Option<Str<'a>>,
    pub(super) depth: Option<u32>,
    pub(super) key: Option<Str<'a>>,
    pub(super) needs: Option<Vec<Need<'a>>>,
    pub(super) range: Option<Range>,
    pub(super) with: Option<Template<'a>>,
    pub(super) at: Option<Place>,
    pub(super) to: Option<Place>,
    pub(super) leave: Option<Template<'a>>,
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
#[serde(bound(deserialize = "'de: 'a"))]
pub(super) struct Need<'a> {
    pub(super) key: Option<Str<'a>>,
    pub(super) with: Option<Template<'a>>,
    pub(super) at: Option<Offset>,
}

#[derive(Clone, Copy)]
pub(super) struct Offset(pub(super) u64);

#[derive(Clone, Copy)]
pub(super) struct Range(pub(super) Offset, pub(super) Offset);

pub(super) enum Place {
    Offset(Offset),
    Side(Box<Side>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Side {
    pub(super) before: Option<Range>,
    pub(super) after: Option<Range>,
    pub(super) depth: Option<u32>,
}

pub(super) struct Template<'a>(pub(super) SmallVec<[Part<'a>; 1]>);

pub(super) enum Part<'a> {
    Text(Cow<'a, str>),
    Fields(Box<PartFields>),
}

/// A string that is borrowed from the plan unless it has escapes.
pub(super) struct Str<'a>(Cow<'a, str>);

impl Deref for Str<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// A struct that must be written as an object. Serde would also take a list of its fields.
pub(super) struct Object<T>(pub(super) T);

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
trait Forms<'de>: Sized {
    const EXPECTED: &'static str;

    fn from_number(_number: u64) -> Option<Self> {
        None
    }

    fn from_text(_text: Cow<'de, str>) -> Option<Self> {
        None
    }

    fn from_list<A: SeqAccess<'de>>(_list: A) -> Result<Self, A::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Other("a list"), &Self::EXPECTED))
    }

    fn from_object<D: Deserializer<'de>>(_object: D) -> Result<Self, D::Error> {
        Err(de::Error::invalid_type(de::Unexpected::Other("an object"), &Self::EXPECTED))
    }
}

impl<'de> Forms<'de> for Offset {
    const EXPECTED: &'static str = "an offset (a whole number from 0)";

    fn from_number(number: u64) -> Option<Self> {
        Some(Self(number))
    }
}

impl<'de> Forms<'de> for Range {
    const EXPECTED: &'static str = "a range, [start, end]";

    fn from_list<A: SeqAccess<'de>>(mut list: A) -> Result<Self, A::Error> {
        let wrong_length = |length| de::Error::invalid_length(length, &Self::EXPECTED);
        let start = list.next_element()?.ok_or_else(|| wrong_length(0))?;
        let end = list.next_element()?.ok_or_else(|| wrong_length(1))?;
        match Vec::<IgnoredAny>::deserialize(SeqAccessDeserializer::new(list))?.len() {
            0 => Ok(Self(start, end)),
            more => Err(wrong_length(2 + more)),
        }
    }
}

impl<'de> Forms<'de> for Place {
    const EXPECTED: &'static str = "an offset, {\"before\": [start, end]} or {\"after\": [start, end]}";

    fn from_number(number: u64) -> Option<Self> {
        Some(Self::Offset(Offset(number)))
    }

    fn from_object<D: Deserializer<'de>>(object: D) -> Result<Self, D::Error> {
        Box::deserialize(object).map(Self::Side)
    }
}

impl<'de: 'a, 'a> Forms<'de> for Template<'a> {
    const EXPECTED: &'static str = "a template: a list of strings, {\"text\": ..} and {\"quote\": ..}";

    fn from_text(text: Cow<'de, str>) -> Option<Self> {
        Some(Self(smallvec![Part::Text(text)]))
    }

    fn from_list<A: SeqAccess<'de>>(mut list: A) -> Result<Self, A::Error> {
        let mut parts = SmallVec::new();
        while let Some(part) = list.next_element()? {
            parts.push(part);
        }
        Ok(Self(parts))
    }
}

impl<'de: 'a, 'a> Forms<'de> for Part<'a> {
    const EXPECTED: &'static str = "a string, {\"text\": ..} or {\"quote\": [start, end]}";

    fn from_text(text: Cow<'de, str>) -> Option<Self> {
        Some(Self::Text(text))
    }

    fn from_object<D: Deserializer<'de>>(object: D) -> Result<Self, D::Error> {
        Box::deserialize(object).map(Self::Fields)
    }
}

impl<'de: 'a, 'a> Forms<'de> for Str<'a> {
    const EXPECTED: &'static str = "a string";

    fn from_text(text: Cow<'de, str>) -> Option<Self> {
        Some(Self(text))
    }
}

impl<'de, T: Deserialize<'de>> Forms<'de> for Object<T> {
    const EXPECTED: &'static str = "an object";

    fn from_object<D: Deserializer<'de>>(object: D) -> Result<Self, D::Error> {
        T::deserialize(object).map(Self)
    }
}

struct FormVisitor<T>(PhantomData<T>);

impl<'de, T: Forms<'de>> Visitor<'de> for FormVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        T::from_number(number).ok_or_else(|| E::invalid_type(de::Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        T::from_text(text.to_owned().into()).ok_or_else(|| E::invalid_type(de::Unexpected::Str(text), &self))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<T, E> {
        T::from_text(text.into()).ok_or_else(|| E::invalid_type(de::Unexpected::Str(text), &self))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        T::from_list(list)
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<T, A::Error> {
        T::from_object(MapAccessDeserializer::new(object))
    }
}

macro_rules! deserialize_by_form {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(FormVisitor(PhantomData))
            }
        }
    )*};
}

deserialize_by_form! {
    ['de] Offset, ['de] Range, ['de] Place, ['de, T: Deserialize<'de>] Object<T>,
    ['de: 'a, 'a] Template<'a>, ['de: 'a, 'a] Part<'a>, ['de: 'a, 'a] Str<'a>
}
