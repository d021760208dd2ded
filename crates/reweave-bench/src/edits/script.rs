//! The edits that every contender makes. Scripts are computed outside the timing.

use std::ops::Range;

pub(crate) const NEW_NAME: &str = "renamed";
pub(super) const OPEN: &str = "f(";
pub(super) const CLOSE: &str = ")";
pub(super) const HELPERS: u8 = 20;

#[derive(Clone)]
pub(crate) struct Edit {
    pub(crate) word: Range<u32>,
    pub(super) action: Action,
    /// The helper that it needs, if any.
    pub(super) need: Option<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Replace,
    Wrap,
    Delete,
    /// Moves the word to the end of the text.
    Hoist,
    /// Replaces the word, inside a wrapper that a second edit puts around it and the bytes up to `until`.
    Nested {
        until: u32,
    },
}

/// Takes every tenth word; of each five, replaces three, wraps one and deletes one.
pub(crate) fn plain(text: &str) -> Vec<Edit> {
    let actions = [Action::Replace, Action::Replace, Action::Replace, Action::Wrap, Action::Delete];
    words(text)
        .step_by(10)
        .zip(actions.into_iter().cycle())
        .map(|(word, action)| Edit { word, action, need: None })
        .collect()
}

/// The plain script with a tenth of its edits as hoists, and another tenth nested in wrappers.
pub(super) fn mixed(text: &str) -> Vec<Edit> {
    let mut script = plain(text);
    let next_words = words(text).skip(1).step_by(10);
    for (number, (edit, next_word)) in script.iter_mut().zip(next_words).enumerate() {
        match number % 10 {
            0 => edit.action = Action::Hoist,
            1 => edit.action = Action::Nested { until: next_word.end },
            _ => {}
        }
    }
    script
}

/// The mixed script, in which every tenth edit needs one of the helpers.
pub(super) fn with_needs(text: &str) -> Vec<Edit> {
    let mut script = mixed(text);
    let needy = script.iter_mut().skip(2).step_by(10);
    needy.zip((0..HELPERS).cycle()).for_each(|(edit, helper)| edit.need = Some(helper));
    script
}

/// The plain script with only the edit in its middle changed as in `other`.
pub(super) fn plain_but_one(text: &str, other: &[Edit], is_wanted: impl Fn(&Edit) -> bool) -> Vec<Edit> {
    let mut script = plain(text);
    let changed = (script.len() / 2..other.len()).find(|&index| is_wanted(&other[index]));
    changed.into_iter().for_each(|index| script[index] = other[index].clone());
    script
}

pub(super) fn import_of(helper: u8) -> String {
    format!("from helpers import helper_{helper}\n")
}

/// The imports that a script needs. The first phase writes them all, so the peers add them only there.
pub(super) fn preamble(script: &[Edit]) -> String {
    let mut is_written = [false; HELPERS as usize];
    let needs = script.iter().filter_map(|edit| edit.need);
    needs
        .filter(|&helper| !std::mem::replace(&mut is_written[usize::from(helper)], true))
        .map(import_of)
        .collect()
}

fn words(text: &str) -> impl Iterator<Item = Range<u32>> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let mut end = 0;
    text.as_bytes().chunk_by(move |a, b| is_word(a) == is_word(b)).filter_map(move |run| {
        end += run.len() as u32;
        is_word(&run[0]).then(|| end - run.len() as u32..end)
    })
}

/// The floor: splices a string, and keeps no map.
pub(super) fn splice(text: &str, script: &[Edit]) -> String {
    let mut sorted: Vec<&Edit> = script.iter().collect();
    sorted.sort_unstable_by_key(|edit| edit.word.start);
    let (mut output, mut hoisted, mut at) =
        (String::with_capacity(text.len() + text.len() / 8), String::new(), 0);
    for Edit { word, action, .. } in sorted {
        let (start, end) = (word.start as usize, word.end as usize);
        output.push_str(&text[at..start]);
        at = end;
        match *action {
            Action::Replace => output.push_str(NEW_NAME),
            Action::Wrap => output.extend([OPEN, &text[start..end], CLOSE]),
            Action::Delete => {}
            Action::Hoist => hoisted.push_str(&text[start..end]),
            Action::Nested { until } => {
                at = until as usize;
                output.extend([OPEN, NEW_NAME, &text[end..at], CLOSE]);
            }
        }
    }
    output.extend([&text[at..], &hoisted]);
    output
}
