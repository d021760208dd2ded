//! Tells the map about the author's functions, classes and variables, for debuggers.
//!
//! That is all it takes: a variable that any pass renames is then bound to its new name.

use reweave::scopes::Scope;
use reweave::{Context, Pass, TextRange};
use reweave_by_syntax::AstNode;
use reweave_by_syntax::ast::Declaration;
use reweave_by_syntax::names::{ScopeKind, Symbol};

use crate::{By, Tree};

pub(super) struct Scopes;

impl Pass<By> for Scopes {
    fn name(&self) -> &str {
        "scopes"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for scope in tree.names().scopes() {
            let node = scope.node();
            let declaration = Declaration::cast(node.clone());
            let name = declaration.as_ref().and_then(Declaration::name).map_or("", |name| cx.text_of(name));
            let declared = match scope.kind() {
                ScopeKind::Module => Scope::new("Module"),
                ScopeKind::Function => Scope::function(name),
                ScopeKind::Class => Scope::new("Class").named(name).stack_frame(),
                ScopeKind::Lambda => Scope::new("Lambda").named("<lambda>").stack_frame(),
                _ => Scope::new("Block"),
            };
            // Decorators are evaluated outside.
            let start =
                declaration.and_then(|it| it.keyword()).map_or(node.text_range(), |it| it.text_range());
            let range = TextRange::new(start.start(), node.text_range().end());
            cx.declare_scope(range, declared.variables(scope.symbols().map(Symbol::name)));
        }
    }
}
