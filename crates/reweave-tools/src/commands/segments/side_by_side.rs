//! Each line of the output beside the source line that it comes from.

use std::collections::{HashMap, HashSet};
use std::io::Write;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use reweave_map::{Origin, ProvenanceMap, Source, SourceId, SourceLine, SourceSpan, TextRange, TextSize};
use unicode_width::UnicodeWidthChar;

use crate::terminal;

const NUMBER_WIDTH: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    Copied,
    Derived,
    Synthetic,
    Deleted,
}

impl Look {
    fn of(origin: Origin) -> Self {
        match origin {
            Origin::Copied(_) => Self::Copied,
            Origin::Derived(_) => Self::Derived,
            _ => Self::Synthetic,
        }
    }

    fn style(self) -> Style {
        match self {
            Self::Copied => Style::new(),
            Self::Derived => AnsiColor::Yellow.on_default().underline(),
            Self::Synthetic => AnsiColor::Magenta.on_default().italic(),
            Self::Deleted => AnsiColor::Red.on_default().strikethrough(),
        }
    }

    /// Drawn beneath the text where there is no colour.
    fn mark(self) -> char {
        match self {
            Self::Copied => ' ',
            Self::Derived => '~',
            Self::Synthetic => '+',
            Self::Deleted => '-',
        }
    }
}

type Row = Vec<(char, Look)>;

pub(super) struct SideBySide<'a> {
    map: &'a ProvenanceMap,
    /// The macro calls and includes on each line of a source.
    sites: HashMap<(SourceId, u32), Vec<TextRange>>,
    /// Of the text on one side.
    width: usize,
    color: bool,
}

impl<'a> SideBySide<'a> {
    pub(super) fn new(map: &'a ProvenanceMap, columns: usize, color: bool) -> Self {
        let quoted = map.segments().flat_map(|segment| segment.sites());
        let mut sites = HashMap::<_, Vec<_>>::new();
        for site in HashSet::<&SourceSpan>::from_iter(quoted.chain(map.includes())) {
            let Some(lines) = map.source(site.source()).line_index() else { continue };
            for line in lines.line(site.range().start())..=lines.line(site.range().end()) {
                sites.entry((site.source(), line)).or_default().push(site.range());
            }
        }
        Self {
            map,
            sites,
            width: (columns.saturating_sub(3) / 2).saturating_sub(NUMBER_WIDTH + 1).max(8),
            color,
        }
    }

    pub(super) fn write(&self, out: &mut impl Write) -> Result<()> {
        let (map, mut last) = (self.map, None::<SourceLine>);
        for (line, origin) in (0..).zip(map.line_table()?) {
            let origin = origin.filter(|&origin| last != Some(origin));
            if let Some(first) =
                origin.filter(|origin| last.is_none_or(|last| last.source() != origin.source()))
            {
                let name = terminal::printable(map.source(first.source()).name());
                writeln!(out, "{:─<width$}─┤", format!("── {name} "), width = NUMBER_WIDTH + 1 + self.width)?;
            }
            last = origin.or(last);
            let left = origin.map(|origin| self.source_rows(origin)).unwrap_or_default();
            let right = self.rows(map.output(), line, |range| {
                map.segments_in(range).map(|segment| (segment.output(), Look::of(segment.origin()))).collect()
            });
            for at in 0..left.len().max(right.len()) {
                let numbers =
                    if at == 0 { [origin.map(|origin| origin.line()), Some(line)] } else { [None; 2] };
                self.write_row(
                    out,
                    numbers,
                    [left.get(at), right.get(at)].map(|row| row.map_or(&[][..], Vec::as_slice)),
                )?;
            }
        }
        let legend = [(Look::Derived, "derived"), (Look::Synthetic, "synthetic"), (Look::Deleted, "deleted")];
        let entry = |(look, name): (Look, &str)| match self.color {
            true => format!("{0}{name}{0:#}", look.style()),
            false => format!("{} {name}", look.mark()),
        };
        Ok(writeln!(out, "\n{}; the rest is copied", legend.map(entry).join(", "))?)
    }

    fn source_rows(&self, line: SourceLine) -> Vec<Row> {
        self.rows(self.map.source(line.source()), line.line(), |range| {
            let segments = self.map.segments_from(SourceSpan::new(line.source(), range));
            let sites = self.sites.get(&(line.source(), line.line())).into_iter().flatten();
            segments
                .filter_map(|segment| Some((segment.origin().span()?.range(), Look::of(segment.origin()))))
                .chain(sites.map(|&site| (site, Look::Derived)))
                .collect()
        })
    }

    /// One line, wrapped. Where the `looks` of its ranges overlap, a copy wins.
    fn rows(
        &self,
        text: &Source,
        line: u32,
        looks: impl Fn(TextRange) -> Vec<(TextRange, Look)>,
    ) -> Vec<Row> {
        let range = text.line_index().and_then(|index| index.line_range(line)).unwrap_or_default();
        let mut by_byte = vec![Look::Deleted; range.len().into()];
        for (part, look) in looks(range) {
            let part =
                part.intersect(range).map_or(TextRange::empty(TextSize::new(0)), |part| part - range.start());
            by_byte[std::ops::Range::<usize>::from(part)]
                .iter_mut()
                .for_each(|known| *known = look.min(*known));
        }
        let (mut rows, mut row, mut used) = (Vec::new(), Row::new(), 0);
        for (at, character) in text.text().map_or("", |text| &text[range]).char_indices() {
            let shown = match character {
                '\t' => ' ',
                control if control.is_control() => char::REPLACEMENT_CHARACTER,
                other => other,
            };
            if used + width_of(shown) > self.width {
                rows.push(std::mem::take(&mut row));
                used = 0;
            }
            row.push((shown, by_byte[at]));
            used += width_of(shown);
        }
        rows.push(row);
        rows
    }

    fn write_row(
        &self,
        out: &mut impl Write,
        numbers: [Option<u32>; 2],
        sides: [&[(char, Look)]; 2],
    ) -> Result<()> {
        let padding =
            self.width.saturating_sub(sides[0].iter().map(|&(character, _)| width_of(character)).sum());
        let mut write = |numbers: [Option<u32>; 2], [left, right]: [String; 2]| {
            let [from, to] = numbers.map(|line| line.map(|line| (line + 1).to_string()).unwrap_or_default());
            let row = format!("{from:>NUMBER_WIDTH$} {left}{:padding$} │ {to:>NUMBER_WIDTH$} {right}", "");
            writeln!(out, "{}", row.trim_end())
        };
        write(numbers, sides.map(|side| self.painted(side)))?;
        if !self.color && sides.iter().any(|side| side.iter().any(|&(_, look)| look != Look::Copied)) {
            let marks =
                |&(character, look): &(char, Look)| std::iter::repeat_n(look.mark(), width_of(character));
            write([None; 2], sides.map(|side| side.iter().flat_map(marks).collect()))?;
        }
        Ok(())
    }

    fn painted(&self, row: &[(char, Look)]) -> String {
        let paint = |run: &[(char, Look)]| {
            let style = if self.color { run[0].1.style() } else { Style::new() };
            format!("{style}{}{style:#}", String::from_iter(run.iter().map(|&(character, _)| character)))
        };
        row.chunk_by(|a, b| a.1 == b.1).map(paint).collect()
    }
}

fn width_of(character: char) -> usize {
    character.width().unwrap_or(1)
}
