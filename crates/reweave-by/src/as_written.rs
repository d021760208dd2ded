//! Turns the names that were generated for a checker back into what the author wrote.
//!
//! The class of a tuple or an arrow is generic in its types, and its name spells out the rest. So a message can be
//! translated without the file that it is about.

use std::borrow::Cow;

use crate::helpers::{BOX, HOLD, MISSING, TAKE};

const PREFIX: &str = "_by_";

/// Types that nest deeper, or are longer, stay as they are from there on.
const MAX_DEPTH: usize = 32;
const MAX_ARGUMENTS_LEN: usize = 1 << 14;

/// What stands between two commas of a tuple or an arrow, but for its type.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    /// One of [`SIGNS`].
    pub(crate) sign: &'a str,
    pub(crate) name: &'a str,
    pub(crate) has_type: bool,
}

/// Each sign, whether a type follows it, and its letter in a name.
const SIGNS: [(&str, bool, char); 5] =
    [("", true, 'n'), ("*", true, 's'), ("**", true, 'k'), ("*", false, 'b'), ("/", false, 'p')];

pub(crate) const TUPLE: &str = "_by_tuple";
pub(crate) const ARROW: &str = "_by_arrow";
/// The function that gives a tuple value the class of a named type.
pub(crate) const FITTED: &str = "_by_fitted";

/// The name of a class: `_by_tuple_n1x_n4name` for the fields `x` and `name`.
pub(crate) fn class_name<'a>(stem: &str, parts: impl Iterator<Item = Part<'a>>) -> String {
    parts.fold(stem.to_owned(), |class, Part { sign, name, has_type }| {
        let letter = SIGNS.iter().find(|it| (it.0, it.1) == (sign, has_type)).map_or('n', |it| it.2);
        format!("{class}_{letter}{}{name}", name.len())
    })
}

fn parts_of(mut spelled: &str) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    while let Some(rest) = spelled.strip_prefix('_') {
        let &(sign, has_type, _) = SIGNS.iter().find(|it| rest.starts_with(it.2))?;
        let (len, rest) = rest[1..].split_at(rest[1..].bytes().take_while(u8::is_ascii_digit).count());
        let (name, rest) = rest.split_at_checked(len.parse().ok()?)?;
        parts.push(Part { sign, name, has_type });
        spelled = rest;
    }
    (!parts.is_empty()).then_some(parts)
}

/// Rewrites a checker's message or hover so that it shows the author's types instead of generated names.
///
/// It is for text about the output of a [`Reader`](crate::Reader) other than the interpreter. Everything else in
/// the text stays as it is.
///
/// ```
/// let message = "Expected `_by_tuple_n1x_n1y[int, list[_by_T_1]]`, found `str`";
/// assert_eq!(reweave_by::as_written(message), "Expected `(x: int, y: list[T])`, found `str`");
/// ```
pub fn as_written(text: &str) -> Cow<'_, str> {
    if text.contains(PREFIX) { translated(text, 0).into() } else { text.into() }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn translated(mut rest: &str, depth: usize) -> String {
    let mut done = String::new();
    while let Some(at) = rest.find(PREFIX).filter(|_| depth < MAX_DEPTH) {
        done.push_str(&rest[..at]);
        let (word, after) =
            rest[at..].split_at(rest[at..].find(|it| !is_word(it)).unwrap_or(rest.len() - at));
        rest = after;
        if done.ends_with(is_word) {
            done.push_str(word);
            continue;
        }
        let (types, after) = arguments(rest).unwrap_or((Vec::new(), rest));
        let types = || types.iter().map(|ty| translated(ty, depth + 1)).collect::<Vec<_>>();
        match form(word, types) {
            Some(form) => rest = unqualify(&mut done, after, &form),
            None => match plain_name(word) {
                Some(name) => rest = unqualify(&mut done, rest, name),
                None => done.push_str(word),
            },
        }
    }
    done + rest
}

/// Appends `written` in place of the module before it. mypy's `tuple[int, fallback=m.C]` becomes just that too.
fn unqualify<'a>(done: &mut String, after: &'a str, written: &str) -> &'a str {
    done.truncate(done.trim_end_matches(|it| is_word(it) || it == '.').len());
    let mut depth = 0;
    let opener = done.strip_suffix(", fallback=").and_then(|before| {
        before.rfind(|it| {
            depth += i32::from(it == ']') - i32::from(it == '[');
            depth < 0
        })
    });
    let unwrapped =
        opener.and_then(|at| Some((done[..at].strip_suffix("tuple")?.len(), after.strip_prefix(']')?)));
    let (len, after) = unwrapped.unwrap_or((done.len(), after));
    done.truncate(len);
    done.push_str(written);
    after
}

/// The items of the brackets that `text` starts with, and what follows them.
fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let inside = text.strip_prefix('[')?;
    let (mut items, mut start, mut depth, mut quote) = (Vec::new(), 0, 0usize, None);
    for (at, character) in inside.char_indices().take(MAX_ARGUMENTS_LEN) {
        match character {
            _ if quote.is_some() => quote = quote.filter(|&open| open != character),
            '"' | '\'' => quote = Some(character),
            ',' | ']' if depth == 0 => {
                items.push(inside[start..at].trim());
                start = at + 1;
                if character == ']' {
                    return Some((items, &inside[start..]));
                }
            }
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// The tuple, arrow or intersection that a class stands for. Without its types, it has only the names.
fn form(class: &str, types: impl FnOnce() -> Vec<String>) -> Option<String> {
    if class == "_by_Intersection" {
        return Some(types().join(" & ")).filter(|it| !it.is_empty());
    }
    let parts = parts_of(class.strip_prefix(TUPLE).or(class.strip_prefix(ARROW))?)?;
    let mut types = types().into_iter();
    let last = parts.len() - 1;
    let written = parts.into_iter().enumerate().map(|(index, Part { sign, name, has_type })| {
        let is_unnamed =
            sign.is_empty() && (name.is_empty() || index < last && name == format!("arg{index}"));
        match has_type.then(|| types.next()).flatten() {
            Some(ty) if is_unnamed => ty,
            Some(ty) => format!("{sign}{name}: {ty}"),
            None if sign.is_empty() && name.is_empty() => "...".to_owned(),
            None => format!("{sign}{name}"),
        }
    });
    let written = format!("({})", written.collect::<Vec<_>>().join(", "));
    Some(match types.next().filter(|_| class.starts_with(ARROW)) {
        Some(result) if result.contains(" | ") => format!("{written} -> ({result})"),
        Some(result) => format!("{written} -> {result}"),
        None => written,
    })
}

/// What a helper, a temporary, a type variable or an imported class is to the author.
fn plain_name(word: &str) -> Option<&str> {
    let name = &word[PREFIX.len()..];
    let unnumbered = name.trim_end_matches(|it: char| it.is_ascii_digit());
    match unnumbered.strip_suffix('_').filter(|_| unnumbered != name) {
        _ if word == MISSING.name => Some("..."),
        _ if word == FITTED => Some(""),
        _ if word == BOX.name => Some("??"),
        _ if word == HOLD.name || word == TAKE.name => Some("?."),
        Some(written) => Some(written),
        None if unnumbered == "t" && unnumbered != name => Some("value"),
        None => name.starts_with(char::is_uppercase).then_some(name),
    }
}
