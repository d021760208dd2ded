//! Spells the members of a class, in a type that has become a string, so that the module can find them.
//!
//! ```text
//! class A:                                 class _AnonNamedTuple_1(NamedTuple):
//!     class B: ...                    →        b: "A.B"
//!     private class C: ...                     c: "A._A__C"
//!     pair: (b: B, c: A.C)
//! ```

use indexmap::IndexSet;
use reweave::{Context, Pass, TextRange};
use reweave_by_syntax::ast::Declaration;
use reweave_by_syntax::names::{BindingKind, Scope, ScopeKind, Symbol};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxToken};

use super::visibility::Renamed;
use crate::{By, Reader, Tree};

/// The identifiers, written within a class, that are now in strings.
#[derive(Default)]
pub(super) struct InStrings(pub(super) IndexSet<TextRange>);

/// Runs after the passes that quote and rename, so that what it writes goes before their prefixes.
pub(super) struct HoistedNames;

impl Pass<By> for HoistedNames {
    fn name(&self) -> &str {
        "hoisted-names"
    }

    fn is_optional(&self) -> bool {
        false
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let InStrings(identifiers) = std::mem::take(cx.state());
        let speller = Speller { renamed: std::mem::take(cx.state()), reader: cx.env().reader(), tree };
        for name in identifiers.into_iter().filter_map(|range| tree.token_at(range)) {
            if let Some(prefix) = speller.prefix(&name).filter(|prefix| !prefix.is_empty()) {
                cx.wrap(name, prefix, "");
            }
        }
    }
}

struct Speller<'tree> {
    tree: &'tree Tree,
    renamed: Renamed,
    reader: Reader,
}

impl<'tree> Speller<'tree> {
    fn prefix(&self, name: &SyntaxToken) -> Option<String> {
        let scope = self.tree.names().scope_of(&name.parent()?);
        let class = scope.ancestors().find(|scope| scope.kind() == ScopeKind::Class)?;
        let Some(member) = self.member(name) else { return self.mangling(name, class) };
        let declared = member.bindings().next()?.token();
        // A name that is used above its declaration has not been renamed with it.
        let missing =
            if self.renamed.prefix_of(name).is_empty() { self.renamed.prefix_of(&declared) } else { "" };
        Some(self.path(member.scope()).unwrap_or_default() + &self.mangling(&declared, class)? + missing)
    }

    /// The member of a class that a bare name means. A string is read late, so that can be a later class.
    fn member(&self, name: &SyntaxToken) -> Option<Symbol<'tree>> {
        let read = self.tree.names().occurrence(name)?;
        let is_type = |it: &Symbol<'_>| {
            it.bindings()
                .all(|it| matches!(it.binding_kind(), Some(BindingKind::Class | BindingKind::TypeAlias)))
        };
        let later = || {
            let mut scopes = read.scope().ancestors();
            scopes.find(|scope| scope.kind() != ScopeKind::TypeParams)?.symbol(name.text()).filter(is_type)
        };
        read.symbol().or_else(later).filter(|symbol| symbol.scope().kind() == ScopeKind::Class)
    }

    /// `A.B.` for a class `B` in a class `A`. A class in a function has no such path.
    fn path(&self, class: Scope<'_>) -> Option<String> {
        let mut outward = class.ancestors().filter(|scope| scope.kind() != ScopeKind::TypeParams).peekable();
        let mut path = String::new();
        while let Some(scope) = outward.next().filter(|scope| scope.kind() != ScopeKind::Module) {
            let name = class_name(scope)?;
            let mangling = outward.peek().and_then(|&outer| self.mangling(&name, outer)).unwrap_or_default();
            path = format!("{mangling}{}{name}.{path}", self.renamed.prefix_of(&name));
        }
        Some(path)
    }

    /// What Python puts before a `__name` within a class, though not in a string. Checkers do not mangle.
    fn mangling(&self, name: &SyntaxToken, class: Scope<'_>) -> Option<String> {
        let (name, class) = (format!("{}{name}", self.renamed.prefix_of(name)), class_name(class)?);
        let class = class.text().trim_start_matches('_');
        let is_mangled = name.starts_with("__") && !name.ends_with("__") && !class.is_empty();
        Some(if is_mangled && self.reader == Reader::Interpreter {
            format!("_{class}")
        } else {
            String::new()
        })
    }
}

fn class_name(scope: Scope<'_>) -> Option<SyntaxToken> {
    Declaration::cast(scope.node()).filter(|it| it.syntax().kind() == SyntaxKind::ClassDef)?.name()
}
