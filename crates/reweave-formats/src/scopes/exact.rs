//! The member `scopes` of `x_reweave`: the dialect `split`, with every text as one line of bytes.
//!
//! It needs no text to be read, and does not depend on the dialect of the standard field.

use reweave_map::__private::ScopesInternals;
use reweave_map::scopes as bytes;
use reweave_map::{ProvenanceMap, TextSize};

use super::decode::decode_as;
use super::sections::scopes_error;
use super::{Encoded, Field, Location, ScopesDialect, encode};
use crate::json::{ObjectWriter, Value, write_list, write_string};
use crate::source_map::Interner;
use crate::{Error, Position};

/// Writes the member, if `map` has scopes.
pub(crate) fn write_exact(parent: &mut ObjectWriter<'_>, map: &ProvenanceMap) {
    let Some(scopes) = map.scopes() else { return };
    let on_one_line = |offset: TextSize| Position::new(0, offset.into());
    let scopes =
        scopes.converted(on_one_line, |it| Some(Location::new(it.source(), on_one_line(it.position()))));
    let scopes = scopes.expect("offsets keep their order as columns");
    let mut names = Interner::default();
    let encoded = encode(&scopes, ScopesDialect::Split, map.sources().len(), &mut |name| names.intern(name));
    let mut object = ObjectWriter::open(parent.key("scopes"));
    write_list(object.key("names"), names.into_names().iter(), write_string);
    encoded.write(&mut object);
    object.close();
}

/// `map` with the scopes in `member`.
pub(crate) fn read_exact(map: ProvenanceMap, member: Option<Value<'_>>) -> Result<ProvenanceMap, Error> {
    let Some(member) = member else { return Ok(map) };
    let read = || {
        let mut object = member.into_object("")?;
        let mut strings = |key| -> Result<Vec<Option<String>>, Error> {
            let string = |item| match item {
                Value::Null => Ok(None),
                item => Ok(Some(item.into_text(key)?.into_string())),
            };
            object.require(key)?.into_array(key)?.into_iter().map(string).collect()
        };
        let encoded = Encoded {
            scopes: Field::Many(strings("scopes")?),
            ranges: Some(Field::Many(strings("ranges")?)),
        };
        let names = strings("names")?;
        let names: Vec<_> = names.iter().map(|name| name.as_deref().unwrap_or_default()).collect();
        let scopes = decode_as(&encoded, &names, map.sources().len(), ScopesDialect::Split)?;
        // A position on a later line is past the end of the text, and is refused as such.
        let offset = |it: Position| TextSize::new(if it.line == 0 { it.column } else { u32::MAX });
        let scopes =
            scopes.converted(offset, |it| Some(bytes::Location::new(it.source(), offset(it.position()))));
        Ok(map.with_scopes(scopes.map_err(scopes_error)?)?)
    };
    read().map_err(|error: Error| error.inside("scopes"))
}
