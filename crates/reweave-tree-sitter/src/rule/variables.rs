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

impl Piece<'_> {
    pub(super) fn variable(&self) -> Option<&Variable> {
        match self {
            Self::Text(_) => None,
            Self::Variable(variable) => Some(variable),
        }
    }
}

pub(super) fn pieces(mut text: &str) -> Result<Vec<Piece<'_>>, String> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let after_signs = text.strip_prefix("$$$").or(text.strip_prefix('$'));
        if let Some(rest) = after_signs.filter(|rest| rest.starts_with(char::is_lowercase)) {
            let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
            return Err(format!(
                "`${word}` is not in capitals, as a variable is; a plain `$` is written `$$`"
            ));
        }
        let (piece, rest) = variable(text).unwrap_or_else(|| match text.strip_prefix("$$") {
            Some(rest) => (Piece::Text("$"), rest),
            None => {
                let next_sign = text.match_indices('$').map(|(at, _)| at).find(|&at| at > 0);
                let (plain, rest) = text.split_at(next_sign.unwrap_or(text.len()));
                (Piece::Text(plain), rest)
            }
        });
        pieces.push(piece);
        text = rest;
    }
    Ok(pieces)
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
