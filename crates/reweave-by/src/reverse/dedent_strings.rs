//! Indents a triple-quoted literal that escapes its first and last line breaks.
//!
//! ```text
//! s = """\       s = """
//! one        →       one
//!   two\               two
//! """                """
//! ```

use reweave::{Context, Indent, quote};
use reweave_by_syntax::ast::{self, Stmt};
use reweave_by_syntax::{AstNode, SyntaxElement, SyntaxKind, TextRange};

use super::support::{is_printed, warn_once};
use crate::forward::dedent_strings::{BLANKS, indented_literals, is_blank, split_lines};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let literals = tree.nodes::<ast::Strings>().flat_map(|strings| strings.syntax().children_with_tokens());
    for literal in literals.filter(|it| matches!(it.kind(), SyntaxKind::Str | SyntaxKind::FString)) {
        if let Some(backslashes) = backslashes(cx, &literal) {
            let margin = Indent::new(margin(&literal)).hanging().protect(fields(&literal));
            cx.replace(&literal, quote(&literal).indented(margin));
            for backslash in backslashes {
                cx.delete(backslash);
            }
        }
    }
    let indented = indented_literals(tree, cx.text(), |slice| cx.range_of(slice));
    warn_once(
        cx,
        "dedent-strings",
        "in .by, this string loses its indentation",
        indented.iter().filter(|it| it.is_dedented()).map(|it| it.literal.text_range()),
    );
}

/// The two backslashes, if dedenting would give back just this value once they are gone.
fn backslashes(cx: &Context<By>, literal: &SyntaxElement) -> Option<[TextRange; 2]> {
    let quoted = cx.text_of(literal).trim_start_matches(['f', 'F', 'u', 'U']);
    let body =
        ["\"\"\"", "'''"].iter().find_map(|quotes| quoted.strip_prefix(quotes)?.strip_suffix(quotes))?;
    let lines = split_lines(body.starts_with('\\').then_some(body)?);
    let [(first @ "\\", _), middle @ .., (last, _), ("", _)] = &lines[..] else { return None };
    let (last, backslash) = (last.strip_suffix('\\')?, last.rmatches('\\').next()?);
    let is_escaped = (last.len() - last.trim_end_matches('\\').len()) % 2 == 1;

    let fields = fields(literal);
    let is_code = |line: &str| {
        let start = cx.range_of(line).start();
        fields[..fields.partition_point(|it| it.start() < start)].last().is_some_and(|it| it.contains(start))
    };
    let text =
        middle.iter().map(|&(line, _)| line).chain([last]).filter(|line| !line.is_empty() && !is_code(line));
    let shares_margin = BLANKS.iter().any(|&blank| text.clone().all(|line| line.starts_with(blank)));
    let is_unsafe = is_escaped
        || shares_margin
        || text.clone().any(is_blank)
        || literal.ancestors().any(|it| is_printed(&it));
    (!is_unsafe).then(|| [cx.range_of(first), cx.range_of(backslash)])
}

fn fields(literal: &SyntaxElement) -> Vec<TextRange> {
    literal.as_node().into_iter().flat_map(|node| node.children()).map(|field| field.text_range()).collect()
}

/// One step more than the literal's statement is indented, or just as much for a docstring.
fn margin(literal: &SyntaxElement) -> String {
    let statement = literal.ancestors().find_map(Stmt::cast);
    let before = statement.as_ref().and_then(|it| it.syntax().first_token()?.prev_token());
    let starts_line = |blank: &reweave_by_syntax::SyntaxToken| {
        blank.text().chars().all(|c| matches!(c, ' ' | '\t'))
            && blank.prev_token().is_some_and(|it| it.kind() == SyntaxKind::Newline)
    };
    let mut margin = before.filter(starts_line).map(|blank| blank.text().to_owned()).unwrap_or_default();
    if margin.is_empty() || !statement.is_some_and(|it| it.is_string()) {
        margin += if margin.ends_with('\t') { "\t" } else { "    " };
    }
    margin
}
