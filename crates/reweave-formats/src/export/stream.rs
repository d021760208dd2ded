//! Turns segments straight into the bytes of `mappings`.

use std::ops::Range;

use reweave_map::__private::is_word_char;
use reweave_map::{Origin, ProvenanceMap, Segment, SourceSpan};

use super::locator::Locator;
use super::tokens::TokenStarts;
use crate::error::Error;
use crate::mappings::{Mapping, MappingsWriter, RangesDialect, RangesWriter};
use crate::sink::Sink;
use crate::source_map::Interner;

/// All that writing a map's mappings needs, checked to be at hand.
pub(super) struct Stream<'a> {
    map: &'a ProvenanceMap,
    text: &'a str,
    output: Locator<'a>,
    /// `None` for a source that no segment names.
    sources: Vec<Option<Locator<'a>>>,
    /// By the id of a segment's labels, the index of their name.
    names: Vec<Option<u32>>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(map: &'a ProvenanceMap, interner: &mut Interner) -> Result<Self, Error> {
        let output = Locator::new(map.output())?;
        let mut sources: Vec<_> = map.sources().iter().map(|_| None).collect();
        let mut names = Vec::new();
        for segment in map.segments() {
            let Some(source) = segment.origin().span().map(|span| span.source()) else { continue };
            if sources[source.index()].is_none() {
                sources[source.index()] = Some(Locator::new(map.source(source))?);
            }
            if let Some(name) = segment.name() {
                let id = segment.labels_id().index();
                names.resize(names.len().max(id + 1), None);
                names[id].get_or_insert_with(|| interner.intern(name));
            }
        }
        Ok(Self { map, text: map.output().text().unwrap_or_default(), output, sources, names })
    }

    /// Slightly more than the length of `mappings` usually is.
    pub(super) fn size_hint(&self, copies: &Copies) -> usize {
        let lines = self.map.output().line_index().map_or(0, |lines| lines.line_count() as usize);
        let tokens = if let Copies::AsTokens(tokens) = copies { tokens.count() } else { lines / 2 };
        5 * tokens + 7 * lines + 7 * self.map.segments().len()
    }

    pub(super) fn copies(&self, ranges: Option<RangesDialect>) -> Copies {
        match ranges {
            Some(dialect) => Copies::AsRanges(RangesWriter::new(dialect)),
            None => Copies::AsTokens(TokenStarts::new(self.text)),
        }
    }

    /// Writes `mappings`, and gives `rangeMappings`.
    pub(super) fn write(mut self, out: &mut Sink, mut copies: Copies) -> Option<String> {
        let mut writer = MappingsWriter::new(out);
        for segment in self.map.segments() {
            self.write_segment(segment, &mut writer, &mut copies);
        }
        let end = self.output.position(self.text.len() as u32);
        let flags = match copies {
            Copies::AsRanges(flags) => flags.finish(),
            Copies::AsTokens(_) => None,
        };
        // A range that nothing closes would run on into a comment that is added to the text.
        if flags.is_some() {
            writer.push(Mapping::unmapped(end));
        }
        // Node misreads a segment that ends the string, so a `;` follows the last one.
        if !self.text.is_empty() {
            writer.finish(end.line + u32::from(end.column > 0 || flags.is_some()));
        }
        flags
    }

    /// Starts each line of a segment with a mapping, since many readers look at the query's line alone.
    #[inline(always)]
    fn write_segment(&mut self, segment: Segment<'_>, writer: &mut MappingsWriter<'_>, copies: &mut Copies) {
        let (mut offset, end) = (u32::from(segment.output().start()), u32::from(segment.output().end()));
        let mut name = self.names.get(segment.labels_id().index()).copied().flatten();
        while offset < end {
            let generated = self.output.position(offset);
            let mapping = match segment.origin().span() {
                Some(span) => {
                    let skipped = if segment.origin().is_copied() {
                        offset - u32::from(segment.output().start())
                    } else {
                        0
                    };
                    let original = self.locator(span).position(u32::from(span.range().start()) + skipped);
                    Mapping::new(generated, span.source().index() as u32, original).with_name(name.take())
                }
                None => Mapping::unmapped(generated),
            };
            let index = writer.push(mapping);
            let Origin::Copied(span) = segment.origin() else {
                offset = self.output.next_line_start();
                continue;
            };
            if let Copies::AsRanges(flags) = copies {
                flags.flag(generated.line, index);
            }
            offset = self.write_copy(offset..end, span, writer, copies);
        }
    }

    /// Goes on from the mapping at the start of `rest`, which is the end of a copy of `span`, and gives the
    /// offset at which it stopped.
    #[inline(always)]
    fn write_copy(
        &mut self,
        rest: Range<u32>,
        span: SourceSpan,
        writer: &mut MappingsWriter<'_>,
        copies: &mut Copies,
    ) -> u32 {
        let (mut offset, mut end) = (rest.start, rest.end);
        if self.locator(span).line_ends() != self.output.line_ends() {
            // The texts may break in different places, so each piece between breaks is located anew.
            let left_on_line =
                self.locator(span).next_line_start() - (u32::from(span.range().end()) - (end - offset));
            end = end.min(self.output.next_line_start()).min(offset.saturating_add(left_on_line));
        }
        let mut lines = 0;
        loop {
            let piece = offset as usize..end.min(self.output.next_line_start()) as usize;
            match copies {
                Copies::AsRanges(_) => {}
                Copies::AsTokens(tokens) if self.output.is_ascii() => write_ascii(tokens, piece, writer),
                Copies::AsTokens(tokens) => write_unicode(tokens, self.text, piece, writer),
            }
            offset = self.output.next_line_start();
            if offset >= end {
                self.locator(span).skip_lines(lines);
                return end;
            }
            self.output.skip_lines(1);
            lines += 1;
            writer.next_line();
            if let Copies::AsRanges(flags) = copies {
                flags.flag_next_line();
            }
        }
    }

    #[inline(always)]
    fn locator(&mut self, span: SourceSpan) -> &mut Locator<'a> {
        self.sources[span.source().index()].as_mut().expect("each source that a segment names has one")
    }
}

/// How copied text is mapped after its first character.
pub(super) enum Copies {
    AsTokens(TokenStarts),
    AsRanges(RangesWriter),
}

/// Maps the tokens of a piece of one line, whose start has just been mapped.
#[inline(always)]
fn write_ascii(tokens: &TokenStarts, piece: Range<usize>, writer: &mut MappingsWriter<'_>) {
    let (mut last, mut start) = (piece.start, piece.start + 1);
    while start < piece.end {
        let bits = tokens.window(start..piece.end);
        if bits != 0 {
            writer.step_over(start - last, bits);
            last = start + bits.ilog2() as usize;
        }
        start += TokenStarts::WINDOW;
    }
}

fn write_unicode(tokens: &TokenStarts, text: &str, piece: Range<usize>, writer: &mut MappingsWriter<'_>) {
    let (mut columns, mut in_word) = (0, false);
    for (offset, character) in text.get(piece.clone()).unwrap_or_default().char_indices() {
        let is_word = is_word_char(character);
        if offset > 0 && tokens.contains(piece.start + offset) && !(in_word && is_word) {
            writer.step(std::mem::take(&mut columns));
        }
        (columns, in_word) = (columns + character.len_utf16() as u32, is_word);
    }
}
