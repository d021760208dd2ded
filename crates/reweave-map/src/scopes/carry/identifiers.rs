//! Finds and replaces the variables in a binding's expression.
//!
//! The language is unknown, so this goes by what C, JavaScript and Python share: quoted strings, numbers,
//! and `.` before a member's name.

use std::borrow::Cow;
use std::ops::Range;

use crate::words::is_name_char;

/// The variable that starts at `offset` of `text`; `None` if it is a member's name, or no name at all.
pub fn renamed_to(text: &str, offset: usize) -> Option<&str> {
    let (before, rest) = text.split_at_checked(offset)?;
    let word = &rest[..word_length(rest)];
    (is_name(word) && !ends_in_member_dot(before)).then_some(word)
}

/// The places of the variables in `expression`.
pub(super) fn variables(expression: &str) -> impl Iterator<Item = Range<usize>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (offset, &expression[offset..]);
            offset += match rest.chars().next()? {
                quote @ ('"' | '\'' | '`') => string_length(rest, quote),
                first => word_length(rest).max(first.len_utf8()),
            };
            if is_name(&expression[start..offset]) && !ends_in_member_dot(&expression[..start]) {
                return Some(start..offset);
            }
        }
    })
}

/// What has become of a variable.
pub(super) enum Fate<'a> {
    Unchanged,
    Now(&'a str),
    Unavailable,
}

/// `expression` with each variable replaced as `fate` says; `None` if it needs one that is unavailable.
pub(super) fn substitute<'a, 'b, E>(
    expression: &'a str,
    mut fate: impl FnMut(&'a str) -> Result<Fate<'b>, E>,
) -> Result<Option<Cow<'a, str>>, E> {
    let mut out = String::new();
    let mut done = 0;
    for place in variables(expression) {
        let new = match fate(&expression[place.clone()])? {
            Fate::Unchanged => continue,
            Fate::Unavailable => return Ok(None),
            Fate::Now(new) => new,
        };
        let stands_alone = place.len() == expression.len() || is_access(new);
        let (open, close) = if stands_alone { ("", "") } else { ("(", ")") };
        out.extend([&expression[done..place.start], open, new, close]);
        done = place.end;
    }
    Ok(Some(if done == 0 { Cow::Borrowed(expression) } else { Cow::Owned(out + &expression[done..]) }))
}

/// Whether `text` is a name with nothing after it but members and simple indices, as in `env.slots[0]`.
pub(in crate::scopes) fn is_access(text: &str) -> bool {
    let (path, index) = text.split_once('[').unwrap_or((text, "]"));
    path.split('.').all(is_name) && index.strip_suffix(']').is_some_and(|index| !index.contains(']'))
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_numeric()) && word_length(word) == word.len()
}

fn word_length(text: &str) -> usize {
    text.find(|character| !is_name_char(character)).unwrap_or(text.len())
}

fn ends_in_member_dot(text: &str) -> bool {
    text.ends_with('.') && !text.ends_with("..")
}

fn string_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let mut closes = |c| {
        let closes = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    text.char_indices().skip(1).find(|&(_, c)| closes(c)).map_or(text.len(), |(index, _)| index + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(expression: &str) -> Option<String> {
        let fate = |name| {
            Ok::<_, ()>(match name {
                "x" | "größe" => Fate::Now("a"),
                "sum" => Fate::Now("p + q"),
                "gone" => Fate::Unavailable,
                _ => Fate::Unchanged,
            })
        };
        substitute(expression, fate).unwrap().map(Cow::into_owned)
    }

    #[test]
    fn only_variables_are_replaced() {
        let expression = r#"x.x + "x\"x" + 0x + xs[größe] + f(...x) + 'x"#;
        assert_eq!(rewritten(expression).unwrap(), r#"a.x + "x\"x" + 0x + xs[a] + f(...a) + 'x"#);
    }

    #[test]
    fn an_expression_keeps_its_precedence() {
        assert_eq!(rewritten("sum").unwrap(), "p + q");
        assert_eq!(rewritten("sum * 2").unwrap(), "(p + q) * 2");
    }

    #[test]
    fn one_unavailable_variable_spoils_the_whole() {
        assert_eq!(rewritten("x + gone"), None);
    }
}
