//! Reads the fields `scopes` and `ranges`.

mod originals;
mod ranges;

use originals::OriginalsReader;
use ranges::RangesReader;

use super::dialect::Tag;
use super::items::{Names, for_each_item};
use super::{Encoded, Field, Scopes, ScopesDialect};
use crate::error::Problems;
use crate::{Error, ErrorKind};

/// Decodes in the `named` dialect, or else the one that fits. A lenient reader drops faulty scopes.
pub(crate) fn decode(
    encoded: &Encoded,
    names: &[&str],
    source_count: usize,
    named: Option<ScopesDialect>,
    problems: &mut Problems,
) -> Result<Option<(Scopes, ScopesDialect)>, Error> {
    let read = |dialect| decode_as(encoded, names, source_count, dialect).map(|scopes| (scopes, dialect));
    let dialect = named.unwrap_or_else(|| ScopesDialect::of(encoded));
    let mut result = read(dialect);
    if let Some((rival, what)) =
        rival_of_joined(encoded).filter(|_| named.is_none() && dialect == ScopesDialect::Joined)
    {
        result = match (result, read(rival)) {
            (Err(_), Ok(other)) => Ok(other),
            (Ok(first), Ok(other)) if first.0 != other.0 => {
                let message = format!(
                    "the {what} are valid as `joined` and as `{rival}`, and were read as `joined`; \
                     name the scopes dialect to be sure"
                );
                problems.warn(Error::new(ErrorKind::Ambiguous, "scopes", message));
                Ok(first)
            }
            (first, _) => first,
        };
    }
    match result {
        Ok(decoded) => Ok(Some(decoded)),
        Err(error) => problems.report(error).map(|()| None),
    }
}

/// The dialect that the tags do not tell from `joined`, with the part in which the two differ.
fn rival_of_joined(encoded: &Encoded) -> Option<(ScopesDialect, &'static str)> {
    let Field::One(text) = &encoded.scopes else { return None };
    match text.split(',').any(|item| item.starts_with(['A', 'E'])) {
        true => text.contains(",H").then_some((ScopesDialect::BindingFirst, "sub-range bindings")),
        false => Some((ScopesDialect::March2025, "scopes")),
    }
}

pub(super) fn decode_as(
    encoded: &Encoded,
    names: &[&str],
    source_count: usize,
    dialect: ScopesDialect,
) -> Result<Scopes, Error> {
    let mut decoder = Decoder {
        dialect,
        names: Names::new(names),
        originals: OriginalsReader::new(dialect, source_count),
        ranges: RangesReader::new(dialect, source_count),
    };
    match (&encoded.scopes, dialect == ScopesDialect::Split) {
        (Field::One(text), false) if encoded.ranges.is_none() => decoder.read("scopes", text, Holds::Both)?,
        (Field::Many(_), true) => decoder.read_split(encoded)?,
        (Field::One(text), true) if text.is_empty() => decoder.read_split(encoded)?,
        (_, false) => {
            let message = format!("only the dialect `split` has an array here, or `ranges`; not `{dialect}`");
            return Err(Error::invalid("scopes", message));
        }
        (_, true) => return Err(Error::invalid("scopes", "in the dialect `split` this must be an array")),
    }
    let field = if dialect == ScopesDialect::Split { "ranges" } else { "scopes" };
    Scopes::new(decoder.originals.finish(), decoder.ranges.finish()).map_err(|why| Error::invalid(field, why))
}

struct Decoder<'a> {
    dialect: ScopesDialect,
    names: Names<'a>,
    originals: OriginalsReader,
    ranges: RangesReader,
}

/// The items that a string may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Scopes,
    Ranges,
    Both,
}

impl Decoder<'_> {
    fn read_split(&mut self, encoded: &Encoded) -> Result<(), Error> {
        let path = |field: &str, index| match index {
            Some(index) => format!("{field}[{index}]"),
            None => field.to_owned(),
        };
        for (index, text) in encoded.scopes.strings() {
            self.originals.restart(index.unwrap_or(0));
            self.read(&path("scopes", index), text, Holds::Scopes)?;
        }
        for (index, text) in encoded.ranges.iter().flat_map(Field::strings) {
            self.ranges.restart();
            self.read(&path("ranges", index), text, Holds::Ranges)?;
        }
        Ok(())
    }

    fn read(&mut self, field: &str, text: &str, holds: Holds) -> Result<(), Error> {
        let Self { dialect, names, originals, ranges } = self;
        for_each_item(field, text, *dialect, |tag, item| match tag {
            Tag::NoScopes | Tag::ScopeStart | Tag::ScopeEnd | Tag::Variables => match holds {
                Holds::Ranges => Err(item.error("an item of an original scope belongs in `scopes`")),
                _ if ranges.has_begun() => Err(item.error("original scopes must come before all ranges")),
                _ => originals.read(tag, item, names),
            },
            _ if holds == Holds::Scopes => {
                Err(item.error("an item of a generated range belongs in `ranges`"))
            }
            _ if originals.is_open() => Err(item.error("a range starts before the last original scope ends")),
            _ => ranges.read(tag, item, names, originals.scopes()),
        })?;
        match (originals.is_open(), ranges.is_open()) {
            (true, _) => Err(Error::invalid(field, "an original scope never ends").at(text.len())),
            (_, true) => Err(Error::invalid(field, "a generated range never ends").at(text.len())),
            _ => Ok(()),
        }
    }
}
