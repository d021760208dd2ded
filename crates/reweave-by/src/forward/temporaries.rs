//! Variables that hold an operand from its test for `None` to its use.

use reweave::{Context, Template, TextRange, template};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};

use super::generated;
use crate::{By, Reader, Tree};

#[derive(Default)]
struct Count(usize);

pub(super) struct Temporary {
    pub(super) name: Template,
    /// Reads the variable and empties it, so that it keeps nothing alive: `(t, t := None)[0]`.
    pub(super) taken: Template,
}

impl Temporary {
    pub(super) fn holding(operand: TextRange, tree: &Tree, cx: &mut Context<By>) -> Self {
        let Count(count) = cx.state();
        *count += 1;
        let wanted = format!("_by_t{count}");
        let name = generated::fresh(tree, cx, &wanted);
        let taken = match cx.env().reader() {
            Reader::Interpreter => format!("({name}, {name} := None)[0]"),
            _ => name.clone(),
        };
        Self { name: template![name].standing_for(operand), taken: template![taken].standing_for(operand) }
    }
}

/// Whether Python allows a walrus at `node`, and its variable would be neither an attribute of a class nor
/// shared by generators, which may run in different threads.
pub(super) fn allows_walrus(node: &SyntaxNode, reader: Reader) -> bool {
    for (child, parent) in node.ancestors().zip(node.ancestors().skip(1)) {
        match (parent.kind(), child.kind()) {
            (SyntaxKind::FunctionDef, SyntaxKind::Block) => return true,
            (SyntaxKind::ClassDef, SyntaxKind::Block) => return false,
            (SyntaxKind::Comprehension, _) if reader == Reader::Interpreter && is_generator(&parent) => {
                return false;
            }
            _ if forbids_walrus(&parent, &child) => return false,
            _ => {}
        }
    }
    true
}

pub(super) fn is_generator(comprehension: &SyntaxNode) -> bool {
    let opener = comprehension.first_child_or_token().map(|first| first.kind());
    !matches!(opener, Some(SyntaxKind::LBracket | SyntaxKind::LBrace))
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
