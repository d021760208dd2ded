//! The excerpts of gcc and clang: read back, moved and drawn anew. Before version 17, clang has no gutter.
//!
//! ```text
//!     5 |     printf("%d", name);
//!       |             ~^   ~~~~
//!       |              |   |
//!       |              int char *
//! ```

use std::collections::BTreeSet;
use std::io::Result;

use reweave::{LineCol, TextRange, TextSize};

use super::CELLS;
use crate::columns::{Cells, Columns};
use crate::remap::lines::is_caret_line;
use crate::remap::{Filter, Found, Generated, Span, mentions, pattern};

pub(super) struct Excerpt {
    /// The number of each row that is code, and its text without the margin.
    rows: Vec<(Option<u32>, String)>,
    margin: Margin,
}

/// What stands before each row.
#[derive(Clone, Copy, PartialEq)]
enum Margin {
    Gutter,
    /// gcc's, when it shows no line numbers.
    Space,
    /// That of clang before version 17.
    None,
}

/// What is drawn under the code.
#[derive(Default)]
struct Marks {
    ranges: Vec<TextRange>,
    labels: Vec<(TextSize, String)>,
}

impl Excerpt {
    /// The excerpt that comes next, which may have no rows. The diagnostic is on line `number`.
    pub(super) fn peek(filter: &mut Filter<'_, '_>, file: &Generated, number: u32) -> Result<Self> {
        let row = pattern!(r"^(?: *(\d*|\+\+\+) \|[ +]?(.*)|\.{3,}(?: \|)?)$");
        let mut rows = Vec::new();
        while let Some(groups) = filter.peek(rows.len())?.and_then(|next| row.captures(next)) {
            let group = |index| groups.get(index).map_or("", |group| group.as_str());
            rows.push((group(1).parse().ok(), group(2).to_owned()));
        }
        if !rows.is_empty() {
            return Ok(Self { rows, margin: Margin::Gutter });
        }
        let code = file.line(number).unwrap_or_default();
        let is_code =
            |next: &&str| next.split_whitespace().eq(code.split_whitespace()) || next.starts_with("<U+FEFF>");
        if let Some(shown) = filter.peek(0)?.filter(is_code).map(str::to_owned)
            && let Some(marks) = filter.peek(1)?.filter(|marks| is_caret_line(marks))
        {
            rows = vec![(Some(number), shown), (None, marks.to_owned())];
            let is_suggestion = |row: &&str| row.starts_with(' ') && mentions::find(row).next().is_none();
            rows.extend(filter.peek(2)?.filter(is_suggestion).map(|row| (None, row.to_owned())));
        }
        let shown = rows.first().and_then(|(_, row)| row.strip_prefix(' '));
        if shown.is_none_or(|shown| shown.trim_end() != Cells::Terminal.expand_tabs(code).trim_end()) {
            return Ok(Self { rows, margin: Margin::None });
        }
        rows.iter_mut().filter(|(_, row)| row.starts_with(' ')).for_each(|(_, row)| _ = row.remove(0));
        Ok(Self { rows, margin: Margin::Space })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn has_margin(&self) -> bool {
        self.margin != Margin::None
    }

    /// The cell of the `^`.
    pub(super) fn caret(&self) -> Option<usize> {
        self.rows
            .iter()
            .filter(|(number, row)| number.is_none() && is_caret_line(row))
            .find_map(|(_, row)| row.find('^'))
    }

    /// The rows for the source. None if its text is not at hand. `found` is the source of `span`.
    pub(super) fn redraw(
        &self,
        file: &Generated,
        span: Span,
        columns: Columns,
        found: &Found,
    ) -> Option<Vec<String>> {
        let mut code = self.rows.iter().filter_map(|&(number, _)| number);
        let Some(first) = code.next() else { return Some(Vec::new()) };
        // A line that was copied whole keeps all that the compiler drew, with its suggestions.
        let is_copied = code.next().is_none() && first == span.line && found.line() == file.line(first);
        let rows = if is_copied && found.span.column == span.column {
            self.rows.iter().map(|(number, row)| (number.map(|_| found.span.line), row.clone())).collect()
        } else {
            let start = CELLS.position(file.output(), span.range(file.output(), columns)?.start())?;
            // Compilers disagree on the width of some characters. The caret shows by how much.
            let caret = self.caret().filter(|_| span.column.is_some());
            let shift = caret.map_or(0, |cell| start.column() as isize - cell as isize);
            self.read(file, (span.line, shift)).moved(file, found).draw(found)?
        };
        Some(self.spelled(rows))
    }

    /// An excerpt of the same style for another place. None if this one has no rows.
    pub(super) fn alike(&self, place: &Found) -> Option<Vec<String>> {
        let marks = Marks { ranges: vec![place.range.filter(|_| self.len() > 0)?], labels: Vec::new() };
        Some(self.spelled(marks.draw(place)?))
    }

    fn spelled(&self, rows: Vec<(Option<u32>, String)>) -> Vec<String> {
        let with_gutter = |(number, row): (Option<u32>, String)| match number {
            _ if self.margin == Margin::None => row,
            _ if self.margin == Margin::Space => format!(" {row}"),
            Some(number) => format!("{number:>5} | {row}"),
            None => format!("      | {row}"),
        };
        rows.into_iter().map(with_gutter).collect()
    }

    /// `shift` is a line, and how many cells to add to the marks under it.
    fn read(&self, file: &Generated, shift: (u32, isize)) -> Marks {
        let (mut marks, mut line, mut bars) = (Marks::default(), 0, Vec::new());
        for (number, row) in &self.rows {
            line = number.unwrap_or(line);
            let offset = |cell: usize| {
                let cell = cell.saturating_add_signed(if line == shift.0 { shift.1 } else { 0 });
                CELLS.offset(file.output(), LineCol::new(line.checked_sub(1)?, cell as u32))
            };
            if number.is_some() {
                bars.clear();
            } else if is_caret_line(row) {
                let runs = pattern!(r"[~^]+").find_iter(row);
                marks.ranges.extend(
                    runs.filter_map(|run| Some(TextRange::new(offset(run.start())?, offset(run.end())?))),
                );
            } else if row.chars().all(|character| " |".contains(character)) {
                bars = row.match_indices('|').map(|(cell, _)| cell).collect();
            } else {
                // A label starts under its bar, and ends before the next.
                let ends =
                    bars.iter().skip(1).map(|&cell| Cells::Terminal.offset(row, cell)).chain([row.len()]);
                let texts = bars
                    .iter()
                    .zip(ends)
                    .map(|(&cell, end)| (cell, row[Cells::Terminal.offset(row, cell)..end].trim()));
                let (waiting, labels): (Vec<_>, Vec<_>) = texts.partition(|&(_, text)| text == "|");
                marks
                    .labels
                    .extend(labels.iter().filter_map(|&(cell, text)| Some((offset(cell)?, text.to_owned()))));
                bars = waiting.into_iter().map(|(cell, _)| cell).collect();
            }
        }
        marks
    }
}

impl Marks {
    /// Those that fall in the source of `main`, there.
    fn moved(self, file: &Generated, main: &Found) -> Self {
        let moved = |range| file.locate_range(range).filter(|found| found.path() == main.path())?.range;
        let label = |(offset, text)| Some((moved(TextRange::empty(offset))?.start(), text));
        Self {
            ranges: self.ranges.into_iter().filter_map(moved).collect(),
            labels: self.labels.into_iter().filter_map(label).collect(),
        }
    }

    fn draw(&self, main: &Found) -> Option<Vec<(Option<u32>, String)>> {
        let (source, caret) = (&main.source, main.range?.start());
        let lines = source.line_index()?;
        let starts = self.ranges.iter().map(|range| range.start()).chain([caret]);
        let mut rows = Vec::new();
        for number in BTreeSet::from_iter(starts.map(|start| lines.line(start))) {
            let whole = CELLS.line_range(source, number)?;
            let cell = |offset| {
                Some(CELLS.position(source, offset).filter(|_| whole.contains_inclusive(offset))?.column()
                    as usize)
            };
            let mut marks = String::new();
            for range in self.ranges.iter().filter_map(|range| range.intersect(whole)) {
                let (start, end) = (cell(range.start())?, cell(range.end())?);
                put(&mut marks, start, &"~".repeat(end - start));
            }
            main.span.column.and(cell(caret)).into_iter().for_each(|cell| put(&mut marks, cell, "^"));
            rows.extend([
                (Some(number + 1), Cells::Terminal.expand_tabs(&source.text()?[whole])),
                (None, marks),
            ]);

            let mut labels: Vec<_> =
                self.labels.iter().filter_map(|(offset, text)| Some((cell(*offset)?, text))).collect();
            labels.sort();
            let bars = |labels: &[(usize, &String)]| {
                let mut row = String::new();
                labels.iter().for_each(|&(cell, _)| put(&mut row, cell, "|"));
                row
            };
            rows.extend((!labels.is_empty()).then(|| (None, bars(&labels))));
            while let Some((cell, text)) = labels.pop() {
                rows.push((
                    None,
                    format!("{:cell$.cell$}{text}", bars(&labels), cell = cell.min(u16::MAX.into())),
                ));
            }
        }
        Some(rows)
    }
}

/// Draws ASCII over ASCII.
fn put(row: &mut String, cell: usize, text: &str) {
    row.push_str(&" ".repeat((cell + text.len()).saturating_sub(row.len())));
    row.replace_range(cell..cell + text.len(), text);
}
