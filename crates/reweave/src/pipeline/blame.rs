//! Finds the pass behind a syntax error in generated text.

use std::sync::Arc;

use reweave_map::{SourceSpan, TextRange};

use crate::span::Span;
use crate::{Diagnostic, EditSummary, Label, SyntaxError, TrackedBuffer};

/// The last stage that changed the text.
pub(super) struct LastChange {
    pub(super) stage: Arc<str>,
    /// The buffer as it was, with the edits that were then committed.
    pub(super) before: TrackedBuffer,
}

impl LastChange {
    pub(super) fn explain(&self, after: &TrackedBuffer, error: SyntaxError) -> Diagnostic {
        if error.is_about_size {
            let start = Label::new(after.woven.sources[0].clone(), TextRange::default());
            return Diagnostic::error(format!("after `{}`, {}", self.stage, error.message)).with_label(start);
        }
        let (map, text) = (after.map(), after.text());
        let found = map.range_to_source(error.range).span();
        let touched = TextRange::new(
            error.range.start(),
            error.range.end().max(error.range.start() + reweave_map::TextSize::new(1)),
        );
        let writer = map
            .segments_in(touched)
            .filter(|segment| !segment.origin().is_copied())
            .find_map(|segment| segment.pass());
        // A delete leaves no text to tell who did it, so the nearest edit stands in.
        let pass = writer.map(str::to_owned).or_else(|| Some(self.nearest_edit(found)?.pass().to_owned()));
        let culprit = match (&pass, writer) {
            (Some(pass), Some(_)) => format!("pass `{pass}` wrote text that does not parse"),
            (Some(pass), None) => {
                format!("the text does not parse after phase `{}`, near an edit by pass `{pass}`", self.stage)
            }
            (None, _) => format!("the text does not parse after step `{}`", self.stage),
        };
        let diagnostic = Diagnostic::error(format!("{culprit}: {}", error.message))
            .with_label(Label::in_output(map, error.range))
            .with_note(format!(
                "the generated text there is `{}`",
                line_around(text, error.range.start().into())
            ));
        diagnostic.with_pass(pass.unwrap_or_else(|| self.stage.to_string()))
    }

    pub(super) fn label_of_first_edit(&self) -> Option<(Label, EditSummary)> {
        let edit = self.before.pending.summaries().next()?;
        Some((Label::in_output(self.before.map(), edit.extent()), edit))
    }

    fn nearest_edit(&self, to: SourceSpan) -> Option<EditSummary> {
        self.before.pending.summaries().min_by_key(|edit| {
            let edited = self.before.map().range_to_source(edit.extent()).span();
            let (a, b) = (Span::from(edited.range()), Span::from(to.range()));
            (edited.source() != to.source(), a.start.max(b.start).saturating_sub(a.end.min(b.end)), a.len())
        })
    }
}

impl EditSummary {
    /// Its range, or else the empty range at its place.
    pub(crate) fn extent(&self) -> TextRange {
        self.range().unwrap_or_else(|| TextRange::empty(self.place().unwrap_or_default()))
    }
}

fn line_around(text: &str, offset: usize) -> &str {
    const REACH: usize = 60;
    let offset = text.floor_char_boundary(offset);
    let (start, end) =
        (text.floor_char_boundary(offset.saturating_sub(REACH)), text.ceil_char_boundary(offset + REACH));
    let start = text[start..offset].rfind(['\n', '\r']).map_or(start, |at| start + at + 1);
    text[start..text[offset..end].find(['\n', '\r']).map_or(end, |at| offset + at)].trim()
}
