//! Indents, dedents and escapes runs, cutting them so that what is kept stays byte-exact.

use super::render::{Copied, Run};
use crate::EditId;
use crate::Indent;
use crate::commit::Excess;
use crate::commit::budget::Cost;
use crate::commit::plan::Plan;
use crate::span::Span;
use crate::template::{Reshape, store};

pub(super) struct Writer<'a> {
    pub(super) plan: &'a Plan<'a>,
    /// The edit whose template reshapes.
    pub(super) edit: EditId,
    pub(super) runs: &'a mut Vec<Run>,
}

/// Takes `range` out of the runs' joined text, and puts `text` there.
struct Cut {
    range: Span,
    text: Span,
}

impl Writer<'_> {
    pub(super) fn apply(
        mut self,
        reshape: &Reshape,
        inner: &[Run],
        literals: &mut String,
    ) -> Result<(), Excess> {
        let (mut text, mut ends) = (String::new(), Vec::with_capacity(inner.len()));
        self.plan
            .budget
            .afford(Cost { bytes: inner.iter().map(|run| u64::from(run.len())).sum(), steps: 0 })?;
        for run in inner {
            text.push_str(&run.text(self.plan, literals));
            ends.push(text.len() as u32);
        }
        self.plan.budget.spend(inner.len() + text.len() / 64)?;
        let is_protected = |indent: &Indent, byte: u32| {
            let index = ends.partition_point(|&end| end <= byte);
            let into = byte - (ends[index] - inner[index].len());
            indent.protects(inner[index].slice(Span::new(into, into + 1)).input())
        };
        let lines = |indent| line_starts(&text, indent, is_protected);
        match reshape {
            Reshape::Indent(indent) if indent.margin.is_empty() => self.cut(inner, std::iter::empty()),
            Reshape::Indent(indent) => {
                let margin = store(literals, &indent.margin);
                let filled = lines(indent).filter(|&start| !is_blank_line(&text[start as usize..]));
                self.cut(inner, filled.map(|start| Cut { range: Span::at(start), text: margin }))
            }
            Reshape::Dedent(indent) => {
                let margins = lines(indent).map(|start| {
                    Span::new(start, start + shared_prefix(&text[start as usize..], &indent.margin))
                });
                self.cut(
                    inner,
                    margins
                        .filter(|range| !range.is_empty())
                        .map(|range| Cut { range, text: Span::default() }),
                )
            }
            Reshape::Escape(escapes) => {
                let escapes: Vec<(char, Span)> =
                    escapes.iter().map(|(from, to)| (*from, store(literals, to))).collect();
                let cuts = text.char_indices().filter_map(|(at, character)| {
                    let &(_, text) = escapes.iter().find(|escape| escape.0 == character)?;
                    Some(Cut { range: Span::of_indices(at, at + character.len_utf8()), text })
                });
                self.cut(inner, cuts)
            }
        }
    }

    /// Writes the runs with the cuts, which are in order, applied.
    fn cut(&mut self, inner: &[Run], cuts: impl Iterator<Item = Cut>) -> Result<(), Excess> {
        let (mut cuts, mut start, mut kept_from) = (cuts.peekable(), 0, 0);
        for &run in inner {
            let end = start + run.len();
            if start == end {
                self.runs.push(run);
                continue;
            }
            let part = |from: u32, to: u32| {
                (from.max(start) < to).then(|| run.slice(Span::new(from.max(start) - start, to - start)))
            };
            while let Some(cut) = cuts.next_if(|cut| cut.range.start < end) {
                self.plan.budget.spend(1)?;
                self.runs.extend(part(kept_from, cut.range.start));
                if !cut.text.is_empty() {
                    let replaced = part(cut.range.start, cut.range.end);
                    self.runs.push(self.stand_in(cut.text, replaced));
                }
                kept_from = cut.range.end;
            }
            self.runs.extend(part(kept_from, end));
            start = end;
        }
        Ok(())
    }

    /// An escape stands for what it replaces; added indentation replaces nothing, and is synthetic.
    fn stand_in(&self, text: Span, replaced: Option<Run>) -> Run {
        let anchor = replaced.map_or(Span::default(), Run::input);
        let (edit, style, sites) = match replaced {
            Some(Run::Literal { edit, style, sites, .. }) => (edit, style, sites),
            Some(Run::Copy { sites, .. }) => (self.edit, None, sites),
            _ => (self.edit, None, None),
        };
        Run::Literal { text, anchor, edit, style, sites }
    }
}

impl Run {
    fn len(self) -> u32 {
        match self {
            Self::Copy { range: bytes, .. } | Self::Literal { text: bytes, .. } => bytes.len(),
            Self::MarkEdge(_) => 0,
        }
    }

    fn slice(mut self, part: Span) -> Self {
        if let Self::Copy { range: bytes, .. } | Self::Literal { text: bytes, .. } = &mut self {
            *bytes = part.shifted(bytes.start);
        }
        self
    }

    /// The range of the phase's text that this is or stands for; empty if there is none.
    fn input(self) -> Span {
        match self {
            Self::Copy { of: Copied::OldText | Copied::Inferred { .. }, range, .. }
            | Self::Literal { anchor: range, .. } => range,
            _ => Span::default(),
        }
    }
}

fn line_starts<'a>(
    text: &'a str,
    indent: &'a Indent,
    is_protected: impl Fn(&Indent, u32) -> bool,
) -> impl Iterator<Item = u32> {
    let first =
        (!indent.hanging).then(|| (text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len()) as u32);
    let bytes = text.as_bytes();
    let breaks = (0..bytes.len())
        .filter(|&at| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    first
        .into_iter()
        .chain(breaks.map(|at| at as u32).filter(move |&at| !is_protected(indent, at)).map(|at| at + 1))
}

fn is_blank_line(rest: &str) -> bool {
    matches!(rest.bytes().find(|byte| !matches!(byte, b' ' | b'\t' | b'\x0C')), None | Some(b'\n' | b'\r'))
}

fn shared_prefix(rest: &str, margin: &str) -> u32 {
    let shared = rest.chars().zip(margin.chars()).take_while(|&(a, b)| a == b && !matches!(a, '\n' | '\r'));
    shared.map(|(character, _)| character.len_utf8() as u32).sum()
}
