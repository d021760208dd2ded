//! One generated file, and the questions that formats ask of its map.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;

use regex_lite::Captures;
use reweave::{
    ColumnUnit, LineCol, LineEnds, Precision, ProvenanceMap, Source, SourceId, SourceLine, SourceSpan,
    TextRange, TextSize,
};
use reweave_formats::{MapFile, Mapping, Query, SourceMap};

use super::functions::{definition_around, function_around, is_word};
use super::lines::inert;
use super::{Found, Span, pattern};
use crate::columns::Columns;

pub(super) struct Generated {
    /// The byte map. A foreign file has none, and answers as the standard does.
    exact: Option<(ProvenanceMap, Vec<Option<SourceLine>>)>,
    file: Option<MapFile>,
    output: Source,
    /// Those of `file`, under their paths here.
    sources: Vec<Source>,
    /// The answers of [`Self::function_name`] and [`Self::name_in_source`]. A log repeats its frames.
    function_names: RefCell<HashMap<(TextSize, String), String>>,
    /// Whether the file will be gone when the output is read, so that its name must not be left in it.
    is_temporary: bool,
}

/// One of the author's stack frames.
pub(super) struct Frame {
    pub(super) place: Found,
    /// Known only from a map with scopes.
    pub(super) function: Option<String>,
    pub(super) is_inlined: bool,
    /// Whether the call of this frame is the compiler's, not the author's.
    pub(super) is_hidden: bool,
}

impl Generated {
    pub(super) fn from_file(file: MapFile, sources: Vec<Source>) -> Self {
        let exact = file.is_exact().then(|| file.provenance().ok()).flatten();
        let exact = exact.and_then(|map| map.clone().with_sources(|id, _| sources[id.index()].clone()).ok());
        let exact = exact.and_then(|map| map.line_table().ok().map(|lines| (map, lines)));
        let (output, function_names) = (file.output().clone(), RefCell::default());
        Self { exact, output, sources, function_names, file: Some(file), is_temporary: false }
    }

    pub(super) fn temporary(map: ProvenanceMap) -> Self {
        let (output, lines) = (map.output().clone(), map.line_table().unwrap_or_default());
        let (sources, function_names) = Default::default();
        Self { exact: Some((map, lines)), file: None, output, sources, function_names, is_temporary: true }
    }

    pub(super) fn output(&self) -> &Source {
        &self.output
    }

    pub(super) fn is_exact(&self) -> bool {
        self.exact.is_some()
    }

    /// Whether the text is known, and ends before `span`.
    pub(super) fn lacks(&self, span: Span) -> bool {
        self.output.line_index().is_some_and(|lines| span.line > lines.line_count())
    }

    /// The generated line with this number from 1.
    pub(super) fn line(&self, number: u32) -> Option<&str> {
        Columns::BYTES.line(&self.output, number.checked_sub(1)?)
    }

    /// Where a span came from. Text that stands for nothing is not passed off as its neighbour.
    pub(super) fn locate(&self, span: Span, columns: Columns) -> Option<Found> {
        let found = match &self.exact {
            Some((map, lines)) => locate_exactly(map, lines, span, columns),
            None => self.locate_by_mappings(span, columns),
        };
        let in_place = || match (span.range(&self.output, columns)?, &self.exact) {
            // What a linter finds about a whole file is at its start, though a preamble is there.
            (start, Some((map, _))) if start == TextRange::default() => {
                Found::at(map.source(SourceId::FIRST), start, columns)
            }
            (range, _) => Found::at(&self.output, range, columns),
        };
        let found = found.or_else(|| in_place().filter(|_| self.is_temporary))?;
        (!found.source.name().is_empty()).then(|| Found { span: found.span.shaped_like(span), ..found })
    }

    pub(super) fn locate_range(&self, range: TextRange) -> Option<Found> {
        self.locate(Span::of(&self.output, range, Columns::BYTES)?, Columns::BYTES)
    }

    /// The very same text in a source, if it is there: the only place where a fix may be applied.
    pub(super) fn locate_edit(&self, span: Span, columns: Columns) -> Option<Found> {
        let (map, _) = self.exact.as_ref()?;
        let found = map.exact(span.range(&self.output, columns)?)?;
        Found::at(map.source(found.source()), found.range(), columns)
    }

    /// The frames that one frame of the output stands for, innermost first.
    pub(super) fn frames(&self, span: Span, columns: Columns) -> Vec<Frame> {
        let mut place = self.locate(span, columns);
        let scoped = self.file.as_ref().zip(self.standard_position(span, columns));
        let Some(frames) = scoped
            .map(|(file, position)| file.source_map().frames(position.into()))
            .filter(|frames| place.is_some() && !frames.is_empty())
        else {
            let plain = |place| Frame { place, function: None, is_inlined: false, is_hidden: false };
            return Vec::from_iter(place.map(plain));
        };
        let frames = frames.iter().filter_map(|frame| {
            let place = place.take().or_else(|| {
                let call = frame.location()?;
                let source = self.sources.get(call.source() as usize)?;
                let found = Found::at_position(source, call.position().into(), columns)?;
                Some(Found { span: found.span.shaped_like(span), ..found })
            })?;
            let function = frame.name().map(|name| inert(name).into_owned());
            Some(Frame { place, function, is_inlined: frame.is_inlined(), is_hidden: frame.is_hidden() })
        });
        frames.collect()
    }

    /// The name that a JavaScript engine printed for a frame, with each word that the map renames put back.
    /// None without the generated text, or if the map renames nothing.
    pub(super) fn function_name(&self, printed: &str, span: Span) -> Option<String> {
        let (text, offset) = (self.output.text()?, span.range(&self.output, Columns::UTF16)?.start());
        self.has_names().then_some(())?;
        let renamed = |piece: &str| {
            let word = piece.trim_end_matches(|it| !is_word(it));
            let definition = definition_around(text, offset.into(), Some(word).filter(|it| !it.is_empty())?)?;
            let position = Columns::UTF16.position(&self.output, TextSize::new(definition as u32))?;
            let starts_mapping =
                self.file.as_ref()?.source_map().mapping_at(position.into())?.generated() == position.into();
            Some(self.name_at(position).filter(|_| starts_mapping)? + &piece[word.len()..])
        };
        let pieces = printed.split_inclusive(|it| !is_word(it));
        let mut known = self.function_names.borrow_mut();
        let name = known.entry((offset, printed.to_owned()));
        Some(
            name.or_insert_with(|| {
                pieces.map(|piece| renamed(piece).unwrap_or_else(|| piece.to_owned())).collect()
            })
            .clone(),
        )
    }

    /// The name of the innermost function around a place in a source, unless one there is called `printed`.
    pub(super) fn name_in_source(&self, printed: &str, place: &Found) -> Option<String> {
        let (text, offset) = (place.source.text()?, place.range?.start());
        let find = || match definition_around(text, offset.into(), printed) {
            Some(_) => printed,
            None => function_around(text, offset.into()).unwrap_or(printed),
        };
        let mut known = self.function_names.borrow_mut();
        Some(
            known
                .entry((offset, format!("{printed} {}", place.path())))
                .or_insert_with(|| find().into())
                .clone(),
        )
    }

    pub(super) fn has_names(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.source_map().name(0).is_some())
    }

    /// The name that the author wrote for the token at a position of the standard.
    pub(super) fn name_at(&self, position: LineCol) -> Option<String> {
        let answer = self.file.as_ref()?.to_source(Query::LineCol(position), ColumnUnit::Utf16).ok()?;
        let name = answer
            .name()
            .filter(|name| !name.is_empty() && answer.precision() != Some(Precision::Nearest))?;
        Some(inert(name).into_owned())
    }

    /// Whether a generated line, such as a minified one, stands for several lines of source.
    pub(super) fn joins_lines(&self, span: Span) -> bool {
        let Some((file, start)) = self.file.as_ref().zip(span.start()) else { return false };
        let origins =
            mappings_on_line(file.source_map(), start.line()).filter_map(|mapping| mapping.original());
        let mut lines = origins.map(|origin| (origin.source(), origin.position().line()));
        lines.next().is_some_and(|first| lines.any(|other| other != first))
    }

    /// Whether that is so in another tool's JavaScript, where the line's first origin says nothing of the rest.
    pub(super) fn is_minified_at(&self, span: Span) -> bool {
        !self.is_exact() && self.output.line_ends() == LineEnds::JavaScript && self.joins_lines(span)
    }

    /// A message with the lines that it mentions moved, as in "already defined on line 4".
    pub(super) fn with_source_lines<'a>(&self, message: &'a str) -> Cow<'a, str> {
        pattern!(r"\b((?:defined on|definition at|from|imported on) line )(\d+)\b").replace_all(
            message,
            |groups: &Captures<'_>| {
                let found =
                    groups[2].parse().ok().and_then(|line| self.locate(Span::line(line), Columns::UTF16));
                found.map_or_else(|| groups[0].to_owned(), |found| format!("{}{}", &groups[1], found.span))
            },
        )
    }

    fn locate_by_mappings(&self, span: Span, columns: Columns) -> Option<Found> {
        let file = self.file.as_ref()?;
        let origin = |position| {
            let answer = file.to_source(Query::LineCol(position), ColumnUnit::Utf16).ok()?;
            // The standard lets a position take the last mapping of an earlier line, which is a guess.
            answer.precision().filter(|&precision| precision != Precision::Nearest)?;
            let source = self.sources.get(answer.source()?.index())?;
            // The offset allows for a byte order mark that the map's columns leave out, as tsc's do.
            match answer.offset().map(TextRange::empty) {
                Some(range) if columns != Columns::UTF16 => Found::at(source, range, columns),
                range => Found::at_position(source, answer.line_col()?, columns)
                    .map(|found| Found { range: range.or(found.range), ..found }),
            }
        };
        let start = origin(self.standard_position(span, columns)?)?;
        // A mapping is a point. A range ends after the same text, or else where its end maps to.
        let stretched = || {
            let (from, range) = (start.range?.start(), span.range(&self.output, columns)?);
            let to = if start.source.text()?[from.into()..].starts_with(&self.output.text()?[range]) {
                from + range.len()
            } else {
                let end = origin(Columns::UTF16.position(&self.output, range.end())?)?;
                end.range.filter(|_| end.source.name() == start.source.name())?.start().max(from)
            };
            Found::at(&start.source, TextRange::new(from, to), columns)
        };
        stretched().or(Some(start))
    }

    /// The start of a span as the standard counts. A bare line starts at its first mapping.
    fn standard_position(&self, span: Span, columns: Columns) -> Option<LineCol> {
        let start = span.start()?;
        match span.column {
            Some(_) if columns == Columns::UTF16 => Some(start),
            // Without the text, a mark cannot be seen, and is not likely.
            Some(_) if columns.is_utf16() && self.output.text().is_none() => Some(start),
            Some(_) => Columns::UTF16.position(&self.output, columns.offset(&self.output, start)?),
            None => {
                let on_line = mappings_on_line(self.file.as_ref()?.source_map(), start.line());
                let text = Columns::UTF16.line(&self.output, start.line()).unwrap_or_default();
                let indent = text.bytes().take_while(u8::is_ascii_whitespace).count() as u32;
                let mapped =
                    on_line.filter(|it| it.original().is_some()).map(|it| it.generated().column()).next()?;
                Some(LineCol::new(start.line(), mapped.max(indent)))
            }
        }
    }
}

/// Found by bisection, as a log may ask for many lines of a large map.
fn mappings_on_line(map: &SourceMap, line: u32) -> impl Iterator<Item = Mapping> {
    let (mut first, mut end) = (0, map.mappings().len());
    while first < end {
        let middle = first.midpoint(end);
        match map.mappings().nth(middle) {
            Some(mapping) if mapping.generated().line() < line => first = middle + 1,
            _ => end = middle,
        }
    }
    map.mappings().skip(first).take_while(move |mapping| mapping.generated().line() == line)
}

fn locate_exactly(
    map: &ProvenanceMap,
    lines: &[Option<SourceLine>],
    span: Span,
    columns: Columns,
) -> Option<Found> {
    let range = span.range(map.output(), columns);
    let (source, range, sites) = if span.column.is_none() {
        let line = (*lines.get(span.start()?.line() as usize)?)?;
        let start = columns.line_range(map.source(line.source()), line.line())?.start();
        (line.source(), TextRange::empty(start), sites_of_line(map, span).unwrap_or_default().to_vec())
    } else if range?.is_empty() {
        let found = map.to_source(range?.start());
        // The very end of the file is after the last byte, and as well mapped as that.
        let byte = range?.start().min(map.output().len().checked_sub(TextSize::new(1))?);
        let segment = map.segment_at(byte).filter(|segment| segment.origin().span().is_some())?;
        (found.source(), TextRange::empty(found.offset()), segment.sites().to_vec())
    } else {
        let found = map.hull(range?)?;
        (found.span().source(), found.span().range(), found.sites().to_vec())
    };
    let step = |(kind, site): (_, SourceSpan)| {
        Some((kind, Found::at(map.source(site.source()), site.range(), columns)?))
    };
    let chain = map.chain(&sites).into_iter().filter_map(step).collect();
    Some(Found { chain, ..Found::at(map.source(source), range, columns)? })
}

/// Those of the text that gives the line its origin: the first that is mapped and not blank.
fn sites_of_line(map: &ProvenanceMap, span: Span) -> Option<&[SourceSpan]> {
    let (text, line) = (map.output().text()?, Columns::BYTES.line_range(map.output(), span.start()?.line())?);
    let mut mapped = map.segments_in(line).filter(|segment| segment.origin().span().is_some());
    Some(mapped.find(|segment| !text[segment.output()].trim_ascii().is_empty())?.sites())
}
