//! Puts the author's words in place of generated names, in what a checker prints.

use std::borrow::Cow;
use std::io::{self, Write};

/// Rewords whole lines. Call [`finish`](Self::finish) for a last one that has no end.
pub(super) struct Reworded<W> {
    output: W,
    reword: fn(&str) -> Cow<'_, str>,
    line: Vec<u8>,
}

impl<W: Write> Reworded<W> {
    pub(super) fn new(output: W, reword: fn(&str) -> Cow<'_, str>) -> Self {
        Self { output, reword, line: Vec::new() }
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.write_line()?;
        self.flush()
    }

    fn write_line(&mut self) -> io::Result<()> {
        let line = std::mem::take(&mut self.line);
        match str::from_utf8(&line) {
            Ok(text) => self.output.write_all((self.reword)(text).as_bytes()),
            Err(_) => self.output.write_all(&line),
        }
    }
}

impl<W: Write> Write for Reworded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                self.write_line()?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_reworded_however_the_writes_cut_it() {
        let mut output = Vec::new();
        let mut reworded = Reworded::new(&mut output, |line| line.replace("_made", "T").into());
        [&b"a _ma"[..], b"de\n\xFF\n_m", b"ade"].iter().for_each(|part| reworded.write_all(part).unwrap());
        reworded.finish().unwrap();
        assert_eq!(output, b"a T\n\xFF\nT");
    }
}
