//! Each shape of anonymous named tuple gets one class in the preamble.
//!
//! ```text
//!                                      class _AnonNamedTuple_1(NamedTuple):
//!                                          name: "str"
//!                                          n: "int"
//!                                      class _AnonNamedTuple_2(NamedTuple):
//!                                          x: "object"
//! def f() -> (name: str, n: int):  →   def f() -> _AnonNamedTuple_1:
//!     return "a", 1                        return _AnonNamedTuple_1("a", 1)
//! p = (x=1)                            p = _AnonNamedTuple_2(x=1)
//! ```
//!
//! As the `return` shows, a tuple display that is written against a type form is *coerced* to its class.

use reweave::{Context, Pass, Place, Template, TextRange, literal, template};
use reweave_by_syntax::ast::{self, Expr, Item, Trailer};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashMap;

use super::hoisting::{quoted, spelling, stand_in};
use super::{checked_tuples, generated};
use crate::layout::gap_before;
use crate::{By, Reader, Tree};

pub(super) struct AnonNamedTuple;

impl Pass<By> for AnonNamedTuple {
    fn name(&self) -> &str {
        "anon-named-tuple"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let types = tree.nodes::<ast::TupleType>().map(|it| Form::new(it.syntax(), it.fields()));
        let values = tree.nodes::<ast::TupleValue>().map(|it| Form::new(it.syntax(), it.fields()));
        let mut forms: Vec<Form> = types.chain(values).collect();
        let classes = if cx.env().reader() == Reader::Interpreter {
            forms.sort_by_key(|form| form.node.text_range().start());
            lower(&forms, tree, cx)
        } else {
            checked_tuples::lower(&forms, tree, cx)
        };
        if !classes.is_empty() {
            coercion_sites(tree).for_each(|(ty, value)| coerce(ty, value, &classes, cx));
        }
    }
}

/// Writes a class for each shape, and returns that of each type form.
fn lower(forms: &[Form], tree: &Tree, cx: &mut Context<By>) -> FxHashMap<TextRange, String> {
    let (mut by_shape, mut by_form) = (FxHashMap::default(), FxHashMap::default());
    for form in forms {
        let (number, mut hoisted) = (by_shape.len() + 1, Vec::new());
        let name: &String = by_shape.entry((form.names(), form.types())).or_insert_with(|| {
            let name = generated::fresh(tree, cx, &format!("_AnonNamedTuple_{number}"));
            let definition = template![form.class(&name, tree, cx), lasting_name(&name, form, tree, cx)];
            cx.insert(Place::preamble(), definition);
            hoisted.extend(form.fields.iter().filter_map(Item::value).map(|ty| ty.range()));
            name
        });
        if form.is_type() {
            stand_in(&form.node, name, &hoisted, cx);
            by_form.insert(form.node.text_range(), name.clone());
        } else {
            cx.wrap(&form.node, template![gap_before(&form.node), name], "");
        }
    }
    by_form
}

/// A type form or a value form.
pub(super) struct Form {
    pub(super) node: SyntaxNode,
    pub(super) fields: Vec<Item>,
}

impl Form {
    fn new(node: &SyntaxNode, fields: impl Iterator<Item = Item>) -> Self {
        Self { node: node.clone(), fields: fields.collect() }
    }

    pub(super) fn is_type(&self) -> bool {
        self.node.kind() == SyntaxKind::TupleType
    }

    pub(super) fn names(&self) -> Vec<String> {
        let fields = self.fields.iter().enumerate();
        fields
            .map(|(at, field)| field.name().map_or_else(|| format!("arg{at}"), |it| it.to_string()))
            .collect()
    }

    pub(super) fn types(&self) -> Option<Vec<String>> {
        let types = self.fields.iter().filter_map(Item::value);
        self.is_type().then(|| types.map(|ty| spelling(ty.syntax())).collect())
    }

    /// The names for a class. Those of a value form stay in its call, so here they only stand for it.
    pub(super) fn field_names(&self) -> impl Iterator<Item = Template> {
        self.fields.iter().zip(self.names()).map(|(field, name)| match field.name() {
            Some(written) if self.is_type() => template![written],
            Some(written) => template![literal(&name).named(name).standing_for(written)],
            None => template![name],
        })
    }

    fn class(&self, name: &str, tree: &Tree, cx: &mut Context<By>) -> Template {
        let base = generated::typing(tree, cx, "NamedTuple");
        let mut class = template!["class ", name, "(", base, "):", tree.newline()];
        for (field, name) in self.fields.iter().zip(self.field_names()) {
            let ty = match field.value().filter(|_| self.is_type()) {
                Some(ty) => quoted(cx, &ty),
                None => template!['"', generated::builtin(tree, cx, "object"), '"'],
            };
            class.push(template!["    ", name, ": ", ty, tree.newline()]);
        }
        class.standing_for(&self.node)
    }
}

/// How the name starts under which a class is pickled.
pub(crate) const LASTING: &str = "_by_shape_";

/// Has a class pickled under a name that depends on its shape alone. Its number changes with unrelated edits.
fn lasting_name(class: &str, form: &Form, tree: &Tree, cx: &mut Context<By>) -> String {
    let shape = form.names().join(",") + ":" + &form.types().unwrap_or_default().join("\n");
    // FNV-1a. Stored pickles depend on it, so it must never change.
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let hash = shape.bytes().filter(|&byte| byte != b'\r').fold(0xcbf2_9ce4_8422_2325, step);
    let name = generated::fresh(tree, cx, &format!("{LASTING}{hash:016x}"));
    format!("{name}, {class}.__qualname__ = {class}, \"{name}\"{}", tree.newline())
}

/// Each written type with the value that is returned or assigned as it.
pub(crate) fn coercion_sites(tree: &Tree) -> impl Iterator<Item = (Expr, Expr)> {
    let returns = tree.nodes::<ast::Return>().filter_map(|statement| {
        let function = statement.syntax().ancestors().find_map(ast::FunctionDef::cast)?;
        function.returns().zip(statement.value())
    });
    let assignments = tree.nodes::<ast::AnnAssign>().filter_map(|it| it.annotation().zip(it.value()));
    let constants = tree.nodes::<ast::Let>().filter_map(|it| it.annotation().zip(it.value()));
    returns.chain(assignments).chain(constants)
}

fn coerce(ty: Expr, value: Expr, classes: &FxHashMap<TextRange, String>, cx: &mut Context<By>) {
    match (ty.unparenthesized(), value.unparenthesized()) {
        (Expr::TupleType(ty), Expr::Tuple(display))
            if ty.fields().count() == display.items().count()
                && !display.items().any(|item| matches!(item, Expr::Starred(_))) =>
        {
            let (open, close) = if display.is_parenthesized() { ("", "") } else { ("(", ")") };
            let class = &classes[&ty.range()];
            cx.wrap(&display, template![gap_before(display.syntax()), class, open], close);
            for (field, item) in ty.fields().zip(display.items()) {
                if let Some(ty) = field.value() {
                    coerce(ty, item, classes, cx);
                }
            }
        }
        (Expr::Chain(ty), Expr::List(display)) => {
            if let Some(ty) = element_of_list(&ty) {
                display.items().for_each(|item| coerce(ty.clone(), item, classes, cx));
            }
        }
        _ => {}
    }
}

/// The `T` of `list[T]`.
pub(crate) fn element_of_list(ty: &ast::Chain) -> Option<Expr> {
    let (Expr::Name(name), Trailer::Subscript(brackets)) = (ty.atom()?, ty.trailers().next()?) else {
        return None;
    };
    let is_list = name.ident().text() == "list" && ty.trailers().count() == 1;
    brackets.items().next().filter(|_| is_list && brackets.items().count() == 1)
}
