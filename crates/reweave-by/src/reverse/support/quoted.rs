//! Takes a type back out of the string literal that it was hoisted into.

use reweave::{Fragment, Template, literal};
use reweave_by_syntax::ast::{self, Expr};
use reweave_by_syntax::{Mode, Parse, SyntaxKind, TextRange, TextSize, parse};

use super::exactly;

/// A string literal that holds one expression. In a template it writes that expression.
pub(in crate::reverse) struct Quoted {
    text: String,
    template: Template,
    parsed: Parse,
}

impl Quoted {
    pub(in crate::reverse) fn new(string: &Expr) -> Option<Self> {
        let Expr::Strings(strings) = string else { return None };
        let [token] = exactly(strings.plain()).filter(|_| strings.f_strings().next().is_none())?;
        let quote = token.text().chars().next().filter(|_| token.kind() == SyntaxKind::Str)?;
        let content = token.text().strip_prefix(['"', '\''])?.strip_suffix(quote)?;
        let start = token.text_range().start() + TextSize::of(quote);
        let (text, mut template) = unescaped(content, start)?;
        let parsed = parse(&format!("_: {text}"), Mode::Python);
        let annotation = parsed.nodes::<ast::AnnAssign>().next()?.annotation()?;
        let is_triple_quoted = token.text().starts_with(&quote.to_string().repeat(3));
        let is_whole = parsed.errors().is_empty() && annotation.range().len() == TextSize::of(&text);
        // A type that spans lines was given parentheses, and goes back to where it needs none.
        if is_whole && matches!(annotation, Expr::Paren(_)) && text.contains(['\n', '\r']) {
            template = unescaped(content.strip_prefix('(')?.strip_suffix(')')?, start + TextSize::of('('))?.1;
        }
        (is_whole && !is_triple_quoted).then_some(Self { text, template, parsed })
    }

    /// The expression's source.
    pub(in crate::reverse) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the expression is one identifier.
    pub(in crate::reverse) fn is_name(&self) -> bool {
        self.names().eq([self.text.clone()])
    }

    /// The names that the expression reads.
    pub(in crate::reverse) fn names(&self) -> impl Iterator<Item = String> {
        self.parsed.nodes::<ast::Name>().skip(1).map(|name| name.to_string())
    }
}

impl Fragment for Quoted {
    fn write_to(&self, template: &mut Template) {
        template.push(&self.template);
    }
}

/// The value of a literal's content, which is at `at`, and a template that writes it.
fn unescaped(mut rest: &str, mut at: TextSize) -> Option<(String, Template)> {
    let (mut text, mut template) = (String::new(), Template::new());
    while !rest.is_empty() {
        let len = if rest.starts_with('\\') { 2 } else { rest.find('\\').unwrap_or(rest.len()) };
        let (piece, after) = rest.split_at_checked(len)?;
        let range = TextRange::at(at, TextSize::of(piece));
        if piece.starts_with('\\') {
            text.push_str(unescape(piece)?);
            template.push(literal(unescape(piece)?).standing_for(range));
        } else {
            text.push_str(piece);
            template.push(range);
        }
        (rest, at) = (after, range.end());
    }
    Some((text, template))
}

fn unescape(escape: &str) -> Option<&'static str> {
    Some(match escape {
        r"\\" => "\\",
        r#"\""# => "\"",
        r"\'" => "'",
        r"\n" => "\n",
        r"\r" => "\r",
        _ => return None,
    })
}
