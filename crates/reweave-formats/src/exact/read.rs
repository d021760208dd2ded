//! Reads `x_reweave`. Whatever contradicts itself is refused, however lenient the reader.

use std::ops::Range;

use reweave_map::{
    Digest, Labels, LabelsId, LineEnds, MapBuilder, Origin, ProvenanceMap, Source, SourceId, SourceSpan,
    TextRange,
};

use super::{COPIED, DERIVED, KEY, LINE_ENDS, SYNTHETIC, VERSION};
use crate::error::{Error, ErrorKind};
use crate::json::{self, Object, Value};
use crate::limits::MAX_REBUILT_GROWTH;
use crate::scopes;
use crate::vlq::Reader;

/// Reads the field's JSON into a map, and the output's text that was not copied.
///
/// `output` and `sources` bring the names, and the texts that the file embeds.
pub(crate) fn read(
    json: &str,
    output: &Source,
    sources: &[Source],
) -> Result<(ProvenanceMap, Option<String>), Error> {
    let read = || {
        let mut object = json::parse(json, 0)?.into_object("")?;
        check_version(&object.require("version")?)?;
        let output = read_text(object.require("output")?, output).map_err(|error| error.inside("output"))?;
        let mut builder = MapBuilder::new();
        let sources = read_sources(object.require("sources")?, sources)?;
        sources.iter().for_each(|source| _ = builder.add_source(source.clone()));
        let mut labels = vec![LabelsId::default()];
        for (index, entry) in object.require("labels")?.into_array("labels")?.into_iter().enumerate() {
            let entry =
                read_labels(entry, &sources).map_err(|error| error.inside(&format!("labels[{index}]")))?;
            labels.push(builder.add_labels(entry));
        }
        read_segments(&object.require("segments")?.into_text("segments")?, &labels, &sources, &mut builder)?;
        read_sites(&mut object, "includes", &sources)?.into_iter().for_each(|it| builder.add_include(it));
        let map = builder.finish(output).map_err(|error| Error::invalid("segments", error))?;
        let map = scopes::read_exact(map, object.take("scopes"))?;
        let written = optional_string(&mut object, "written")?;
        check_written(&map, written.as_deref())?;
        Ok((map, written))
    };
    read().map_err(|error: Error| error.inside(KEY))
}

/// Puts the output's text together from the sources and `written`, if it is missing and they are at hand.
pub(crate) fn rebuild_output(map: &ProvenanceMap, written: &str) -> Result<Option<ProvenanceMap>, Error> {
    let texts: Option<usize> = map.sources().iter().map(|source| source.text().map(str::len)).sum();
    let len = usize::from(map.output().len());
    if map.output().text().is_some()
        || texts.is_none_or(|texts| len > texts + written.len() + MAX_REBUILT_GROWTH)
    {
        return Ok(None);
    }
    let contradiction = || Error::invalid(KEY, "the segments do not give the output that the digest names");
    let (mut text, mut rest) = (String::with_capacity(len), written);
    for segment in map.segments() {
        let piece = match segment.origin() {
            Origin::Copied(span) => map.source_text(span),
            _ => rest.split_at_checked(segment.output().len().into()).map(|(piece, after)| {
                rest = after;
                piece
            }),
        };
        text.push_str(piece.ok_or_else(contradiction)?);
    }
    let output = Source::new(map.output().name(), text).with_line_ends(map.output().line_ends());
    map.clone().with_output(output).map(Some).map_err(|_| contradiction())
}

fn check_version(version: &Value<'_>) -> Result<(), Error> {
    match version.as_u32() {
        Some(VERSION) => Ok(()),
        Some(newer) if newer > VERSION => {
            let message = format!(
                "the map has format version {newer}, and this reweave reads up to {VERSION}: upgrade it"
            );
            Err(Error::new(ErrorKind::Unsupported, "version", message))
        }
        _ => Err(Error::invalid("version", version.is_not("a whole number from 1"))),
    }
}

fn read_sources(list: Value<'_>, standard: &[Source]) -> Result<Vec<Source>, Error> {
    let list = list.into_array("sources")?;
    if list.len() != standard.len() {
        let message =
            format!("it has {} entries, but the map's own `sources` has {}", list.len(), standard.len());
        return Err(Error::invalid("sources", message));
    }
    let read = |(index, (entry, known))| {
        read_text(entry, known).map_err(|error| error.inside(&format!("sources[{index}]")))
    };
    list.into_iter().zip(standard).enumerate().map(read).collect()
}

fn read_text(entry: Value<'_>, known: &Source) -> Result<Source, Error> {
    let mut object = entry.into_object("")?;
    let length = object.require("length")?;
    let length =
        length.as_u32().ok_or_else(|| Error::invalid("length", length.is_not("a length in bytes")))?;
    let parse = |text: String| {
        Digest::parse(&text).ok_or_else(|| Error::invalid("digest", "expected `xxh3-` and 32 hex digits"))
    };
    let digest = optional_string(&mut object, "digest")?.map(parse).transpose()?;
    let line_ends = match optional_string(&mut object, "lineEnds")? {
        None => LineEnds::Ascii,
        Some(name) => (LINE_ENDS.iter().find(|(_, known)| *known == name).map(|(ends, _)| *ends))
            .ok_or_else(|| Error::invalid("lineEnds", "expected `ascii` or `javascript`"))?,
    };
    let described = Source::without_text(known.name(), length.into(), digest);
    let source = match known.text() {
        None => described,
        Some(_) if known.has_same_content(&described) => known.clone(),
        Some(_) => return Err(Error::invalid("digest", "it does not match the text in `sourcesContent`")),
    };
    Ok(source.with_line_ends(line_ends))
}

fn read_labels(entry: Value<'_>, sources: &[Source]) -> Result<Labels, Error> {
    let mut object = entry.into_object("")?;
    let mut labels = match object.take("inferred") {
        None => Labels::new(),
        Some(Value::Bool(is_inferred)) => Labels::new().with_inferred(is_inferred),
        Some(other) => return Err(Error::invalid("inferred", other.is_not("a boolean"))),
    };
    if let Some(pass) = optional_string(&mut object, "pass")? {
        labels = labels.with_pass(pass);
    }
    if let Some(name) = optional_string(&mut object, "name")? {
        labels = labels.with_name(name);
    }
    Ok(labels.with_sites(read_sites(&mut object, "sites", sources)?))
}

fn read_sites(
    object: &mut Object<'_>,
    field: &'static str,
    sources: &[Source],
) -> Result<Vec<SourceSpan>, Error> {
    let text = optional_string(object, field)?.unwrap_or_default();
    let (mut numbers, mut sites) = (Numbers { reader: Reader::new(&text), field }, Vec::new());
    while numbers.reader.peek().is_some() {
        let (source, start, len) = (numbers.unsigned()?, numbers.unsigned()?, numbers.unsigned()?);
        sites.push(
            span(sources, source, start, len)
                .ok_or_else(|| numbers.fault("a site lies outside its source"))?,
        );
    }
    Ok(sites)
}

fn read_segments(
    text: &str,
    labels: &[LabelsId],
    sources: &[Source],
    builder: &mut MapBuilder,
) -> Result<(), Error> {
    let mut numbers = Numbers { reader: Reader::new(text), field: "segments" };
    let (mut source, mut end) = (0u32, 0u32);
    let mut has_more = !text.is_empty();
    while has_more {
        let (head, len) = (numbers.unsigned()?, numbers.unsigned()?);
        let labels =
            *labels.get(head as usize >> 2).ok_or_else(|| numbers.fault("there are no such labels"))?;
        let origin = match head & 3 {
            kind @ (COPIED | DERIVED) => {
                source = source.wrapping_add_signed(numbers.signed()?);
                let start = end.wrapping_add_signed(numbers.signed()?);
                let width = if kind == COPIED { len } else { numbers.unsigned()? };
                let span = span(sources, source, start, width);
                let span = span.ok_or_else(|| numbers.fault("a segment lies outside its source"))?;
                end = span.range().end().into();
                if kind == COPIED { Origin::Copied(span) } else { Origin::Derived(span) }
            }
            SYNTHETIC => Origin::Synthetic,
            _ => return Err(numbers.fault("there is no such kind of segment")),
        };
        builder.push(len.into(), origin, labels);
        has_more = numbers.reader.eat(b',');
    }
    numbers.reader.peek().map_or(Ok(()), |_| Err(numbers.fault("expected `,` after a segment")))
}

/// A span that lies in its source, with its ends between characters.
fn span(sources: &[Source], source: u32, start: u32, len: u32) -> Option<SourceSpan> {
    let range = TextRange::new(start.into(), start.checked_add(len)?.into());
    let text = sources.get(source as usize)?;
    let fits = range.end() <= text.len()
        && text.text().is_none_or(|text| text.get(Range::<usize>::from(range)).is_some());
    fits.then_some(SourceSpan::new(SourceId::new(source), range))
}

fn check_written(map: &ProvenanceMap, written: Option<&str>) -> Result<(), Error> {
    let segments = map.segments().filter(|segment| !segment.origin().is_copied());
    let needed: usize = segments.map(|segment| usize::from(segment.output().len())).sum();
    match written.map(str::len) {
        Some(len) if len != needed => {
            Err(Error::invalid("written", format_args!("it has {len} bytes, but the segments need {needed}")))
        }
        _ => Ok(()),
    }
}

fn optional_string(object: &mut Object<'_>, key: &str) -> Result<Option<String>, Error> {
    object.take(key).map(|value| Ok(value.into_text(key)?.into_string())).transpose()
}

/// A reader whose errors name the field and the place.
struct Numbers<'a> {
    reader: Reader<'a>,
    field: &'static str,
}

impl Numbers<'_> {
    fn unsigned(&mut self) -> Result<u32, Error> {
        self.reader.unsigned().map_err(|error| self.fault(error))
    }

    fn signed(&mut self) -> Result<i32, Error> {
        self.reader.signed().map_err(|error| self.fault(error))
    }

    fn fault(&self, message: impl std::fmt::Display) -> Error {
        Error::invalid(self.field, message).at(self.reader.offset())
    }
}
