//! A default that can build something new, or reads an earlier parameter, is evaluated at each call.
//!
//! ```text
//! def f(a, x=[a]):        def f(a, x=_by_MISSING):
//!     "doc"          →        "doc"
//!     return x                x = ([a]) if x is _by_MISSING else x
//!                             return x
//! ```
//!
//! For a checker, a stub gets no guard, and a default stays with its `# type: ignore` if it can.

use reweave::{Context, Diagnostic, Need, Pass, Place, Template, template};
use reweave_by_syntax::SyntaxKind::{AsyncKw, AwaitKw, ColonEq, Comprehension, Ellipsis, Lambda, YieldKw};
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::{BindingKind, Occurrence, Scope, ScopeKind};
use reweave_by_syntax::{AstNode, SyntaxToken};
use rustc_hash::FxHashSet;

use super::defaults::{earlier_parameter, is_bound_within, moved_defaults};
use super::narrowing::outermost_parentheses;
use super::placeholders::placeholder;
use super::visibility::is_static;
use super::{doubtful_defaults, suppressions};
use crate::layout::separator;
use crate::{By, Reader, Tree};

pub(super) const NAME: &str = "mutable-defaults";

pub(super) struct MutableDefaults;

impl Pass<By> for MutableDefaults {
    fn name(&self) -> &str {
        NAME
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for function in tree.nodes::<ast::FunctionDef>() {
            let moved = moved_defaults(tree, &function);
            let Some(body) = function.body().filter(|_| !moved.is_empty()) else { continue };
            let Some(destination) = Destination::new(&function, &body, tree) else { continue };
            let accepted: Vec<_> = moved.into_iter().filter(|(_, it)| destination.accepts(it, cx)).collect();
            doubtful_defaults::warn(&function, accepted.iter().map(|(_, default)| default), tree, cx);
            for (name, default) in &accepted {
                destination.receive(name, default, cx);
            }
        }
    }
}

/// Whether a body is only a docstring and `...`. To checkers such a function needs no `return`.
fn is_stub(body: &ast::Block) -> bool {
    let is_ellipsis = |it: &Stmt| it.syntax().first_token().is_some_and(|first| first.kind() == Ellipsis);
    body.statements().all(|it| it.is_string() || is_ellipsis(&it) || matches!(it, Stmt::Pass(_)))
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
    guards: (Place, String, String),
    is_stub: bool,
}

impl<'a> Destination<'a> {
    fn new(function: &'a ast::FunctionDef, body: &ast::Block, tree: &'a Tree) -> Option<Self> {
        let scope = tree.names().scope_of(body.syntax());
        let occurrences = tree.names().occurrences_in(body.range());
        let declared = occurrences.filter(|it| it.is_declaration() && it.scope() == scope);
        let (declared, guards) = (declared.map(Occurrence::name).collect(), place_for_guards(body, tree)?);
        Some(Self { tree, function, scope, declared, guards, is_stub: is_stub(body) })
    }

    fn receive(&self, name: &SyntaxToken, default: &Expr, cx: &mut Context<By>) {
        let (tree, (place, before, after)) = (self.tree, &self.guards);
        let is_checked = cx.env().reader() != Reader::Interpreter;
        let is_parameter =
            |it: Occurrence<'_>| earlier_parameter(tree, self.function, default, it.name()).is_some();
        let prefers_to_stay =
            is_checked && (self.is_stub || suppressions::on_line_of(default.range(), tree, cx).is_some());
        if prefers_to_stay && !tree.names().occurrences_in(default.range()).any(is_parameter) {
            // These two rules warn of a default that is evaluated once.
            let not_for_ruff = ["B006", "B008"]
                .map(|rule| Need::new(rule, template!["# ruff: noqa: ", rule, tree.newline()]));
            cx.wrap(default, Template::from_iter(not_for_ruff), "");
            return;
        }
        let missing = placeholder(default, tree, cx);
        if is_checked && self.is_stub {
            cx.overwrite(default, missing);
            return;
        }
        let has_own_line = !before.contains(';') && !after.contains(';');
        let comment = has_own_line.then(|| suppressions::following(default.range(), tree, cx));
        let guard = template![name, " = (", default, ") if ", name, " is ", missing, " else ", name];
        cx.hoist_with(default, *place, template![before, guard, comment, after], missing);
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
        if let Some(call) = self.call_that_reads_its_frame(default) {
            let help = "give `super` its arguments, or keep Python's meaning with `# by: once` on this line";
            let error = Diagnostic::error(format!("{MOVED}, where `{call}()` would mean something else"));
            cx.report(error.with_label(cx.label(call)).with_help(help));
            return false;
        }
        let captured = reads.find_map(|read| Some((read.token(), self.capture(read, default)?)));
        if let Some((name, reason)) = &captured {
            cx.error(name, format!("{MOVED}, so it cannot read `{name}`, {reason}"));
        }
        captured.is_none()
    }

    /// A `super()`, `locals()` or the like. `super()` is right where it can see the method's own object.
    fn call_that_reads_its_frame(&self, default: &Expr) -> Option<SyntaxToken> {
        let reads_frame = |name: &Occurrence<'_>| {
            let call = outermost_parentheses(&name.node()).next_sibling().and_then(ast::Arguments::cast);
            let is_in = |kind| {
                let around = name.node().ancestors();
                around
                    .take_while(|it| default.range().contains_range(it.text_range()))
                    .any(|it| it.kind() == kind)
            };
            let is_sensitive = match name.name() {
                "super" => !self.has_receiver_before(default) || is_in(Comprehension),
                other => matches!(other, "locals" | "vars" | "dir"),
            };
            is_sensitive && call.is_some_and(|call| call.items().next().is_none()) && !is_in(Lambda)
        };
        let names = self.tree.names().occurrences_in(default.range());
        names.filter(|it| it.symbol().is_none()).find(reads_frame).map(Occurrence::token)
    }

    /// Whether this is a method, with a `self` or `cls` that is another parameter than that of `default`.
    fn has_receiver_before(&self, default: &Expr) -> bool {
        let first = self.function.parameters().and_then(|list| list.items().next());
        self.tree.names().scope_of(self.function.syntax()).kind() == ScopeKind::Class
            && !is_static(self.function)
            && first.is_some_and(|it| it.star().is_none() && !it.range().contains_range(default.range()))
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
