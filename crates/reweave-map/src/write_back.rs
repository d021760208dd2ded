//! Carries edits of the output to the sources.

use std::fmt;

use crate::{Origin, ProvenanceMap, SourceSpan, TextRange};

impl ProvenanceMap {
    /// Converts edits of the output, such as a rename or a quick fix, into edits of the sources. Either all
    /// of them are converted, or none.
    ///
    /// Each edit must lie in copied text, so that it has an [`exact`](Self::exact) source. If one source text
    /// was copied several times and each copy gets the same edit, the result has that edit once. The result
    /// is sorted, and its ranges do not overlap.
    ///
    /// # Errors
    ///
    /// The first edit that cannot be converted, with the reason.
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
    /// The span to replace. It is empty for an insertion.
    pub fn span(&self) -> SourceSpan {
        self.span
    }

    /// The new text.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// The error for an edit of the output that cannot be applied to the sources.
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

    /// If the edit touches generated text, the pass that wrote that text.
    pub fn pass(&self) -> Option<&str> {
        self.pass.as_deref()
    }
}

/// Why an edit of the output cannot be applied to the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The edit changes generated text that has no source.
    Synthetic,
    /// The edit changes text that a pass wrote in place of the author's.
    Derived,
    /// The edit covers text that came from different places, or inserts between two such texts.
    Straddles,
    /// Another edit changes the same source text in a different way.
    Conflict,
    /// The edit lies outside the output.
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
