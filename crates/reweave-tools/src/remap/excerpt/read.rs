//! Recovers ranges and labels from the rows of an excerpt. The header gives only one start.

use reweave::{TextRange, TextSize};

use crate::columns::{Cells, Columns};
use crate::remap::{Generated, pattern};

/// An underlined range of the generated file.
pub(super) struct Mark {
    pub(super) range: TextRange,
    pub(super) is_primary: bool,
    pub(super) label: String,
    /// The cell under which a label hangs that did not fit beside the mark.
    cell: usize,
}

/// `start` is where the header says that the primary range starts.
pub(super) fn marks(rows: &[String], file: &Generated, start: Option<TextSize>) -> Vec<Mark> {
    let mut reader = Reader::default();
    for row in rows {
        let Some(groups) = pattern!(r"^ *(\d*) +\| ?(.*)$").captures(row) else { continue };
        match groups[1].parse() {
            Ok(number) => reader.read_code(file, number, &groups[2]),
            Err(_) => reader.read_marks(&groups[2]),
        }
    }
    if let Some(start) = start {
        uncover_primary(&mut reader.marks, start);
    }
    reader.marks
}

/// Other marks are drawn over the primary one: `-^^^-` is a whole sum, under those of its operands.
fn uncover_primary(marks: &mut Vec<Mark>, start: TextSize) {
    let Some(first) = marks.iter().position(|mark| mark.range.start() == start) else { return };
    let touching = marks[first..].windows(2).take_while(|pair| pair[0].range.end() == pair[1].range.start());
    let run = first..first + 1 + touching.count();
    let pieces: Vec<_> = run.clone().filter(|&index| marks[index].is_primary).collect();
    let (Some(&kept), Some(&last)) = (pieces.first(), pieces.last()) else { return };
    let end = marks[if kept == first { last } else { run.end - 1 }].range.end();
    marks[kept].range = TextRange::new(start, end);
    for &index in pieces[1..].iter().rev() {
        let label = marks.remove(index).label;
        marks[kept].label.push_str(&label);
    }
}

#[derive(Default)]
struct Reader<'a> {
    marks: Vec<Mark>,
    /// The line of code above the marks, unless it is not as the file has it.
    code: Option<CodeRow<'a>>,
    /// How many of `marks` are from earlier lines of code.
    earlier: usize,
    /// Ranges over several lines that have begun: the cell of the bar in the margin, and the start.
    open: Vec<(usize, TextSize)>,
}

struct CodeRow<'a> {
    text: &'a str,
    start: TextSize,
    /// A cell of the row, and the cell of `text` that it shows. Margins and cuts make them differ.
    alignment: (usize, usize),
}

impl CodeRow<'_> {
    fn offset(&self, cell: usize) -> TextSize {
        let cell = (cell + self.alignment.1).saturating_sub(self.alignment.0);
        self.start + TextSize::new(Cells::Snippet.offset(self.text, cell) as u32)
    }
}

impl<'a> Reader<'a> {
    fn read_code(&mut self, file: &'a Generated, number: u32, row: &str) {
        self.earlier = self.marks.len();
        self.code = align(file, number, row);
        // A slash in the margin starts a range at the line's first character.
        if let Some(code) = self.code.as_ref().filter(|code| !code.text.trim_start().starts_with('/')) {
            let margin = &row[..row.len() - row.trim_start_matches([' ', '|', '/']).len()];
            let start = code.start + TextSize::of(code.text) - TextSize::of(code.text.trim_start());
            self.open.extend(margin.match_indices('/').map(|(cell, _)| (cell, start)));
        }
    }

    fn read_marks(&mut self, row: &str) {
        let Some(code) = &self.code else { return };
        let mut drawing = &row[..row.len() - row.trim_start_matches([' ', '|', '_', '^', '-']).len()];
        if drawing.len() < row.len() {
            // A label can itself begin with one of those characters.
            drawing = &drawing[..drawing.rfind(' ').map_or(0, |space| space + 1)];
        }
        let (label, count) = (&row[drawing.len()..], self.marks.len());
        for run in pattern!(r"\|?_+[\^-]|\^+|-+").find_iter(drawing) {
            let (start, cell) = match run.as_str().as_bytes()[0] {
                b'_' => {
                    self.open.push((run.start().saturating_sub(1), code.offset(run.end() - 1)));
                    continue;
                }
                b'|' => {
                    let Some(index) = self.open.iter().rposition(|&(bar, _)| bar == run.start()) else {
                        continue;
                    };
                    (self.open.remove(index).1, run.end() - 1)
                }
                _ => (code.offset(run.start()), run.start()),
            };
            let range = TextRange::new(start, code.offset(run.end()).max(start));
            self.marks.push(Mark {
                range,
                is_primary: run.as_str().ends_with('^'),
                label: String::new(),
                cell,
            });
        }
        let is_beside = self.marks.len() > count;
        let candidates = &mut self.marks[self.earlier..];
        let is_owner = |mark: &Mark| is_beside || mark.cell == drawing.len() && mark.label.is_empty();
        // The label of a mark whose start is covered hangs under the other's.
        let owner =
            candidates.iter().rposition(is_owner).or(candidates.iter().position(|mark| mark.is_primary));
        if let Some(mark) = owner.map(|index| &mut candidates[index]).filter(|_| !label.is_empty()) {
            mark.label.extend([if mark.label.is_empty() { "" } else { " " }, label]);
        }
    }
}

fn align<'a>(file: &'a Generated, number: u32, row: &str) -> Option<CodeRow<'a>> {
    let range = Columns::CHARS.line_range(file.output(), number.checked_sub(1)?)?;
    let text = file.line(number)?;
    let rest = row.trim_start_matches([' ', '|', '/']);
    let rest = rest.strip_prefix("...").or(rest.strip_prefix('…')).unwrap_or(rest);
    let visible = rest.trim_end_matches(['.', '…', ' ']);
    let expanded = Cells::Snippet.expand_tabs(text);
    let hidden = if visible.is_empty() {
        expanded.len() - expanded.trim_start().len()
    } else {
        expanded.find(visible)?
    };
    let alignment =
        (Cells::Snippet.count(&row[..row.len() - rest.len()]), Cells::Snippet.count(&expanded[..hidden]));
    Some(CodeRow { text, start: range.start(), alignment })
}
