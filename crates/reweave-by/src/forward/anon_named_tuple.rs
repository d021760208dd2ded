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

use super::generated;
use super::hoisting::{quoted, spelling};
use crate::layout::{gap_after, gap_before};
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
        // A checker must accept a value where its type is written, so there the types go first.
        if cx.env().reader() == Reader::Interpreter {
            forms.sort_by_key(|form| form.node.text_range().start());
        }

        let mut classes = Classes::default();
        for form in &forms {
            let name = classes.name_for(form, tree, cx);
            if form.is_type() {
                cx.overwrite(&form.node, template![gap_before(&form.node), name, gap_after(&form.node)]);
            } else {
                cx.wrap(&form.node, template![gap_before(&form.node), name], "");
            }
        }
        if tree.parse().contains(SyntaxKind::TupleType) {
            coercion_sites(tree).for_each(|(ty, value)| coerce(ty, value, &classes, cx));
        }
    }
}

/// A type form or a value form.
struct Form {
    node: SyntaxNode,
    fields: Vec<Item>,
}

impl Form {
    fn new(node: &SyntaxNode, fields: impl Iterator<Item = Item>) -> Self {
        Self { node: node.clone(), fields: fields.collect() }
    }

    fn is_type(&self) -> bool {
        self.node.kind() == SyntaxKind::TupleType
    }

    fn names(&self) -> Vec<String> {
        let fields = self.fields.iter().enumerate();
        fields
            .map(|(at, field)| field.name().map_or_else(|| format!("arg{at}"), |it| it.to_string()))
            .collect()
    }

    fn types(&self) -> Option<Vec<String>> {
        let types = self.fields.iter().filter_map(Item::value);
        self.is_type().then(|| types.map(|ty| spelling(ty.syntax())).collect())
    }

    fn class(&self, name: &str, tree: &Tree, cx: &mut Context<By>) -> Template {
        let base = generated::typing(tree, cx, "NamedTuple");
        let mut class = template!["class ", name, "(", base, "):", tree.newline()];
        for (field, name) in self.fields.iter().zip(self.names()) {
            let name = match field.name() {
                Some(written) if self.is_type() => template![written],
                Some(written) => template![literal(&name).named(name).standing_for(written)],
                None => template![name],
            };
            let ty = match (field.value().filter(|_| self.is_type()), cx.env().reader()) {
                (Some(ty), _) => quoted(cx, &ty),
                (None, Reader::Interpreter) => template!['"', generated::builtin(tree, cx, "object"), '"'],
                (None, _) => generated::typing(tree, cx, "Any"),
            };
            class.push(template!["    ", name, ": ", ty, tree.newline()]);
        }
        class.standing_for(&self.node)
    }
}

#[derive(Default)]
struct Classes {
    /// By the names of the fields and, for a type form, their types.
    by_shape: FxHashMap<(Vec<String>, Option<Vec<String>>), String>,
    by_form: FxHashMap<TextRange, String>,
    /// The classes of the type forms, by the names of their fields.
    typed: FxHashMap<Vec<String>, Vec<String>>,
}

impl Classes {
    /// The class of a form, which is written if this is the first of its shape.
    fn name_for(&mut self, form: &Form, tree: &Tree, cx: &mut Context<By>) -> String {
        let (names, number) = (form.names(), self.by_shape.len() + 1);
        if !form.is_type()
            && cx.env().reader() != Reader::Interpreter
            && let Some([only]) = self.typed.get(&names).map(Vec::as_slice)
        {
            return only.clone();
        }
        let name = self.by_shape.entry((names.clone(), form.types())).or_insert_with(|| {
            let name = generated::fresh(tree, cx, &format!("_AnonNamedTuple_{number}"));
            let class = form.class(&name, tree, cx);
            cx.insert(Place::preamble(), class);
            self.typed.entry(names).or_default().extend(form.is_type().then(|| name.clone()));
            name
        });
        self.by_form.insert(form.node.text_range(), name.clone());
        name.clone()
    }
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

fn coerce(ty: Expr, value: Expr, classes: &Classes, cx: &mut Context<By>) {
    match (ty.unparenthesized(), value.unparenthesized()) {
        (Expr::TupleType(ty), Expr::Tuple(display))
            if ty.fields().count() == display.items().count()
                && !display.items().any(|item| matches!(item, Expr::Starred(_))) =>
        {
            let (open, close) = if display.is_parenthesized() { ("", "") } else { ("(", ")") };
            let class = &classes.by_form[&ty.range()];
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
