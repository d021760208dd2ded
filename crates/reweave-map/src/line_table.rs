use crate::{MapError, ProvenanceMap, Segment, SourceId, TextRange, TextSize};

impl ProvenanceMap {
    /// The source line of each output line, for tools that know only lines.
    ///
    /// The first byte of the line that is not white space and has an origin decides. On a blank line, the
    /// first byte that has an origin decides. If there is no such byte, the entry is `None`. There is no
    /// entry for the empty line after a final line end.
    ///
    /// # Errors
    ///
    /// [`MapError::MissingText`] if the map lacks the text of the output, or of a source that a line comes
    /// from.
    pub fn line_table(&self) -> Result<Vec<Option<SourceLine>>, MapError> {
        let (text, index) = (self.output.require_text()?, self.output.require_lines()?);
        let start_of = |line| index.line_range(line).map_or(self.output.len(), TextRange::start);
        (0..index.line_count())
            .map(|line| TextRange::new(start_of(line), start_of(line + 1)))
            .filter(|line| !line.is_empty())
            .map(|line| {
                let Some((id, offset)) = self.first_origin_on(line, text.as_bytes()) else { return Ok(None) };
                let lines = self.source(id).require_lines()?;
                Ok(Some(SourceLine { source: id, line: lines.line(offset) }))
            })
            .collect()
    }

    fn first_origin_on(&self, line: TextRange, text: &[u8]) -> Option<(SourceId, TextSize)> {
        let first_ink = |range: TextRange| {
            text[std::ops::Range::<usize>::from(range)].iter().position(|byte| !byte.is_ascii_whitespace())
        };
        let is_blank = first_ink(line).is_none();
        self.segments_in(line).find_map(|segment: Segment<'_>| {
            let into = if is_blank { 0 } else { first_ink(segment.output)? };
            Some((segment.origin.span()?.source(), segment.origin.offset((into as u32).into())?))
        })
    }
}

/// A line of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceLine {
    source: SourceId,
    line: u32,
}

impl SourceLine {
    /// The source that the line is in.
    pub fn source(&self) -> SourceId {
        self.source
    }

    /// The line, from 0.
    pub fn line(&self) -> u32 {
        self.line
    }
}
