//! Matches one reading of a pattern against one node.
//!
//! ast-grep matches all code that has no list in it. It tries only the shortest way to fill a list, and so would miss
//! `f($$$REST, $LAST)`. The children around a list are therefore lined up here.

use ast_grep_core::matcher::MatcherExt;
use ast_grep_core::{AstGrep, Pattern};

use super::ast_grep::{Document, Shown, list_number_of, number_of};
use super::tokens::{is_code, is_separator, tokens};
use crate::{Match, Node};

#[derive(Debug)]
pub(super) enum Shape {
    Fixed {
        pattern: Pattern,
        tokens: Vec<String>,
        variables: Vec<(usize, String)>,
    },
    /// A list stands between each two runs of children.
    Children {
        kind: u16,
        runs: Vec<Vec<Shape>>,
        lists: Vec<List>,
    },
}

#[derive(Debug)]
pub(super) struct List {
    number: usize,
    has_comma: bool,
}

impl Shape {
    /// `node` is of the pattern's `document`.
    pub(super) fn new(document: &AstGrep<Document>, node: Node<'_>) -> Result<Self, &'static str> {
        let has_list = node.descendants().any(|inner| list_number_of(inner.text()).is_some());
        if !has_list && node.children().last().is_none_or(|last| last.text() != ";") {
            let pattern = Pattern::from(document.adopt(Shown(node)));
            let numbers = pattern.defined_vars().into_iter().filter_map(|name| name.parse::<usize>().ok());
            let mut variables = Vec::from_iter(numbers.map(|number| (number, number.to_string())));
            variables.sort();
            let tokens = tokens(node, |inner| number_of(inner.text()).is_some());
            let tokens = tokens.filter(|token| !is_separator(token)).map(str::to_owned).collect();
            return Ok(Self::Fixed { pattern, tokens, variables });
        }
        let children = Vec::from_iter(node.children());
        let code = Vec::from_iter(places_of_code(&children).into_iter().map(|place| children[place]));
        let (mut runs, mut lists) = (vec![Vec::new()], Vec::new());
        for (at, &child) in code.iter().enumerate() {
            let mut neighbours = code[..at].last().into_iter().chain(code.get(at + 1));
            if let Some(number) = as_list(child) {
                if !lists.is_empty() && runs[lists.len()].is_empty() {
                    return Err("nothing tells where one list ends and the next starts");
                }
                lists.push(List { number, has_comma: neighbours.any(|it| it.text() == ",") });
                runs.push(Vec::new());
            } else if !(is_separator(child.text()) && neighbours.any(|&it| as_list(it).is_some())) {
                runs[lists.len()].push(Self::new(document, child)?);
            }
        }
        Ok(Self::Children { kind: node.entry().kind, runs, lists })
    }

    pub(super) fn binds(&self, number: usize) -> bool {
        match self {
            Self::Fixed { variables, .. } => variables.iter().any(|(own, _)| *own == number),
            Self::Children { runs, lists, .. } => {
                lists.iter().any(|list| list.number == number)
                    || runs.iter().flatten().any(|it| it.binds(number))
            }
        }
    }

    /// Adds what the variables match to `found`. After a failure, what it has added means nothing.
    pub(super) fn match_at<'a>(
        &self,
        document: &'a AstGrep<Document>,
        node: Node<'a>,
        found: &mut Match<'a>,
    ) -> Option<()> {
        match self {
            Self::Fixed { pattern, tokens: wanted, variables } => {
                let (matched, known) =
                    (pattern.match_node(document.adopt(Shown(node)))?, found.captures.len());
                for (number, name) in variables {
                    let bound = matched.get_env().get_match(name)?.get_inner_node().0;
                    found.captures.push((*number, bound));
                    repeat_agrees(found, *number, false).then_some(())?;
                }
                // ast-grep passes over tokens that the pattern lacks, such as `async`, and knows nothing of masks.
                // A rule would then drop them in silence.
                let is_bound = |inner: &Node<'a>| found.captures[known..].iter().any(|(_, it)| it == inner);
                let mut own = tokens(node, is_bound).filter(|token| !is_separator(token));
                let mut is_next =
                    |token: &String| own.next().is_some_and(|it| it.eq_ignore_ascii_case(token));
                (wanted.iter().all(&mut is_next) && own.next().is_none()).then_some(())
            }
            Self::Children { kind, runs, lists } => {
                let children = (node.entry().kind == *kind).then(|| Vec::from_iter(node.children()))?;
                let code = places_of_code(&children);
                let (mut next, mut gaps) = (0, Vec::new());
                for (number, run) in runs.iter().enumerate() {
                    // The first and last runs are tied to their ends. Any other takes the first place that fits.
                    let latest = code.len().checked_sub(run.len())?;
                    let earliest = if number == lists.len() { latest.max(next) } else { next };
                    let start = (earliest..=if number == 0 { 0 } else { latest }).find(|&start| {
                        let known = found.captures.len();
                        let mut pairs = run.iter().zip(&code[start..]);
                        let fits =
                            pairs.all(|(it, &place)| it.match_at(document, children[place], found).is_some());
                        found.captures.truncate(if fits { usize::MAX } else { known });
                        fits
                    })?;
                    let gap_start = next.checked_sub(1).map_or(0, |last| code[last] + 1);
                    gaps.push(gap_start..code.get(start).copied().unwrap_or(children.len()));
                    next = start + run.len();
                }
                for (list, gap) in lists.iter().zip(gaps.into_iter().skip(1)) {
                    found
                        .captures
                        .extend(list.items(&children[gap])?.iter().map(|&item| (list.number, item)));
                }
                Some(())
            }
        }
    }
}

impl List {
    /// The nodes between two runs, without the separators that part them from those.
    fn items<'a, 'tree>(&self, gap: &'a [Node<'tree>]) -> Option<&'a [Node<'tree>]> {
        let ends = gap.iter().position(is_code).zip(gap.iter().rposition(is_code));
        let Some((first, last)) = ends else { return Some(gap) };
        if self.has_comma && [first, last].iter().any(|&end| gap[end].text() == ";") {
            return None;
        }
        let start = if is_separator(gap[first].text()) { first + 1 } else { 0 };
        let end = if gap[last].text() == "," { last } else { gap.len() };
        Some(&gap[start..end.max(start)])
    }
}

/// Whether this variable has the same tokens as the others of its name. Until the match `is_whole`, one that is still
/// empty agrees with all.
pub(super) fn repeat_agrees(found: &Match<'_>, number: usize, is_whole: bool) -> bool {
    let name = &found.names[number];
    let tokens_of = |number| found.nodes_of(number).flat_map(|node| tokens(node, |_| false));
    let mut others = (0..number).filter(|&other| !name.is_empty() && found.names[other] == *name);
    others.all(|other| {
        tokens_of(other).eq(tokens_of(number)) || !(is_whole || tokens_of(other).next().is_some())
    })
}

/// A grammar may wrap a list, and the semicolon after it, in a statement.
pub(super) fn as_list(node: Node<'_>) -> Option<usize> {
    list_number_of(node.text().trim_end_matches([';', ' ', '\n']))
}

/// The indices of the children, without comments, a last semicolon, and a comma before the closing bracket.
fn places_of_code(children: &[Node<'_>]) -> Vec<usize> {
    let mut code = Vec::from_iter((0..children.len()).filter(|&place| is_code(&children[place])));
    match code[..] {
        [.., last] if children[last].text() == ";" && !children[last].is_named() => _ = code.pop(),
        [.., comma, last] if children[comma].text() == "," && !children[last].is_named() => {
            code.remove(code.len() - 2);
        }
        _ => {}
    }
    code
}
