//! `public` exports a declaration, and `private` renames it with all its uses.
//!
//! ```text
//! public def api(): helper()          def api(): _helper()
//! private def helper(): ...      →    def _helper(): ...
//! class C:                            class C:
//!     private def f(self):                def __f(self):
//!         self.f()                            self.__f()
//!                                     __all__ = ["api"]
//! ```

use reweave::{Context, Pass, TextRange, join, literal, template};
use reweave_by_syntax::SyntaxKind::{PrivateKw, PublicKw, StaticKw};
use reweave_by_syntax::ast::{self, Declaration, Expr};
use reweave_by_syntax::names::{BindingKind, Scope, ScopeKind, Symbol};
use reweave_by_syntax::{AstNode, SyntaxToken};
use rustc_hash::{FxHashMap, FxHashSet};

use super::defaults::resolve;
use super::generated::as_string;
use crate::layout::with_space;
use crate::{By, Tree, forward_references};

/// The identifiers that have got a prefix.
#[derive(Default)]
pub(super) struct Renamed(FxHashMap<TextRange, &'static str>);

impl Renamed {
    pub(super) fn prefix_of(&self, name: &SyntaxToken) -> &'static str {
        self.0.get(&name.text_range()).copied().unwrap_or_default()
    }
}

pub(super) struct Visibility;

impl Pass<By> for Visibility {
    fn name(&self) -> &str {
        "visibility"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let (mut seen, mut exports, mut members) = (FxHashSet::default(), Vec::new(), FxHashSet::default());
        let mut globals = FxHashSet::default();
        for (word, name, symbol) in marked_declarations(tree, cx) {
            let scope = symbol.scope().kind();
            if !matches!(scope, ScopeKind::Module | ScopeKind::Class) {
                cx.error(&word, format!("a declaration that is local to a function cannot be `{word}`"));
                continue;
            }
            match (word.kind(), scope) {
                (kind, _) if !seen.insert((kind, symbol)) => {}
                (PublicKw, ScopeKind::Module) => exports.push((word, name)),
                (PublicKw, _) => {}
                _ if name.text().starts_with('_') => {}
                (_, ScopeKind::Module) => {
                    globals.extend(hide(symbol, &name, "_", tree, cx).then_some(symbol))
                }
                _ => members.extend(hide(symbol, &name, "__", tree, cx).then_some(symbol)),
            }
        }
        if !globals.is_empty() {
            hide_forward_references(&globals, tree, cx);
        }
        if !members.is_empty() {
            hide_attributes(&members, tree, cx);
        }
        export(&exports, tree, cx);
    }
}

/// The word, the name after it, and what that declares.
type Marked<'tree> = (SyntaxToken, SyntaxToken, Symbol<'tree>);

/// Removes each `public` and `private`, and returns what they mark.
fn marked_declarations<'tree>(tree: &'tree Tree, cx: &mut Context<By>) -> Vec<Marked<'tree>> {
    let mut marked: Vec<Marked<'tree>> = Vec::new();
    for modifier in tree.nodes::<ast::Modifier>() {
        let word = modifier.keyword();
        if !matches!(word.kind(), PublicKw | PrivateKw) {
            continue;
        }
        cx.delete(with_space(&word));
        let Some(name) = modifier.parent::<Declaration>().and_then(|it| it.name()) else { continue };
        match marked.last().filter(|(_, last, _)| *last == name) {
            Some((first, ..)) if first.kind() == word.kind() => {
                cx.error(&word, format!("the modifier `{word}` is repeated"));
            }
            Some(_) => cx.error(&word, "a declaration cannot be both `public` and `private`"),
            None => marked.extend(tree.names().resolve(&name).map(|symbol| (word, name, symbol))),
        }
    }
    marked
}

/// Renames a variable wherever it is written bare, and returns whether it could.
fn hide(
    symbol: Symbol<'_>,
    name: &SyntaxToken,
    prefix: &'static str,
    tree: &Tree,
    cx: &mut Context<By>,
) -> bool {
    if tree.has_identifier(&format!("{prefix}{name}")) {
        cx.error(
            name,
            format!("private `{name}` becomes `{prefix}{name}`, a name that this file already has"),
        );
        return false;
    }
    if let Some(import) = symbol.bindings().find(|it| it.binding_kind() == Some(BindingKind::Import)) {
        cx.error(name, format!("`{}` cannot be private, since an import also binds it", import.name()));
        return false;
    }
    for name in symbol.occurrences().map(|occurrence| occurrence.token()) {
        if resolve(tree, cx.env(), &name) == Some(symbol) {
            add_prefix(&name, prefix, cx);
        }
    }
    true
}

fn add_prefix(name: &SyntaxToken, prefix: &'static str, cx: &mut Context<By>) {
    cx.wrap(name, literal(prefix).named(name.text()), "");
    cx.state::<Renamed>().0.insert(name.text_range(), prefix);
}

/// Renames a private class in a quoted type, such as `next: "Node | None"`.
fn hide_forward_references(globals: &FxHashSet<Symbol<'_>>, tree: &Tree, cx: &mut Context<By>) {
    for (name, symbol) in forward_references::all(tree, cx) {
        if globals.contains(&symbol) {
            cx.wrap(name, literal("_").named(symbol.name()), "");
        }
    }
}

/// Renames `x.name` within the class of a private member, where `x` is that class or an instance of it.
fn hide_attributes(members: &FxHashSet<Symbol<'_>>, tree: &Tree, cx: &mut Context<By>) {
    let private_name = |attribute: ast::Attribute, cx: &Context<By>| {
        let (name, receiver) = (attribute.name()?, Expr::cast(attribute.syntax().prev_sibling()?)?);
        let Expr::Name(receiver) = receiver.unparenthesized() else { return None };
        let mut scopes = tree.names().scope_of(attribute.syntax()).ancestors();
        let class = scopes.find(|scope| scope.kind() == ScopeKind::Class)?;
        class.symbol(name.text()).filter(|member| members.contains(member))?;
        let receiver = resolve(tree, cx.env(), &receiver.ident())?;
        (is_own_name(receiver, class, tree) || is_first_parameter(receiver, class, tree)).then_some(name)
    };
    for attribute in tree.nodes::<ast::Attribute>() {
        if let Some(name) = private_name(attribute, cx) {
            add_prefix(&name, "__", cx);
        }
    }
}

fn is_own_name(variable: Symbol<'_>, class: Scope<'_>, tree: &Tree) -> bool {
    let name = ast::ClassDef::cast(class.node()).and_then(|class| class.name());
    name.and_then(|name| tree.names().resolve(&name)) == Some(variable)
}

fn is_first_parameter(variable: Symbol<'_>, class: Scope<'_>, tree: &Tree) -> bool {
    let Some(method) = ast::FunctionDef::cast(variable.scope().node()) else { return false };
    let first = method.parameters().and_then(|list| list.items().next()).filter(|it| it.star().is_none());
    first.and_then(|first| tree.names().resolve(&first.name()?)) == Some(variable)
        && tree.names().scope_of(method.syntax()) == class
        && !is_static(&method)
}

pub(super) fn is_static(method: &ast::FunctionDef) -> bool {
    let mut decorators = method.decorators().filter_map(|it| it.value().as_ref().and_then(Expr::last_name));
    method.modifiers().any(|modifier| modifier.keyword().kind() == StaticKw)
        || decorators.any(|name| name.text() == "staticmethod")
}

fn export(exports: &[(SyntaxToken, SyntaxToken)], tree: &Tree, cx: &mut Context<By>) {
    let Some((first_word, ..)) = exports.first() else { return };
    let names = exports.iter().map(|(word, name)| as_string(name).standing_for(word));
    let lead = if cx.text().ends_with(['\n', '\r']) { "" } else { tree.newline() };
    let written = tree.names().module().symbol("__all__").map(|_| "*__all__, ");
    let statement = template![lead, "__all__ = [", written, join(names, ", "), "]", tree.newline()];
    cx.append(statement.standing_for(first_word));
}
