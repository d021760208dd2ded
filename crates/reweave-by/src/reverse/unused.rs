//! Removes the imports, helpers, hoisted classes and type variables whose last use the other passes removed.

use reweave::Context;
use reweave_by_syntax::ast::{self, Stmt};
use reweave_by_syntax::names::{Names, Symbol};
use reweave_by_syntax::{AstNode, Mode, Parse, SyntaxNode, TextRange, check, parse};
use rustc_hash::FxHashSet;

use super::support::hoisted::is_hoisted;
use super::support::removal::{remove_items, remove_statement, would_become_docstring};
use super::support::{can_rewrite, generated, words};
use super::type_params::Variable;
use crate::{By, Tree, helpers};

/// The module-level names that were unused before any pass ran.
#[derive(Default)]
struct UnusedAtFirst(Option<FxHashSet<String>>);

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    if cx.text() == cx.original_text() {
        return;
    }
    if cx.state::<UnusedAtFirst>().0.is_none() {
        let original = parse(cx.original_text(), Mode::Python);
        let names = Names::new(&original);
        let unused = unused(&original, &names).iter().map(|symbol| symbol.name().to_owned()).collect();
        cx.state::<UnusedAtFirst>().0 = Some(unused);
    }
    let at_first = cx.state::<UnusedAtFirst>().0.get_or_insert_default();
    let orphans = unused(tree.parse(), tree.names()).into_iter().filter(|it| !at_first.contains(it.name()));
    let doomed: FxHashSet<_> = orphans.filter_map(|symbol| removable_definition(tree, symbol)).collect();
    let statements: Vec<_> = tree.module().statements().collect();
    let is_removed = |statement: &Stmt| match &aliases(statement)[..] {
        [] => doomed.contains(statement.syntax()),
        all => {
            all.iter().all(|alias| doomed.contains(alias.syntax())) && can_rewrite(statement.syntax(), &[])
        }
    };
    let first_kept = statements.iter().find(|statement| !is_removed(statement));
    for statement in &statements {
        let aliases = aliases(statement);
        if is_removed(statement) && !would_become_docstring(statement.syntax(), first_kept) {
            remove_statement(cx, statement.syntax());
        } else if !aliases.iter().all(|alias| doomed.contains(alias.syntax())) {
            remove_items(cx, &aliases, |alias| doomed.contains(alias.syntax()));
        }
    }
}

fn aliases(statement: &Stmt) -> Vec<ast::Alias> {
    statement.syntax().children().filter_map(ast::Alias::cast).collect()
}

/// The import's alias or the generated statement that alone binds a name.
fn removable_definition(tree: &Tree, symbol: Symbol<'_>) -> Option<SyntaxNode> {
    let node = symbol.only_binding()?.node();
    let is_removable = ast::Alias::can_cast(node.kind())
        || ast::ClassDef::cast(node.clone()).is_some_and(|class| is_hoisted(&class))
        || Variable::of(tree, symbol).is_some()
        || generated::is_likeness(symbol)
        || generated::helper(tree, symbol).is_some();
    is_removable.then_some(node)
}

/// The module-level names that nothing outside their own definition reads or names in a string of code.
fn unused<'n>(parsed: &Parse, names: &'n Names) -> FxHashSet<Symbol<'n>> {
    let is_outside = |symbol: Symbol<'_>, place: TextRange| {
        symbol.only_binding().is_none_or(|binding| !binding.node().text_range().contains_range(place))
    };
    let mut unused: FxHashSet<_> =
        names.module().symbols().filter(|&it| !it.reads().any(|read| is_outside(it, read.range()))).collect();
    let is_deferred_import = |strings: &ast::Strings| {
        let callee =
            strings.parent::<ast::Arguments>().and_then(|call| call.syntax().prev_sibling()?.first_token());
        callee.is_some_and(|name| name.text().starts_with(helpers::LAZY_MODULE.name))
    };
    for string in parsed.nodes().filter(|it| !is_deferred_import(it)).flat_map(|strings| strings.plain()) {
        let named = words(string.text()).filter_map(|word| names.module().symbol(word));
        let named: Vec<_> =
            named.filter(|it| unused.contains(it) && is_outside(*it, string.text_range())).collect();
        if !named.is_empty() && may_be_code(string.text()) {
            for symbol in named {
                unused.remove(&symbol);
            }
        }
    }
    unused
}

/// Whether a literal could be a quoted type, an entry of `__all__` or a doctest.
fn may_be_code(literal: &str) -> bool {
    let content = literal.trim_start_matches(char::is_alphabetic).trim_matches(['"', '\'']);
    content.contains(['\\', '"', '\''])
        || content.contains(">>>")
        || check(&format!("[{content}]"), Mode::Python).is_empty()
}
