//! A triple-quoted string whose quotes have lines of their own loses its margin and its outer line breaks.
//!
//! ```text
//! s = """         s = """\
//!     one    →    one
//!       two         two\
//!     """         """
//! ```
//!
//! The backslashes keep each line at its number. Where none may be written, the breaks are deleted.

use reweave::{Context, Diagnostic, Pass, Place, TextRange, quote, template};
use reweave_by_syntax::ast;
use reweave_by_syntax::{AstNode, SyntaxElement, SyntaxKind};

use crate::{By, Tree};

pub(crate) const BLANKS: [char; 3] = [' ', '\t', '\x0C'];
const BREAKS: [char; 2] = ['\n', '\r'];

pub(super) struct DedentStrings;

impl Pass<By> for DedentStrings {
    fn name(&self) -> &str {
        "dedent-strings"
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        for block in indented_literals(tree, cx.text(), |slice| cx.range_of(slice)) {
            if block.is_dedented() {
                block.dedent(cx);
            } else {
                let message = "this string is not dedented, since white space follows its opening quotes";
                let warning =
                    Diagnostic::warning(message).with_label(cx.label(cx.range_of(block.first_line)));
                cx.report(warning.with_help("remove the white space, or write it as `\\x20` if it is meant"));
            }
        }
    }
}

/// A literal whose quotes have lines of their own. All its strings are slices of the file's text.
pub(crate) struct Block<'text> {
    pub(crate) literal: SyntaxElement,
    is_raw: bool,
    quote: char,
    /// The white space after the opening quotes.
    first_line: &'text str,
    first_break: &'text str,
    /// What each line loses: the margin, or all of a blank line.
    margins: Vec<&'text str>,
    last_line: &'text str,
    last_break: &'text str,
    closing_indent: &'text str,
}

/// The literals of `text` that have a margin to lose. `range_of` is [`Context::range_of`].
pub(crate) fn indented_literals<'text>(
    tree: &Tree,
    text: &'text str,
    range_of: impl Fn(&str) -> TextRange,
) -> Vec<Block<'text>> {
    let literals = tree.nodes::<ast::Strings>().flat_map(|strings| strings.syntax().children_with_tokens());
    let strings = literals.filter(|it| matches!(it.kind(), SyntaxKind::Str | SyntaxKind::FString));
    strings.filter_map(|literal| Block::new(&text[literal.text_range()], literal, &range_of)).collect()
}

impl<'text> Block<'text> {
    fn new(text: &'text str, literal: SyntaxElement, range_of: impl Fn(&str) -> TextRange) -> Option<Self> {
        let (prefix, quoted) = text.split_at(text.find(['"', '\''])?);
        let (quote, quotes) = if quoted.starts_with('"') { ('"', r#"""""#) } else { ('\'', "'''") };
        let body = quoted.strip_prefix(quotes)?.strip_suffix(quotes)?;
        body.trim_start_matches(BLANKS).strip_prefix(BREAKS)?;
        let lines = split_lines(body);
        let [(first_line, first_break), middle @ .., (closing_indent, _)] = &lines[..] else { return None };
        if prefix.contains(['t', 'T']) || !is_blank(closing_indent) {
            return None;
        }

        let fields: Vec<_> =
            literal.as_node().iter().flat_map(|it| it.children()).map(|it| it.text_range()).collect();
        let is_code = |line: &str| {
            let start = range_of(line).start();
            fields[..fields.partition_point(|it| it.start() < start)]
                .last()
                .is_some_and(|it| it.contains(start))
        };
        let text_lines = middle.iter().map(|&(line, _)| line).filter(|line| !is_code(line));
        let margin =
            text_lines.clone().filter(|line| !is_blank(line)).map(indentation).reduce(shared_prefix)?;
        let &(last_line, last_break) = middle.last()?;
        (!margin.is_empty() && margin.len() >= closing_indent.len()).then(|| Self {
            is_raw: prefix.contains(['r', 'R']),
            quote,
            first_line,
            first_break,
            margins: text_lines
                .map(|line| if is_blank(line) { line } else { &line[..margin.len()] })
                .collect(),
            last_line,
            last_break,
            closing_indent,
            literal,
        })
    }

    pub(crate) fn is_dedented(&self) -> bool {
        self.first_line.is_empty()
    }

    fn dedent(&self, cx: &mut Context<By>) {
        let backslashes = ending(self.last_line, &['\\']);
        if !self.is_raw && backslashes.len() % 2 == 1 {
            let message =
                "the last line of a dedented string cannot end in a backslash: its line break is removed";
            return cx.error(cx.range_of(&backslashes[backslashes.len() - 1..]), message);
        }
        for margin in self.margins.iter().chain([&self.closing_indent]).filter(|it| !it.is_empty()) {
            let margin = cx.range_of(margin);
            cx.delete(margin);
        }
        let is_in_field = self.literal.ancestors().any(|node| node.kind() == SyntaxKind::FStringField);
        let breaks = [self.first_break, self.last_break].map(|it| cx.range_of(it));
        if self.is_raw || is_in_field {
            breaks.into_iter().for_each(|line_break| _ = cx.delete(line_break));
            self.keep_ending_from_quotes(cx);
        } else {
            breaks.into_iter().for_each(|line_break| _ = cx.insert_before(line_break, "\\"));
        }
    }

    /// Moves what would run into the closing quotes to an ordinary literal after them.
    fn keep_ending_from_quotes(&self, cx: &mut Context<By>) {
        let ending = cx.range_of(ending(self.last_line, &[self.quote, '\\']));
        if !ending.is_empty() {
            let other_quote = if self.quote == '"' { '\'' } else { '"' };
            let escapes: &[_] = if self.is_raw { &[('\\', r"\\")] } else { &[] };
            let adjacent = template![" ", other_quote, quote(ending).escaped(escapes), other_quote];
            cx.hoist_with(ending, Place::after(&self.literal), adjacent, "");
        }
    }
}

/// Each line and its line break; the last line has none.
pub(crate) fn split_lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while let Some(end) = text.find(BREAKS) {
        let (line, rest) = text.split_at(end);
        let (line_break, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { 1 });
        lines.push((line, line_break));
        text = rest;
    }
    lines.push((text, ""));
    lines
}

pub(crate) fn is_blank(line: &str) -> bool {
    line.trim_start_matches(BLANKS).is_empty()
}

fn indentation(line: &str) -> &str {
    line.split(|character| !BLANKS.contains(&character)).next().unwrap_or(line)
}

fn shared_prefix<'text>(a: &'text str, b: &str) -> &'text str {
    &a[..a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()]
}

/// The run of these characters at the end of a line.
fn ending<'text>(line: &'text str, characters: &[char]) -> &'text str {
    &line[line.trim_end_matches(characters).len()..]
}
