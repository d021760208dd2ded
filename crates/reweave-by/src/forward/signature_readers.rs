//! Who may read a default from a function's signature, where a moved one shows only as a placeholder.

use reweave_by_syntax::ast::{self, Expr, Trailer};
use reweave_by_syntax::names::{Occurrence, Symbol};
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

/// Whether a default comes from a module that we do not know, which may make markers.
pub(super) fn is_made_elsewhere(tree: &Tree, default: &Expr) -> bool {
    let is_known = |path: &String| [INDIFFERENT, LIBRARIES].iter().any(|list| lists(list, package(path)));
    !origins(tree, default).iter().all(is_known)
}

/// The file's first import of a library that calls functions by their markers. Model libraries do that only
/// through a decorator.
pub(super) fn imported_reader(tree: &Tree) -> Option<TextRange> {
    let is_reader =
        |path: &str| lists(LIBRARIES, package(path)) && !lists("pydantic sqlmodel", package(path));
    let bindings = tree.names().module().symbols().flat_map(Symbol::bindings);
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

/// The imported names that the value of `expr` may be, or be made by. It follows the file's own aliases,
/// subclasses, partial calls, and functions that return such a value.
fn origins(tree: &Tree, expr: &Expr) -> Vec<String> {
    let (mut pending, mut seen, mut paths) = (vec![expr.clone()], FxHashSet::default(), Vec::new());
    while let Some(expr) = pending.pop() {
        match expr.unparenthesized() {
            Expr::Conditional(choice) => pending.extend(choice.then().into_iter().chain(choice.otherwise())),
            Expr::BoolOp(choice) => pending.extend(choice.operands()),
            Expr::Coalesce(choice) => pending.extend(choice.operands()),
            Expr::Lambda(lambda) => pending.extend(lambda.body()),
            expr => {
                let Some(name) = Name::leading(&expr) else { continue };
                let imported = name.imported_paths(tree);
                if imported.iter().any(|path| path == "functools.partial" || path.ends_with(".cast")) {
                    pending.extend(arguments(&expr));
                }
                paths.extend(imported);
                let Some(symbol) = name.symbol(tree) else { continue };
                if seen.len() < MAX_DEFINITIONS && seen.insert(symbol) {
                    let definitions = symbol.bindings().take(MAX_DEFINITIONS).map(Occurrence::node);
                    pending.extend(definitions.flat_map(|definition| values(&definition, &name.rest)));
                    // After `api = fastapi`, the attribute says which of its names is meant.
                    let aliased = symbol.only_binding().and_then(|it| ast::Assign::cast(it.node())?.value());
                    let modules =
                        aliased.and_then(|it| Name::leading(&it).filter(|_| it.last_name().is_some()));
                    paths.extend(
                        modules.iter().flat_map(|it| it.imported_paths(tree)).map(|it| it + &name.rest),
                    );
                }
            }
        }
    }
    paths
}

fn arguments(call: &Expr) -> Vec<Expr> {
    match ast::Chain::cast(call.syntax().clone()).and_then(|chain| chain.last_trailer()) {
        Some(Trailer::Arguments(arguments)) => arguments.items().filter_map(|item| item.value()).collect(),
        _ => Vec::new(),
    }
}

/// What a definition assigns, returns or derives from. For `Class.method`, that is what the method returns.
fn values(definition: &SyntaxNode, attribute: &str) -> Vec<Expr> {
    match definition.kind() {
        SyntaxKind::Assign | SyntaxKind::AnnAssign | SyntaxKind::Let => {
            definition.last_child().and_then(Expr::cast).into_iter().collect()
        }
        SyntaxKind::FunctionDef => {
            definition.descendants().filter_map(|node| ast::Return::cast(node)?.value()).collect()
        }
        SyntaxKind::ClassDef if attribute.is_empty() => {
            let bases = definition.children().filter_map(ast::Arguments::cast);
            bases.flat_map(|bases| bases.syntax().children().filter_map(Expr::cast)).collect()
        }
        SyntaxKind::ClassDef => {
            let methods = definition.last_child().into_iter().flat_map(|body| body.children());
            let mut methods = methods.filter_map(ast::FunctionDef::cast);
            let method = methods.find(|it| it.name().is_some_and(|name| name.text() == &attribute[1..]));
            method.map(|method| values(method.syntax(), "")).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}
