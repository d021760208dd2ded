//! Lets a `# type: ignore` follow text that leaves its line.

use reweave::{Context, Need, Template, TextRange, template};
use rustc_hash::FxHashSet;

use crate::comments::{Remarks, addressed_to};
use crate::{By, Reader, Tree};

#[derive(Default)]
struct Suppressions {
    found: Option<Remarks<()>>,
    copied: FxHashSet<TextRange>,
}

/// The comment that silences a checker or a linter on the line of `code`.
pub(super) fn on_line_of(code: TextRange, tree: &Tree, cx: &mut Context<By>) -> Option<TextRange> {
    let text = cx.text();
    let found = &mut cx.state::<Suppressions>().found;
    let found = found.get_or_insert_with(|| Remarks::find(text, tree.parse(), "#", suppresses));
    Some(found.about(code)?.comment)
}

/// What to end the new line of `moved` with: for a checker, a copy of the comment that silenced its old line.
///
/// The fault is on only one of the two lines, so checkers are told not to call the other comment unused.
pub(super) fn following(moved: TextRange, tree: &Tree, cx: &mut Context<By>) -> Option<Template> {
    let (reader, text) = (cx.env().reader(), cx.text());
    if reader == Reader::Interpreter {
        return None;
    }
    let comment = on_line_of(moved, tree, cx).filter(|&comment| !moved.contains_range(comment))?;
    let for_ty = "  # ty: ignore[unused-ignore-comment, unused-type-ignore-comment]";
    if cx.state::<Suppressions>().copied.insert(comment) {
        cx.insert_after(comment, for_ty);
    }
    let for_mypy = Need::new("unused ignores", template!["# mypy: no-warn-unused-ignores", tree.newline()]);
    Some(template![for_mypy, "  ", &text[comment], for_ty].standing_for(comment))
}

fn suppresses(comment: &str) -> Option<()> {
    let mut requests =
        ["type", "ty", "pyright", "pyrefly"].into_iter().flat_map(|tool| addressed_to(tool, comment));
    (comment.contains("noqa") || requests.any(|words| words.starts_with("ignore"))).then_some(())
}
