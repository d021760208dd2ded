use std::io::{Read, Result, Write};

use regex_lite::{Captures, Regex};

use super::lines::{Line, Lines, inert};
use super::{Found, Maps, formats, json, mentions, strings};
use crate::columns::Columns;

/// Copies a stream, with positions rewritten. Whatever is decided is written before it waits for more.
pub(super) struct Filter<'a, 'm> {
    input: Lines<'a>,
    output: Box<dyn Write + 'a>,
    pub(super) maps: &'a mut Maps<'m>,
    /// In how many strings of JSON the stream lies.
    pub(super) depth: u8,
    pub(super) memory: formats::Memory,
}

impl<'a, 'm> Filter<'a, 'm> {
    pub(super) fn new(input: impl Read + 'a, output: impl Write + 'a, maps: &'a mut Maps<'m>) -> Self {
        Self {
            input: Lines::new(input),
            output: Box::new(output),
            maps,
            depth: 0,
            memory: formats::Memory::default(),
        }
    }

    pub(super) fn run(mut self) -> Result<()> {
        if self.peek_line(0)?.is_some_and(Line::seems_utf16) {
            self.maps
                .warn("the input seems to be UTF-16 with no byte order mark, and is left as it is".into());
        }
        while let Some(line) = self.next()? {
            let is_done = json::remap_report(&mut self, &line)?
                || strings::remap(&mut self, &line)?
                || formats::remap_text(&mut self, &line)?;
            if !is_done {
                self.keep(&line)?;
            }
        }
        self.output.flush()
    }

    /// The line `index` places after the current one.
    pub(super) fn peek_line(&mut self, index: usize) -> Result<Option<&Line>> {
        self.input.peek(index, || self.output.flush())
    }

    /// The text of that line.
    pub(super) fn peek(&mut self, index: usize) -> Result<Option<&str>> {
        Ok(self.peek_line(index)?.map(|line| line.text.as_str()))
    }

    pub(super) fn next(&mut self) -> Result<Option<Line>> {
        self.next_if(|_| true)
    }

    pub(super) fn next_if(&mut self, is_wanted: impl FnOnce(&str) -> bool) -> Result<Option<Line>> {
        Ok(if self.peek(0)?.is_some_and(is_wanted) { self.input.pop() } else { None })
    }

    /// Drops the next lines, which the caller has peeked at and stands in for.
    pub(super) fn skip(&mut self, count: usize) {
        (0..count).for_each(|_| drop(self.input.pop()));
    }

    /// Writes the next lines as they are.
    pub(super) fn keep_next(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.next()?.map_or(Ok(()), |line| self.keep(&line)))
    }

    pub(super) fn keep(&mut self, line: &Line) -> Result<()> {
        match self.maps.with_real_root(&line.text) {
            Some(text) => self.output.write_all(&self.input.bytes_of(text + line.ending())),
            None => self.output.write_all(&line.raw),
        }
    }

    /// If `line` matches, replaces it with what `spell` makes of its position's source and its message.
    ///
    /// The pattern has the groups `path` and `message`, and those of [`Span::captured`](super::Span::captured).
    pub(super) fn replace_match(
        &mut self,
        line: &Line,
        pattern: &Regex,
        columns: Columns,
        spell: impl FnOnce(&Found, &Captures<'_>, &str) -> String,
    ) -> Result<bool> {
        let Some(groups) = pattern.captures(&line.text) else { return Ok(false) };
        let text = self.maps.locate(&groups, columns).map(|(found, file)| {
            spell(&found, &groups, &mentions::in_message(&groups["message"], &file, self.maps, columns))
        });
        self.replace(line, text).map(|()| true)
    }

    /// Moves every position in `line`, wherever it stands.
    pub(super) fn replace_mentions(&mut self, line: &Line, columns: Columns) -> Result<bool> {
        let text = mentions::remap(&line.text, self.maps, Some(columns));
        self.replace(line, text).map(|()| true)
    }

    /// Writes `text`, which may be several lines, in place of `line`; or `line`, if there is no text.
    pub(super) fn replace(&mut self, line: &Line, text: Option<String>) -> Result<()> {
        let Some(text) = text else { return self.keep(line) };
        let text = self.maps.with_real_root(&text).unwrap_or(text);
        let rows: Vec<_> = text.split('\n').map(inert).collect();
        let between = if line.ending() == "\r\n" { "\r\n" } else { "\n" };
        self.output
            .write_all(&self.input.bytes_of([line.mark(), &rows.join(between), line.ending()].concat()))
    }
}
