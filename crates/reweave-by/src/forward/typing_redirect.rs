//! Takes names that are newer than the target from `typing_extensions`.

use reweave::{Context, Pass};
use reweave_by_syntax::ast;

use crate::{By, Target, Tree};

pub(super) struct TypingRedirect;

impl Pass<By> for TypingRedirect {
    fn name(&self) -> &'static str {
        "typing-redirect"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for import in tree.nodes::<ast::ImportFrom>().filter(|import| import.is_from("typing")) {
            let is_new = |alias: ast::Alias| in_typing_since(&alias.path()) > cx.env().target();
            if let Some(module) = import.module().filter(|_| import.aliases().any(is_new)) {
                cx.insert_after(module, "_extensions");
            }
        }
    }
}

/// The first target whose `typing` has this name.
pub(crate) fn in_typing_since(name: &str) -> Target {
    match name {
        "LiteralString"
        | "Never"
        | "NotRequired"
        | "Required"
        | "Self"
        | "TypeVarTuple"
        | "Unpack"
        | "assert_never"
        | "assert_type"
        | "clear_overloads"
        | "dataclass_transform"
        | "get_overloads"
        | "reveal_type" => Target::PY311,
        "TypeAliasType" | "override" => Target::PY312,
        "NoDefault" | "ReadOnly" | "TypeIs" | "get_protocol_members" | "is_protocol" => Target::PY313,
        "evaluate_forward_ref" => Target::PY314,
        "NoExtraItems" | "TypeForm" | "disjoint_base" => Target::PY315,
        _ => Target::PY310,
    }
}
