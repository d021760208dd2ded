//! In `from typing import ...`, a name that is newer than the target comes from `typing_extensions`.
//!
//! ```text
//! from typing import Self            →   from typing_extensions import Self
//! from typing import Any, Self as S  →   from typing import Any; from typing_extensions import Self as S
//! ```

use reweave::{Context, Pass, TextRange, join, template};
use reweave_by_syntax::ast::{self, Alias};
use reweave_by_syntax::{AstNode, SyntaxKind, SyntaxToken};

use crate::layout::{between, with_space};
use crate::{By, Target, Tree};

pub(super) struct TypingRedirect;

impl Pass<By> for TypingRedirect {
    fn name(&self) -> &str {
        "typing-redirect"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let target = cx.env().target();
        for import in tree.nodes::<ast::ImportFrom>() {
            let Some(module) = import.module().filter(|module| module.path() == "typing") else { continue };
            let (new, old): (Vec<_>, Vec<_>) =
                import.aliases().partition(|alias| in_typing_since(&alias.path()) > target);
            if new.is_empty() {
                continue;
            }
            if let Some(last_old) = old.last() {
                let kept = between(import.range(), removals(&import, &new, last_old));
                let lazy = import.lazy().map(|keyword| with_space(&keyword));
                cx.replace(
                    &import,
                    template![kept, "; ", lazy, "from typing_extensions import ", join(new, ", ")],
                );
            } else {
                cx.insert_after(module, "_extensions");
            }
        }
    }
}

/// Each of the `removed` names and one comma beside it, in order. Comments stay.
fn removals(import: &ast::ImportFrom, removed: &[Alias], last_kept: &Alias) -> Vec<TextRange> {
    let commas: Vec<SyntaxToken> = (import.syntax().children_with_tokens())
        .filter_map(|element| element.into_token().filter(|token| token.kind() == SyntaxKind::Comma))
        .collect();
    let has_trailing_comma = commas.len() == import.aliases().count();
    let with_comma = |alias: &Alias| {
        let (before, after) =
            commas.split_at(commas.partition_point(|it| it.index() < alias.syntax().index()));
        if has_trailing_comma || alias.range().start() < last_kept.range().start() {
            [Some(alias.range()), after.first().map(with_space)]
        } else {
            [before.last().map(with_space), Some(alias.range())]
        }
    };
    removed.iter().flat_map(with_comma).flatten().collect()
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
