//! Random phases whose meaning is known by construction: a tree of nested ranges, each with a rewrite.
//! The expected cells come from walking that tree, which the engine has to find again from bare edits.

use proptest::prelude::*;
use reweave::{Edits, Place, Template, TrackedBuffer, literal};

use super::cells::Cell;
use crate::support::span;

const ALPHABET: [&str; 10] = ["a", "bc", " ", "(", "\n", "\r\n", "é", "漢", "😀", "\t"];

pub(crate) fn text(words: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&ALPHABET[..]), words).prop_map(|words| words.concat())
}

/// The choices that make a phase, to be fitted to whatever text the phase gets.
pub(crate) fn dice() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..160)
}

pub(crate) struct Dice<'a>(pub(crate) &'a [u8]);

impl Dice<'_> {
    fn roll(&mut self, sides: usize) -> usize {
        self.0.split_off_first().map_or(0, |&die| usize::from(die) % sides)
    }

    fn word(&mut self) -> &'static str {
        ALPHABET[self.roll(ALPHABET.len())]
    }
}

pub(crate) struct Node {
    start: u32,
    end: u32,
    children: Vec<Node>,
    rewrite: Rewrite,
    word: &'static str,
}

enum Rewrite {
    Keep,
    Wrap,
    InsertAfter,
    /// Quotes the children backwards, and the first one twice.
    Reverse,
    Overwrite,
    Delete,
    HoistToStart,
    /// Adds, in front, synthetic text and a quote of the first character of the text.
    QuoteFromAfar {
        end: u32,
    },
}

impl Node {
    /// With `flat`, no edit lies in another and none has a place, as in the commonest kind of commit.
    pub(crate) fn random(text: &str, dice: &mut Dice, flat: bool) -> Self {
        let cuts: Vec<u32> =
            text.char_indices().map(|(at, _)| at as u32).chain([text.len() as u32]).collect();
        let children = if cuts.len() > 2 {
            Self::split(&cuts[1..], cuts[1], if flat { 0 } else { 3 }, dice, flat)
        } else {
            Vec::new()
        };
        Self { start: 0, end: text.len() as u32, children, rewrite: Rewrite::Keep, word: "" }
    }

    fn split(mut cuts: &[u32], afar: u32, depth: u32, dice: &mut Dice, flat: bool) -> Vec<Self> {
        let (mut nodes, whole) = (Vec::new(), cuts.len());
        while cuts.len() > 1 && !dice.0.is_empty() {
            let own = &cuts[..2 + dice.roll((cuts.len() - 1).min(if flat { 4 } else { 40 }))];
            if own.len() < whole {
                let rewrite = match dice.roll(if flat { 5 } else { 9 }) {
                    0 => Rewrite::Keep,
                    1 => Rewrite::Wrap,
                    2 | 5 => Rewrite::Reverse,
                    3 => Rewrite::Overwrite,
                    4 => Rewrite::Delete,
                    6 => Rewrite::InsertAfter,
                    7 => Rewrite::HoistToStart,
                    _ => Rewrite::QuoteFromAfar { end: afar },
                };
                let children = depth.checked_sub(1).map(|depth| Self::split(own, afar, depth, dice, flat));
                let (start, end) = (own[0], own[own.len() - 1]);
                nodes.push(Self {
                    start,
                    end,
                    children: children.unwrap_or_default(),
                    rewrite,
                    word: dice.word(),
                });
            }
            cuts = &cuts[own.len() - 1..];
        }
        nodes
    }

    /// Issues the edits in an order of the dice's choosing, which must not matter.
    pub(crate) fn issue(&self, buffer: &mut TrackedBuffer, pass: &str, dice: &mut Dice) {
        let mut nodes = vec![self];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(&node.children);
            next += 1;
        }
        while !nodes.is_empty() {
            nodes.remove(dice.roll(nodes.len())).issue_own(buffer.edit(pass));
        }
    }

    fn issue_own(&self, edits: &mut Edits) {
        let own = self.start..self.end;
        match self.rewrite {
            Rewrite::Keep => return,
            Rewrite::Wrap => edits.wrap(own, self.word, ")"),
            Rewrite::InsertAfter => edits.insert_after(own, self.word),
            Rewrite::Overwrite => edits.overwrite(own, self.word),
            Rewrite::Delete => edits.delete(own),
            Rewrite::HoistToStart => edits.hoist(own, Place::preamble()),
            Rewrite::QuoteFromAfar { end } => {
                edits.replace(&own, reweave::template![literal(self.word).synthetic(), 0..end, own])
            }
            Rewrite::Reverse => {
                let mut template = Template::new();
                template.push(self.word);
                self.reversed().for_each(|child| _ = template.push(child.start..child.end));
                edits.replace(own, template)
            }
        };
    }

    fn reversed(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().rev().chain(self.children.first())
    }

    /// The map of the phase alone.
    pub(crate) fn cells(&self, text: &[u8], pass: &str) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.hoisted(text, pass, &mut cells);
        cells.extend(self.in_place(text, pass));
        cells
    }

    /// Inner before outer, left before right.
    fn hoisted(&self, text: &[u8], pass: &str, cells: &mut Vec<Cell>) {
        if !matches!(self.rewrite, Rewrite::Overwrite | Rewrite::Delete) {
            self.children.iter().for_each(|child| child.hoisted(text, pass, cells));
        }
        if matches!(self.rewrite, Rewrite::HoistToStart) {
            cells.extend(self.beneath(text, pass));
        }
    }

    fn in_place(&self, text: &[u8], pass: &str) -> Vec<Cell> {
        let written = |word: &str, origin| -> Vec<Cell> {
            word.bytes()
                .map(|byte| Cell { byte, copied: false, origin, pass: Some(pass.into()), sites: Vec::new() })
                .collect()
        };
        let home = span(self.start, self.end);
        let (word, beneath) = (written(self.word, Some(home)), || self.beneath(text, pass));
        match self.rewrite {
            Rewrite::Keep => beneath(),
            Rewrite::Wrap => [word, beneath(), written(")", Some(home))].concat(),
            Rewrite::InsertAfter => [beneath(), word].concat(),
            Rewrite::Reverse => {
                word.into_iter().chain(self.reversed().flat_map(|child| child.in_place(text, pass))).collect()
            }
            Rewrite::Overwrite => word,
            Rewrite::Delete | Rewrite::HoistToStart => Vec::new(),
            Rewrite::QuoteFromAfar { end } => {
                let quoted = copied(text, 0, end).map(|cell| Cell { sites: vec![home], ..cell }).collect();
                [written(self.word, None), quoted, beneath()].concat()
            }
        }
    }

    fn beneath(&self, text: &[u8], pass: &str) -> Vec<Cell> {
        let (mut cells, mut at) = (Vec::new(), self.start);
        for child in &self.children {
            cells.extend(copied(text, at, child.start).chain(child.in_place(text, pass)));
            at = child.end;
        }
        cells.extend(copied(text, at, self.end));
        cells
    }
}

fn copied(text: &[u8], start: u32, end: u32) -> impl Iterator<Item = Cell> {
    (start..end).map(|at| Cell {
        byte: text[at as usize],
        copied: true,
        origin: Some(span(at, at + 1)),
        pass: None,
        sites: Vec::new(),
    })
}
