//! Turns a rule's replacement and one match into a template.

use reweave::{Indent, Template, TextRange, TextSize, quote};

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
        for piece in pieces(&text) {
            parts.push(match piece {
                Piece::Text(plain) => {
                    margin = plain.rsplit_once('\n').map_or(margin, |(_, line)| margin_of(line));
                    Part::Text(plain.to_owned())
                }
                Piece::Variable(variable) => {
                    let number = bound.iter().position(|known| *known == variable && !known.name.is_empty());
                    let number = number.ok_or_else(|| unbound(&variable, bound))?;
                    unused.retain(|&other| other != number);
                    Part::Variable { number, margin: margin.to_owned() }
                }
            });
        }
        Ok(Self { parts, has_lines: text.contains('\n'), unused })
    }

    pub(super) fn fill(&self, node: Node<'_>, found: &Match<'_>) -> Template {
        let (line_end, outer) =
            if self.has_lines { layout_at(node.tree, node.range().start()) } else { ("", "") };
        let mut template = Template::new();
        for part in &self.parts {
            match part {
                Part::Text(text) if self.has_lines => {
                    template.push(text.replace('\n', &[line_end, outer].concat()))
                }
                Part::Text(text) => template.push(text),
                Part::Variable { number, margin } if self.has_lines => {
                    template.push(indented(node.tree, found, *number, &[outer, margin].concat()))
                }
                Part::Variable { number, .. } => template.push(extent(found, *number)),
            };
        }
        template
    }

    pub(super) fn unused(&self, found: &Match<'_>) -> impl Iterator<Item = TextRange> {
        self.unused.iter().filter_map(|&number| extent(found, number))
    }
}

fn unbound(variable: &Variable, bound: &[Variable]) -> String {
    let named = bound.iter().filter(|known| !known.name.is_empty()).map(|known| format!("`{known}`"));
    let named = named.reduce(|all, next| format!("{all}, {next}")).unwrap_or("none".to_owned());
    format!("the replacement has `{variable}`, which the pattern does not bind; it binds {named}")
}

/// A comment at the end is left out, since it could hide what the replacement writes next.
fn extent(found: &Match<'_>, number: usize) -> Option<TextRange> {
    let last = found.nodes_of(number).rfind(|node| !node.is_extra() || node.has_error())?;
    Some(found.nodes_of(number).next()?.range().cover(last.range())).filter(|range| !range.is_empty())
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
