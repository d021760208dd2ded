//! Finds the `@` constructs in SQL. All else is text to it, but for strings, comments and brackets.

use std::ops::Range;

use reweave::{FrontEnd, SyntaxError, TextRange};

type Span = Range<usize>;

pub(crate) struct Sql;

#[derive(Default)]
pub(crate) struct Script {
    pub(crate) includes: Vec<Include>,
    pub(crate) macros: Vec<Macro>,
    pub(crate) calls: Vec<Call>,
}

/// `@include "PATH"`
pub(crate) struct Include {
    pub(crate) range: Span,
    pub(crate) path: Span,
}

/// `@define NAME(PARAMETER, ..) { BODY }`
pub(crate) struct Macro {
    pub(crate) range: Span,
    pub(crate) name: Span,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) body: Span,
}

pub(crate) struct Parameter {
    name: Span,
    /// Each `@NAME` in the body.
    pub(crate) uses: Vec<Span>,
}

/// `@NAME(ARGUMENT, ..)`, or `@NAME` alone.
pub(crate) struct Call {
    pub(crate) range: Span,
    pub(crate) name: Span,
    pub(crate) arguments: Vec<Span>,
}

impl FrontEnd for Sql {
    type Tree = Script;
    type Env = ();

    fn parse(&self, text: &str, _: &(), errors: &mut Vec<SyntaxError>) -> Script {
        let mut parser =
            Parser { text, at: 0, script: Script::default(), defining: None, brackets: Vec::new() };
        if let Err((Span { start, end }, message)) = parser.script() {
            errors
                .push(SyntaxError::new(TextRange::new((start as u32).into(), (end as u32).into()), message));
        }
        parser.script
    }
}

type Parsed<T> = Result<T, (Span, &'static str)>;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    script: Script,
    defining: Option<Macro>,
    /// The open brackets from the outermost call on. That of a call has it, with its last argument still open.
    brackets: Vec<Option<Call>>,
}

impl Parser<'_> {
    fn script(&mut self) -> Parsed<()> {
        while let Some(token) = self.token()? {
            match &self.text[token.clone()] {
                "@include" => self.include(token)?,
                "@define" => self.define(token)?,
                "}" if self.brackets.is_empty() => self.end_definition(token),
                "(" if !self.brackets.is_empty() => self.brackets.push(None),
                "," | ")" => self.end_argument(token),
                word if word.starts_with('@') => self.call_or_use(token),
                _ => {}
            }
        }
        match (self.brackets.iter().flatten().last(), &self.defining) {
            (Some(call), _) => Err((call.name.clone(), "this call has no `)`")),
            (_, Some(open)) => Err((open.name.clone(), "this macro has no `}`")),
            _ => Ok(()),
        }
    }

    fn include(&mut self, keyword: Span) -> Parsed<()> {
        let path = self.expect(|token| token.starts_with('"'), "expected a path in double quotes")?;
        self.script
            .includes
            .push(Include { range: keyword.start..path.end, path: path.start + 1..path.end - 1 });
        Ok(())
    }

    fn define(&mut self, keyword: Span) -> Parsed<()> {
        if self.defining.is_some() || !self.brackets.is_empty() {
            return Err((keyword, "a macro cannot be defined inside a macro or a call"));
        }
        let name = self.expect(|token| token.starts_with(is_word), "expected the macro's name")?;
        let mut parameters = Vec::new();
        if self.text[self.at..].starts_with('(') {
            self.at += if self.text[self.at..].starts_with("()") { 2 } else { 1 };
            while !self.text[..self.at].ends_with(')') {
                let name = self.expect(|token| token.starts_with(is_word), "expected a parameter")?;
                parameters.push(Parameter { name, uses: Vec::new() });
                self.expect(|token| matches!(token, "," | ")"), "expected `,` or `)`")?;
            }
        }
        let body = self.expect(|token| token == "{", "expected `{`")?;
        self.defining = Some(Macro { range: keyword, name, parameters, body });
        Ok(())
    }

    fn end_definition(&mut self, brace: Span) {
        if let Some(open) = self.defining.take() {
            let (range, body) = (open.range.start..brace.end, trimmed(self.text, open.body.end..brace.start));
            self.script.macros.push(Macro { range, body, ..open });
        }
    }

    fn call_or_use(&mut self, token: Span) {
        let name = token.start + 1..token.end;
        let mut parameters = self.defining.iter_mut().flat_map(|open| &mut open.parameters);
        if let Some(parameter) = parameters.find(|it| self.text[it.name.clone()] == self.text[name.clone()]) {
            return parameter.uses.push(token);
        }
        let mut call = Call { range: token, name, arguments: Vec::new() };
        if self.text[self.at..].starts_with('(') {
            self.at += 1;
            call.arguments.push(self.at..self.at);
            self.brackets.push(Some(call));
        } else {
            self.script.calls.push(call);
        }
    }

    fn end_argument(&mut self, sign: Span) {
        let closes = &self.text[sign.clone()] == ")";
        if let Some(Some(call)) = self.brackets.last_mut() {
            let open = call.arguments.pop().map(|argument| trimmed(self.text, argument.start..sign.start));
            let open = open.filter(|it| !(closes && it.is_empty() && call.arguments.is_empty()));
            call.arguments.extend(open.into_iter().chain((!closes).then_some(sign.end..sign.end)));
            call.range.end = sign.end;
        }
        self.script.calls.extend(self.brackets.pop_if(|_| closes).flatten());
    }

    fn expect(&mut self, fits: impl Fn(&str) -> bool, message: &'static str) -> Parsed<Span> {
        let token = self.token()?.unwrap_or(self.at..self.at);
        if fits(&self.text[token.clone()]) { Ok(token) } else { Err((token, message)) }
    }

    /// The next word, string, quoted name, comment or sign.
    fn token(&mut self) -> Parsed<Option<Span>> {
        let rest = self.text[self.at..].trim_start();
        let start = self.text.len() - rest.len();
        let through = |open: usize, close: &str| {
            let len = rest[open..].find(close).map(|inner| open + inner + close.len());
            len.ok_or((start..start + open, "this is not closed"))
        };
        let len = match rest.chars().next() {
            None => return Ok(None),
            Some('\'' | '"' | '`') => through(1, &rest[..1])?,
            Some('[') => through(1, "]")?,
            Some(_) if rest.starts_with("/*") => through(2, "*/")?,
            Some(_) if rest.starts_with("--") => through(2, "\n").unwrap_or(rest.len()),
            Some(first) if first == '@' || is_word(first) => {
                rest.len() - rest[first.len_utf8()..].trim_start_matches(is_word).len()
            }
            Some(sign) => sign.len_utf8(),
        };
        self.at = start + len;
        Ok(Some(start..self.at))
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Text that may end in a `--` comment keeps its line break, or the comment would swallow what follows it.
fn trimmed(text: &str, range: Span) -> Span {
    let inner = text[range.clone()].trim_start();
    let has_comment = inner.trim_end().lines().last().is_some_and(|line| line.contains("--"));
    let start = range.end - inner.len();
    start..if has_comment { range.end } else { start + inner.trim_end().len() }
}
