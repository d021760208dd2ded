//! Comments that say something about the code on their line, such as `# by: once` and `# type: ignore`.

use reweave::{TextRange, TextSize};
use reweave_by_syntax::{Parse, SyntaxKind};

/// The comments of one kind, each with what it says.
#[derive(Debug)]
pub(crate) struct Remarks<T>(Vec<Remark<T>>);

#[derive(Debug)]
pub(crate) struct Remark<T> {
    line_start: TextSize,
    pub(crate) comment: TextRange,
    pub(crate) meaning: T,
}

impl<T> Remarks<T> {
    /// Finds the comments that hold `word`, and keeps those that `read` understands.
    pub(crate) fn find(text: &str, parse: &Parse, word: &str, read: impl Fn(&str) -> Option<T>) -> Self {
        let (mut remarks, mut searched) = (Vec::new(), TextSize::default());
        for at in memchr::memmem::find_iter(text.as_bytes(), word) {
            let place = TextRange::at(TextSize::new(at as u32), 1.into());
            if place.start() < searched || !parse.syntax().text_range().contains_range(place) {
                continue;
            }
            let found = parse.syntax().covering_element(place);
            let comment = found.text_range();
            searched = comment.end();
            if found.kind() == SyntaxKind::Comment
                && let Some(meaning) = read(&text[comment])
            {
                let line_start = text[..at].rfind(['\n', '\r']).map_or(0, |before| before + 1);
                remarks.push(Remark { line_start: TextSize::new(line_start as u32), comment, meaning });
            }
        }
        Self(remarks)
    }

    /// The first of these comments on a line that `code` touches.
    pub(crate) fn about(&self, code: TextRange) -> Option<&Remark<T>> {
        let next = self.0.get(self.0.partition_point(|remark| remark.comment.end() <= code.start()))?;
        (next.line_start < code.end()).then_some(next)
    }
}

/// What follows `tool:` in each part of a comment like `# noqa  # tool: words`.
pub(crate) fn addressed_to<'text>(tool: &str, comment: &'text str) -> impl Iterator<Item = &'text str> {
    comment.split('#').filter_map(move |part| Some(part.trim().strip_prefix(tool)?.strip_prefix(':')?.trim()))
}

/// When the author wants a default to be evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Evaluation {
    Once,
    EachCall,
}

impl Evaluation {
    pub(crate) fn asked_for(text: &str, parse: &Parse) -> Remarks<Self> {
        Remarks::find(text, parse, "by:", |comment| {
            addressed_to("by", comment).find_map(|words| match words.split([' ', ',', '.', ';']).next()? {
                "once" => Some(Self::Once),
                "each-call" => Some(Self::EachCall),
                _ => None,
            })
        })
    }
}
