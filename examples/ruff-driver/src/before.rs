//! The splicer as it was: it sorts the edits, and of two that overlap it skips the second without a word.

use std::cmp::Reverse;

use ruff_text_size::{TextLen, TextRange, TextSize};

use crate::collect::{Collected, Piece, split_from_import};

// ANCHOR: splice
pub(crate) fn splice(source: &str, collected: &Collected) -> (String, Vec<Option<u32>>) {
    let mut edits: Vec<(TextRange, Edit<'_>)> = Vec::new();
    edits.extend(collected.hoisted.iter().map(|(at, text)| (TextRange::empty(at.start()), Edit::New(text))));
    edits.extend(collected.reprinted.iter().map(|(range, text)| (*range, Edit::Text(text))));
    edits.extend(collected.text_edits.iter().map(|(range, text)| (*range, Edit::Text(text))));
    edits.extend(collected.template_edits.iter().map(|(range, pieces)| (*range, Edit::Template(pieces))));
    edits.sort_by_key(|(range, _)| (range.start(), !range.is_empty(), Reverse(range.end())));

    let breaks = source.match_indices('\n').map(|(at, _)| TextSize::new(at as u32)).collect();
    let mut out = Writer { source, breaks, text: String::new(), lines: Vec::new(), is_settled: false };
    let body = if source.starts_with('\u{feff}') { '\u{feff}'.text_len() } else { TextSize::new(0) };
    out.copy(TextRange::up_to(body));
    out.write(&merge_imports(&collected.imports), |_| None);
    out.apply(TextRange::new(body, source.text_len()), &edits);
    for lines in &collected.epilogue {
        out.write(if out.text.ends_with('\n') { "" } else { "\n" }, |_| None);
        out.write(lines, |_| None);
    }
    (out.text, out.lines)
}

enum Edit<'a> {
    New(&'a str),
    Text(&'a str),
    Template(&'a [Piece]),
}

struct Writer<'a> {
    source: &'a str,
    breaks: Vec<TextSize>,
    text: String,
    lines: Vec<Option<u32>>,
    /// Whether the last line has its entry for good.
    is_settled: bool,
}

impl Writer<'_> {
    fn apply(&mut self, within: TextRange, edits: &[(TextRange, Edit<'_>)]) {
        let mut done = within.start();
        for (index, (range, edit)) in edits.iter().enumerate() {
            if range.start() >= within.end() {
                break;
            } else if range.start() < done || range.end() > within.end() {
                continue;
            }
            self.copy(TextRange::new(done, range.start()));
            let line = self.line_of(range.start());
            match edit {
                Edit::New(text) => self.write(text, |_| None),
                Edit::Text(text) => self.write(text, |_| Some(line)),
                Edit::Template(pieces) => pieces.iter().for_each(|piece| match piece {
                    Piece::Literal(text) => self.write(text, |_| Some(line)),
                    Piece::Source(range) => self.apply(*range, &edits[index + 1..]),
                }),
            }
            done = range.end();
        }
        self.copy(TextRange::new(done, within.end()));
    }

    fn copy(&mut self, range: TextRange) {
        let first = self.line_of(range.start());
        self.write(&self.source[range], |nth| Some(first + nth));
    }

    /// An output line belongs to the input line of its first text that is not blank.
    fn write(&mut self, text: &str, input_line: impl Fn(u32) -> Option<u32>) {
        for (nth, part) in (0..).zip(text.split_inclusive('\n')) {
            if self.text.is_empty() || self.text.ends_with('\n') {
                self.lines.push(None);
                self.is_settled = false;
            }
            let (has_ink, last) = (!part.trim_ascii().is_empty(), self.lines.len() - 1);
            if !self.is_settled && input_line(nth).is_some() && (has_ink || self.lines[last].is_none()) {
                (self.lines[last], self.is_settled) = (input_line(nth), has_ink);
            }
            self.text.push_str(part);
        }
    }

    fn line_of(&self, offset: TextSize) -> u32 {
        self.breaks.partition_point(|&at| at < offset) as u32
    }
}

fn merge_imports(imports: &[String]) -> String {
    let (mut modules, mut others) = (Vec::<(&str, Vec<&str>)>::new(), Vec::new());
    for line in imports {
        let (list, item) = match split_from_import(line) {
            None => (&mut others, line.as_str()),
            Some((module, name)) => {
                let known = modules.iter().position(|(known, _)| *known == module).unwrap_or(modules.len());
                modules.extend((known == modules.len()).then(|| (module, Vec::new())));
                (&mut modules[known].1, name)
            }
        };
        if !list.contains(&item) {
            list.push(item);
        }
    }
    let merged = modules.iter().map(|(module, names)| format!("from {module} import {}\n", names.join(", ")));
    merged.chain(others.iter().map(|line| format!("{line}\n"))).collect()
}
// ANCHOR_END: splice
