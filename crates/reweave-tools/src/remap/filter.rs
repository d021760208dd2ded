use std::io::{Read, Write};

use anyhow::Result;
use regex_lite::{Captures, Regex};

use super::lines::{Line, Lines};
use super::{Format, Found, Maps, formats, json};
use crate::columns::Columns;

/// No tool names a position in a longer line, except in JSON.
const MAX_TEXT_LINE: usize = 1 << 16;

/// Copies a stream, with positions rewritten. Whatever is decided is written before it waits for more.
pub(crate) struct Filter<'a> {
    input: Lines<'a>,
    output: Box<dyn Write + 'a>,
    pub(super) maps: &'a mut Maps,
    /// The tool that the user named.
    pub(super) format: Option<Format>,
}

impl<'a> Filter<'a> {
    pub(crate) fn new(
        input: impl Read + 'a,
        output: impl Write + 'a,
        maps: &'a mut Maps,
        format: Option<Format>,
    ) -> Self {
        Self { input: Lines::new(input), output: Box::new(output), maps, format }
    }

    pub(crate) fn run(mut self) -> Result<()> {
        while let Some(line) = self.next()? {
            let is_done = json::remap_document(&mut self, &line)?
                || line.text.len() <= MAX_TEXT_LINE && formats::remap_text(&mut self, &line)?;
            if !is_done {
                self.keep(&line)?;
            }
        }
        Ok(self.output.flush()?)
    }

    /// The text of the line `index` places after the current one.
    pub(super) fn peek(&mut self, index: usize) -> Result<Option<&str>> {
        Ok(self.input.peek(index, || self.output.flush())?.map(|line| line.text.as_str()))
    }

    pub(super) fn next(&mut self) -> Result<Option<Line>> {
        self.peek(0)?;
        Ok(self.input.pop())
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
            Some(text) => write!(self.output, "{text}{}", line.ending())?,
            None => self.output.write_all(&line.raw)?,
        }
        Ok(())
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
        let found = self.maps.locate(&groups, columns);
        let text =
            found.map(|(found, file)| spell(&found, &groups, &file.with_source_lines(&groups["message"])));
        self.replace(line, text).map(|()| true)
    }

    /// Writes `text`, which may be several lines, in place of `line`; or `line`, if there is no text.
    pub(super) fn replace(&mut self, line: &Line, text: Option<String>) -> Result<()> {
        let Some(text) = text else { return self.keep(line) };
        let text = self.maps.with_real_root(&text).unwrap_or(text);
        let text = if line.ending() == "\r\n" { text.replace('\n', "\r\n") } else { text };
        Ok(write!(self.output, "{text}{}", line.ending())?)
    }
}
