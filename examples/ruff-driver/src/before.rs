//! The splicer as it was: it sorts the edits, and of two that overlap it skips the second without a word.
//!
//! - A text edit or a reprinted statement wins over the edits inside it. A template applies those in its quotes.
//! - On one range the rank is, from the outside in: a stand-in, wrappers in the order given, a reprinted
//!   statement, an edit with no quote, an edit with quotes.
//! - An insert at the edge of a quote goes with it, unless it is a statement or at the end of the template.
//! - A line belongs to its first copied text; or else to its copied line break; or else to its generated text,
//!   of which an insert counts last.

use std::cmp::Reverse;

use ruff_text_size::{TextLen, TextRange, TextSize};

use super::collect::{Collected, Edit, Piece, split_from_import};

pub(crate) fn splice(source: &str, collected: &Collected) -> (String, Vec<Option<u32>>) {
    let mut edits: Vec<_> = collected.edits.iter().map(|(_, range, edit)| (*range, edit)).collect();
    edits.sort_by_key(|&(range, edit)| {
        (range.start(), !range.is_empty(), Reverse(range.end()), rank(range, edit))
    });

    let breaks = source.match_indices('\n').map(|(at, _)| TextSize::new(at as u32)).collect();
    let mut out =
        Writer { source, edits: &edits, breaks, text: String::new(), lines: Vec::new(), claim: Claim::None };
    let body = if source.starts_with('\u{feff}') { '\u{feff}'.text_len() } else { TextSize::new(0) };
    out.copy(TextRange::up_to(body));
    out.write_unmapped(&merge_imports(&collected.imports));
    out.apply(TextRange::new(body, source.text_len()), 0, Edges::All);
    for lines in &collected.epilogue {
        out.write_unmapped(if out.text.is_empty() || out.text.ends_with('\n') { "" } else { "\n" });
        out.write_unmapped(lines);
    }
    (out.text, out.lines)
}

fn rank(range: TextRange, edit: &Edit) -> u8 {
    match edit {
        Edit::StandIn(_) | Edit::Statement(_) | Edit::Hoist(..) => 0,
        _ if range.is_empty() || quotes(edit).any(|quote| quote == range) => 1,
        Edit::Reprint(_) => 2,
        _ => 3 + u8::from(quotes(edit).next().is_some()),
    }
}

fn quotes(edit: &Edit) -> impl Iterator<Item = TextRange> {
    let pieces = if let Edit::Template(pieces) = edit { &pieces[..] } else { &[] };
    pieces.iter().filter_map(|piece| if let Piece::Source(range) = piece { Some(*range) } else { None })
}

/// Which of the inserts at the edges of a range are written with it.
#[derive(Clone, Copy, PartialEq)]
enum Edges {
    All,
    Start,
    StartAndEnd,
}

/// How well the text so far on a line says where the line is from.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Claim {
    None,
    Blank,
    Inserted,
    Generated,
    CopiedBreak,
    Copied,
}

struct Writer<'a> {
    source: &'a str,
    edits: &'a [(TextRange, &'a Edit)],
    breaks: Vec<TextSize>,
    text: String,
    lines: Vec<Option<u32>>,
    claim: Claim,
}

impl Writer<'_> {
    /// Writes `within` with the edits in it. Those on that very range count from number `layer` on.
    fn apply(&mut self, within: TextRange, layer: usize, edges: Edges) {
        let mut done = within.start();
        let first = self.edits.partition_point(|(range, _)| range.start() < within.start());
        for (index, &(range, edit)) in self.edits.iter().enumerate().skip(first) {
            if range.start() > within.end() {
                break;
            }
            let is_wanted = match rank(range, edit) {
                _ if !range.is_empty() => range != within || index >= layer,
                0 => edges == Edges::All || within.start() < range.start() && range.end() < within.end(),
                _ if range.end() == within.end() => edges != Edges::Start,
                _ => !self.is_taken_in(index, within, layer),
            };
            if is_wanted && done <= range.start() && range.end() <= within.end() {
                self.copy(TextRange::new(done, range.start()));
                self.write_edit(index);
                done = range.end();
            }
        }
        self.copy(TextRange::new(done, within.end()));
    }

    /// Whether the edit that will be written right after an insert writes the insert itself.
    fn is_taken_in(&self, insert: usize, within: TextRange, layer: usize) -> bool {
        let at = self.edits[insert].0.start();
        let here =
            self.edits.iter().enumerate().skip(insert).take_while(|(_, (range, _))| range.start() == at);
        let mut fitting = here.filter(|&(index, &(range, _))| {
            !range.is_empty() && range.end() <= within.end() && (range != within || index >= layer)
        });
        fitting.next().is_some_and(|(_, &(_, edit))| {
            matches!(edit, Edit::StandIn(_)) || quotes(edit).any(|quote| quote.start() == at)
        })
    }

    fn write_edit(&mut self, index: usize) {
        let (range, edit) = self.edits[index];
        let line = Some(self.line_of(range.start()));
        let claim = if range.is_empty() { Claim::Inserted } else { Claim::Generated };
        let pieces = match edit {
            Edit::Text(text) | Edit::Reprint(text) | Edit::StandIn(text) => {
                return self.write(text, line, claim);
            }
            Edit::Hoist(lines, _) => return self.write_unmapped(lines),
            Edit::Template(pieces) | Edit::Statement(pieces) => pieces,
        };
        for piece in pieces {
            match *piece {
                Piece::Literal(ref text) => self.write(text, line, claim),
                Piece::Source(quote) if !range.contains_range(quote) => {
                    let stand_in = |&(at, edit): &(_, &Edit)| at == quote && matches!(edit, Edit::StandIn(_));
                    let layer = self.edits.iter().position(stand_in).map_or(0, |index| index + 1);
                    self.apply(quote, layer, Edges::Start);
                }
                Piece::Source(quote) if quote.end() < range.end() => self.apply(quote, 0, Edges::StartAndEnd),
                Piece::Source(quote) => self.apply(quote, index + 1, Edges::Start),
            }
        }
    }

    fn copy(&mut self, range: TextRange) {
        for (line, part) in (self.line_of(range.start())..).zip(self.source[range].split_inclusive('\n')) {
            self.push(part, Some(line), Claim::Copied);
        }
    }

    fn write(&mut self, text: &str, line: Option<u32>, claim: Claim) {
        text.split_inclusive('\n').for_each(|part| self.push(part, line, claim));
    }

    fn write_unmapped(&mut self, text: &str) {
        self.write(text, None, Claim::None);
    }

    /// Adds text that has no line break but at its end.
    fn push(&mut self, part: &str, line: Option<u32>, claim: Claim) {
        if self.text.is_empty() || self.text.ends_with('\n') {
            self.lines.push(None);
            self.claim = Claim::None;
        }
        let claim = match claim {
            _ if !part.trim_ascii().is_empty() => claim,
            Claim::Copied if part.ends_with('\n') => Claim::CopiedBreak,
            _ => Claim::Blank,
        };
        if let Some(entry) = self.lines.last_mut().filter(|_| line.is_some() && claim > self.claim) {
            (*entry, self.claim) = (line, claim);
        }
        self.text.push_str(part);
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
