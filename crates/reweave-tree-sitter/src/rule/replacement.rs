//! Turns a rule's replacement and one match into a template.

use reweave::{Indent, Template, TextRange, TextSize, quote};

use super::tokens::{end_of_code, is_code};
use super::variables::{Piece, Variable, pieces};
use crate::{Match, Node, Tree};

pub(super) struct Replacement {
    parts: Vec<Part>,
    has_lines: bool,
    /// The pattern's variables that it does not write.
    unused: Vec<usize>,
}

enum Part {
    Text(String),
    /// With the spaces after it. It goes with an empty list beside it.
    Comma(String),
    /// `margin` is the indentation of its line in the replacement.
    Variable {
        number: usize,
        margin: String,
    },
}

impl Replacement {
    pub(super) fn new(text: &str, bound: &[Variable]) -> Result<Self, String> {
        let (mut parts, mut unused) = (Vec::new(), Vec::from_iter(0..bound.len()));
        let (text, mut margin) = (text.replace("\r\n", "\n"), "");
        let mut brackets = Brackets::default();
        for piece in pieces(&text)? {
            match piece {
                Piece::Text(plain) => {
                    margin = plain.rsplit_once('\n').map_or(margin, |(_, line)| margin_of(line));
                    brackets.split(plain, &mut parts);
                }
                Piece::Variable(variable) => {
                    let number = bound.iter().position(|known| *known == variable && !known.name.is_empty());
                    let number = number.ok_or_else(|| unbound(&variable, bound))?;
                    unused.retain(|&other| other != number);
                    parts.push(Part::Variable { number, margin: margin.to_owned() });
                }
            }
        }
        Ok(Self { parts, has_lines: text.contains('\n'), unused })
    }

    pub(super) fn fill(&self, node: Node<'_>, found: &Match<'_>) -> Template {
        let (line_end, outer) =
            if self.has_lines { layout_at(node.tree, node.range().start()) } else { ("", "") };
        let mut template = Template::new();
        for part in self.parts_for(found) {
            match part {
                Part::Text(text) | Part::Comma(text) if self.has_lines => {
                    template.push(text.replace('\n', &[line_end, outer].concat()))
                }
                Part::Text(text) | Part::Comma(text) => template.push(text),
                Part::Variable { number, margin } if self.has_lines => {
                    template.push(indented(node.tree, found, *number, &[outer, margin].concat()))
                }
                Part::Variable { number, .. } => template.push(extent(found, *number)),
            };
        }
        template
    }

    /// Leaves out each empty list, and one comma beside it.
    fn parts_for(&self, found: &Match<'_>) -> Vec<&Part> {
        let (mut parts, mut kept) = (self.parts.iter().peekable(), Vec::with_capacity(self.parts.len()));
        let is_comma = |part: &Part| matches!(part, Part::Comma(_));
        while let Some(part) = parts.next() {
            if !matches!(part, Part::Variable { number, .. } if extent(found, *number).is_none()) {
                kept.push(part);
            } else if kept.pop_if(|last| is_comma(last)).is_none() {
                parts.next_if(|next| is_comma(next));
            }
        }
        kept
    }

    pub(super) fn unused(&self, found: &Match<'_>) -> impl Iterator<Item = TextRange> {
        self.unused.iter().filter_map(|&number| extent(found, number))
    }
}

/// For each bracket that is open in a replacement, whether it may be a tuple's, in which a comma has a meaning.
#[derive(Default)]
struct Brackets(Vec<bool>);

impl Brackets {
    /// Adds the text between two variables, with a comma at either end as a part of its own.
    fn split(&mut self, text: &str, parts: &mut Vec<Part>) {
        let mut rest = text;
        if text.starts_with(',') && self.0.last() != Some(&true) {
            rest = text[1..].trim_start();
            parts.push(Part::Comma(text[..text.len() - rest.len()].to_owned()));
        }
        for (at, bracket) in text.match_indices(['(', '[', '{', ')', ']', '}']) {
            let is_name_end = |last: char| last.is_alphanumeric() || "_)]>!".contains(last);
            let is_call = text[..at].chars().next_back().map_or(!parts.is_empty(), is_name_end);
            match bracket {
                "(" | "[" | "{" => self.0.push(bracket == "(" && !is_call),
                _ => _ = self.0.pop(),
            }
        }
        let before_comma = rest.trim_end().strip_suffix(',').filter(|_| self.0.last() != Some(&true));
        let (plain, comma) = rest.split_at(before_comma.map_or(rest.len(), str::len));
        parts.extend((!plain.is_empty()).then(|| Part::Text(plain.to_owned())));
        parts.extend((!comma.is_empty()).then(|| Part::Comma(comma.to_owned())));
    }
}

fn unbound(variable: &Variable, bound: &[Variable]) -> String {
    let named = bound.iter().filter(|known| !known.name.is_empty()).map(|known| format!("`{known}`"));
    let named = named.reduce(|all, next| format!("{all}, {next}")).unwrap_or("none".to_owned());
    format!("the replacement has `{variable}`, which the pattern does not bind; it binds {named}")
}

/// A comment at the end is left out, since it could hide what the replacement writes next.
fn extent(found: &Match<'_>, number: usize) -> Option<TextRange> {
    let last = found.nodes_of(number).rfind(is_code)?;
    Some(TextRange::new(found.nodes_of(number).next()?.range().start(), end_of_code(last)))
}

/// Quotes a variable with its later lines moved to `margin`, but not those inside a string.
fn indented(tree: &Tree, found: &Match<'_>, number: usize, margin: &str) -> Option<Template> {
    let range = extent(found, number)?;
    let (_, old_margin) = layout_at(tree, range.start());
    if old_margin == margin {
        return Some(quote(range));
    }
    let is_verbatim = |node: &Node<'_>| node.entry().children == 0 || node.kind().contains("string");
    let inner = found.nodes_of(number).flat_map(|node| node.walk(|node| !is_verbatim(node)));
    let verbatim: Vec<_> =
        inner.filter(|node| is_verbatim(node) && node.text().trim().contains('\n')).collect();
    let later_lines = |margin| Indent::new(margin).hanging().protect(&verbatim);
    Some(quote(range).dedented(later_lines(old_margin)).indented(later_lines(margin)))
}

/// The line end that the text uses, and the indentation of the line at `offset`.
fn layout_at(tree: &Tree, offset: TextSize) -> (&'static str, &str) {
    let (text, lines) = (tree.text(), tree.0.source.line_index().expect("a tree has its text"));
    let range_of = |line| lines.line_range(line).unwrap_or_default();
    let line_end = if text[range_of(0).end().into()..].starts_with("\r\n") { "\r\n" } else { "\n" };
    (line_end, margin_of(&text[range_of(lines.line(offset))]))
}

fn margin_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
