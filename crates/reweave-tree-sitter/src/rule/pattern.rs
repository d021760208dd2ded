//! Parses a pattern, and finds its matches.

use std::sync::Arc;

use ast_grep_core::AstGrep;
use reweave::{TextRange, TextSize};

use super::ast_grep::{Document, number_of, stand_in};
use super::shape::{Shape, as_list, repeat_agrees};
use super::tokens::{end_of_code, is_code};
use super::variables::{Piece, Variable, pieces};
use crate::grammar::Dialect;
use crate::tree::describe;
use crate::{Match, Node, Tree};

/// Text around a statement or an expression that makes it a whole file, in one common grammar or another.
const CONTEXTS: [(&str, &str); 9] = [
    ("", "\n"),
    ("", ";\n"),
    ("x = ", "\n"),
    ("x = ", ";\n"),
    ("void f() {\n", "\n}\n"),
    ("void f() {\n", ";\n}\n"),
    ("fn f() {\n", "\n}\n"),
    ("func f() {\n", "\n}\n"),
    ("select ", ";\n"),
];

/// The matcher recurses by the depth of the pattern.
const MAX_DEPTH: u32 = 200;

pub(super) struct Pattern {
    /// One for each time that a variable is written.
    variables: Vec<Variable>,
    names: Arc<[String]>,
    /// A grammar may read the same text in several ways, as C reads `f(x)` as a call or as a type.
    readings: Vec<Reading>,
    has_semicolon: bool,
}

struct Reading {
    kind: u16,
    shape: Shape,
    /// One more list then holds what follows the pattern.
    is_head: bool,
}

enum Fault {
    Syntax(String),
    Shape(String),
}

impl Pattern {
    pub(super) fn new(dialect: &Dialect, pattern: &str) -> Result<Self, String> {
        let pieces = pieces(pattern.trim())?;
        let variables = Vec::from_iter(pieces.iter().filter_map(Piece::variable).cloned());
        if matches!(pieces[..], [] | [Piece::Variable(_)]) {
            return Err(format!("the pattern `{pattern}` has no code of its own"));
        }
        let (mut readings, mut faults) = (Vec::<Reading>::new(), Vec::new());
        let own = dialect.contexts.iter().map(|(before, after)| (&**before, &**after));
        let (spellings, quoted) = spellings(&pieces);
        for (number, (code, head_len)) in spellings.iter().chain([&(quoted, None)]).enumerate() {
            let has_parsed = !readings.is_empty() || faults.iter().any(|it| matches!(it, Fault::Shape(_)));
            if number == spellings.len() && has_parsed {
                break;
            }
            for (before, after) in own.clone().chain(CONTEXTS) {
                let (tree, start) = (dialect.parse(&[before, code, after].concat())?, TextSize::of(before));
                let head = head_len.map(|len| TextRange::at(start, len));
                match Reading::new(&tree, TextRange::at(start, TextSize::of(code)), head, &variables) {
                    Ok(new) if readings.iter().any(|known| known.is_like(&new)) => {}
                    Ok(new) => readings.push(new),
                    Err(fault) => faults.extend(head.is_none().then_some(fault)),
                }
            }
        }
        // Most contexts are of other languages, so one that parsed knows better what is wrong.
        let fault = match faults.into_iter().min_by_key(|fault| matches!(fault, Fault::Syntax(_))) {
            Some(Fault::Syntax(fault)) if readings.is_empty() => {
                format!("{fault}; code that cannot stand alone needs `Grammar::pattern_context`")
            }
            Some(Fault::Shape(fault)) if readings.is_empty() => fault,
            _ => {
                let names = variables.iter().map(|variable| variable.name.clone()).collect();
                return Ok(Self { variables, names, readings, has_semicolon: pattern.trim().ends_with(';') });
            }
        };
        let as_written = |fault: String, (number, variable): (usize, &Variable)| {
            fault.replace(&stand_in(number, variable.is_list, false), &variable.to_string())
        };
        Err(format!(
            "cannot read the pattern `{pattern}`: {}",
            variables.iter().enumerate().fold(fault, as_written)
        ))
    }

    pub(super) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// `visit` also gets the part of the node that the pattern spells.
    pub(super) fn for_each_match(&self, tree: &Tree, mut visit: impl FnMut(Node<'_>, TextRange, &Match<'_>)) {
        let document = AstGrep::doc(Document(tree.clone()));
        let mut found = Match { names: self.names.clone(), captures: Vec::new() };
        for node in tree.root().descendants() {
            let mut readings = self.readings.iter().filter(|reading| reading.kind == node.entry().kind);
            let reading = readings.find(|reading| {
                found.captures.clear();
                reading.shape.match_at(&document, node, &mut found).is_some()
                    && (0..self.names.len()).all(|number| repeat_agrees(&found, number, true))
            });
            if let Some(reading) = reading {
                visit(node, self.spelled_part(reading, node, &found), &found);
            }
        }
    }

    /// What follows a head stays, and so does a semicolon that the pattern lacks.
    fn spelled_part(&self, reading: &Reading, node: Node<'_>, found: &Match<'_>) -> TextRange {
        let rest = found.nodes_of(self.variables.len()).next().filter(|_| reading.is_head);
        let is_left = |last: &Node<'_>| {
            !self.has_semicolon && last.text() == ";" && found.captures.iter().all(|(_, it)| it != last)
        };
        let left = rest.or_else(|| node.children().filter(is_code).last().filter(is_left));
        let head = left.and_then(|left| head_of(node, left.range().start()));
        head.unwrap_or_else(|| TextRange::new(node.range().start(), end_of_code(node)))
    }
}

/// The ways to write the pattern as code. If one is the head of a statement, it comes with the length of that head.
///
/// The last resort has strings for variables, as JSON has no names.
fn spellings(pieces: &[Piece<'_>]) -> (Vec<(String, Option<TextSize>)>, String) {
    let spell = |ends_lists: bool, is_quoted: bool| {
        let (mut code, mut number) = (String::new(), 0);
        for (at, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Text(text) => code.push_str(text),
                Piece::Variable(variable) => {
                    code.push_str(&stand_in(number, variable.is_list, is_quoted));
                    let starts_statement = |next: &Piece<'_>| {
                        let is_start = |text: &str| !text.trim_start().starts_with([',', ';', ')', ']']);
                        matches!(next, Piece::Text(text) if text.starts_with(char::is_whitespace) && is_start(text))
                    };
                    if ends_lists && variable.is_list && pieces.get(at + 1).is_some_and(starts_statement) {
                        code.push(';');
                    }
                    number += 1;
                }
            }
        }
        (code, number)
    };
    // A list of statements may need a semicolon before the next one.
    let ((plain, count), ended, quoted) = (spell(false, false), spell(true, false).0, spell(false, true).0);
    let head = (format!("{plain} {}", stand_in(count, true, false)), Some(TextSize::of(&plain)));
    let head = plain.ends_with([')', ':']).then_some(head);
    let ended = (ended != plain).then_some((ended, None));
    ([Some((plain, None)), head, ended].into_iter().flatten().collect(), quoted)
}

impl Reading {
    fn new(
        tree: &Tree,
        range: TextRange,
        head: Option<TextRange>,
        variables: &[Variable],
    ) -> Result<Self, Fault> {
        let is_variable = |node: &Node<'_>| number_of(node.text()).is_some();
        // A variable may stand for what no name can, such as a statement with its semicolon.
        let follows_variable = |fault: &Node<'_>| {
            tree.root()
                .descendants()
                .any(|node| is_variable(&node) && node.range().end() == fault.range().start())
        };
        // Java's parameters need a name after their type.
        let follows_list =
            |fault: &Node<'_>| fault.entry().is_missing && fault.parent().and_then(as_list).is_some();
        let is_excused = |fault: &Node<'_>| {
            is_variable(fault) || follows_list(fault) || (fault.kind() == ";" && follows_variable(fault))
        };
        if let Some(fault) = tree.faults().find(|fault| !is_excused(fault)) {
            return Err(Fault::Syntax(describe(fault)));
        }
        let is_pattern = |node: &Node<'_>| {
            node.range().start() == range.start()
                && end_of_code(*node) == range.end()
                && node.parent().is_some()
        };
        // A head that is a node of its own is matched as that.
        let has_head = |node: &Node<'_>, head: TextRange| {
            head_of(*node, head.end()) == Some(head) && node.children().all(|child| child.range() != head)
        };
        let node = tree.root().descendants().rfind(is_pattern).filter(|node| !node.is_extra());
        let node =
            node.filter(|node| as_list(*node).is_none() && head.is_none_or(|head| has_head(node, head)));
        let node = node.ok_or(Fault::Shape("it is not one piece of code".to_owned()))?;
        if node.descendants().any(|inner| inner.entry().depth > MAX_DEPTH) {
            return Err(Fault::Shape(format!("it is nested more than {MAX_DEPTH} deep")));
        }
        let shape =
            Shape::new(&AstGrep::doc(Document(tree.clone())), node).map_err(|it| Fault::Shape(it.into()))?;
        if let Some(number) = (0..variables.len()).find(|&number| !shape.binds(number)) {
            return Err(Fault::Shape(format!("`{}` is only a part of a token", variables[number])));
        }
        Ok(Self { kind: node.entry().kind, shape, is_head: head.is_some() })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && format!("{:?}", self.shape) == format!("{:?}", other.shape)
    }
}

/// The children of `node` up to `end`, without a last comment.
fn head_of(node: Node<'_>, end: TextSize) -> Option<TextRange> {
    let last = node.children().take_while(|child| child.range().end() <= end).filter(is_code).last()?;
    Some(TextRange::new(node.range().start(), last.range().end()))
}
