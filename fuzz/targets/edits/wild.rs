//! Edits of every kind, with no regard for whether they fit together.

use std::ops::Range;

use libfuzzer_sys::arbitrary::Unstructured;
use reweave::{EditId, Indent, List, Need, Place, Source, Template, TrackedBuffer, literal, quote};

const WORDS: [&str; 12] = ["a", "bc", " ", "  ", "\t", "\n", "\r\n", "\r", "\"", "é", "😀", "\u{feff}"];

fn roll(data: &mut Unstructured<'_>, sides: usize) -> usize {
    data.choose_index(sides).unwrap_or(0)
}

pub(crate) fn text(data: &mut Unstructured<'_>) -> String {
    let words: String = (0..roll(data, 16)).map(|_| WORDS[roll(data, WORDS.len())]).collect();
    words.repeat(1 + roll(data, 4).pow(2))
}

#[derive(Clone, Debug)]
pub(crate) struct Edit {
    operation: Operation,
    range: Range<u32>,
    place: (Side, Range<u32>),
    with: Vec<Part>,
    pass: &'static str,
    depth: Option<u32>,
    key: Option<String>,
    is_listed: bool,
    need: Option<(String, Vec<Part>)>,
    mark: Option<Range<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operation {
    Replace,
    Wrap,
    Rename,
    Overwrite,
    Delete,
    Hoist,
    Extract,
    Insert,
    Prepend,
    Append,
}

#[derive(Clone, Copy, Debug)]
enum Side {
    Before,
    After,
    Bare,
    Preamble,
}

#[derive(Clone, Debug)]
enum Part {
    Text(&'static str),
    Synthetic(&'static str),
    Anchored(&'static str, Range<u32>),
    Quote(Range<u32>),
    Indented(Range<u32>, Range<u32>),
    Dedented(Range<u32>),
    Escaped(Range<u32>),
    Marked(Range<u32>),
    Included(&'static str),
}

/// Makes the edits of one phase from the fuzzer's bytes.
pub(crate) struct Chooser<'a, 'data> {
    data: &'a mut Unstructured<'data>,
    text: &'a str,
    phase: usize,
    /// Edits meet only if they share ranges and their ends, so earlier ones are used again.
    ranges: Vec<Range<u32>>,
}

impl<'a, 'data> Chooser<'a, 'data> {
    pub(crate) fn new(data: &'a mut Unstructured<'data>, text: &'a str, phase: usize) -> Self {
        Self { data, text, phase, ranges: Vec::from_iter(Some(0..text.len() as u32)) }
    }

    pub(crate) fn edits(mut self) -> Vec<Edit> {
        (0..=self.roll(12)).map(|_| self.edit()).collect()
    }

    fn edit(&mut self) -> Edit {
        use Operation::*;
        let operation =
            self.pick(&[Replace, Wrap, Rename, Overwrite, Delete, Hoist, Extract, Insert, Prepend, Append]);
        let takes_key = matches!(operation, Hoist | Extract | Insert | Prepend | Append);
        Edit {
            operation,
            range: self.range(),
            place: (self.pick(&[Side::Before, Side::After, Side::Bare, Side::Preamble]), self.range()),
            with: self.parts(),
            pass: self.pick(&["p", "q"]),
            depth: self.pick(&[None, None, Some(1), Some(2)]),
            key: (takes_key && self.roll(4) == 3).then(|| self.key()),
            is_listed: matches!(operation, Prepend | Append) && self.roll(4) == 3,
            need: (self.roll(8) == 7).then(|| (self.key(), self.parts())),
            mark: (self.roll(8) == 7).then(|| self.range()),
        }
    }

    fn key(&mut self) -> String {
        match self.roll(3) {
            2 => "shared".to_owned(),
            number => format!("{}.{number}", self.phase),
        }
    }

    fn parts(&mut self) -> Vec<Part> {
        (0..self.roll(4)).map(|_| self.part()).collect()
    }

    fn part(&mut self) -> Part {
        match self.roll(16) {
            0..3 => Part::Text(self.pick(&WORDS)),
            3 => Part::Synthetic(self.pick(&WORDS)),
            4 => Part::Anchored(self.pick(&WORDS), self.range()),
            5 => Part::Indented(self.range(), self.range()),
            6 => Part::Dedented(self.range()),
            7 => Part::Escaped(self.range()),
            8 => Part::Marked(self.range()),
            9 => Part::Included(self.pick(&WORDS)),
            _ => Part::Quote(self.range()),
        }
    }

    fn range(&mut self) -> Range<u32> {
        let known = self.ranges.len() - 1 - self.roll(self.ranges.len());
        let Range { start, end } = self.ranges[known];
        let range = match self.roll(16) {
            0..5 => return start..end,
            5 => start..self.between(start, end),
            6 => self.between(start, end)..end,
            7 => end..self.between(end, end + 8),
            // It may be inverted, out of bounds, or inside a character.
            15 => return self.roll(self.text.len() + 2) as u32..self.roll(self.text.len() + 2) as u32,
            _ => {
                let start = self.between(start, end);
                start..self.between(start, end)
            }
        };
        self.ranges.push(range.clone());
        range
    }

    fn between(&mut self, start: u32, end: u32) -> u32 {
        let offset = start as usize + self.roll((end - start) as usize + 1);
        self.text.floor_char_boundary(offset) as u32
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.roll(choices.len())]
    }

    fn roll(&mut self, sides: usize) -> usize {
        roll(self.data, sides)
    }
}

impl Edit {
    pub(crate) fn issue(&self, buffer: &mut TrackedBuffer) -> EditId {
        let (range, with, edits) = (&self.range, template(&self.with), buffer.edit(self.pass));
        let place = match &self.place {
            (Side::Before, range) => Place::before(range),
            (Side::After, range) => Place::after(range),
            (Side::Bare, range) => reweave::TextSize::new(range.start).into(),
            (Side::Preamble, _) => Place::preamble(),
        };
        if let Some(range) = &self.mark {
            edits.mark(range, ());
        }
        let mut edit = match self.operation {
            Operation::Replace => edits.replace(range, with),
            Operation::Wrap => edits.wrap(range, with, ")"),
            Operation::Rename => edits.rename(range, "name"),
            Operation::Overwrite => edits.overwrite(range, with),
            Operation::Delete => edits.delete(range),
            Operation::Hoist => edits.hoist(range, place),
            Operation::Extract => edits.hoist_with(range, place, with, "left"),
            Operation::Insert => edits.insert(place, with),
            Operation::Prepend => edits.prepend(with),
            Operation::Append => edits.append(with),
        };
        if let Some(depth) = self.depth {
            edit = edit.depth(depth);
        }
        if let Some(key) = &self.key {
            edit = edit.key(key.as_str());
        }
        if self.is_listed {
            edit = edit.in_list(List::new("[", ",", "]"));
        }
        if let Some((key, parts)) = &self.need {
            edit = edit.needs(&Need::new(key.as_str(), template(parts)));
        }
        edit.id()
    }

    /// Whether its meaning depends on the text alone: on no other source, and on no key of an earlier phase.
    pub(crate) fn is_local(&self) -> bool {
        self.keys().all(|key| key != "shared") && !self.includes()
    }

    fn keys(&self) -> impl Iterator<Item = &String> {
        self.key.iter().chain(self.need.iter().map(|(key, _)| key))
    }

    fn includes(&self) -> bool {
        let mut parts = self.with.iter().chain(self.need.iter().flat_map(|(_, parts)| parts));
        parts.any(|part| matches!(part, Part::Included(_)))
    }

    fn edited(&self) -> Option<&Range<u32>> {
        use Operation::*;
        (!matches!(self.operation, Insert | Prepend | Append)).then_some(&self.range)
    }

    /// The offsets at which it writes. `None` is the preamble or the end, which any offset may be.
    fn places(&self) -> Vec<Option<u32>> {
        let own = match (self.operation, &self.place) {
            (Operation::Prepend | Operation::Append, _) => Some(None),
            (Operation::Hoist | Operation::Extract | Operation::Insert, (side, range)) => Some(match side {
                Side::Before | Side::Bare => Some(range.start),
                Side::After => Some(range.end),
                Side::Preamble => None,
            }),
            _ => self.range.is_empty().then_some(Some(self.range.start)),
        };
        own.into_iter().chain(self.need.as_ref().map(|_| None)).collect()
    }

    /// Order matters only on one range, at one place, and for the numbers that included sources get.
    /// Deletes that cross come to have one range, and only the outer one's need is met.
    fn commutes_with(&self, other: &Self) -> bool {
        let meet = |a: &Option<u32>| other.places().iter().any(|b| a.zip(*b).is_none_or(|(a, b)| a == b));
        !(self.edited().is_some() && self.edited() == other.edited()
            || self.places().iter().any(meet)
            || self.includes() && other.includes()
            || [self, other].iter().all(|edit| edit.operation == Operation::Delete)
                && (self.need.is_some() || other.need.is_some()))
    }
}

/// The same edits, each as far forward as it can go without a change of meaning.
pub(crate) fn reordered(edits: &[Edit]) -> Vec<Edit> {
    let mut reordered: Vec<Edit> = Vec::new();
    for edit in edits {
        let barrier = reordered.iter().rposition(|earlier| !earlier.commutes_with(edit));
        reordered.insert(barrier.map_or(0, |index| index + 1), edit.clone());
    }
    reordered
}

fn template(parts: &[Part]) -> Template {
    let mut template = Template::new();
    for part in parts {
        match part {
            Part::Text(text) => template.push(*text),
            Part::Synthetic(text) => template.push(literal(*text).synthetic()),
            Part::Anchored(text, anchor) => template.push(literal(*text).standing_for(anchor).named("old")),
            Part::Quote(range) => template.push(range),
            Part::Indented(range, kept) => {
                template.push(quote(range).indented(Indent::new("  ").protect([kept])))
            }
            Part::Dedented(range) => template.push(quote(range).dedented("  ")),
            Part::Escaped(range) => template.push(quote(range).escaped(&[('"', "\\\""), ('\n', "\\n")])),
            Part::Marked(range) => template.push(quote(range).marked(())),
            Part::Included(text) => template.push(TrackedBuffer::new(Source::new("other", *text))),
        };
    }
    template
}
