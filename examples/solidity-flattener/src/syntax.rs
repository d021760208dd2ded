//! Finds imports and licence lines, and is not fooled by comments or strings.

use std::ops::Range;

use reweave::{FrontEnd, SyntaxError};

pub(crate) struct Solidity;

pub(crate) type Directives = Vec<(Range<usize>, Directive)>;

impl FrontEnd for Solidity {
    type Tree = Directives;
    type Env = ();

    fn parse(&self, text: &str, (): &(), _: &mut Vec<SyntaxError>) -> Directives {
        directives(text)
    }
}

pub(crate) enum Directive {
    Licence,
    /// An import of this path.
    Import(String),
    /// An import with `as`, which would need renames.
    Alias,
}

fn directives(text: &str) -> Directives {
    let mut found = Vec::new();
    let mut tokens = tokens(text);
    while let Some((start, token)) = tokens.next() {
        if token.starts_with("//") && token.contains("SPDX-License-Identifier:") {
            found.push((start..start + token.len(), Directive::Licence));
        } else if token == "import" {
            let mut directive = None;
            for (end, token) in tokens.by_ref() {
                if token == ";" {
                    found.extend(directive.map(|directive| (start..end + 1, directive)));
                    break;
                } else if token == "as" {
                    directive = Some(Directive::Alias);
                } else if token.starts_with(['"', '\'']) {
                    directive.get_or_insert(Directive::Import(token.trim_matches(['"', '\'']).into()));
                }
            }
        }
    }
    found
}

/// Comments, strings, words and single characters, each with its offset.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (offset, &text[offset..]);
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
        let length = match rest.chars().next()? {
            _ if rest.starts_with("//") => rest.find(['\r', '\n']),
            _ if rest.starts_with("/*") => rest[2..].find("*/").map(|end| end + 4),
            quote @ ('"' | '\'') => string_length(rest, quote),
            first if is_word(first) => rest.find(|c| !is_word(c)),
            other => Some(other.len_utf8()),
        };
        offset += length.unwrap_or(rest.len());
        Some((start, &text[start..offset]))
    })
}

fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (_, '\\') => _ = characters.next(),
            (index, character) if character == quote => return Some(index + 1),
            _ => {}
        }
    }
}
