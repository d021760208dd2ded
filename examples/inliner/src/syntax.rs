//! Just enough of JavaScript: functions of the form `function f(a, b) { return EXPRESSION; }`, and calls.

use std::ops::Range;

use reweave::{FrontEnd, SyntaxError};

pub(crate) struct JavaScript;

impl FrontEnd for JavaScript {
    type Tree = Program;
    type Env = ();

    fn parse(&self, text: &str, _: &(), _: &mut Vec<SyntaxError>) -> Program {
        let tokens = tokenize(text);
        let tails = || (0..tokens.len()).map(|index| &tokens[index..]);
        let is_callee = |tail: &&[Token]| !matches!(tail[0].text.as_str(), "function" | ".");
        let calls = tails().filter(is_callee).filter_map(|tail| call(&tail[1..])).collect();
        Program { functions: tails().filter_map(function).collect(), calls, tokens }
    }
}

pub(crate) struct Program {
    pub(crate) tokens: Vec<Token>,
    pub(crate) functions: Vec<Function>,
    /// The calls whose arguments are plain names or numbers.
    pub(crate) calls: Vec<Call>,
}

impl Program {
    pub(crate) fn function(&self, name: &Token) -> Option<&Function> {
        self.functions.iter().find(|function| function.name.text == name.text)
    }

    pub(crate) fn function_at(&self, offset: usize) -> Option<&Function> {
        self.functions.iter().find(|function| function.range.contains(&offset))
    }

    /// The words in `range` that are neither a member (`.name`) nor a key (`name:`).
    pub(crate) fn variables_in(&self, range: &Range<usize>) -> impl Iterator<Item = &Token> + use<'_> {
        let range = range.clone();
        let is_variable = move |[before, token, after]: &&[Token; 3]| {
            range.contains(&token.range.start) && token.is_word() && before.text != "." && after.text != ":"
        };
        self.tokens.array_windows().filter(is_variable).map(|[_, token, _]| token)
    }
}

pub(crate) struct Function {
    pub(crate) range: Range<usize>,
    pub(crate) name: Token,
    pub(crate) parameters: Vec<Token>,
    /// The expression that it returns.
    pub(crate) body: Range<usize>,
}

pub(crate) struct Call {
    pub(crate) range: Range<usize>,
    pub(crate) callee: Token,
    pub(crate) arguments: Vec<Token>,
}

#[derive(Clone)]
pub(crate) struct Token {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Token {
    pub(crate) fn is_word(&self) -> bool {
        self.text.starts_with(is_word_character)
    }
}

/// The function that `tokens` start with.
fn function(tokens: &[Token]) -> Option<Function> {
    let (keyword, rest) = tokens.split_first().filter(|(keyword, _)| keyword.text == "function")?;
    let header = call(rest)?;
    let rest = &rest[rest.partition_point(|token| token.range.start < header.range.end)..];
    let semicolon = rest.iter().position(|token| token.text == ";")?;
    let [open, word, body @ .., _, close] = rest.get(..semicolon + 2)? else { return None };
    let function = Function {
        range: keyword.range.start..close.range.end,
        name: header.callee,
        parameters: header.arguments,
        body: body.first()?.range.start..body.last()?.range.end,
    };
    ([&open.text, &word.text, &close.text] == ["{", "return", "}"]).then_some(function)
}

/// The `name(word, word)` that `tokens` start with.
fn call(tokens: &[Token]) -> Option<Call> {
    let [callee, open, rest @ ..] = tokens else { return None };
    let end = rest.iter().position(|token| !token.is_word() && token.text != ",")?;
    let call = Call {
        range: callee.range.start..rest[end].range.end,
        callee: callee.clone(),
        arguments: rest[..end].iter().filter(|token| token.is_word()).cloned().collect(),
    };
    (callee.is_word() && open.text == "(" && rest[end].text == ")").then_some(call)
}

/// Words, strings and single signs, between two empty tokens so that each has two neighbours.
fn tokenize(text: &str) -> Vec<Token> {
    let token = |range: Range<usize>| Token { text: text[range.clone()].to_owned(), range };
    let mut tokens = vec![token(0..0)];
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ if is_word_character(first) => rest.find(|c| !is_word_character(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let start = text.len() - rest.len();
        tokens.push(token(start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push(token(text.len()..text.len()));
    tokens
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
