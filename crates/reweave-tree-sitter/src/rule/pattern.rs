//! Parses a pattern, and finds its matches.

use std::sync::Arc;

use ast_grep_core::AstGrep;
use ast_grep_core::matcher::MatcherExt;
use reweave::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::ast_grep::{Document, Shown, number_of, stand_in};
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
}

struct Reading {
    kind: u16,
    shape: ast_grep_core::Pattern,
    tokens: Vec<String>,
}

enum Fault {
    Syntax(String),
    Shape(String),
}

impl Pattern {
    pub(super) fn new(dialect: &Dialect, pattern: &str) -> Result<Self, String> {
        let (mut code, mut variables) = (String::new(), Vec::new());
        for piece in pieces(pattern.trim()) {
            match piece {
                Piece::Text(text) => code.push_str(text),
                Piece::Variable(variable) => {
                    code.push_str(&stand_in(variables.len(), variable.is_list));
                    variables.push(variable);
                }
            }
        }
        if code.is_empty() || number_of(&code).is_some() {
            return Err(format!("the pattern `{pattern}` has no code of its own"));
        }
        let may_be_head = code.ends_with([')', ':']);
        let with_rest = may_be_head.then(|| format!("{code} {}", stand_in(variables.len(), true)));
        let own = dialect.contexts.iter().map(|(before, after)| (&**before, &**after));
        let (mut readings, mut faults) = (Vec::<Reading>::new(), Vec::new());
        for (before, after) in own.chain(CONTEXTS) {
            for (spelled, is_head) in [(&code, false)].into_iter().chain(with_rest.iter().zip([true])) {
                let (tree, start) =
                    (dialect.parse(&[before, spelled, after].concat())?, TextSize::of(before));
                let head = is_head.then_some(TextRange::at(start, TextSize::of(&code)));
                match Reading::new(&tree, TextRange::at(start, TextSize::of(spelled)), head, &variables) {
                    Ok(new) if readings.iter().any(|known| known.is_like(&new)) => {}
                    Ok(new) => readings.push(new),
                    Err(fault) => faults.extend((!is_head).then_some(fault)),
                }
            }
        }
        // Most contexts are of other languages, so one that parsed knows better what is wrong.
        let fault = faults.into_iter().min_by_key(|fault| matches!(fault, Fault::Syntax(_)));
        if let Some(Fault::Syntax(fault) | Fault::Shape(fault)) = fault.filter(|_| readings.is_empty()) {
            let as_written = |fault: String, (number, variable): (usize, &Variable)| {
                fault.replace(&stand_in(number, variable.is_list), &variable.to_string())
            };
            return Err(format!(
                "cannot read the pattern `{pattern}`: {}",
                variables.iter().enumerate().fold(fault, as_written)
            ));
        }
        let names = variables.iter().map(|variable| variable.name.clone()).collect();
        Ok(Self { variables, names, readings })
    }

    pub(super) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// If the pattern is only the head of a node, `visit` also gets the range of that head.
    pub(super) fn for_each_match(
        &self,
        tree: &Tree,
        mut visit: impl FnMut(Node<'_>, Option<TextRange>, Match<'_>),
    ) {
        let document = AstGrep::doc(Document(tree.clone()));
        for node in tree.root().descendants() {
            let mut readings = self.readings.iter().filter(|reading| reading.kind == node.entry().kind);
            if let Some(found) = readings.find_map(|reading| self.match_at(reading, &document, node)) {
                let rest = found.nodes_of(self.variables.len()).next();
                visit(node, rest.and_then(|rest| head_of(node, rest.range().start())), found);
            }
        }
    }

    fn match_at<'a>(
        &self,
        reading: &Reading,
        document: &'a AstGrep<Document>,
        node: Node<'a>,
    ) -> Option<Match<'a>> {
        let matched = reading.shape.match_node(document.adopt(Shown(node)))?;
        let mut captures = Vec::new();
        // One more holds what follows a head.
        for number in 0..=self.variables.len() {
            let (bound, name) = (matched.get_env(), number.to_string());
            let nodes = bound.get_match(&name).cloned().into_iter().chain(bound.get_multiple_matches(&name));
            captures.extend(nodes.map(|node| (number, node.get_inner_node().0)));
        }
        let found = Match { names: self.names.clone(), captures };
        // ast-grep passes over tokens that the pattern lacks, such as `async`, and knows nothing of masks.
        // A rule would then drop them in silence.
        let captured: FxHashSet<_> = found.captures.iter().map(|(_, node)| *node).collect();
        let mut own = tokens(node, |inner| captured.contains(inner)).filter(|token| is_significant(token));
        let is_as_written =
            reading.tokens.iter().all(|token| own.next().is_some_and(|it| it.eq_ignore_ascii_case(token)));
        let is_exact = is_as_written && own.next().is_none();
        drop(own);
        (is_exact && self.repeats_agree(&found)).then_some(found)
    }

    fn repeats_agree(&self, found: &Match<'_>) -> bool {
        let tokens_of = |number| found.nodes_of(number).flat_map(|node| tokens(node, |_| false));
        self.names.iter().enumerate().filter(|(_, name)| !name.is_empty()).all(|(number, name)| {
            let first = self.names[..number].iter().position(|earlier| earlier == name);
            first.is_none_or(|first| tokens_of(first).eq(tokens_of(number)))
        })
    }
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
        let is_excused =
            |fault: &Node<'_>| is_variable(fault) || (fault.kind() == ";" && follows_variable(fault));
        if let Some(fault) = tree.faults().find(|fault| !is_excused(fault)) {
            return Err(Fault::Syntax(describe(fault)));
        }
        let node = tree.root().descendants().rfind(|node| node.range() == range && node.parent().is_some());
        // A head that is a node of its own is matched as that.
        let has_head = |node: &Node<'_>, head: TextRange| {
            head_of(*node, head.end()) == Some(head) && node.children().all(|child| child.range() != head)
        };
        let node = node.filter(|node| head.is_none_or(|head| has_head(node, head)));
        let node = node.ok_or(Fault::Shape("it is not one piece of code".to_owned()))?;
        if node.descendants().any(|inner| inner.entry().depth > MAX_DEPTH) {
            return Err(Fault::Shape(format!("it is nested more than {MAX_DEPTH} deep")));
        }
        let document = AstGrep::doc(Document(tree.clone()));
        let shape = ast_grep_core::Pattern::from(document.adopt(Shown(node)));
        if let Some(number) =
            (0..variables.len()).find(|number| !shape.defined_vars().contains(&*number.to_string()))
        {
            return Err(Fault::Shape(format!("`{}` is only a part of a token", variables[number])));
        }
        let tokens =
            tokens(node, is_variable).filter(|token| is_significant(token)).map(str::to_owned).collect();
        Ok(Self { kind: node.entry().kind, shape, tokens })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && format!("{:?}", self.shape) == format!("{:?}", other.shape)
    }
}

/// The children of `node` up to `end`, without a last comment.
fn head_of(node: Node<'_>, end: TextSize) -> Option<TextRange> {
    let children = node.children().take_while(|child| child.range().end() <= end);
    let last = children.filter(|child| !child.is_extra()).last()?;
    Some(TextRange::new(node.range().start(), last.range().end()))
}

/// The author's text of each token in `node`, but not of comments nor of the nodes to leave out.
fn tokens<'tree>(
    node: Node<'tree>,
    is_left_out: impl Fn(&Node<'tree>) -> bool + Copy,
) -> impl Iterator<Item = &'tree str> {
    let is_in =
        move |inner: &Node<'tree>| !is_left_out(inner) && (!inner.is_extra() || inner.entry().is_error);
    // A string may have text beside its children, which are only its escapes.
    let is_token = |inner: &Node<'tree>| inner.entry().children == 0 || inner.kind().ends_with("_content");
    let tokens = node
        .walk(move |inner| is_in(inner) && !is_token(inner))
        .filter(move |inner| is_in(inner) && is_token(inner));
    tokens.map(|token| token.text()).filter(|text| !text.is_empty())
}

fn is_significant(token: &str) -> bool {
    !matches!(token, "," | ";")
}
