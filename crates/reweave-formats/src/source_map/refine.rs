//! Adds the columns that a coarse map leaves out, where the texts prove them.

use reweave_map::Source;

use super::SourceMap;
use super::tokens::{first_token, is_blank, starts_with_token, text_from};
use crate::mappings::{Mapping, Original};
use crate::position::Position;

impl SourceMap {
    /// Gives a range mapping to each token that repeats the source, from the start of a mapping up to the
    /// first difference other than in blanks. All other text keeps the origin that it had.
    pub(crate) fn refined<'a>(&self, output: &Source, source: impl Fn(u32) -> &'a Source) -> Self {
        let mut refined = Vec::with_capacity(self.mappings.len());
        for (index, mapping) in self.mappings.iter().enumerate() {
            let next = self.mappings.get(index + 1).map(Mapping::generated);
            let walk = || {
                let origin = mapping.original().filter(|_| !mapping.is_range())?;
                let generated = Cursor::new(output, mapping.generated)?;
                Some(Walk {
                    origin,
                    generated,
                    original: Cursor::new(source(origin.source()), origin.position())?,
                })
            };
            let before = refined.len();
            walk().into_iter().for_each(|walk| walk.run(next, &mut refined));
            match refined.get_mut(before) {
                Some(first) => *first = first.with_name(mapping.original().and_then(|origin| origin.name())),
                None => refined.push(*mapping),
            }
        }
        self.with_mappings(refined)
    }
}

/// Goes along the generated text of one mapping and the source at its origin.
struct Walk<'a> {
    origin: Original,
    generated: Cursor<'a>,
    original: Cursor<'a>,
}

impl Walk<'_> {
    /// Adds the mappings up to `next`, or none if no token is proved.
    fn run(mut self, next: Option<Position>, mappings: &mut Vec<Mapping>) {
        let (before, mut has_proof, mut is_in_range) = (mappings.len(), false, false);
        let is_at_next = |cursor: &Cursor<'_>| next.is_some_and(|next| next <= cursor.position);
        while !is_at_next(&self.generated) && !self.generated.rest.is_empty() {
            let token = first_token(self.generated.rest);
            let is_blanks = token.starts_with(is_blank);
            if starts_with_token(self.original.rest, token) {
                if !(is_blanks && is_in_range) {
                    mappings.push(self.here().with_range(true));
                }
                (has_proof, is_in_range) = (has_proof || !is_blanks, true);
                self.generated.skip_token();
                self.original.skip_token();
                continue;
            }
            is_in_range = false;
            if is_blanks {
                mappings.push(self.here());
                self.generated.skip_token();
            } else if !self.original.skip_blanks_before(token) {
                break;
            }
        }
        if !has_proof {
            return mappings.truncate(before);
        }
        let Cursor { position, rest } = self.generated;
        // A range runs on to the next mapping, so it needs an end unless that comes right after it.
        match rest {
            _ if is_at_next(&self.generated) => {}
            "" if next == Some(Position::new(position.line + 1, 0)) => {}
            "" => mappings.push(self.here()),
            _ => mappings.push(Mapping::new(position, self.origin.source(), self.origin.position())),
        }
    }

    fn here(&self) -> Mapping {
        Mapping::new(self.generated.position, self.origin.source(), self.original.position)
    }
}

#[derive(Clone, Copy)]
struct Cursor<'a> {
    position: Position,
    /// The text from `position` to the end of its line.
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    fn new(text: &'a Source, position: Position) -> Option<Self> {
        Some(Self { position, rest: text_from(text, position)? })
    }

    fn skip_token(&mut self) {
        let token = first_token(self.rest);
        self.position.column += token.encode_utf16().count() as u32;
        self.rest = &self.rest[token.len()..];
    }

    /// Skips a run of blanks if `token` comes after it, and tells whether it did.
    fn skip_blanks_before(&mut self, token: &str) -> bool {
        let mut after = *self;
        after.skip_token();
        let is_there = self.rest.starts_with(is_blank) && starts_with_token(after.rest, token);
        if is_there {
            *self = after;
        }
        is_there
    }
}
