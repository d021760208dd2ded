//! `#line`, and as much of C's and C++'s lexical rules as tells where it can go.

use std::fmt::Write;
use std::iter::Peekable;

use reweave::{LineEnds, LineIndex};

use super::{Line, range, start_of};

pub(super) fn directive(path: &str, line: u32) -> String {
    let mut directive = format!("#line {line} \"");
    for character in path.chars() {
        match character {
            '"' | '\\' => directive.extend(['\\', character]),
            // Two of them could start a trigraph.
            '?' if directive.ends_with('?') => directive.push_str("\\?"),
            _ if character.is_ascii_control() => _ = write!(directive, "\\{:03o}", u32::from(character)),
            _ => directive.push(character),
        }
    }
    directive + "\""
}

pub(super) fn lines(text: &str) -> Vec<Line> {
    let index = LineIndex::new(text, LineEnds::Ascii);
    let starts =
        (1..index.line_count()).filter_map(|line| Some(usize::from(index.line_range(line)?.start())));
    let mut start = start_of(text);
    let mut lexer = Lexer { text, chars: Spliced { text, at: start }.peekable() };
    // Strings, comments and continuations join the lines up to here into one.
    let (mut joined_until, mut ends_numbering) = (start, false);
    let line = |end| {
        let is_first = start >= joined_until;
        if is_first {
            (joined_until, ends_numbering) = lexer.logical_line();
        }
        let takes_directive = is_first && !text[start..].starts_with("#!");
        Line { range: range(std::mem::replace(&mut start, end), end), takes_directive, ends_numbering }
    };
    starts.chain([text.len()]).map(line).collect()
}

/// The characters of a text with their offsets, but without the backslashes and breaks of continued lines.
struct Spliced<'a> {
    text: &'a str,
    at: usize,
}

impl Iterator for Spliced<'_> {
    type Item = (usize, char);

    fn next(&mut self) -> Option<Self::Item> {
        let mut rest = &self.text[self.at..];
        // gcc and clang allow blanks after the backslash. `??/` is its trigraph.
        while let Some(after) = rest.strip_prefix('\\').or_else(|| rest.strip_prefix("??/"))
            && let Some(next_line) = strip_line_end(after.trim_start_matches([' ', '\t']))
        {
            rest = next_line;
        }
        let (start, character) = (self.text.len() - rest.len(), rest.chars().next()?);
        self.at = self.text.len() - strip_line_end(rest).unwrap_or(&rest[character.len_utf8()..]).len();
        Some((start, if character == '\r' { '\n' } else { character }))
    }
}

fn strip_line_end(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or_else(|| text.strip_prefix(['\n', '\r']))
}

struct Lexer<'a> {
    text: &'a str,
    chars: Peekable<Spliced<'a>>,
}

impl Lexer<'_> {
    /// Reads one line as the preprocessor sees it. Gives its end, and whether it ends our numbering: the
    /// directives in a branch that is not taken are skipped, and the text may have a `#line` of its own.
    fn logical_line(&mut self) -> (usize, bool) {
        let (mut tokens, mut is_directive, mut ends_numbering) = (0, false, false);
        while let Some((at, character)) = self.chars.next() {
            match character {
                '\n' => return (at + 1, ends_numbering),
                _ if character.is_whitespace() => continue,
                '/' if self.take('/') => self.skip_line(),
                '/' if self.take('*') => {
                    while self.chars.next().is_some_and(|(_, next)| next != '*' || !self.take('/')) {}
                    continue;
                }
                '#' if tokens == 0 => is_directive = true,
                '"' | '\'' => self.skip_quoted(character),
                _ if is_in_word(character) => {
                    let word = self.word(character);
                    ends_numbering |= is_directive
                        && tokens == 1
                        && (character.is_ascii_digit()
                            || ["elif", "elifdef", "elifndef", "else", "endif", "line"].contains(&&*word));
                    if ["R", "LR", "uR", "UR", "u8R"].contains(&&*word) {
                        self.skip_raw_string();
                    }
                }
                _ => {}
            }
            tokens += 1;
        }
        (usize::MAX, ends_numbering)
    }

    fn take(&mut self, wanted: char) -> bool {
        self.chars.next_if(|&(_, next)| next == wanted).is_some()
    }

    fn skip_line(&mut self) {
        while self.chars.next_if(|&(_, next)| next != '\n').is_some() {}
    }

    /// A quote that is never closed, as in `#error don't`, ends with its line.
    fn skip_quoted(&mut self, quote: char) {
        let mut is_escaped = false;
        while let Some((_, next)) = self.chars.next_if(|&(_, next)| next != '\n')
            && (is_escaped || next != quote)
        {
            is_escaped = !is_escaped && next == '\\';
        }
    }

    /// A name, or a number with its separators, as in `1'000`.
    fn word(&mut self, first: char) -> String {
        let continues =
            |&(_, next): &(usize, char)| is_in_word(next) || (next == '\'' && first.is_ascii_digit());
        let rest = std::iter::from_fn(|| Some(self.chars.next_if(continues)?.1));
        std::iter::once(first).chain(rest).collect()
    }

    /// Skips `"tag(…)tag"` if that comes next. Nothing inside it is special, not even a continued line.
    fn skip_raw_string(&mut self) {
        let Some(&(at, '"')) = self.chars.peek() else { return };
        let rest = &self.text[at + 1..];
        let Some(open) = rest.bytes().take(17).position(|byte| b"(\")\\ \t\r\n".contains(&byte)) else {
            return;
        };
        if rest.as_bytes()[open] == b'(' {
            let close = format!("){}\"", &rest[..open]);
            let at = rest.find(&close).map_or(self.text.len(), |end| at + 1 + end + close.len());
            self.chars = Spliced { text: self.text, at }.peekable();
        }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}
