//! Finds the test that an optional chain is part of, so that a checker can learn from it.
//!
//! After `if a?.b == 1:`, `a` is not `None`. No checker sees that in `(None if a is None else a.b) == 1`, but
//! all do in `(a is not None and a.b == 1)`.

use reweave::{TextRange, TextSize};
use reweave_by_syntax::SyntaxKind::{self, *};
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::Occurrence;
use reweave_by_syntax::{AstNode, SyntaxNode};

use crate::Tree;

/// Each repeated receiver holds those before it, so their number is bounded.
const MAX_REPEATED_TRAILERS: usize = 12;

/// An expression around a chain whose value is known when the chain stops early.
pub(super) struct Test {
    pub(super) range: TextRange,
    pub(super) absent: Absent,
}

/// That value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Absent {
    None,
    True,
    False,
}

impl Test {
    pub(super) fn around(chain: &ast::OptionalChain, tree: &Tree) -> Option<Self> {
        let operand = outermost_parentheses(chain.syntax());
        if is_condition(&operand) {
            return Some(Self { range: chain.range(), absent: Absent::False });
        }
        let parent = operand.parent()?;
        match parent.kind() {
            Compare => {
                Some(Self { range: parent.text_range(), absent: comparison(&parent, &operand, tree)? })
            }
            Arguments => {
                class_test(&parent, &operand, tree).map(|range| Self { range, absent: Absent::False })
            }
            BoolOp if ast::BoolOp::cast(parent.clone())?.token(AndKw).is_some() => {
                // The rest nests in this one, so only a short run is rewritten.
                let is_short = parent.children().nth(MAX_REPEATED_TRAILERS).is_none();
                let range = TextRange::new(operand.text_range().start(), parent.text_range().end());
                (is_short && operand.next_sibling().is_some()).then_some(Self { range, absent: Absent::None })
            }
            _ => None,
        }
    }
}

/// Where the first part of a chain ends that checkers narrow and that may be written twice: `a.b[0]`.
pub(super) fn end_of_reference(chain: &ast::OptionalChain) -> Option<TextSize> {
    let is_reference = |part: &SyntaxNode| match part.kind() {
        Subscript => part.descendants().skip(1).all(|index| matches!(index.kind(), Literal | Strings | Name)),
        kind => matches!(kind, Name | Attribute),
    };
    let parts = chain.syntax().children().take(MAX_REPEATED_TRAILERS);
    Some(parts.take_while(is_reference).last()?.text_range().end())
}

/// Whether an argument may rely on what the chain has found so far, as in `a.b?.f(a.b.c)`.
pub(super) fn mentions_its_head_again(chain: &ast::OptionalChain, tree: &Tree) -> bool {
    let mut names = tree.names().occurrences_in(chain.range()).map(Occurrence::name);
    names.next().is_some_and(|head| names.any(|name| name == head))
}

pub(super) fn outermost_parentheses(node: &SyntaxNode) -> SyntaxNode {
    node.ancestors().skip(1).take_while(|it| it.kind() == Paren).last().unwrap_or_else(|| node.clone())
}

/// Whether only the truth of an expression is used.
fn is_condition(operand: &SyntaxNode) -> bool {
    let groups = operand.ancestors().skip(1).take_while(|it| matches!(it.kind(), Paren | BoolOp));
    let whole = groups.last().unwrap_or_else(|| operand.clone());
    let before = std::iter::successors(whole.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
    let keyword = before.map(|it| it.kind()).find(|kind| !kind.is_trivia());
    match keyword {
        Some(NotKw) => whole.parent().is_some_and(|parent| parent.kind() == Unary),
        keyword => matches!(keyword, Some(IfKw | ElifKw | WhileKw | AssertKw)),
    }
}

fn comparison(comparison: &SyntaxNode, operand: &SyntaxNode, tree: &Tree) -> Option<Absent> {
    let comparison = ast::Compare::cast(comparison.clone())?;
    let operators: Vec<SyntaxKind> = comparison.operators().take(3).map(|it| it.kind()).collect();
    let other = comparison.operands().find(|it| it.syntax() != operand)?.unparenthesized();
    let is_on_the_left = operand.prev_sibling().is_none();
    let (is_positive, matches_none) = match operators[..] {
        [IsKw | EqEq] => (true, equals_none(&other, tree)?),
        [IsKw, NotKw] | [NotEq] => (false, equals_none(&other, tree)?),
        [InKw] if is_on_the_left => (true, holds_none(&other, tree)?),
        [NotKw, InKw] if is_on_the_left => (false, holds_none(&other, tree)?),
        _ => return None,
    };
    Some(if is_positive == matches_none { Absent::True } else { Absent::False })
}

/// Whether a value is `None`, if this file tells. `Color.RED` is taken for a member of an enum.
fn equals_none(value: &Expr, tree: &Tree) -> Option<bool> {
    let is_member =
        |name: &str| name.chars().any(char::is_uppercase) && !name.chars().any(char::is_lowercase);
    match value {
        Expr::Literal(_) => Some(value.is_none()),
        Expr::Strings(_) | Expr::Unary(_) => Some(false),
        Expr::Chain(_) if value.syntax().kind() == Chain => {
            is_member(value.last_name()?.text()).then_some(false)
        }
        Expr::Name(name) => is_never_none(name, tree)?.then_some(false),
        _ => None,
    }
}

/// Whether a variable is declared as a `str` or the like, or is only ever given one literal.
fn is_never_none(name: &ast::Name, tree: &Tree) -> Option<bool> {
    let symbol = tree.names().resolve(&name.ident())?;
    let first = symbol.bindings().next()?.node();
    let (annotation, value) = match Stmt::cast(first.clone()) {
        Some(Stmt::AnnAssign(it)) => (it.annotation(), None),
        Some(Stmt::Let(it)) => (it.annotation(), it.value()),
        Some(Stmt::Assign(it)) => (None, it.value()),
        _ => (ast::Parameter::cast(first)?.annotation(), None),
    };
    if let Some(annotation) = annotation {
        let class = tree.names().qualified_name(&annotation)?;
        return Some(class.starts_with("builtins.") && class != "builtins.object");
    }
    let value = value.filter(|_| symbol.only_binding().is_some())?;
    Some(matches!(value, Expr::Literal(_) | Expr::Strings(_)) && !value.is_none())
}

fn holds_none(display: &Expr, tree: &Tree) -> Option<bool> {
    let items = display.syntax().children().map(|item| equals_none(&Expr::cast(item)?, tree));
    let items: Option<Vec<_>> = items.collect();
    Some(items.filter(|_| matches!(display.syntax().kind(), Tuple | List | Set))?.contains(&true))
}

/// The range of `isinstance(operand, C)`, unless `C` may include `None`.
fn class_test(arguments: &SyntaxNode, operand: &SyntaxNode, tree: &Tree) -> Option<TextRange> {
    let call = Expr::cast(arguments.parent()?).filter(|_| arguments.next_sibling().is_none())?;
    let callee = tree.names().qualified_receiver(&ast::Trailer::cast(arguments.clone())?)?;
    let class = operand.next_sibling().filter(|_| operand.prev_sibling().is_none())?.to_string();
    let excludes_none = !["None", "object", "Hashable"].iter().any(|word| class.contains(word));
    (callee == "builtins.isinstance" && excludes_none).then(|| call.range())
}
