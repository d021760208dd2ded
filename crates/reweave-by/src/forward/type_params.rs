//! Backports PEP 695: each type parameter becomes a variable of its own in the preamble.
//!
//! ```text
//!                                     _by_T_1 = TypeVar("T", bound="int")
//! class S[T: int](B, k=1): x: T  →    class S(B, Generic[_by_T_1], k=1): x: _by_T_1
//! def f[T](x: T): ...            →    def f(x: _by_T_2): ...
//! type V[T] = list[T]            →    V = TypeAliasType("V", list[_by_T_3], type_params=(_by_T_3,))
//! ```

use std::cell::OnceCell;

use indexmap::IndexSet;
use reweave::{Context, Pass, Place, Template, TextRange, join, literal, template};
use reweave_by_syntax::ast::{self, Expr, Stmt};
use reweave_by_syntax::names::{BindingKind, Occurrence, Symbol};
use reweave_by_syntax::{AstNode, SyntaxElement, SyntaxKind, SyntaxNode, SyntaxToken};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bases::add_base;
use super::defaults::{is_bound_within, resolve};
use super::generated::{self, typing};
use super::hoisting::quoted;
use super::{suppressions, variance};
use crate::layout::{comments_outside, with_space};
use crate::{By, Options, Reader, Target, Tree, forward_references};

const INFERRED: &str = ", infer_variance=True";

pub(super) struct TypeParams;

impl Pass<By> for TypeParams {
    fn name(&self) -> &str {
        "type-params"
    }

    fn is_enabled(&self, options: &Options) -> bool {
        options.target() < Target::PY313
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let (mut backport, lacks_syntax) = (Backport::new(tree), cx.env().target() < Target::PY312);
        for list in tree.nodes::<ast::TypeParams>() {
            if !lacks_syntax && list.items().all(|param| param.default().is_none()) {
                continue;
            }
            check_defaults(&list, cx);
            let variables: Vec<_> = list.items().filter_map(|param| backport.declare(&param, cx)).collect();
            cx.delete(&list);
            if let Some(class) = list.parent::<ast::ClassDef>() {
                let arguments: Vec<_> = variables.iter().map(|it| it.as_argument(tree, cx)).collect();
                let generic = template![typing(tree, cx, "Generic"), "[", join(arguments, ", "), "]"];
                add_base(&class, generic, list.range(), cx);
            } else if let Some(alias) = list.parent::<ast::TypeAlias>() {
                backport.alias(&alias, &variables, cx);
            }
        }
        for alias in tree.nodes::<ast::TypeAlias>().filter(|it| lacks_syntax && it.type_params().is_none()) {
            backport.alias(&alias, &[], cx);
        }
        backport.unpack_stars(cx);
        if !backport.renamed.is_empty() {
            backport.rename_in_forward_references(cx);
        }
    }
}

struct Backport<'tree> {
    tree: &'tree Tree,
    renamed: FxHashMap<Symbol<'tree>, String>,
    /// The stars that become `Unpack`.
    starred: IndexSet<ast::Starred>,
    /// Every name that anything in the file binds.
    bound: OnceCell<FxHashSet<&'tree str>>,
    variances: OnceCell<FxHashMap<TextRange, &'static str>>,
}

/// What a type parameter became.
struct Variable {
    name: Template,
    is_variadic: bool,
}

impl Variable {
    fn as_argument(&self, tree: &Tree, cx: &mut Context<By>) -> Template {
        if self.is_variadic { unpacked(&self.name, tree, cx) } else { self.name.clone() }
    }
}

impl<'tree> Backport<'tree> {
    fn new(tree: &'tree Tree) -> Self {
        Self {
            tree,
            renamed: FxHashMap::default(),
            starred: IndexSet::new(),
            bound: OnceCell::new(),
            variances: OnceCell::new(),
        }
    }

    fn declare(&mut self, param: &ast::TypeParam, cx: &mut Context<By>) -> Option<Variable> {
        let (tree, written) = (self.tree, param.name()?);
        let symbol = tree.names().resolve(&written)?;
        if symbol.bindings().next()?.range() != written.text_range() {
            cx.error(&written, format!("the type parameter `{written}` is repeated"));
            return None;
        }
        let name = generated::fresh(tree, cx, &format!("_by_{written}_{}", self.renamed.len() + 1));
        let variance = self.variance(param, cx.env().reader());
        let definition = definition(param, &written, &name, variance, tree, cx);
        let comments = comments_on(param, tree, cx);
        cx.insert(
            Place::preamble(),
            template![name, " = ", definition, comments, tree.newline()].standing_for(param),
        );

        let is_variadic = param.token(SyntaxKind::Star).is_some();
        let uses = symbol.occurrences().filter(|it| it.binding_kind() != Some(BindingKind::TypeParam));
        for token in uses.map(Occurrence::token) {
            if resolve(tree, cx.env(), &token) != Some(symbol) {
                continue;
            }
            cx.rename(&token, &name);
            self.starred.extend(starred_in_type(&token).filter(|_| is_variadic));
        }
        let stand_in = template![literal(&name).named(written.text()).standing_for(written)];
        self.renamed.insert(symbol, name);
        Some(Variable { name: stand_in, is_variadic })
    }

    /// The keyword that has a checker treat a class's parameter as Python's own syntax would.
    fn variance(&self, param: &ast::TypeParam, reader: Reader) -> &'static str {
        let is_of_class =
            param.syntax().ancestors().nth(2).is_some_and(|it| it.kind() == SyntaxKind::ClassDef);
        match reader {
            _ if !is_of_class || param.star().is_some() => "",
            Reader::Interpreter => "",
            Reader::Ty => INFERRED,
            Reader::Checker => {
                let variances = self.variances.get_or_init(|| variance::keywords(self.tree));
                variances.get(&param.range()).copied().unwrap_or_default()
            }
        }
    }

    fn alias(&self, alias: &ast::TypeAlias, variables: &[Variable], cx: &mut Context<By>) -> Option<()> {
        let (keyword, name, value) = (alias.token(SyntaxKind::TypeKw)?, alias.name()?, alias.value()?);
        let mut reads = self.tree.names().occurrences_in(value.range()).filter(|it| it.is_read());
        let is_ready = reads.all(|read| self.has_value(read, alias, &value));
        let argument = if is_ready { template![value] } else { quoted(cx, &value) };
        let params = (!variables.is_empty()).then(|| {
            let close = if variables.len() == 1 { ",)" } else { ")" };
            template![", type_params=(", join(variables.iter().map(|it| &it.name), ", "), close]
        });
        let class = typing(self.tree, cx, "TypeAliasType");
        cx.delete(with_space(&keyword));
        cx.replace(value, template![class, "(\"", name, "\", ", argument, params, ")"].standing_for(alias));
        Some(())
    }

    fn unpack_stars(&mut self, cx: &mut Context<By>) {
        // Python 3.10 has no starred types at all, so there `*tuple[int, ...]` must go too.
        if cx.env().target() < Target::PY311 {
            self.starred.extend(self.tree.nodes().filter(|it| is_type(it) && is_in_new_syntax(it)));
        }
        for starred in &self.starred {
            let unpacked = unpacked(&template![starred.value()], self.tree, cx);
            cx.replace(starred, unpacked);
        }
    }

    fn rename_in_forward_references(&self, cx: &mut Context<By>) {
        for (range, symbol) in forward_references::all(self.tree, cx) {
            if let Some(name) = self.renamed.get(&symbol) {
                cx.rename(range, name);
            }
        }
    }

    /// Whether a name in the value of an alias can be read as soon as the statement runs.
    fn has_value(&self, read: Occurrence<'_>, alias: &ast::TypeAlias, value: &Expr) -> bool {
        let Some(symbol) = read.symbol() else {
            let symbols = || self.tree.names().scopes().flat_map(|scope| scope.symbols());
            return !self.bound.get_or_init(|| symbols().map(Symbol::name).collect()).contains(read.name());
        };
        is_bound_within(symbol, value) || is_bound_before(symbol, alias.syntax())
    }
}

/// Whether a variable is a type parameter, or an earlier statement of the same block or of the module binds it.
pub(crate) fn is_bound_before(symbol: Symbol<'_>, statement: &SyntaxNode) -> bool {
    let has_run = |other: Stmt| {
        other.range().end() <= statement.text_range().start()
            && (other.syntax().parent() == statement.parent() || other.parent::<ast::Module>().is_some())
    };
    symbol.bindings().any(|binding| match binding.binding_kind() {
        Some(BindingKind::TypeParam) => true,
        Some(BindingKind::Annotation | BindingKind::Deletion) => false,
        _ => binding.node().ancestors().find_map(Stmt::cast).is_some_and(has_run),
    })
}

/// `TypeVar("T", bound="int")` or the like.
fn definition(
    param: &ast::TypeParam,
    written: &SyntaxToken,
    name: &str,
    variance: &str,
    tree: &Tree,
    cx: &mut Context<By>,
) -> Template {
    let class = match param.star().map(|star| star.kind()) {
        None => "TypeVar",
        Some(SyntaxKind::Star) => "TypeVarTuple",
        Some(_) => "ParamSpec",
    };
    let class = if param.default().is_some() || variance == INFERRED {
        generated::import(tree, cx, "typing_extensions", class)
    } else {
        typing(tree, cx, class)
    };
    // Checkers insist that a variable is named as it is assigned.
    let label = if cx.env().reader() == Reader::Interpreter { template![written] } else { template![name] };
    let each_quoted =
        |types: ast::AstChildren<Expr>, cx: &mut Context<By>| join(types.map(|ty| quoted(cx, &ty)), ", ");
    let bound = param.bound().map(|bound| match bound.clone().unparenthesized() {
        Expr::Tuple(constraints) => template![", ", each_quoted(constraints.items(), cx)],
        _ => template![", bound=", quoted(cx, &bound)],
    });
    let default = match param.default() {
        Some(Expr::List(parameters)) => Some(template!["[", each_quoted(parameters.items(), cx), "]"]),
        Some(Expr::Starred(starred)) => {
            starred.value().map(|ty| quoted(cx, &ty)).map(|ty| unpacked(&ty, tree, cx))
        }
        default => default.map(|ty| quoted(cx, &ty)),
    };
    template![class, "(\"", label, "\"", bound, variance, default.map(|it| template![", default=", it]), ")"]
}

/// The comments that go with a parameter's variable: those from it to the next, but not those in its types.
fn comments_on(param: &ast::TypeParam, tree: &Tree, cx: &mut Context<By>) -> Template {
    let lists =
        param.syntax().children().filter_map(Expr::cast).flat_map(|ty| match ty.clone().unparenthesized() {
            Expr::Tuple(list) if Some(&ty) == param.bound().as_ref() => list.items().collect(),
            Expr::List(list) if Some(&ty) == param.default().as_ref() => list.items().collect(),
            Expr::Starred(starred) => starred.value().into_iter().collect(),
            _ => vec![ty],
        });
    let inside = comments_outside(param.syntax(), &lists.map(|ty| ty.range()).collect::<Vec<_>>());
    let neighbours = |step: fn(&SyntaxElement) -> Option<SyntaxElement>| {
        let elements = std::iter::successors(step(&param.syntax().clone().into()), step);
        elements.map_while(SyntaxElement::into_token).filter(|token| token.kind() == SyntaxKind::Comment)
    };
    let is_first = param.syntax().prev_sibling().is_none();
    let mut comments: Vec<_> =
        neighbours(SyntaxElement::prev_sibling_or_token).filter(|_| is_first).collect();
    comments.extend(inside.into_iter().chain(neighbours(SyntaxElement::next_sibling_or_token)));
    comments.sort_by_key(|comment| comment.text_range().start());
    if comments.is_empty() {
        let has_types = param.syntax().first_child().is_some();
        return template![has_types.then(|| suppressions::following(param.range(), tree, cx))];
    }
    template!["  ", join(comments, tree.newline())]
}

fn unpacked(ty: &Template, tree: &Tree, cx: &mut Context<By>) -> Template {
    template![typing(tree, cx, "Unpack"), "[", ty, "]"]
}

/// The `*Ts` around a name, if that is in a subscript or an annotation.
fn starred_in_type(name: &SyntaxToken) -> Option<ast::Starred> {
    let around = name.parent_ancestors().skip(1).find(|node| node.kind() != SyntaxKind::Paren)?;
    ast::Starred::cast(around).filter(|it| is_type(it) || it.parent::<ast::Subscript>().is_some())
}

fn is_type(starred: &ast::Starred) -> bool {
    Expr::from(starred.clone()).is_in_type_position()
}

fn is_in_new_syntax(starred: &ast::Starred) -> bool {
    starred.syntax().ancestors().any(|around| {
        around.kind() == SyntaxKind::TypeAlias
            || ast::Declaration::cast(around).is_some_and(|it| it.type_params().is_some())
    })
}

fn check_defaults(list: &ast::TypeParams, cx: &mut Context<By>) {
    let lacks_default = |param: &ast::TypeParam| param.default().is_none();
    if let Some(param) = list.items().skip_while(lacks_default).find(lacks_default) {
        cx.error(param, "a type parameter without a default cannot follow one with a default");
    }
}
