//! Carries edits of the output to the sources.

use std::fmt;

use crate::{Origin, ProvenanceMap, SourceSpan, TextRange};

impl ProvenanceMap {
    /// Turns edits of the output (a rename, a quick fix) into edits of the sources, all or nothing.
    ///
    /// Each must have an [`exact`](Self::exact) source. Equal edits to several copies of one text count
    /// once. The result is sorted and its ranges do not overlap.
    ///
    /// # Errors
    ///
    /// The first edit that cannot be carried back, and why.
    pub fn write_back<T: Into<String>>(
        &self,
        edits: impl IntoIterator<Item = (TextRange, T)>,
    ) -> Result<Vec<SourceEdit>, WriteBackError> {
        let mut carried = Vec::new();
        for (output, text) in edits {
            let span = self.exact(output).ok_or_else(|| self.explain(output))?;
            carried.push((output, SourceEdit { span, text: text.into() }));
        }
        carried.sort_by_key(|(output, SourceEdit { span, .. })| {
            (span.source(), span.range().start(), span.range().end(), output.start())
        });
        // Insertions at one output offset are one longer insertion, not rivals.
        carried.dedup_by(|(output, later), (earlier_output, earlier)| {
            let continues = output.is_empty() && output == earlier_output;
            earlier.text.push_str(if continues { &later.text } else { "" });
            continues
        });
        carried.dedup_by(|(_, later), (_, earlier)| later == earlier);
        match carried.windows(2).find(|pair| clash(pair[0].1.span, pair[1].1.span)) {
            Some(pair) => Err(WriteBackError { output: pair[1].0, refusal: Refusal::Conflict, pass: None }),
            None => Ok(carried.into_iter().map(|(_, edit)| edit).collect()),
        }
    }

    fn explain(&self, output: TextRange) -> WriteBackError {
        let touched = match output.is_empty() {
            true => TextRange::new(
                output.start().checked_sub(1.into()).unwrap_or_default(),
                output.end().checked_add(1.into()).unwrap_or(output.end()),
            ),
            false => output,
        };
        let pieces: Vec<_> = self.segments_in(touched).collect();
        let copied = pieces.iter().filter(|piece| piece.origin.is_copied()).count();
        let refusal = match copied {
            _ if output.end() > self.output.len() => Refusal::OutOfBounds,
            0 if pieces.iter().all(|piece| piece.origin == Origin::Synthetic) => Refusal::Synthetic,
            0 => Refusal::Derived,
            _ => Refusal::Straddles,
        };
        WriteBackError {
            output,
            refusal,
            pass: pieces.iter().find_map(|piece| piece.pass()).map(str::to_owned),
        }
    }
}

/// Whether two sorted, different edits have no single meaning together.
fn clash(first: SourceSpan, second: SourceSpan) -> bool {
    first == second || first.source() == second.source() && second.range().start() < first.range().end()
}

/// A replacement in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceEdit {
    span: SourceSpan,
    text: String,
}

impl SourceEdit {
    /// What is replaced; empty for an insertion.
    pub fn span(&self) -> SourceSpan {
        self.span
    }

    /// What takes its place.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// An edit of the output that has no counterpart in the sources.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteBackError {
    output: TextRange,
    refusal: Refusal,
    pass: Option<String>,
}

impl WriteBackError {
    /// The range of the edit that was refused.
    pub fn output(&self) -> TextRange {
        self.output
    }

    /// Why it was refused.
    pub fn refusal(&self) -> Refusal {
        self.refusal
    }

    /// The pass that wrote the generated text which the edit touches.
    pub fn pass(&self) -> Option<&str> {
        self.pass.as_deref()
    }
}

/// Why an edit cannot be carried back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// It changes text that stands for nothing.
    Synthetic,
    /// It changes text that a pass wrote in place of the author's.
    Derived,
    /// It spans text from different places, or is inserted between two.
    Straddles,
    /// Another edit changes the same source text in another way.
    Conflict,
    /// It lies outside the output.
    OutOfBounds,
}

impl fmt::Display for WriteBackError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = match self.refusal {
            Refusal::Synthetic => "changes generated text that has no source",
            Refusal::Derived => "changes generated text that only stands for its source",
            Refusal::Straddles => "spans text that comes from different places",
            Refusal::Conflict => "conflicts with another edit of the same source text",
            Refusal::OutOfBounds => "lies outside the output",
        };
        write!(f, "the edit at output bytes {:?} {reason}", self.output)?;
        self.pass.as_ref().map_or(Ok(()), |pass| write!(f, " (written by `{pass}`)"))
    }
}

impl std::error::Error for WriteBackError {}
