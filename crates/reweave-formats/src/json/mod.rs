//! JSON, read and written for source maps.
//!
//! A map is mostly a few huge strings, which may hold lone surrogates, and its unknown fields must pass
//! through untouched. General JSON libraries are slow at the first and refuse the second.

mod parse;
mod string;
mod write;

use std::ops::Deref;

pub(crate) use parse::parse;
pub(crate) use write::{ObjectWriter, write_list, write_optional_string, write_string};

use crate::error::Error;

#[derive(Debug)]
pub(crate) enum Value<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(Text<'a>),
    Array(Vec<Value<'a>>),
    Object(Object<'a>),
}

impl<'a> Value<'a> {
    pub(crate) fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// A whole number that fits, in any spelling: `3.0` is 3 to JavaScript.
    pub(crate) fn as_u32(&self) -> Option<u32> {
        let Self::Number(digits) = self else { return None };
        let number: f64 = digits.parse().ok()?;
        (f64::from(number as u32) == number).then_some(number as u32)
    }

    pub(crate) fn into_text(self, field: &str) -> Result<Text<'a>, Error> {
        match self {
            Self::String(text) => Ok(text),
            other => Err(Error::invalid(field, other.is_not("a string"))),
        }
    }

    pub(crate) fn into_array(self, field: &str) -> Result<Vec<Self>, Error> {
        match self {
            Self::Array(items) => Ok(items),
            other => Err(Error::invalid(field, other.is_not("an array"))),
        }
    }

    pub(crate) fn into_object(self, field: &str) -> Result<Object<'a>, Error> {
        match self {
            Self::Object(object) => Ok(object),
            other => Err(Error::invalid(field, other.is_not("an object"))),
        }
    }

    /// Words for an error message: "expected `wanted`, found ...".
    pub(crate) fn is_not(&self, wanted: &str) -> String {
        let found = match self {
            Self::Null => "null",
            Self::Bool(_) => "a boolean",
            Self::Number(digits) if digits.len() <= 24 => digits,
            Self::Number(_) => "a very long number",
            Self::String(_) => "a string",
            Self::Array(_) => "an array",
            Self::Object(_) => "an object",
        };
        format!("expected {wanted}, found {found}")
    }
}

/// A string's value, borrowed from the document unless it has escapes.
#[derive(Debug)]
pub(crate) enum Text<'a> {
    Plain(&'a str),
    Unescaped(String),
}

impl Text<'_> {
    pub(crate) fn into_string(self) -> String {
        match self {
            Self::Plain(text) => text.into(),
            Self::Unescaped(text) => text,
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Plain(text) => text,
            Self::Unescaped(text) => text,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Object<'a> {
    members: Vec<Member<'a>>,
}

#[derive(Debug)]
struct Member<'a> {
    key: Text<'a>,
    value: Value<'a>,
    /// The value as the document spells it.
    json: &'a str,
}

impl<'a> Object<'a> {
    /// Removes a field. Of several with one key the last counts, as in JavaScript.
    pub(crate) fn take(&mut self, key: &str) -> Option<Value<'a>> {
        self.members.extract_if(.., |member| &*member.key == key).last().map(|member| member.value)
    }

    pub(crate) fn require(&mut self, key: &str) -> Result<Value<'a>, Error> {
        self.take(key).ok_or_else(|| Error::invalid(key, "the field is missing"))
    }

    /// The key and JSON text of each field that has not been taken.
    pub(crate) fn rest(&self) -> impl Iterator<Item = (&str, &'a str)> {
        self.members.iter().map(|member| (&*member.key, member.json))
    }
}
