//! Anonymous named tuples as a checker sees them: one generic class for each list of field names.
//!
//! ```text
//!                          class _by_tuple_n1x(NamedTuple, Generic[Out]):
//!                              x: Out
//! p: (x: int) = (x=1)  →   p: _by_tuple_n1x[int] = _by_tuple_n1x(x=1)
//! ```
//!
//! `isinstance` and `case` need a plain class, so a type that is given a name, as in `Point = (x: int)`, gets a
//! subclass. A value whose fields fit it then counts as one of its instances.

use indexmap::IndexMap;
use reweave::{Context, Place, Template, TextRange, join, template};
use reweave_by_syntax::ast::{self, Expr, Item, Stmt};
use reweave_by_syntax::names::{ScopeKind, normalize};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxToken};
use rustc_hash::FxHashMap;

use super::anon_named_tuple::Form;
use super::applied_types::{Role, apply, variable};
use super::hoisting::{quoted, stand_in};
use super::{generated, suppressions};
use crate::as_written::{FITTED, Part, TUPLE, class_name};
use crate::layout::gap_before;
use crate::{By, Reader, Tree};

/// Lowers the forms, types first, and returns the class that makes the values of each type.
pub(super) fn lower(forms: &[Form], tree: &Tree, cx: &mut Context<By>) -> FxHashMap<TextRange, String> {
    let mut by_names: IndexMap<_, Vec<&Form>> = IndexMap::new();
    for form in forms {
        by_names.entry(form.names()).or_default().push(form);
    }
    let mut classes = FxHashMap::default();
    for (names, forms) in by_names {
        let mut shape = Shape::define(&names, &forms, tree, cx);
        let (types, values) = forms.split_at(forms.partition_point(|form| form.is_type()));
        types.iter().for_each(|form| shape.subclass_if_named(form, tree, cx));
        for form in types {
            classes.insert(form.node.text_range(), shape.write_type(form, tree, cx));
        }
        shape.tie_fields(types.get(1..).unwrap_or_default(), tree, cx);
        let narrower = (!values.is_empty()).then(|| shape.narrower(tree, cx)).flatten();
        let (open, close) = narrower.map_or((String::new(), ""), |function| (function + "(", ")"));
        for form in values {
            cx.wrap(&form.node, template![gap_before(&form.node), open, shape.class], close);
        }
    }
    classes
}

/// The classes for one list of field names.
struct Shape {
    class: String,
    len: usize,
    /// By the spelling of their types.
    subclasses: IndexMap<Option<Vec<String>>, Subclass>,
}

struct Subclass {
    name: String,
    /// The alias of its base.
    base: String,
    /// The form whose types it has.
    origin: TextRange,
}

impl Shape {
    fn define(names: &[String], forms: &[&Form], tree: &Tree, cx: &mut Context<By>) -> Self {
        let first = forms[0];
        let normal: Vec<_> = names.iter().map(|name| normalize(name)).collect();
        let parts = normal.iter().map(|name| Part { sign: "", name, has_type: true });
        let class = generated::fresh(tree, cx, &class_name(TUPLE, parts));
        let variables: Vec<_> =
            (1..=names.len()).map(|index| variable(Role::Output, index, tree, cx)).collect();
        // That of `typing` cannot be generic before Python 3.11.
        let base = generated::import(tree, cx, "typing_extensions", "NamedTuple");
        let generic =
            template![generated::typing(tree, cx, "Generic"), "[", join(variables.clone(), ", "), "]"];
        let mut text = template!["class ", class, "(", base, ", ", generic, "):", tree.newline()];
        for ((field, name), variable) in first.field_names().zip(names).zip(&variables) {
            let hides_method = ["count", "index"].contains(&name.as_str());
            let comment = hides_method.then_some("  # type: ignore[assignment, unused-ignore]");
            text.push(template!["    ", field, ": ", variable, comment, tree.newline()]);
        }
        if cx.env().reader() == Reader::Ty
            && tree.has_identifier("_replace")
            && forms.iter().any(|form| !form.is_type())
            && forms.iter().all(|form| given_name(form).is_none())
        {
            text.push(widening_replace(&class, names, &variables, tree, cx));
        }
        cx.insert(Place::preamble(), text.standing_for(&first.node));
        Self { class, len: names.len(), subclasses: IndexMap::new() }
    }

    fn subclass_if_named(&mut self, form: &Form, tree: &Tree, cx: &mut Context<By>) {
        let Some(written) = given_name(form).filter(|_| reads_only_globals(form, tree)) else { return };
        if self.subclasses.contains_key(&form.types()) {
            return;
        }
        let (origin, number) = (form.node.text_range(), u32::from(form.node.text_range().start()));
        let mut fresh = |stem: &str| generated::fresh(tree, cx, &format!("_by_{stem}_{number}"));
        // mypy takes no alias of a named tuple for a class, so the class gets the author's name if it can.
        let declared = sole_declaration(form, tree);
        let (base, name) = (fresh("base"), if declared.is_some() { written } else { fresh(&written) });
        let types: Vec<_> = form.fields.iter().filter_map(Item::value).collect();
        let arguments = join(types.iter().map(|ty| quoted(cx, ty)), ", ");
        let comment = suppressions::following(origin, tree, cx);
        let alias = template![base, " = ", self.class, "[", arguments, "]", comment, tree.newline()];
        let label = declared.as_ref().map_or(template![name], |(_, name)| template![name]);
        let class = template!["class ", label, "(", base, "): ...", tree.newline()];
        cx.insert(Place::preamble(), template![alias, class].standing_for(origin));

        let hoisted: Vec<_> = types.iter().map(Expr::range).collect();
        match declared {
            Some((statement, _)) => stand_in(statement.syntax(), "...", &hoisted, cx),
            None => stand_in(&form.node, &name, &hoisted, cx),
        }
        self.subclasses.insert(form.types(), Subclass { name, base, origin });
    }

    /// Returns the class that makes its values.
    fn write_type(&self, form: &Form, tree: &Tree, cx: &mut Context<By>) -> String {
        let subclass = (!self.subclasses.is_empty()).then(|| self.subclasses.get(&form.types())).flatten();
        let is_visible = |it: &Subclass| {
            let scopes = tree.names().scope_of(&form.node).ancestors();
            scopes
                .take_while(|scope| scope.kind() != ScopeKind::Module)
                .all(|scope| scope.symbol(&it.name).is_none())
        };
        match subclass {
            Some(subclass) if subclass.origin == form.node.text_range() => subclass.name.clone(),
            Some(subclass) if is_visible(subclass) && reads_only_globals(form, tree) => {
                stand_in(&form.node, &subclass.name, &[], cx);
                subclass.name.clone()
            }
            _ => {
                apply(
                    &self.class,
                    &form.node,
                    &Vec::from_iter(form.fields.iter().filter_map(Item::value)),
                    tree,
                    cx,
                );
                self.class.clone()
            }
        }
    }

    /// Writes the field names of later forms as uses of the class's, so that an editor renames all together.
    fn tie_fields(&self, later: &[&Form], tree: &Tree, cx: &mut Context<By>) {
        let names: Vec<SyntaxToken> =
            later.iter().flat_map(|form| form.fields.iter().filter_map(Item::name)).collect();
        if names.is_empty() {
            return;
        }
        let [function, it] = ["_by_fields", "_by_it"].map(|name| generated::fresh(tree, cx, name));
        let object = generated::builtin(tree, cx, "object");
        let class = template![self.class, "[", join(vec![object.clone(); self.len], ", "), "]"];
        let uses = join(names.iter().map(|name| template![it, ".", name]), ", ");
        let head = template!["def ", function, "(", it, ": ", class, ") -> ", object];
        cx.insert(Place::preamble(), template![head, ": return ", uses, tree.newline()]);
    }

    /// Defines a function that gives a value the type of the first subclass that it fits, if there are any.
    fn narrower(&self, tree: &Tree, cx: &mut Context<By>) -> Option<String> {
        self.subclasses.first()?;
        let function = generated::fresh(tree, cx, FITTED);
        let [overload, any] = ["overload", "Any"].map(|name| generated::typing(tree, cx, name));
        let value = variable(Role::Any, 1, tree, cx);
        let head =
            |from: &Template, to: &Template| template!["def ", function, "(value: ", from, ") -> ", to];
        let fits = self.subclasses.values().map(|it| (template![it.base], template![it.name]));
        let overloads = fits.chain([(value.clone(), value)]).map(|(from, to)| {
            const IGNORE: &str = "# type: ignore[overload-overlap, overload-cannot-match, unused-ignore]";
            template!["@", overload, tree.newline(), head(&from, &to), ": ...  ", IGNORE, tree.newline()]
        });
        let body = template![head(&any, &any), ": return value", tree.newline()];
        cx.insert(Place::preamble(), template![overloads.collect::<Template>(), body]);
        Some(function)
    }
}

/// To ty the field of `(x=1)` is a `Literal[1]`, so the usual `_replace` would accept no other number.
fn widening_replace(
    class: &str,
    names: &[String],
    old: &[Template],
    tree: &Tree,
    cx: &mut Context<By>,
) -> Template {
    let new: Vec<_> = (1..=names.len()).map(|index| variable(Role::Optional, index, tree, cx)).collect();
    let parameters = names.iter().zip(&new).map(|(name, ty)| template![name, ": ", ty, " = ..."]);
    let fields = old.iter().zip(&new).map(|(old, new)| template![old, " | ", new]);
    let head = template!["    def _replace(_self, *, ", join(parameters, ", "), ")"];
    template![head, " -> \"", class, "[", join(fields, ", "), "]\": ...  # ty: ignore", tree.newline()]
}

/// What a form is called, if it is used as a class: the variable that it is assigned to, or `tuple` in a call.
fn given_name(form: &Form) -> Option<String> {
    let around = form
        .node
        .ancestors()
        .skip(1)
        .find(|it| !matches!(it.kind(), SyntaxKind::Paren | SyntaxKind::Tuple))?;
    if let Some(arguments) = ast::Trailer::cast(around.clone()) {
        return arguments
            .receiver_name()
            .filter(|callee| callee.text() == "isinstance")
            .map(|_| "tuple".to_owned());
    }
    let (target, value) = match Stmt::cast(around)? {
        Stmt::Assign(it) => (it.targets().next()?, it.value()?),
        Stmt::AnnAssign(it) => (it.target()?, it.value()?),
        Stmt::Let(it) => (it.name()?.into(), it.value()?),
        _ => return None,
    };
    Some(target.last_name().filter(|_| *value.unparenthesized().syntax() == form.node)?.to_string())
}

/// The statement `Point = form` and its name, if that is a global which nothing else binds.
fn sole_declaration(form: &Form, tree: &Tree) -> Option<(ast::Assign, SyntaxToken)> {
    let statement = ast::Assign::cast(form.node.parent()?).filter(|it| it.targets().count() == 1)?;
    let name = ast::Name::cast(statement.syntax().first_child()?)?.ident();
    let symbol = tree.names().resolve(&name).filter(|symbol| symbol.scope().kind() == ScopeKind::Module)?;
    symbol.only_binding().map(|_| (statement, name))
}

/// Whether a form's types mean the same in the preamble.
fn reads_only_globals(form: &Form, tree: &Tree) -> bool {
    let mut symbols = tree.names().occurrences_in(form.node.text_range()).filter_map(|name| name.symbol());
    symbols.all(|symbol| symbol.scope().kind() == ScopeKind::Module)
}
