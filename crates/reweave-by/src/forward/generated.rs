//! Names for generated code, which never capture or overwrite the author's.
//!
//! [`import`], [`builtin`] and [`helper`] return a template that writes the name and *needs* its
//! definition, so the preamble holds only what reaches the output.

use indexmap::IndexMap;
use reweave::{Context, List, Need, Template, template};
use reweave_by_syntax::names::normalize;
use reweave_by_syntax::{SyntaxKind, SyntaxToken, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use super::typing_redirect::in_typing_since;
use crate::helpers::Helper;
use crate::{By, Reader, Tree};

const PREFIX: &str = "_by_";

#[derive(Default)]
struct Generated {
    /// By module and name; a helper has no module.
    definitions: FxHashMap<(&'static str, &'static str), (String, Option<Need>)>,
    /// An item of each import statement in the preamble, by its module.
    imports: IndexMap<&'static str, Need>,
    plain_names: FxHashSet<String>,
    has_star_import: Option<bool>,
}

/// A name from `typing`, or from `typing_extensions` if the target lacks it.
pub(super) fn typing(tree: &Tree, cx: &mut Context<By>, name: &'static str) -> Template {
    let module = if in_typing_since(name) > cx.env().target() { "typing_extensions" } else { "typing" };
    import(tree, cx, module, name)
}

/// A builtin, which is imported under another name if the author may have taken its own.
pub(super) fn builtin(tree: &Tree, cx: &mut Context<By>, name: &'static str) -> Template {
    import(tree, cx, "builtins", name)
}

pub(super) fn import(
    tree: &Tree,
    cx: &mut Context<By>,
    module: &'static str,
    name: &'static str,
) -> Template {
    let (local, need) = define(tree, cx, (module, name), |cx, local| {
        let item = if local == name { name.to_owned() } else { format!("{name} as {local}") };
        // Language servers do not offer the author an import that the top level has, even under another name.
        let guard = if cx.env().reader() == Reader::Interpreter { "" } else { "if True: " };
        let statement = List::new(format!("{guard}from {module} import "), ", ", tree.newline());
        let is_implied = module == "builtins" && local == name;
        (!is_implied).then(|| Need::new(format!("{module}.{name}"), item).in_list(statement))
    });
    if let Some(need) = &need {
        cx.state::<Generated>().imports.entry(module).or_insert_with(|| need.clone());
    }
    template![need, local]
}

pub(super) fn helper(tree: &Tree, cx: &mut Context<By>, helper: &Helper) -> Template {
    let (local, need) = define_helper(tree, cx, helper);
    template![need, local]
}

/// A new name: `wanted` if that is safe, and otherwise one like it that starts with `_by_`.
pub(super) fn fresh(tree: &Tree, cx: &mut Context<By>, wanted: &str) -> String {
    // A private declaration is about to get a leading underscore.
    let is_reserved = |name: &str| {
        tree.parse().contains(SyntaxKind::Modifier)
            && name.strip_prefix('_').is_some_and(|bare| tree.has_identifier(bare))
    };
    if !wanted.starts_with(PREFIX) && !is_reserved(wanted) && claim_plain(tree, cx, wanted) {
        return wanted.to_owned();
    }
    let stem = format!("{PREFIX}{}", wanted.strip_prefix(PREFIX).unwrap_or(wanted.trim_start_matches('_')));
    loop {
        let name = cx.fresh_name(&stem);
        // The engine compares spellings, and Python their normal forms.
        if !is_reserved(&name) && !tree.has_identifier(&name) {
            return name;
        }
    }
}

/// An identifier in a string literal. Python normalises identifiers, but not strings.
pub(super) fn as_string(name: &SyntaxToken) -> Template {
    match normalize(name.text()) {
        normal if normal == name.text() => template!['"', name, '"'],
        normal => template!['"', &*normal, '"'],
    }
}

fn claim_plain(tree: &Tree, cx: &mut Context<By>, name: &str) -> bool {
    let is_run = cx.env().reader() == Reader::Interpreter;
    let state = cx.state::<Generated>();
    let find_star = || tree.nodes::<ast::ImportFrom>().any(|import| import.star().is_some());
    is_run
        && !*state.has_star_import.get_or_insert_with(find_star)
        && !tree.has_identifier(name)
        && state.plain_names.insert(name.to_owned())
}

fn define_helper(tree: &Tree, cx: &mut Context<By>, helper: &Helper) -> (String, Option<Need>) {
    define(tree, cx, ("", helper.name), |cx, local| {
        let stub = helper.stub.filter(|_| cx.env().reader() != Reader::Interpreter);
        let source = stub.unwrap_or(helper.source).replace('\n', tree.newline()).replace(helper.name, local);
        let (after, source) = match helper.uses.filter(|_| stub.is_none()) {
            Some(used) => {
                let (local, need) = define_helper(tree, cx, used);
                (need, source.replace(used.name, &local))
            }
            // Helpers follow the imports, also those of an earlier phase.
            None => (cx.state::<Generated>().imports.last().map(|(_, last)| last.clone()), source),
        };
        Some(Need::new(helper.name, template![after, source]))
    })
}

/// Picks a name and builds its definition, the first time that a run asks for it.
fn define(
    tree: &Tree,
    cx: &mut Context<By>,
    key @ (_, name): (&'static str, &'static str),
    definition: impl FnOnce(&mut Context<By>, &str) -> Option<Need>,
) -> (String, Option<Need>) {
    if let Some(known) = cx.state::<Generated>().definitions.get(&key) {
        return known.clone();
    }
    let local = fresh(tree, cx, name);
    let need = definition(cx, &local);
    cx.state::<Generated>().definitions.entry(key).or_insert((local, need)).clone()
}
