//! The ways in which an accessor finds a part of its node.

use rowan::ast::{AstChildren, AstNode, support};

use crate::{PyLanguage, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};

/// Some of the tokens that are directly in a node. Trivia is never among them.
#[derive(Clone, Debug)]
pub struct Tokens {
    children: rowan::SyntaxElementChildren<PyLanguage>,
    kind: Option<SyntaxKind>,
}

impl Iterator for Tokens {
    type Item = SyntaxToken;

    fn next(&mut self) -> Option<SyntaxToken> {
        let wanted = |kind: SyntaxKind| self.kind.map_or(!kind.is_trivia(), |wanted| wanted == kind);
        self.children.by_ref().filter_map(SyntaxElement::into_token).find(|token| wanted(token.kind()))
    }
}

pub(super) fn own_tokens(node: &SyntaxNode) -> Tokens {
    Tokens { children: node.children_with_tokens(), kind: None }
}

pub(super) fn tokens(node: &SyntaxNode, kind: SyntaxKind) -> Tokens {
    Tokens { children: node.children_with_tokens(), kind: Some(kind) }
}

pub(super) fn token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    node.first_child_or_token_by_kind(&|found| found == kind)?.into_token()
}

pub(super) fn either(node: &SyntaxNode, one: SyntaxKind, other: SyntaxKind) -> Option<SyntaxToken> {
    node.first_child_or_token_by_kind(&|found| found == one || found == other)?.into_token()
}

pub(super) fn first_token(node: &SyntaxNode) -> SyntaxToken {
    node.first_token().expect("no node is empty")
}

pub(super) fn has(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    node.green().children().any(|child| child.kind() == kind.to_raw())
}

pub(super) fn first<N: AstNode<Language = PyLanguage>>(node: &SyntaxNode) -> Option<N> {
    node.first_child_by_kind(&N::can_cast).and_then(N::cast)
}

pub(super) fn last<N: AstNode<Language = PyLanguage>>(node: &SyntaxNode) -> Option<N> {
    node.last_child().and_then(N::cast)
}

pub(super) fn all<N: AstNode<Language = PyLanguage>>(node: &SyntaxNode) -> AstChildren<N> {
    support::children(node)
}

/// The node that directly follows a token.
pub(super) fn after<N: AstNode<Language = PyLanguage>>(node: &SyntaxNode, kind: SyntaxKind) -> Option<N> {
    next(node, kind)?.into_node().and_then(N::cast)
}

/// The identifier that directly follows a token.
pub(super) fn name_after(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    next(node, kind)?.into_token().filter(|token| token.kind() == SyntaxKind::Ident)
}

fn next(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxElement> {
    let following = token(node, kind)?.siblings_with_tokens(rowan::Direction::Next);
    following.skip(1).find(|element| !element.kind().is_trivia())
}

/// The texts of the node's tokens, without the trivia between them.
pub(super) fn spelling(node: &SyntaxNode) -> String {
    own_tokens(node).take_while(|token| token.kind() != SyntaxKind::AsKw).fold(
        String::new(),
        |mut text, token| {
            text.push_str(token.text());
            text
        },
    )
}
