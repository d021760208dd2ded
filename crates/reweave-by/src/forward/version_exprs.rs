//! Spells three additions of Python 3.11 the old way.
//!
//! ```text
//! datetime.UTC      →   datetime.timezone.utc
//! sys.exception()   →   sys.exc_info()[1]
//! math.exp2(x)      →   math.pow(2.0, x)
//! ```

use reweave::{Context, Pass, TextRange, TextSize, template};
use reweave_by_syntax::ast::{self, Expr, Item};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

use super::defaults::resolve;
use crate::{By, Options, Target, Tree};

pub(super) struct VersionExprs;

impl Pass<By> for VersionExprs {
    fn name(&self) -> &str {
        "version-exprs"
    }

    fn is_enabled(&self, options: &Options) -> bool {
        options.target() < Target::PY311
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for (name, attribute) in reads_of("datetime", "UTC", tree, cx) {
            if !is_assigned(&attribute) {
                cx.rename(name, "timezone.utc");
            }
        }
        for (name, attribute) in reads_of("sys", "exception", tree, cx) {
            if let Some(call) = call_of(&attribute).filter(|call| call.items().next().is_none()) {
                cx.rename(name, "exc_info");
                cx.insert_after(call, "[1]");
            }
        }
        for (name, attribute) in reads_of("math", "exp2", tree, cx) {
            let call = call_of(&attribute).filter(has_one_plain_argument);
            if let Some(open) = call.and_then(|call| call.token(SyntaxKind::LParen)) {
                cx.rename(&name, "pow");
                cx.insert_after(open, template!["2.0, "].standing_for(name));
            }
        }
    }
}

/// Each `x.name` where only `import module` binds `x`.
fn reads_of(module: &str, name: &str, tree: &Tree, cx: &Context<By>) -> Vec<(SyntaxToken, ast::Attribute)> {
    let read = |name: SyntaxToken| {
        let attribute = ast::Attribute::cast(name.parent()?).filter(|it| !it.is_optional())?;
        let receiver = ast::Name::cast(attribute.syntax().prev_sibling()?)?;
        let path = resolve(tree, cx.env(), &receiver.ident())?.import_path()?;
        (path == module).then_some((name, attribute))
    };
    let token_at = |at| tree.token_at(TextRange::at(TextSize::new(at as u32), TextSize::of(name)));
    memchr::memmem::find_iter(cx.text().as_bytes(), name).filter_map(token_at).filter_map(read).collect()
}

fn call_of(attribute: &ast::Attribute) -> Option<ast::Arguments> {
    attribute.syntax().next_sibling().and_then(ast::Arguments::cast)
}

fn has_one_plain_argument(call: &ast::Arguments) -> bool {
    match &call.items().take(2).collect::<Vec<_>>()[..] {
        [Item::Expr(Expr::Starred(_) | Expr::DoubleStarred(_))] => false,
        [Item::Expr(Expr::Comprehension(generator))] => {
            generator.syntax().first_child_or_token().is_some_and(|first| first.as_token().is_some())
        }
        [Item::Expr(_)] => true,
        _ => false,
    }
}

/// Whether the attribute is assigned or deleted.
fn is_assigned(attribute: &ast::Attribute) -> bool {
    use SyntaxKind::{List, Paren, Starred, Tuple};
    let chain = attribute.syntax().parent().filter(|_| attribute.syntax().next_sibling().is_none());
    let is_unpacked = |node: &SyntaxNode| {
        node.parent().is_some_and(|parent| matches!(parent.kind(), Tuple | List | Paren | Starred))
    };
    let Some(target) = chain.and_then(|chain| chain.ancestors().find(|node| !is_unpacked(node))) else {
        return false;
    };
    let (is_first, is_last) = (target.prev_sibling().is_none(), target.next_sibling().is_none());
    match target.parent().map(|parent| parent.kind()) {
        Some(SyntaxKind::Delete) => true,
        Some(SyntaxKind::Assign) => !is_last,
        Some(SyntaxKind::AugAssign | SyntaxKind::AnnAssign | SyntaxKind::For | SyntaxKind::ForClause) => {
            is_first
        }
        Some(SyntaxKind::WithItem) => !is_first,
        _ => false,
    }
}
