//! The names that the author gave to JavaScript functions, for a map that has `names` and no scopes.
//!
//! A map names tokens, not functions. A function's name is that of the token which defines it.

use std::ops::Range;

use super::pattern;

pub(super) fn is_word(character: char) -> bool {
    character.is_alphanumeric() || "_$#".contains(character)
}

/// Where `name` stands in the innermost function or class of that name around `offset`.
pub(super) fn definition_around(text: &str, offset: usize, name: &str) -> Option<usize> {
    let mut starts = text.get(..offset)?.rmatch_indices(name).map(|(start, _)| start);
    starts.find(|&start| definition_at(text, start..start + name.len(), offset).is_some())
}

/// The name of the innermost function around `offset` that a minifier may rename, as it does no method.
pub(super) fn function_around(text: &str, offset: usize) -> Option<&str> {
    let mut before = text.get(..offset)?;
    loop {
        let end = before.trim_end_matches(|it| !is_word(it)).len();
        before = before[..end].trim_end_matches(is_word);
        let name = Some(before.len()..end).filter(|name| !name.is_empty())?;
        if definition_at(text, name.clone(), offset) == Some(Definition::Variable) {
            return Some(&text[name]);
        }
    }
}

#[derive(PartialEq)]
enum Definition {
    /// `function f`, or `f = () =>`.
    Variable,
    /// A class, a method or a property.
    Other,
}

/// What the word at `name` defines, if that is a function or class which is still open at `offset`.
fn definition_at(text: &str, name: Range<usize>, offset: usize) -> Option<Definition> {
    let (before, after) = (&text[..name.start], &text[name.end..]);
    if before.ends_with(is_word) || after.starts_with(is_word) {
        return None;
    }
    let value = after.trim_start().strip_prefix(['=', ':']);
    let definition = match (value, last_word(before.trim_end_matches([' ', '*']))) {
        (Some(value), _) if !is_function(value.trim_start()) => return None,
        (Some(_), "const" | "let" | "var") | (None, "function") => Definition::Variable,
        (Some(_), _) | (None, "class") => Definition::Other,
        (None, _) => after_parameters(after)?.starts_with(['{', ':']).then_some(Definition::Other)?,
    };
    // An arrow function's body may have no braces, and then ends where its expression does.
    let is_end = |stop: Stop| !matches!(stop, Stop::Bracket(_)) && (stop != Stop::Comma || value.is_some());
    (!Stops::new(&text[name.start..offset]).any(is_end)).then_some(definition)
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word).len()..]
}

fn is_function(value: &str) -> bool {
    let rest = value.trim_start_matches(is_word);
    match &value[..value.len() - rest.len()] {
        "function" | "class" => true,
        "async" => rest.trim_start().starts_with(|it| it == '(' || is_word(it)),
        "" => after_parameters(rest).is_some_and(|body| body.starts_with("=>") || body.starts_with(':')),
        _ => rest.trim_start().starts_with("=>"),
    }
}

fn after_parameters(text: &str) -> Option<&str> {
    let text = Some(text.trim_start()).filter(|text| text.starts_with('('))?;
    let Stop::Bracket(end) = Stops::new(text).next()? else { return None };
    Some(text[end..].trim_start())
}

#[derive(Clone, Copy, PartialEq)]
enum Stop {
    /// The offset after a `)` or `]`.
    Bracket(usize),
    Comma,
    /// A `;`, a `}`, or a bracket that was opened before the text began.
    End,
}

/// The punctuation of a text that lies outside all its brackets, strings, comments and patterns.
struct Stops<'a> {
    text: &'a str,
    at: usize,
    /// The open brackets. A template is `` ` ``, and an expression in it is `$`.
    open: Vec<u8>,
}

impl<'a> Stops<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, at: 0, open: Vec::new() }
    }

    /// Passes over the string, comment or pattern that starts at `start`, if one does.
    fn skip_literal(&mut self, start: usize) {
        let (before, rest) = (self.text[..start].trim_end(), &self.text[start..]);
        let follows_value = before.ends_with(|it| is_word(it) || ")]\"'`".contains(it))
            && !["return", "typeof", "case"].contains(&last_word(before));
        if follows_value && rest.starts_with('/') && !rest[1..].starts_with(['/', '*']) {
            return;
        }
        let literal = pattern!(concat!(
            r#"^(?:"(?:[^"\\\n]|\\(?s:.))*"|'(?:[^'\\\n]|\\(?s:.))*'|//.*|/\*(?s:.)*?\*/"#,
            r"|/(?:[^/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+/)"
        ));
        self.at = start + literal.find(rest).map_or(1, |literal| literal.end());
    }
}

impl Iterator for Stops<'_> {
    type Item = Stop;

    fn next(&mut self) -> Option<Stop> {
        loop {
            let bytes = self.text.as_bytes();
            let (byte, is_in_template) = (*bytes.get(self.at)?, self.open.last() == Some(&b'`'));
            self.at += 1;
            match byte {
                b'\\' if is_in_template => self.at += 1,
                b'`' if is_in_template => _ = self.open.pop(),
                b'$' if is_in_template && bytes.get(self.at) == Some(&b'{') => {
                    self.at += 1;
                    self.open.push(byte);
                }
                _ if is_in_template => {}
                b'"' | b'\'' | b'/' => self.skip_literal(self.at - 1),
                b'`' | b'(' | b'[' | b'{' => self.open.push(byte),
                b')' | b']' | b'}' => match self.open.pop() {
                    Some(_) if !self.open.is_empty() => {}
                    Some(b'(' | b'[') => return Some(Stop::Bracket(self.at)),
                    _ => return Some(Stop::End),
                },
                b',' if self.open.is_empty() => return Some(Stop::Comma),
                b';' if self.open.is_empty() => return Some(Stop::End),
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{definition_around, function_around};

    /// `§` stands before the right definition of `f`, if there is one, and `HERE` is the frame's position.
    #[test]
    fn the_innermost_definition_that_is_still_open_is_found() {
        for marked in [
            "function §f(){HERE}",
            "async function* §f (a = {}, b) {\n  HERE\n}",
            "function §f(){function f(){}HERE}",
            "function f(){function §f(){HERE}}",
            "function §f(){let f=e=>e+1,g=HERE}",
            "function §f(f){f=(1+2)*f(HERE)}",
            "function §f(){f(1);ff=()=>HERE}",
            "function §f(){'}';\"\\\"}\";`}${`}`}\\`}`;/}[/}]/;a/b;/*}*/ //}\nreturn/}/,HERE}",
            "const §f=async(a,b)=>g(a,HERE)",
            "x={§f:function(){HERE}}",
            "class §f extends g(){m(){}n(){HERE}}",
            "class A{g(){}§f(a){`é${HERE}`}}",
            "function §f<A, B>(a: A): Map<A, B> { HERE }",
            "function f(){}HERE",
            "g(f=>f,f=()=>1)(HERE)",
            "f(function(){HERE})",
        ] {
            let text = marked.replace('§', "");
            assert_eq!(
                definition_around(&text, text.find("HERE").unwrap(), "f"),
                marked.find('§'),
                "{marked}"
            );
        }
    }

    #[test]
    fn the_innermost_function_that_has_a_variable_is_found() {
        for (text, name) in [
            ("function a(){function b(){} if(x){ c ? d(1) : HERE }}", Some("a")),
            ("function a(){const é=async(x)=>{try{}catch(e){HERE}}}", Some("é")),
            ("let a=()=>1;[].map(function(){HERE})", None),
            ("class B{m(){HERE}}", None),
        ] {
            assert_eq!(function_around(text, text.find("HERE").unwrap()), name, "{text}");
        }
    }
}
