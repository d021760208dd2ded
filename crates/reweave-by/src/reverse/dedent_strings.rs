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
use reweave_by_syntax::{AstNode, SyntaxElement, SyntaxKind, TextRange, TextSize};

use super::support::{is_printed, warn_once};
use crate::{By, Tree};

pub(super) fn run(tree: &Tree, cx: &mut Context<By>) {
    let literals = tree.nodes::<ast::Strings>().flat_map(|strings| strings.syntax().children_with_tokens());
    let mut indented = Vec::new();
    for literal in literals.filter(|it| matches!(it.kind(), SyntaxKind::Str | SyntaxKind::FString)) {
        if is_dedented(&literal, cx.text()) {
            indented.push(literal);
        } else if let Some(backslashes) = backslashes(&literal, cx.text_of(&literal)) {
            let margin = Indent::new(margin(&literal)).hanging().protect(fields(&literal));
            cx.replace(&literal, quote(&literal).indented(margin));
            for backslash in backslashes {
                cx.delete(backslash);
            }
        }
    }
    warn_once(cx, "dedent-strings", "in .by, this string loses its indentation", indented);
}

/// The two backslashes, if dedenting would give back just this value once they are gone.
fn backslashes(literal: &SyntaxElement, text: &str) -> Option<[TextRange; 2]> {
    let quotes = text.find(['"', '\''])?;
    let (prefix, mark) = (&text[..quotes], text.get(quotes..quotes + 3).filter(|it| ["\"\"\"", "'''"].contains(it))?);
    let after_first = text[quotes + 3..].strip_suffix(mark)?.strip_prefix('\\')?;
    let body = strip_line_break(after_first.strip_suffix("\r\n").or(after_first.strip_suffix(['\n', '\r']))?)?;
    let escapes = body.len() - body.trim_end_matches('\\').len();
    if prefix.contains(['r', 'R']) || escapes % 2 == 0 || literal.ancestors().any(|node| is_printed(&node)) {
        return None;
    }
    let range = literal.text_range();
    let first = range.start() + TextSize::of(&text[..quotes + 3]);
    let last = first + TextSize::of(after_first.trim_end_matches(['\n', '\r']));
    let lines = text_lines(literal, &body[..body.len() - 1], last + TextSize::of('\\') - TextSize::of(body));
    let written: Vec<_> = lines.into_iter().filter(|line| !line.is_empty()).collect();
    let is_blank = |line: &&str| line.trim_start_matches(BLANKS).is_empty();
    let shares_margin = BLANKS.iter().any(|&blank| written.iter().all(|line| line.starts_with(blank)));
    (!shares_margin && !written.iter().any(is_blank)).then(|| [first, last].map(|at| TextRange::at(at, 1.into())))
}

const BLANKS: [char; 3] = [' ', '\t', '\x0c'];

fn strip_line_break(text: &str) -> Option<&str> {
    text.strip_prefix("\r\n").or(text.strip_prefix(['\n', '\r']))
}

/// The lines of `body`, which starts at `start`, but for those that begin inside a field.
fn text_lines<'a>(literal: &SyntaxElement, body: &'a str, mut start: TextSize) -> Vec<&'a str> {
    let mut fields = fields(literal).into_iter().peekable();
    let mut lines = Vec::new();
    for line in body.split_inclusive(['\n', '\r']) {
        while fields.next_if(|field| field.end() <= start).is_some() {}
        if fields.peek().is_none_or(|field| field.start() >= start) {
            lines.push(line.trim_end_matches(['\n', '\r']));
        }
        start += TextSize::of(line);
    }
    lines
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
