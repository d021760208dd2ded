//! Flattens an index map.

use super::read::Fields;
use super::{Mapping, ReadOptions, SourceMap, SourceMapBuilder};
use crate::RangesDialect;
use crate::error::{Error, ErrorKind, Problems};
use crate::json::{Object, Value};
use crate::limits::MAX_COORDINATE;
use crate::position::Position;
use crate::scopes::{ScopesDialect, SectionScopes};

/// The fields of a regular map. Beside `sections` they mean nothing, and must not be written twice later.
const REGULAR_FIELDS: [&str; 10] = [
    "sourceRoot",
    "sources",
    "sourcesContent",
    "sourcesHash",
    "ignoreList",
    "x_google_ignoreList",
    "names",
    "rangeMappings",
    "scopes",
    "ranges",
];

pub(super) fn flatten(sections: Value<'_>, outer: &mut Fields<'_, '_>) -> Result<SourceMap, Error> {
    let sections = sections.into_array("sections")?;
    if outer.object.take("mappings").is_some() {
        outer.problems.report(Error::invalid("mappings", "a map with `sections` cannot have this field"))?;
    }
    REGULAR_FIELDS.iter().for_each(|key| _ = outer.object.take(key));
    let mut flat = Flattener::default();
    for (index, section) in sections.into_iter().enumerate() {
        let read = |problems: &mut Problems| flat.read_section(section, outer.options, problems);
        outer.problems.inside(&format!("sections[{index}]"), read)?;
    }
    let Flattener { mut builder, scopes, ranges_dialect, scopes_dialect, .. } = flat;
    builder.scopes = scopes.finish().or_else(|error| outer.problems.report(error).map(|()| None))?;
    Ok(SourceMap { ranges_dialect, scopes_dialect, ..builder.finish()? })
}

#[derive(Default)]
struct Flattener {
    builder: SourceMapBuilder,
    scopes: SectionScopes,
    last_offset: Position,
    ranges_dialect: Option<RangesDialect>,
    scopes_dialect: Option<ScopesDialect>,
}

impl Flattener {
    fn read_section(
        &mut self,
        section: Value<'_>,
        options: &ReadOptions,
        problems: &mut Problems,
    ) -> Result<(), Error> {
        let Value::Object(mut section) = section else {
            return problems.report(Error::invalid("", section.is_not("an object")));
        };
        let offset = read_offset(take_object(&mut section, "offset")?, problems)?;
        let object = take_object(&mut section, "map").map_err(|error| match section.take("url") {
            Some(_) => error.with_note("sections that give a `url` are not part of the standard"),
            None => error,
        })?;
        if object.rest().any(|(key, _)| key == "sections") {
            problems.report(Error::invalid("map.sections", "index maps cannot be nested"))?;
        }
        self.check_order(offset, problems)?;
        match problems.inside("map", |problems| Fields { object, options, problems }.into_map()) {
            Ok(map) => self.append(map, offset),
            Err(error) => problems.report(error),
        }
    }

    fn check_order(&mut self, offset: Position, problems: &mut Problems) -> Result<(), Error> {
        let fault = if offset < std::mem::replace(&mut self.last_offset, offset) {
            "the section starts before the one before it"
        } else if self.builder.mappings.last().is_some_and(|last| offset <= last.generated) {
            "the section overlaps the mappings of the one before it"
        } else {
            return Ok(());
        };
        problems.report(Error::invalid(
            "offset",
            format_args!("{fault} (line {}, column {})", offset.line, offset.column),
        ))
    }

    fn append(&mut self, map: SourceMap, offset: Position) -> Result<(), Error> {
        let builder = &mut self.builder;
        let sources: Vec<_> = map.rooted_sources().map(|source| builder.add_source(source)).collect();
        let names: Vec<_> = map.names().map(|name| builder.add_name(name)).collect();
        let starts_at_offset =
            map.mappings.first().is_some_and(|first| first.generated == Position::default());
        if !starts_at_offset && builder.mappings.last().is_some_and(Mapping::is_range) {
            builder.add_mapping(Mapping::unmapped(offset));
        }
        for mapping in &map.mappings {
            let mut moved = mapping.renumbered(&sources, &names);
            moved.generated = (mapping.generated.placed_at(offset))
                .filter(|position| position.line.max(position.column) <= MAX_COORDINATE)
                .ok_or_else(|| past_limit("offset"))?;
            builder.add_mapping(moved);
        }
        if let Some(section) = map.scopes() {
            self.scopes.add(section, offset, &sources);
        }
        self.ranges_dialect = self.ranges_dialect.or(map.ranges_dialect);
        self.scopes_dialect = self.scopes_dialect.or(map.scopes_dialect);
        Ok(())
    }
}

fn take_object<'a>(section: &mut Object<'a>, key: &str) -> Result<Object<'a>, Error> {
    section.require(key)?.into_object(key)
}

fn read_offset(mut offset: Object<'_>, problems: &mut Problems) -> Result<Position, Error> {
    let mut coordinate = |key: &str| {
        let field = format!("offset.{key}");
        let fault = match offset.require(key) {
            Ok(Value::Number(digits)) if digits.parse().is_ok_and(|n: f64| n > f64::from(MAX_COORDINATE)) => {
                return Err(past_limit(&field));
            }
            Ok(value) => match value.as_u32() {
                Some(number) => return Ok(number),
                None => Error::invalid(field, value.is_not("a whole number from 0")),
            },
            Err(missing) => missing.inside("offset"),
        };
        problems.report(fault).map(|()| 0)
    };
    Ok(Position::new(coordinate("line")?, coordinate("column")?))
}

fn past_limit(field: &str) -> Error {
    Error::new(
        ErrorKind::TooLarge,
        field,
        format_args!("the section reaches past line or column {MAX_COORDINATE}"),
    )
}
