//! A default that can build something new, or reads an earlier parameter, is evaluated at each call.
//!
//! ```text
//! def f(a, x=[a]):        def f(a, x=_by_MISSING):
//!     "doc"          →        "doc"
//!     return x                x = ([a]) if x is _by_MISSING else x
//!                             return x
//! ```

use reweave::{Context, Pass, Place, template};
use reweave_by_syntax::AstNode;
use reweave_by_syntax::SyntaxKind::{AsyncKw, AwaitKw, ColonEq, YieldKw};
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::{BindingKind, Occurrence, Scope, ScopeKind};
use rustc_hash::FxHashSet;

use super::defaults::{earlier_parameter, is_bound_within, moved_defaults};
use super::generated;
use crate::layout::separator;
use crate::{By, Tree, helpers};

pub(super) const NAME: &str = "mutable-defaults";

pub(super) struct MutableDefaults;

impl Pass<By> for MutableDefaults {
    fn name(&self) -> &str {
        NAME
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for function in tree.nodes::<ast::FunctionDef>() {
            let moved = moved_defaults(&function);
            let Some(body) = function.body().filter(|_| !moved.is_empty()) else { continue };
            let Some((place, before, after)) = place_for_guards(&body, tree) else { continue };
            let destination = Destination::new(&function, &body, tree);
            for (name, default) in moved {
                if !destination.accepts(&default, cx) {
                    continue;
                }
                let missing = generated::helper(tree, cx, &helpers::MISSING);
                let guard = template![name, " = (", default, ") if ", name, " is ", missing, " else ", name];
                cx.hoist_with(&default, place, template![before, guard, after], missing);
            }
        }
    }
}

/// After the docstring and before everything else; with the text that goes before and after each guard.
fn place_for_guards(body: &ast::Block, tree: &Tree) -> Option<(Place, String, String)> {
    let mut statements = body.statements().peekable();
    let docstring = statements.next_if(Stmt::is_string);
    Some(match (statements.next(), docstring) {
        (Some(first), _) => (Place::before(&first), String::new(), separator(tree, first.syntax())),
        (None, docstring) => {
            let docstring = docstring?;
            (Place::after(&docstring), separator(tree, docstring.syntax()), String::new())
        }
    })
}

/// The body that defaults move to.
struct Destination<'a> {
    tree: &'a Tree,
    function: &'a ast::FunctionDef,
    scope: Scope<'a>,
    /// The names in its `global` and `nonlocal` statements.
    declared: FxHashSet<&'a str>,
}

impl<'a> Destination<'a> {
    fn new(function: &'a ast::FunctionDef, body: &ast::Block, tree: &'a Tree) -> Self {
        let scope = tree.names().scope_of(body.syntax());
        let occurrences = tree.names().occurrences_in(body.range());
        let declared = occurrences.filter(|it| it.is_declaration() && it.scope() == scope);
        Self { tree, function, scope, declared: declared.map(Occurrence::name).collect() }
    }

    /// Reports an error if a default would mean something else here.
    fn accepts(&self, default: &Expr, cx: &mut Context<By>) -> bool {
        const MOVED: &str = "this default is evaluated inside the function, on each call";
        let mut tokens = default.syntax().descendants_with_tokens();
        if let Some(token) =
            tokens.find(|token| matches!(token.kind(), ColonEq | YieldKw | AwaitKw | AsyncKw))
        {
            cx.error(&token, format!("{MOVED}, so it cannot hold `{token}`"));
            return false;
        }
        let mut reads = self.tree.names().occurrences_in(default.range()).filter(|it| it.is_read());
        let captured = reads.find_map(|read| Some((read.token(), self.capture(read, default)?)));
        if let Some((name, reason)) = &captured {
            cx.error(name, format!("{MOVED}, so it cannot read `{name}`, {reason}"));
        }
        captured.is_none()
    }

    fn capture(&self, read: Occurrence<'a>, default: &Expr) -> Option<&'static str> {
        let name = read.name();
        if read.symbol().is_some_and(|symbol| is_bound_within(symbol, default))
            || earlier_parameter(self.tree, self.function, default, name).is_some()
        {
            return None;
        }
        let header = self.scope.parent().filter(|_| self.function.type_params().is_some());
        let local = self.scope.symbol(name).or_else(|| header?.symbol(name));
        match local.and_then(|symbol| symbol.bindings().next()?.binding_kind()) {
            Some(BindingKind::Parameter) => Some("which is its own or a later parameter"),
            Some(BindingKind::TypeParam) => Some("which is a type parameter there"),
            Some(_) => Some("which the body binds"),
            None if self.declared.contains(name) => Some("which the body declares `global` or `nonlocal`"),
            None => {
                (read.symbol()?.scope().kind() == ScopeKind::Class).then_some("which the class body binds")
            }
        }
    }
}
