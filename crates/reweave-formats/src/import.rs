//! Reads a foreign map as byte segments.

use reweave_map::__private::is_name_char;
use reweave_map::{
    ColumnUnit, Labels, LabelsId, LineIndex, MapBuilder, Origin, ProvenanceMap, Source, SourceId, SourceSpan,
    TextRange, TextSize,
};

use crate::error::{Error, ErrorKind};
use crate::mappings::Mapping;
use crate::position::Position;
use crate::scopes;
use crate::source_map::SourceMap;
use crate::url;

/// An anchor is the word at a mapping's origin. Past this many bytes it is cut, which keeps import linear.
const LONGEST_ANCHOR: usize = 256;

impl SourceMap {
    /// Converts the standard mappings to a byte map, which you can compose with a pipeline's map.
    ///
    /// `output` is the generated text, and `sources` has one entry for each of [`Self::sources`].
    /// [`MapFile::provenance`](crate::MapFile::provenance) finds these texts for you, and also reads
    /// `x_reweave`.
    ///
    /// - Text that equals the source text at its mapping's origin is *copied*.
    /// - Other mapped text is *derived* from the word at that origin.
    /// - Unmapped text is *synthetic*.
    ///
    /// ```
    /// use reweave_formats::SourceMap;
    /// use reweave_map::Source;
    ///
    /// let map = SourceMap::from_json(r#"{"version": 3, "sources": ["a.ts"], "mappings": "AAAA,IAAI,CAAQ"}"#)?;
    /// let bytes = map.to_provenance(Source::new("a.js", "let t = 1"), vec![Source::new("a.ts", "let total: T = 1")])?;
    /// let kinds: Vec<_> = bytes.segments().map(|segment| segment.origin().kind_name()).collect();
    /// assert_eq!(kinds, ["copied", "derived", "copied"]);
    /// # Ok::<(), reweave_formats::Error>(())
    /// ```
    ///
    /// Some sources are not files and have no text, such as `webpack:///runtime`. Text from them counts as
    /// unmapped, provided that some other source has a text.
    ///
    /// # Errors
    ///
    /// If the text of the output or of a mapped source is missing, or mappings lie past the output's last
    /// line.
    pub fn to_provenance(&self, output: Source, sources: Vec<Source>) -> Result<ProvenanceMap, Error> {
        if sources.len() != self.sources().len() {
            let message = format!(
                "the map has {} sources, but {} texts were given",
                self.sources().len(),
                sources.len()
            );
            return Err(Error::invalid("sources", message));
        }
        self.check_fits(&output)?;
        let uncounted = self.uncounted_boms(&output, &sources);
        self.counting_boms(&uncounted).import(output, sources)
    }

    fn import(&self, output: Source, mut sources: Vec<Source>) -> Result<ProvenanceMap, Error> {
        // A byte map always has a source, even if nothing comes from it.
        if sources.is_empty() {
            sources.push(Source::new("", ""));
        }
        let mut builder = MapBuilder::with_capacity(self.mappings().len());
        sources.iter().for_each(|source| _ = builder.add_source(source.clone()));
        let (text, lines) = text_and_lines(&output)?;
        let has_a_source_text = sources.iter().any(|source| source.text().is_some());
        let mut importer = Importer {
            map: self,
            text,
            lines,
            sources: &sources,
            has_a_source_text,
            names: vec![None; self.names().len()],
            builder,
        };
        let ends = self.mapping_list().iter().skip(1).map(|next| offset_in(lines, next.generated()));
        for (mapping, end) in self.mapping_list().iter().zip(ends.chain([text.len()])) {
            importer.leave_unmapped(offset_in(lines, mapping.generated()));
            importer.add(mapping, end)?;
        }
        importer.leave_unmapped(text.len());
        scopes::import(importer.builder.finish(output.clone())?, self.scopes())
    }

    /// Fails if `output` has too few lines to be this map's generated text.
    pub(crate) fn check_fits(&self, output: &Source) -> Result<(), Error> {
        let lines = text_and_lines(output)?.1.line_count();
        match self.mappings().rfind(|mapping| mapping.original().is_some()) {
            // Some tools map the end of a last line that they do not write.
            Some(last) if last.generated() > Position::new(lines, 0) => {
                let (name, line) = (output.name(), u64::from(last.generated().line) + 1);
                let message =
                    format!("the map is stale: it maps line {line} of `{name}`, which has only {lines}");
                Err(Error::new(ErrorKind::Stale, "", message))
            }
            _ => Ok(()),
        }
    }
}

struct Importer<'a> {
    map: &'a SourceMap,
    text: &'a str,
    lines: &'a LineIndex,
    sources: &'a [Source],
    has_a_source_text: bool,
    /// The labels of each name that has been used.
    names: Vec<Option<LabelsId>>,
    builder: MapBuilder,
}

impl<'a> Importer<'a> {
    /// Adds the text from the builder's end up to `end`. A point reaches only to the end of its line.
    fn add(&mut self, mapping: &Mapping, end: usize) -> Result<(), Error> {
        let mut generated = mapping.generated();
        while self.done() < end
            && let Some(original) = mapping.original_at(generated)
        {
            let next_line = Position::new(generated.line + 1, 0);
            let piece = &self.text[self.done()..end.min(offset_in(self.lines, next_line)).max(self.done())];
            if let Some((source, lines)) = self.source(original.source())?
                && original.position().line < lines.line_count()
                && !source.is_empty()
            {
                let name = original.name().filter(|_| generated == mapping.generated());
                let place = Place {
                    id: SourceId::new(original.source()),
                    source,
                    offset: offset_in(lines, original.position()),
                };
                self.add_piece(piece, place, mapping.is_range(), name);
            } else {
                self.leave_unmapped(self.done() + piece.len());
            }
            if !mapping.is_range() {
                break;
            }
            generated = next_line;
        }
        Ok(())
    }

    /// Bundlers map their own glue code to sources such as `umd:name`, which have no text anywhere.
    fn source(&self, index: u32) -> Result<Option<(&'a str, &'a LineIndex)>, Error> {
        let is_file =
            || self.map.source_url(index).is_some_and(|name| url::to_path(&name, "".as_ref()).is_some());
        match text_and_lines(&self.sources[index as usize]) {
            Err(_) if self.has_a_source_text && !is_file() => Ok(None),
            found => found.map(Some),
        }
    }

    fn add_piece(&mut self, piece: &str, place: Place<'_>, is_range: bool, name: Option<u32>) {
        let original = &place.source[place.offset..];
        let mut copied = piece
            .floor_char_boundary(piece.bytes().zip(original.bytes()).take_while(|(a, b)| a == b).count());
        // `t` at the origin of `total` is a new name, not a copy of one letter.
        if !is_range && [piece, original].iter().any(|text| text[copied..].starts_with(is_name_char)) {
            copied = piece[..copied].trim_end_matches(is_name_char).len();
        }
        self.builder.push(size(copied), Origin::Copied(place.span(copied)), LabelsId::default());
        if copied < piece.len() {
            let labels =
                name.filter(|_| copied == 0).map_or_else(LabelsId::default, |name| self.labels_for(name));
            let anchor = Place { offset: place.offset + if is_range { copied } else { 0 }, ..place }.anchor();
            self.builder.push(size(piece.len() - copied), Origin::Derived(anchor), labels);
        }
    }

    fn labels_for(&mut self, name: u32) -> LabelsId {
        let labels = || Labels::new().with_name(self.map.name(name).unwrap_or_default());
        *self.names[name as usize].get_or_insert_with(|| self.builder.add_labels(labels()))
    }

    fn leave_unmapped(&mut self, end: usize) {
        self.builder.push(size(end.saturating_sub(self.done())), Origin::Synthetic, LabelsId::default());
    }

    fn done(&self) -> usize {
        self.builder.output_len().into()
    }
}

/// An offset in a source that is not empty.
#[derive(Clone, Copy)]
struct Place<'a> {
    id: SourceId,
    source: &'a str,
    offset: usize,
}

impl Place<'_> {
    /// The word or the one character here, or the last character if this is the end.
    fn anchor(self) -> SourceSpan {
        let offset = self.source.floor_char_boundary(self.offset.min(self.source.len() - 1));
        let rest = &self.source[offset..self.source.floor_char_boundary(offset + LONGEST_ANCHOR)];
        let word = rest.find(|character| !is_name_char(character)).unwrap_or(rest.len());
        Self { offset, ..self }.span(word.max(rest.ceil_char_boundary(1)))
    }

    fn span(self, len: usize) -> SourceSpan {
        SourceSpan::new(self.id, TextRange::at(size(self.offset), size(len)))
    }
}

/// Real maps point a little past the ends of lines, so a position that is not in the text is clamped.
fn offset_in(lines: &LineIndex, position: Position) -> usize {
    let offset = lines.offset(position.into(), ColumnUnit::Utf16);
    offset.unwrap_or_else(|| lines.clamped_offset(position.into(), ColumnUnit::Utf16)).into()
}

fn text_and_lines(source: &Source) -> Result<(&str, &LineIndex), Error> {
    source.text().zip(source.line_index()).ok_or_else(|| Error::missing_text(source))
}

fn size(bytes: usize) -> TextSize {
    TextSize::new(bytes as u32)
}
