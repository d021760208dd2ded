//! Imports from `typing` the names that the forward pass would take from `typing_extensions`.
//!
//! ```text
//! from typing_extensions import Self                           →  from typing import Self
//! from typing import Any; from typing_extensions import Self   →  from typing import Any, Self
//! from typing_extensions import Self, Doc    →  from typing import Self; from typing_extensions import Doc
//! ```

use reweave::{Context, List, Place};
use reweave_by_syntax::{AstNode, SyntaxKind, TextRange, ast};

use super::support::removal::remove_separators;
use crate::forward::typing_redirect::in_typing_since;
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let target = cx.env().target();
    let is_redirected = |alias: &ast::Alias| in_typing_since(&alias.path()) > target;
    for import in tree.nodes::<ast::ImportFrom>().filter(|import| import.is_from("typing_extensions")) {
        let aliases: Vec<_> = import.aliases().collect();
        let redirected: Vec<_> = aliases.iter().filter(|alias| is_redirected(alias)).collect();
        if redirected.is_empty() {
            continue;
        } else if redirected.len() < aliases.len() {
            for alias in redirected {
                cx.hoist(alias, Place::before(&import)).in_list(List::new("from typing import ", ", ", "; "));
            }
            remove_separators(cx, &aliases, is_redirected);
        } else if let Some(seam) = seam(&import) {
            cx.replace(seam, ", ");
        } else if let Some(module) = import.module() {
            cx.replace(module, "typing");
        }
    }
}

/// If this is the second half of a split statement, the text between the two lists of names.
fn seam(import: &ast::ImportFrom) -> Option<TextRange> {
    let first = ast::ImportFrom::cast(import.syntax().prev_sibling()?).filter(|it| it.is_from("typing"))?;
    let is_plain = |it: &ast::ImportFrom| it.token(SyntaxKind::LParen).or(it.star()).or(it.lazy()).is_none();
    let is_joined = first.syntax().next_sibling_or_token()?.kind() == SyntaxKind::Semicolon
        && import.syntax().prev_sibling_or_token()?.prev_sibling_or_token()?.kind() == SyntaxKind::Semicolon;
    let seam = TextRange::new(first.range().end(), import.aliases().next()?.range().start());
    (is_joined && is_plain(&first) && is_plain(import)).then_some(seam)
}
