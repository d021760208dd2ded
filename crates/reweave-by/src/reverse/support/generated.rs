//! Recognises the names and the run-time helpers that the forward passes generate.

use std::sync::LazyLock;

use reweave_by_syntax::ast::{self, Expr, Stmt, Trailer};
use reweave_by_syntax::names::Symbol;
use reweave_by_syntax::{AstNode, Mode, Parse, SyntaxNode, parse};

use super::former::FORMER;
use super::{call, exactly, ident, positional, spelling, tokens};
use crate::Tree;
use crate::forward::placeholders::{LIKENESS, is_constant};
use crate::helpers::{BOX, HELD, HOLD, Helper, INTERSECTION, LAZY_MODULE, MISSING, TAKE};

/// Whether a name is `stem` with the prefix and the number that a generated name has.
pub(in crate::reverse) fn has_stem(name: &str, stem: &str) -> bool {
    name.starts_with('_') && stem_of(name) == stem
}

fn stem_of(name: &str) -> &str {
    name.strip_prefix("_by_").unwrap_or(name).trim_matches(|c: char| c == '_' || c.is_ascii_digit())
}

/// Each helper with its definitions: today's, and those that earlier releases wrote.
static HELPERS: LazyLock<[(&str, Vec<Parse>); 7]> = LazyLock::new(|| {
    [INTERSECTION, LAZY_MODULE, MISSING, BOX, HELD, HOLD, TAKE].map(|helper| {
        let former = FORMER.iter().filter(|(name, _)| *name == helper.name).map(|&(_, source)| source);
        (helper.name, former.chain([helper.source]).map(|source| parse(source, Mode::Python)).collect())
    })
});

/// The usual name of the helper that a variable holds. A name alone proves nothing: its one binding must be
/// that helper's definition.
pub(in crate::reverse) fn helper(tree: &Tree, symbol: Symbol<'_>) -> Option<&'static str> {
    let (name, known) = HELPERS.iter().find(|(name, _)| is_spelling_of(symbol.name(), name))?;
    let definition =
        Stmt::cast(symbol.only_binding()?.node()).filter(|it| it.parent::<ast::Module>().is_some())?;
    let words = |node: &SyntaxNode| tokens(node).filter(|it| !it.kind().is_trivia()).collect::<Vec<_>>();
    let found = words(definition.syntax());
    let is_same = known.iter().map(|known| words(&known.syntax())).any(|known| {
        found.len() == known.len() && found.iter().zip(known).all(|(a, b)| is_spelling_of(a.text(), b.text()))
    });
    (is_same || *name == INTERSECTION.name && makes_generic_aliases(tree, &definition).is_some())
        .then_some(name)
}

/// Whether a variable is the placeholder of a constant default: `_by_DEFAULT_1 = []`.
pub(in crate::reverse) fn is_likeness(symbol: Symbol<'_>) -> bool {
    let value = || ast::Assign::cast(symbol.only_binding()?.node())?.value();
    is_spelling_of(symbol.name(), LIKENESS) && value().is_some_and(|value| is_constant(&value))
}

/// Whether `found` is `usual`, or what is generated in its place when the author has taken that.
fn is_spelling_of(found: &str, usual: &str) -> bool {
    found == usual || found.starts_with("_by_") && stem_of(found) == stem_of(usual)
}

/// The shortest way to write `Intersection` by hand: a class with only
/// `__class_getitem__ = classmethod(types.GenericAlias)`.
fn makes_generic_aliases(tree: &Tree, definition: &Stmt) -> Option<()> {
    let Stmt::ClassDef(class) = definition else { return None };
    let [Stmt::Assign(member)] = exactly(class.body()?.statements())? else { return None };
    let (wrapper, arguments) = call(tree, &member.value()?)?;
    let ([target], [wrapped]) = (exactly(member.targets())?, exactly(arguments.items())?);
    let is_helper = class.syntax().children().count() == 1
        && target.to_string() == "__class_getitem__"
        && wrapper? == "builtins.classmethod"
        && tree.names().qualified_name(&positional(wrapped)?)? == "types.GenericAlias";
    is_helper.then_some(())
}

/// Whether an expression is the name of this helper.
pub(in crate::reverse) fn is(tree: &Tree, name: &Expr, wanted: &Helper) -> bool {
    ident(name).and_then(|name| helper(tree, tree.names().resolve(&name)?)) == Some(wanted.name)
}

/// Every read of this helper.
pub(in crate::reverse) fn uses(tree: &Tree, wanted: &Helper) -> impl Iterator<Item = ast::Name> {
    let symbols = tree.names().module().symbols().filter(move |&it| helper(tree, it) == Some(wanted.name));
    symbols.flat_map(Symbol::reads).filter_map(|read| ast::Name::cast(read.node()))
}

/// If `call` calls this helper with one plain argument, that argument.
pub(in crate::reverse) fn argument(tree: &Tree, call: &Expr, wanted: &Helper) -> Option<Expr> {
    let Expr::Chain(call) = call else { return None };
    let [Trailer::Arguments(arguments)] = exactly(call.trailers())? else { return None };
    let [only] = exactly(arguments.items())?;
    is(tree, &call.atom()?, wanted).then(|| positional(only))?
}

/// If `stand_in` starts by reading again what `subject` evaluated: the expression that gave the value, and the
/// trailers that follow. Either both are one bare name, or `subject` stores into a generated temporary that
/// nothing else uses.
pub(in crate::reverse) fn held_value(
    tree: &Tree,
    subject: &Expr,
    stand_in: &Expr,
) -> Option<(Expr, Vec<Trailer>)> {
    let (atom, mut trailers) = match stand_in {
        Expr::Chain(chain) => (chain.atom()?, chain.trailers().collect()),
        atom => (atom.clone(), Vec::new()),
    };
    let Expr::Walrus(store) = subject.clone().unparenthesized() else {
        return (ident(subject)?.text() == ident(&atom)?.text()).then(|| (subject.clone(), trailers));
    };
    let temporary = tree.names().resolve(&store.target()?.ident())?;
    let name = temporary.name();
    // Earlier releases did not empty the temporary.
    let is_emptied = matches!(atom, Expr::Tuple(_));
    let taking = is_emptied.then(|| (!trailers.is_empty()).then(|| trailers.remove(0))).flatten();
    let spelled = spelling(atom.syntax()) + &taking.map(|it| spelling(it.syntax())).unwrap_or_default();
    let is_private = has_stem(name, "t")
        && name.starts_with("_by_")
        && temporary.occurrences().len() == 2 + usize::from(is_emptied)
        && (spelled == name || spelled == format!("({name},{name}:=None)[0]"))
        && tree.names().occurrences_in(atom.range()).all(|it| it.symbol() == Some(temporary));
    Some((store.value().filter(|_| is_private)?, trailers))
}
