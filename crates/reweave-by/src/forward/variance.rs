//! Infers the variance of a class's type parameters from its annotations.
//!
//! Python's own syntax leaves that to the checker, but mypy wants it declared on a `TypeVar`. A class from another
//! module is taken to be covariant, except as a base. So in doubt a checker accepts more, not less.

use reweave_by_syntax::ast::{self, Expr, Stmt, Trailer};
use reweave_by_syntax::{AstNode, Mode, SyntaxKind, TextRange, parse};
use rustc_hash::FxHashMap;

use crate::Tree;

/// Each round carries variance from one class of the file to those that use it.
const MAX_ROUNDS: usize = 8;

/// Whether a type is used for what comes out of an object, for what goes in, for both or for neither.
#[derive(Clone, Copy, Default, PartialEq)]
struct Flow {
    out: bool,
    into: bool,
}

const OUT: Flow = Flow { out: true, into: false };
const IN: Flow = Flow { out: false, into: true };
const BOTH: Flow = Flow { out: true, into: true };

impl Flow {
    /// The flow of an argument of a generic class that is used in this way.
    fn through(self, parameter: Self) -> Self {
        Self {
            out: self.out && parameter.out || self.into && parameter.into,
            into: self.out && parameter.into || self.into && parameter.out,
        }
    }
}

/// The flows of the parameters of the standard library's classes.
fn standard(class: &str) -> Option<&'static [Flow]> {
    Some(match class {
        "list" | "List" | "set" | "Set" | "dict" | "Dict" | "deque" | "defaultdict" | "OrderedDict"
        | "Counter" | "ChainMap" | "MutableSequence" | "MutableSet" | "MutableMapping" | "Queue"
        | "Future" | "TypeIs" => &[BOTH],
        "Mapping" => &[BOTH, OUT],
        "Callable" => &[IN, OUT],
        "Container" => &[IN],
        "Generator" | "AsyncGenerator" | "Coroutine" => &[OUT, IN, OUT],
        "tuple"
        | "frozenset"
        | "Sequence"
        | "Collection"
        | "Iterable"
        | "Iterator"
        | "Reversible"
        | "AbstractSet"
        | "Awaitable"
        | "AsyncIterable"
        | "AsyncIterator"
        | "AbstractContextManager" => &[OUT],
        _ => return None,
    })
}

/// What to add to the `TypeVar` of each of the classes' parameters, by the parameter's range.
pub(super) fn keywords(tree: &Tree) -> FxHashMap<TextRange, &'static str> {
    let classes = tree.nodes::<ast::TypeParams>().filter_map(|list| Class::new(&list));
    let classes: Vec<_> = classes.collect();
    let mut known: FxHashMap<&str, Vec<Flow>> =
        classes.iter().map(|it| (it.name.as_str(), vec![Flow::default(); it.parameters.len()])).collect();
    let mut flows = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let next: Vec<_> = classes.iter().map(|class| class.flows(&known)).collect();
        if std::mem::replace(&mut flows, next) == flows {
            break;
        }
        known.extend(classes.iter().map(|it| it.name.as_str()).zip(flows.iter().cloned()));
    }
    let keyword = |flow| match flow {
        BOTH => "",
        IN => ", contravariant=True",
        _ => ", covariant=True",
    };
    let parameters = classes.iter().flat_map(|class| &class.parameters).zip(flows.into_iter().flatten());
    parameters.filter(|(it, _)| it.star().is_none()).map(|(it, flow)| (it.range(), keyword(flow))).collect()
}

struct Class {
    name: String,
    parameters: Vec<ast::TypeParam>,
    bases: Vec<Expr>,
    /// The annotations of its members.
    types: Vec<(Expr, Flow)>,
}

impl Class {
    fn new(list: &ast::TypeParams) -> Option<Self> {
        let class = list.parent::<ast::ClassDef>()?;
        let bases: Vec<_> =
            class.arguments().iter().flat_map(|it| it.items()).filter_map(|it| it.value()).collect();
        let is_frozen = class.modifiers().any(|it| it.keyword().kind() == SyntaxKind::FrozenKw)
            || class.decorators().any(|it| it.to_string().replace(' ', "").contains("frozen=True"))
            || bases.iter().filter_map(Expr::last_name).any(|base| base.text() == "NamedTuple");
        let mut types = Vec::new();
        let mut pending: Vec<_> = class.body()?.syntax().children().collect();
        while let Some(node) = pending.pop() {
            match Stmt::cast(node.clone()) {
                Some(Stmt::FunctionDef(method)) => types.extend(method_types(&method)),
                Some(Stmt::AnnAssign(field)) => types.extend(field_type(&field, is_frozen)),
                Some(Stmt::Let(constant)) => types.extend(constant.annotation().map(|ty| (ty, OUT))),
                Some(Stmt::ClassDef(_)) => {}
                _ => pending.extend(node.children()),
            }
        }
        Some(Self { name: class.name()?.to_string(), parameters: list.items().collect(), bases, types })
    }

    fn flows(&self, known: &FxHashMap<&str, Vec<Flow>>) -> Vec<Flow> {
        let mut by_name: FxHashMap<String, Flow> = FxHashMap::default();
        let bases = self.bases.iter().map(|base| (base.clone(), OUT, BOTH));
        let mut pending: Vec<_> =
            bases.chain(self.types.iter().map(|(ty, flow)| (ty.clone(), *flow, OUT))).collect();
        while let Some((ty, flow, unknown)) = pending.pop() {
            if let Expr::Name(name) = &ty {
                let found = by_name.entry(name.to_string()).or_default();
                *found = Flow { out: found.out || flow.out, into: found.into || flow.into };
            }
            let parts = parts(&ty, |class| known.get(class).map(Vec::as_slice).or(standard(class)), unknown);
            pending.extend(parts.into_iter().map(|(part, inner)| (part, flow.through(inner), OUT)));
        }
        let flow = |parameter: &ast::TypeParam| by_name.get(parameter.name()?.text()).copied();
        self.parameters.iter().map(|parameter| flow(parameter).unwrap_or_default()).collect()
    }
}

/// The types directly within a type, each with its flow in it.
fn parts<'a>(ty: &Expr, flows_of: impl Fn(&str) -> Option<&'a [Flow]>, unknown: Flow) -> Vec<(Expr, Flow)> {
    match ty {
        Expr::Chain(chain) => {
            let Some(ref trailer @ Trailer::Subscript(ref brackets)) = chain.last_trailer() else {
                return Vec::new();
            };
            let class = trailer.receiver_name().map(|it| it.to_string()).unwrap_or_default();
            let flows = flows_of(&class).unwrap_or_default();
            let flow = |index| flows.get(index).or(flows.last()).copied().unwrap_or(unknown);
            let types = brackets.items().take(if class == "Literal" { 0 } else { usize::MAX });
            types.enumerate().map(|(index, item)| (item, flow(index))).collect()
        }
        Expr::Arrow(arrow) => {
            let parameters = arrow.params().filter_map(|it| Some((it.annotation()?, IN)));
            parameters.chain(arrow.result().map(|ty| (ty, OUT))).collect()
        }
        Expr::TupleType(tuple) => tuple.fields().filter_map(|it| Some((it.value()?, OUT))).collect(),
        Expr::Strings(literal) => {
            let parsed = parse(&format!("({})", literal.to_string().trim_matches(['"', '\''])), Mode::Python);
            parsed.nodes::<ast::Paren>().take(1).filter_map(|it| Some((it.value()?, OUT))).collect()
        }
        other => other.syntax().children().filter_map(Expr::cast).map(|ty| (ty, OUT)).collect(),
    }
}

fn is_public(target: &Expr) -> bool {
    target.last_name().is_some_and(|name| !name.text().starts_with('_'))
}

fn field_type(field: &ast::AnnAssign, is_frozen: bool) -> Option<(Expr, Flow)> {
    let ty = field.annotation()?;
    let head = ast::Chain::cast(ty.syntax().clone()).and_then(|it| it.last_trailer()?.receiver_name());
    let is_constant = is_frozen || head.is_some_and(|it| matches!(it.text(), "Final" | "ReadOnly"));
    Some((ty, if is_constant || !is_public(&field.target()?) { OUT } else { BOTH }))
}

/// The types in a method's signature, in the functions within it, and of the attributes that it sets.
fn method_types(method: &ast::FunctionDef) -> Vec<(Expr, Flow)> {
    let is_attribute = |target: &Expr| matches!(target, Expr::Chain(_)) && is_public(target);
    let is_constructor = method.name().is_some_and(|name| matches!(name.text(), "__init__" | "__new__"));
    let (mut types, mut stored) = (Vec::new(), Vec::new());
    for statement in method.syntax().descendants().filter_map(Stmt::cast) {
        match statement {
            Stmt::FunctionDef(function) if !is_constructor || function != *method => {
                let parameters = function.parameters().into_iter().flat_map(|list| list.items());
                let passed = parameters.filter(|it| it.name().is_some_and(|name| name.text() != "self"));
                types.extend(passed.filter_map(|it| Some((it.annotation()?, IN))));
                types.extend(function.returns().map(|ty| (ty, OUT)));
            }
            Stmt::AnnAssign(field) if field.target().as_ref().is_some_and(is_attribute) => {
                types.extend(field_type(&field, false));
            }
            Stmt::Assign(assignment)
                if is_constructor && assignment.targets().any(|it| is_attribute(&it)) =>
            {
                stored.extend(
                    assignment.syntax().descendants().filter_map(ast::Name::cast).map(|it| it.to_string()),
                );
            }
            _ => {}
        }
    }
    let parameters = method.parameters().into_iter().flat_map(|list| list.items()).skip(1);
    let stored =
        parameters.filter(|it| it.name().is_some_and(|name| stored.iter().any(|it| it == name.text())));
    types.extend(stored.filter_map(|it| Some((it.annotation()?, BOTH))));
    types
}
