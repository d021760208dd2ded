//! Finds the variables in the text of a pattern or a replacement.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Variable {
    /// Empty for `$_` and `$$$`.
    pub(super) name: String,
    pub(super) is_list: bool,
}

pub(super) enum Piece<'a> {
    Text(&'a str),
    Variable(Variable),
}

pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let (piece, rest) = variable(text).unwrap_or_else(|| match text.strip_prefix("$$") {
            Some(rest) => (Piece::Text("$"), rest),
            None => {
                let next_sign = text.match_indices('$').map(|(at, _)| at).find(|&at| at > 0);
                let (plain, rest) = text.split_at(next_sign.unwrap_or(text.len()));
                (Piece::Text(plain), rest)
            }
        });
        (!std::mem::replace(&mut text, rest).is_empty()).then_some(piece)
    })
}

fn variable(text: &str) -> Option<(Piece<'_>, &str)> {
    let is_list = text.starts_with("$$$");
    let after_signs = text.strip_prefix(if is_list { "$$$" } else { "$" })?;
    let is_in_name = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_';
    let rest = after_signs.trim_start_matches(is_in_name);
    let name = &after_signs[..after_signs.len() - rest.len()];
    let is_variable = name.chars().next().map_or(is_list, |first| !first.is_ascii_digit());
    let name = if name == "_" { "" } else { name };
    is_variable.then(|| (Piece::Variable(Variable { name: name.to_owned(), is_list }), rest))
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_list, &*self.name) {
            (true, name) => write!(f, "$$${name}"),
            (false, "") => f.write_str("$_"),
            (false, name) => write!(f, "${name}"),
        }
    }
}
