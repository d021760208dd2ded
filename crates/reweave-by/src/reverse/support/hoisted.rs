//! Finds the classes that the forward passes hoisted into the preamble.

use reweave_by_syntax::ast::{self, Stmt};
use reweave_by_syntax::names::Symbol;
use reweave_by_syntax::{AstNode, SyntaxKind};
use rustc_hash::FxHashMap;

use super::generated::has_stem;
use super::{can_rewrite, exactly, is_printed, is_typing, positional, spelling, tokens, words};
use crate::Tree;
use crate::forward::anon_named_tuple::LASTING;

/// A class whose types nest deeper than this, or would be longer than `MAX_LEN` when inlined, stays.
pub(in crate::reverse) const MAX_DEPTH: u32 = 64;
const MAX_LEN: usize = 1 << 20;

pub(in crate::reverse) const TUPLE: &str = "AnonNamedTuple";
pub(in crate::reverse) const PROTOCOL: &str = "Callable";

/// A hoisted class that can be inlined, if its body is as expected.
pub(in crate::reverse) struct Hoisted<'tree> {
    symbol: Symbol<'tree>,
    pub(in crate::reverse) body: Vec<Stmt>,
    /// The statement that gives it the name under which it is pickled.
    pub(in crate::reverse) naming: Option<ast::Assign>,
}

impl Hoisted<'_> {
    /// Its reads. Each holds a copy of all the nodes above it, so they must not be collected.
    pub(in crate::reverse) fn uses(&self) -> impl Iterator<Item = ast::Name> {
        let is_naming =
            |range| self.naming.as_ref().is_some_and(|naming| naming.range().contains_range(range));
        self.symbol
            .reads()
            .filter(move |read| !is_naming(read.range()))
            .filter_map(|read| ast::Name::cast(read.node()))
    }
}

/// Whether a class has the name and the place of a hoisted one.
pub(in crate::reverse) fn is_hoisted(class: &ast::ClassDef) -> bool {
    class.parent::<ast::Module>().is_some()
        && class.name().is_some_and(|name| [TUPLE, PROTOCOL].iter().any(|stem| has_stem(name.text(), stem)))
}

/// The hoisted classes with this stem to their name, and with this class of `typing` as their only base.
pub(in crate::reverse) fn classes<'tree>(tree: &'tree Tree, stem: &str, base: &str) -> Vec<Hoisted<'tree>> {
    let all: Vec<_> = tree
        .module()
        .statements()
        .filter_map(|it| ast::ClassDef::cast(it.syntax().clone()))
        .filter(is_hoisted)
        .collect();
    let bounded = all.iter().zip(have_bounded_expansions(&all)).filter(|(_, bounded)| *bounded);
    bounded.filter_map(|(class, _)| hoisted(tree, class, stem, base)).collect()
}

fn hoisted<'tree>(
    tree: &'tree Tree,
    class: &ast::ClassDef,
    stem: &str,
    base: &str,
) -> Option<Hoisted<'tree>> {
    let symbol = tree.names().resolve(&class.name().filter(|name| has_stem(name.text(), stem))?)?;
    let [only_base] = exactly(class.arguments()?.items())?;
    let is_plain = class.decorators().next().is_none()
        && class.type_params().is_none()
        && is_typing(tree.names().qualified_name(&positional(only_base)?), base)
        && can_rewrite(class.syntax(), &[]);
    let naming = class.syntax().next_sibling().and_then(ast::Assign::cast).filter(|it| is_naming(it, symbol));
    let hoisted = Hoisted { symbol, body: class.body()?.statements().collect(), naming };
    let is_free = |name: ast::Name| {
        !is_printed(name.syntax()) && !name.syntax().ancestors().any(|it| ast::Pattern::can_cast(it.kind()))
    };
    let can_be_inlined = is_plain && symbol.only_binding().is_some() && hoisted.uses().all(is_free);
    (can_be_inlined && hoisted.uses().next().is_some()).then_some(hoisted)
}

/// Recognises `_by_shape_1f, C.__qualname__ = C, "_by_shape_1f"`.
fn is_naming(statement: &ast::Assign, class: Symbol<'_>) -> bool {
    let spelled = spelling(statement.syntax());
    let (name, class) = (spelled.split(',').next().unwrap_or_default(), class.name());
    name.starts_with(LASTING)
        && spelled.replace('\'', "\"") == format!("{name},{class}.__qualname__={class},\"{name}\"")
}

/// Whether a name is that of a hoisted class.
pub(in crate::reverse) fn is_hoisted_name(tree: &Tree, name: &str) -> bool {
    let class = || ast::ClassDef::cast(tree.names().module().symbol(name)?.only_binding()?.node());
    class().is_some_and(|class| is_hoisted(&class))
}

/// For each class, whether inlining all the classes that its strings name ends, and within the limits.
fn have_bounded_expansions(classes: &[ast::ClassDef]) -> Vec<bool> {
    let by_name: FxHashMap<String, usize> = classes
        .iter()
        .enumerate()
        .filter_map(|(at, class)| Some((class.name()?.text().to_owned(), at)))
        .collect();
    let mut users = vec![Vec::new(); classes.len()];
    let mut waits_for = vec![0usize; classes.len()];
    for (user, class) in classes.iter().enumerate() {
        for string in tokens(class.syntax()).filter(|token| token.kind() == SyntaxKind::Str) {
            for &used in words(string.text()).filter_map(|word| by_name.get(word)) {
                users[used].push(user);
                waits_for[user] += 1;
            }
        }
    }
    let mut sizes: Vec<(usize, u32)> = classes.iter().map(|class| (class.range().len().into(), 1)).collect();
    let mut bounded = vec![false; classes.len()];
    let mut ready: Vec<usize> = (0..classes.len()).filter(|&at| waits_for[at] == 0).collect();
    while let Some(used) = ready.pop() {
        let (len, depth) = sizes[used];
        bounded[used] = len <= MAX_LEN && depth <= MAX_DEPTH;
        for &user in &users[used] {
            sizes[user] = (sizes[user].0.saturating_add(len), sizes[user].1.max(depth + 1));
            waits_for[user] -= 1;
            ready.extend((waits_for[user] == 0).then_some(user));
        }
    }
    bounded
}
