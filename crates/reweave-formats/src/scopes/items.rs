//! Parts a string into tagged items, and reads the values of one.

use std::fmt;
use std::sync::Arc;

use super::ScopesDialect;
use super::dialect::Tag;
use crate::vlq::{self, Reader};
use crate::{Error, Position};

/// Calls `visit` with each item of `text` whose tag the dialect knows.
pub(super) fn for_each_item(
    field: &str,
    text: &str,
    dialect: ScopesDialect,
    mut visit: impl FnMut(Tag, &mut Item<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    if text.is_empty() {
        return Ok(());
    }
    let mut reader = Reader::new(text);
    let mut values = Vec::new();
    loop {
        let offset = reader.offset();
        values.clear();
        while !matches!(reader.peek(), None | Some(b',')) {
            if reader.peek() == Some(b';') {
                return Err(Error::invalid(field, "';' is not a base64 digit").at(reader.offset()));
            }
            values.push(reader.unsigned().map_err(|why| Error::invalid(field, why).at(reader.offset()))?);
        }
        let tag = match values.first() {
            Some(&value) => {
                let digit = vlq::ALPHABET.get(value as usize);
                dialect.tags().iter().find(|(known, _)| Some(known) == digit).map(|&(_, tag)| tag)
            }
            None if dialect == ScopesDialect::March2025 => Some(Tag::NoScopes),
            None => return Err(Error::invalid(field, "an item is empty").at(offset)),
        };
        if let Some(tag) = tag {
            visit(tag, &mut Item { field, offset, values: values.get(1..).unwrap_or_default() })?;
        }
        if !reader.eat(b',') {
            return Ok(());
        }
    }
}

/// The values of one item that have not been read yet.
pub(super) struct Item<'a> {
    field: &'a str,
    offset: usize,
    values: &'a [u32],
}

impl Item<'_> {
    pub(super) fn remaining(&self) -> usize {
        self.values.len()
    }

    pub(super) fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid(self.field, message).at(self.offset)
    }

    pub(super) fn unsigned(&mut self, what: &str) -> Result<u32, Error> {
        let value = self.values.split_off_first().copied();
        value.ok_or_else(|| self.error(format_args!("the item ends before its {what}")))
    }

    /// Reads a signed value and adds it to `base`.
    pub(super) fn relative(&mut self, base: i64, what: &str) -> Result<i64, Error> {
        Ok(base.saturating_add(vlq::to_signed(self.unsigned(what)?).into()))
    }

    /// Reads a signed value and adds it to `base`, for a sum that must not be negative.
    pub(super) fn moved(&mut self, base: u32, what: &str) -> Result<u32, Error> {
        let sum = self.relative(base.into(), what)?;
        u32::try_from(sum).map_err(|_| self.error(format_args!("the {what} is {sum}, which is out of range")))
    }

    /// Reads a line, if the item has one, and a column, both counted from `base`.
    pub(super) fn position(&mut self, base: Position, has_line: bool) -> Result<Position, Error> {
        let line = if has_line { self.unsigned("line")? } else { 0 };
        let step = Position::new(line, self.unsigned("column")?);
        step.placed_at(base).ok_or_else(|| self.error("the position does not fit in 32 bits"))
    }
}

/// The map's `names`. Each is copied once, however often it is used.
pub(super) struct Names<'a> {
    names: &'a [&'a str],
    shared: Vec<Option<Arc<str>>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(names: &'a [&'a str]) -> Self {
        Self { names, shared: vec![None; names.len()] }
    }

    pub(super) fn get(&mut self, index: i64, item: &Item<'_>) -> Result<Arc<str>, Error> {
        let count = self.names.len();
        match usize::try_from(index) {
            Ok(index) if index < count => {
                Ok(self.shared[index].get_or_insert_with(|| self.names[index].into()).clone())
            }
            _ => Err(item.error(format_args!("name {index} does not exist: `names` has {count} entries"))),
        }
    }

    /// Reads a delta to the `running` index, and gives the name there.
    pub(super) fn next(&mut self, running: &mut i64, item: &mut Item<'_>) -> Result<Arc<str>, Error> {
        *running = item.relative(*running, "name")?;
        self.get(*running, item)
    }

    /// The expression of a binding, where −1 stands for "unavailable".
    pub(super) fn expression(&mut self, index: i64, item: &Item<'_>) -> Result<Option<Arc<str>>, Error> {
        if index == -1 { Ok(None) } else { self.get(index, item).map(Some) }
    }
}
