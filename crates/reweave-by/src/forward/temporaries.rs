//! Where an operand may be kept in a variable, with `:=`.

use reweave::Context;
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};

use super::generated;
use crate::{By, Tree};

#[derive(Default)]
struct Count(usize);

pub(super) fn temporary(tree: &Tree, cx: &mut Context<By>) -> String {
    let Count(count) = cx.state();
    *count += 1;
    let wanted = format!("_by_t{count}");
    generated::fresh(tree, cx, &wanted)
}

/// Whether Python allows a walrus at `node`, and its variable would not become an attribute of a class.
pub(super) fn allows_walrus(node: &SyntaxNode) -> bool {
    for (child, parent) in node.ancestors().zip(node.ancestors().skip(1)) {
        match (parent.kind(), child.kind()) {
            (SyntaxKind::FunctionDef, SyntaxKind::Block) => return true,
            (SyntaxKind::ClassDef, SyntaxKind::Block) => return false,
            _ if forbids_walrus(&parent, &child) => return false,
            _ => {}
        }
    }
    true
}

fn forbids_walrus(parent: &SyntaxNode, child: &SyntaxNode) -> bool {
    fn is_part<N: AstNode<Language = reweave_by_syntax::PyLanguage>>(
        parent: &SyntaxNode,
        part: fn(&N) -> Option<Expr>,
        child: &SyntaxNode,
    ) -> bool {
        N::cast(parent.clone()).as_ref().and_then(part).is_some_and(|part| part.syntax() == child)
    }

    match parent.kind() {
        SyntaxKind::TypeAlias | SyntaxKind::TypeParams | SyntaxKind::TupleType | SyntaxKind::Arrow => true,
        SyntaxKind::ClassDef => parent.children().any(|part| part.kind() == SyntaxKind::TypeParams),
        SyntaxKind::ForClause => is_part(parent, ast::ForClause::iterable, child),
        SyntaxKind::Parameter => is_part(parent, ast::Parameter::annotation, child),
        SyntaxKind::FunctionDef => is_part(parent, ast::FunctionDef::returns, child),
        SyntaxKind::AnnAssign => is_part(parent, ast::AnnAssign::annotation, child),
        SyntaxKind::Let => is_part(parent, ast::Let::annotation, child),
        _ => false,
    }
}
