//! Who may read a default from a function's signature, where a moved one shows only as a placeholder.

use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::names::{BindingKind, Occurrence, Scope, Symbol};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange};
use rustc_hash::FxHashSet;

use crate::Tree;

/// Packages that tell from a parameter's default what to pass for it.
const LIBRARIES: &str = "cog cyclopts dependency_injector discord disnake django_bolt esmerald fast_depends \
    fastapi fastapi_jsonrpc fastapi_pagination fastmcp faststream flask_parameter_validation litestar \
    nextcord ninja nonebot pydantic sqlmodel starlite taskiq taskiq_dependencies typer";

/// What these packages call their markers. Other packages use the same words for ordinary classes.
const MARKERS: &str = "Argument Body Context Cookie Dependency Field FieldInfo File Form Header Input Option \
    Param Parameter Path Provide Provider Query SlashOption parameter";

/// These are markers wherever they come from, such as a project's own module that passes them on.
const CERTAIN_MARKERS: &str = "Depends Security TaskiqDepends";

/// Packages whose decorators and classes have nothing to do with defaults.
const INDIFFERENT: &str = "abc asyncio atexit builtins collections contextlib contextvars copy dataclasses \
    datetime decimal email enum functools http inspect io itertools json logging math optparse os pathlib pytest \
    queue random re secrets sys tempfile threading time types typing typing_extensions unittest uuid warnings \
    zipfile";

/// The origin of what the file itself defines.
const THIS_FILE: &str = ".";

/// How many of the file's own definitions are searched for the origin of one name.
const MAX_DEFINITIONS: usize = 64;

fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// How sure it is that a default is a marker.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Marker {
    No,
    /// It has a marker's name, but comes from a module that we do not know.
    Perhaps,
    Yes,
}

impl Marker {
    /// Judges the calls that `default` may evaluate to.
    pub(super) fn of(tree: &Tree, default: &Expr) -> Self {
        let origins = origins(tree, default);
        origins.iter().map(|path| Self::named(path)).max().unwrap_or(Self::No)
    }

    fn named(path: &str) -> Self {
        let mut parts = path.split('.');
        let package = parts.next().unwrap_or_default();
        let has = |list| parts.clone().any(|part| lists(list, part));
        if has(CERTAIN_MARKERS) || has(MARKERS) && lists(LIBRARIES, package) {
            Self::Yes
        } else if has(MARKERS) && !lists(INDIFFERENT, package) {
            Self::Perhaps
        } else {
            Self::No
        }
    }
}

/// Whether a marker stands somewhere within a default, as in `copy(Depends(f))`.
pub(super) fn holds_a_marker(tree: &Tree, default: &Expr) -> bool {
    let parts = default.syntax().descendants().skip(1).filter_map(Expr::cast);
    let mut named = parts.filter(|it| matches!(it, Expr::Name(_) | Expr::Chain(_))).take(MAX_DEFINITIONS);
    named.any(|part| Marker::of(tree, &part) == Marker::Yes)
}

/// Whether a default comes from code that we do not know, which may make markers in a way that we cannot follow.
pub(super) fn has_unknown_maker(tree: &Tree, default: &Expr) -> bool {
    let is_known = |path: &String| [INDIFFERENT, LIBRARIES].iter().any(|list| lists(list, package(path)));
    !origins(tree, default).iter().all(is_known)
}

/// The file's first import of a library that calls functions by their markers. Model libraries do that only
/// through a decorator.
pub(super) fn imported_reader(tree: &Tree) -> Option<TextRange> {
    let is_reader = |path: &str| match package(path) {
        "pydantic" | "sqlmodel" => false,
        package => lists(LIBRARIES, package) || Marker::named(path) == Marker::Yes,
    };
    let bindings = tree.names().scopes().flat_map(Scope::symbols).flat_map(Symbol::bindings);
    let imports = bindings.filter(|binding| binding.import_path().is_some_and(|path| is_reader(&path)));
    imports.map(Occurrence::range).min_by_key(|range| range.start())
}

/// The first decorator that may read the function's signature.
pub(super) fn unknown_decorator(tree: &Tree, function: &ast::FunctionDef) -> Option<Expr> {
    function.decorators().filter_map(|decorator| decorator.value()).find(|decorator| {
        let is_accessor = decorator.last_name().is_some_and(|it| lists("getter setter deleter", it.text()));
        let paths = Name::leading(decorator).map(|name| name.imported_paths(tree)).unwrap_or_default();
        !is_accessor && (paths.is_empty() || !paths.iter().all(|path| lists(INDIFFERENT, package(path))))
    })
}

/// Where the file hands this function, or the class that it initialises, to one of the libraries.
pub(super) fn handed_over(tree: &Tree, function: &ast::FunctionDef) -> Option<Expr> {
    let name = match function.name()? {
        name if name.text() == "__init__" => {
            function.parent::<ast::Block>()?.parent::<ast::ClassDef>()?.name()?
        }
        name => name,
    };
    let call_around = |read: Occurrence<'_>| {
        let around = read.node().ancestors().skip(1).find(|it| it.kind() != SyntaxKind::NamedItem)?;
        ast::Arguments::cast(around)?.parent::<Expr>()
    };
    let is_reader = |path: &String| lists(LIBRARIES, package(path)) || Marker::named(path) == Marker::Yes;
    let reads = tree.names().resolve(&name)?.reads().take(MAX_DEFINITIONS);
    reads.filter_map(call_around).find(|call| origins(tree, call).iter().any(is_reader))
}

fn package(path: &str) -> &str {
    path.split('.').next().unwrap_or_default()
}

/// The dotted name that an expression starts with: `a.b` in `a.b(c).d`.
struct Name {
    head: ast::Name,
    /// Each attribute, with its dot.
    rest: String,
}

impl Name {
    fn leading(expr: &Expr) -> Option<Self> {
        match expr.clone().unparenthesized() {
            Expr::Name(head) => Some(Self { head, rest: String::new() }),
            Expr::Chain(chain) => {
                let mut name = Self::leading(&chain.atom()?)?;
                let attributes = chain.trailers().map_while(|it| ast::Attribute::cast(it.syntax().clone()));
                name.rest.extend(attributes.filter_map(|it| Some(format!(".{}", it.name()?))));
                Some(name)
            }
            _ => None,
        }
    }

    fn symbol<'tree>(&self, tree: &'tree Tree) -> Option<Symbol<'tree>> {
        tree.names().resolve(&self.head.ident())
    }

    /// What imports may have made of it.
    fn imported_paths(&self, tree: &Tree) -> Vec<String> {
        let (head, rest) = (self.head.ident(), &self.rest);
        let heads: Vec<_> = match self.symbol(tree) {
            Some(symbol) => {
                symbol.bindings().take(MAX_DEFINITIONS).filter_map(Occurrence::import_path).collect()
            }
            None if lists("classmethod property staticmethod", head.text()) => {
                vec![format!("builtins.{head}")]
            }
            None if !tree.names().has_star_import() => Vec::new(),
            None => {
                let starred = tree.nodes::<ast::ImportFrom>().filter(|import| import.star().is_some());
                starred.filter_map(|import| Some(format!("{}.{head}", import.module()?.path()))).collect()
            }
        };
        heads.into_iter().map(|head| head + rest).collect()
    }
}

/// A value, and the attributes that are then read from it. After `api = fastapi`, `api.Query` leads to `fastapi`
/// and `.Query`.
type Lead = (Expr, String);

/// The imported names that the value of `expr` may be, or be made by. It follows the file's own aliases,
/// subclasses, partial calls, and functions that return such a value, and lists each of these as [`THIS_FILE`].
fn origins(tree: &Tree, expr: &Expr) -> Vec<String> {
    let (mut seen, mut paths) = (FxHashSet::default(), Vec::new());
    let mut pending: Vec<Lead> = vec![(expr.clone(), String::new())];
    while let Some((expr, attributes)) = pending.pop() {
        let choices: Vec<_> = match expr.unparenthesized() {
            Expr::Conditional(choice) => choice.then().into_iter().chain(choice.otherwise()).collect(),
            Expr::BoolOp(choice) => choice.operands().collect(),
            Expr::Coalesce(choice) => choice.operands().collect(),
            Expr::Lambda(lambda) => Vec::from_iter(lambda.body()),
            expr => {
                let Some(mut name) = Name::leading(&expr) else { continue };
                name.rest += &attributes;
                let imported = name.imported_paths(tree);
                let passes_on =
                    imported.iter().any(|path| path == "functools.partial" || path.ends_with(".cast"));
                paths.extend(imported);
                let symbol = name.symbol(tree).filter(|&it| seen.len() < MAX_DEFINITIONS && seen.insert(it));
                for definition in symbol.into_iter().flat_map(own_definitions) {
                    paths.push(THIS_FILE.to_owned());
                    pending.extend(leads(tree, definition, &name.rest));
                }
                if passes_on { arguments(&expr) } else { Vec::new() }
            }
        };
        pending.extend(choices.into_iter().map(|choice| (choice, attributes.clone())));
    }
    paths
}

fn own_definitions(symbol: Symbol<'_>) -> impl Iterator<Item = Occurrence<'_>> {
    symbol.bindings().take(MAX_DEFINITIONS).filter(|it| it.binding_kind() != Some(BindingKind::Import))
}

fn arguments(call: &Expr) -> Vec<Expr> {
    match ast::Chain::cast(call.syntax().clone()).and_then(|chain| chain.last_trailer()) {
        Some(Trailer::Arguments(arguments)) => arguments.items().filter_map(|item| item.value()).collect(),
        _ => Vec::new(),
    }
}

/// What a definition assigns, returns or derives from. For `Class.member`, it is that member's definition.
fn leads(tree: &Tree, definition: Occurrence<'_>, attributes: &str) -> Vec<Lead> {
    let (node, mut found) = (definition.node(), Vec::new());
    let values: Vec<_> = match node.kind() {
        SyntaxKind::Assign | SyntaxKind::AnnAssign | SyntaxKind::Let | SyntaxKind::Walrus => {
            Vec::from_iter(assigned_value(definition))
        }
        SyntaxKind::FunctionDef => {
            node.descendants().filter_map(|node| ast::Return::cast(node)?.value()).collect()
        }
        SyntaxKind::ClassDef => {
            let name = attributes.split('.').nth(1).unwrap_or_default();
            let member = node.last_child().and_then(|body| tree.names().scope_of(&body).symbol(name));
            for definition in member.into_iter().flat_map(own_definitions) {
                found.extend(leads(tree, definition, &attributes[1 + name.len()..]));
            }
            let bases = node.children().filter_map(ast::Arguments::cast);
            bases.flat_map(|bases| bases.syntax().children().filter_map(Expr::cast)).collect()
        }
        _ => Vec::new(),
    };
    found.extend(values.into_iter().map(|value| (value, attributes.to_owned())));
    found
}

/// The right side of an assignment. In `a, b = x, y` it is the item at the name's place.
fn assigned_value(target: Occurrence<'_>) -> Option<Expr> {
    let (name, value) = (target.token().parent()?, Expr::cast(target.node().last_child()?)?);
    match value.unparenthesized() {
        Expr::Tuple(values) if name.parent()?.kind() == SyntaxKind::Tuple => {
            let before = std::iter::successors(name.prev_sibling(), SyntaxNode::prev_sibling);
            values.items().nth(before.count())
        }
        value => Some(value),
    }
}
