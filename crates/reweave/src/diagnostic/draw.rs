use std::fmt;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use reweave_map::ColumnUnit;

use super::{Diagnostic, Label, Severity};

/// Excerpts are cut to about this many bytes around each end of a label, whatever the size of the file.
const REACH: usize = 2000;

/// How many steps are drawn at each end of a long chain.
const CHAIN_ENDS: usize = 5;

/// A [`Diagnostic`] laid out with source excerpts and carets. Print it with `Display`.
#[derive(Clone, Debug)]
pub struct Drawing<'a> {
    diagnostic: &'a Diagnostic,
    color: bool,
    columns: ColumnUnit,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(diagnostic: &'a Diagnostic) -> Self {
        Self { diagnostic, color: false, columns: ColumnUnit::Utf16 }
    }

    /// Sets whether to use terminal colours. They are off by default.
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }

    /// Sets the unit of the column in `file:line:column`. The default is UTF-16 code units.
    #[must_use]
    pub fn columns(self, columns: ColumnUnit) -> Self {
        Self { columns, ..self }
    }

    /// A note for each step of the main label's chain. The middle of a long one is only counted.
    fn chain(&self) -> Vec<Group<'a>> {
        let Some(label) = self.diagnostic.labels.first() else { return Vec::new() };
        let note = |title: String| Group::with_title(Level::NOTE.primary_title(title));
        let left_out = CHAIN_ENDS..label.chain().len().saturating_sub(CHAIN_ENDS);
        let notes = label.chain().enumerate().filter_map(|(index, (kind, site))| match index {
            _ if left_out.len() < 2 || !left_out.contains(&index) => {
                Some(self.with_label(note(format!("{kind} here")), site, AnnotationKind::Primary))
            }
            CHAIN_ENDS => Some(note(format!("{} steps are not shown", left_out.len()))),
            _ => None,
        });
        notes.collect()
    }

    fn with_label(&self, group: Group<'a>, label: &'a Label, kind: AnnotationKind) -> Group<'a> {
        let origin = Origin::path(label.source.name());
        let Some((position, excerpt)) = label.position(self.columns).zip(excerpt(label, kind)) else {
            return group.element(origin);
        };
        group
            .element(origin.line(position.line() as usize).char_column(position.column() as usize))
            .element(excerpt)
    }
}

impl fmt::Display for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { severity, message, pass, labels, notes, help, .. } = self.diagnostic;
        let level = if *severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let title = level.primary_title(message);
        let mut group = Group::with_title(pass.iter().fold(title, |title, pass| title.id(pass)));
        for (index, label) in labels.iter().enumerate() {
            group = self.with_label(
                group,
                label,
                if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context },
            );
        }
        let notes = notes.iter().map(|note| Level::NOTE.message(note));
        let group = group.elements(notes.chain(help.iter().map(|help| Level::HELP.message(help))));
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        let drawn = renderer.render(&Vec::from_iter([group].into_iter().chain(self.chain())));
        f.write_str(&drawn.lines().filter(|line| !is_empty_header(line)).collect::<Vec<_>>().join("\n"))
    }
}

/// Excerpts get their headers from us, as the renderer counts only code points. It then adds an empty one.
fn is_empty_header(line: &str) -> bool {
    let between_colors = line.split('\x1b').enumerate().map(|(index, part)| match index {
        0 => part,
        _ => part.split_once('m').map_or(part, |(_, text)| text),
    });
    between_colors.collect::<String>().trim() == ":::"
}

fn excerpt(label: &Label, kind: AnnotationKind) -> Option<Snippet<'_, Annotation<'_>>> {
    let (text, index) = (label.source.text()?, label.source.line_index()?);
    let Range { start, end } = Range::<usize>::from(label.range);
    let (start, end) = (text.floor_char_boundary(start), text.ceil_char_boundary(end.min(start + REACH)));
    let line_of = |offset: usize| index.line((offset as u32).into());
    let (first, last) =
        (index.line_range(line_of(start))?, index.line_range(line_of(end.saturating_sub(1).max(start)))?);
    let from = text.floor_char_boundary(usize::from(first.start()).max(start.saturating_sub(REACH)));
    let to = text.ceil_char_boundary(usize::from(last.end()).min(end + REACH)).max(start);
    // The renderer ends lines at LF alone. A lone CR becomes one, which keeps every offset.
    let shown = text[from..to].replace("\r\n", " \n").replace('\r', "\n");
    let annotation = kind
        .span(start - from..end.min(to) - from)
        .label((!label.message.is_empty()).then_some(&label.message));
    Some(Snippet::source(shown).line_start(line_of(start) as usize + 1).annotation(annotation))
}
