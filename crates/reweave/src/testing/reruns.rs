//! The same fixture as other people would save it.

use std::ops::Range;

use indexmap::IndexSet;

use super::{Check, Outcome};
use crate::words::words;
use crate::{Diagnostic, Output};

/// Letters of two, three and four bytes, which may continue a name wherever Unicode names are allowed.
const WIDE: &str = "é名𠀀";

/// How many longer words are widened, each in a run of its own.
const MAX_WORDS: usize = 12;

#[track_caller]
pub(super) fn with_crlf(check: &Check<'_>, text: &str, expected: &Outcome) {
    if text.contains('\r') || !text.contains('\n') {
        return;
    }
    let essence = |outcome: &Outcome| describe(outcome, |output| output.text().replace("\r\n", "\n"));
    let found = check.run_lawfully(&text.replace('\n', "\r\n"));
    let (found, expected) = (essence(&found), essence(expected));
    assert!(found == expected, "with CRLF line ends the result is\n{found:?}\nand not\n{expected:?}");
}

#[track_caller]
pub(super) fn with_wide_words(check: &Check<'_>, text: &str, expected: &Outcome) {
    let (letters, longer): (IndexSet<&str>, IndexSet<&str>) =
        names(text).map(|name| &text[name]).partition(|name| name.len() == 1);
    for word in longer.into_iter().take(MAX_WORDS) {
        drop(check.run_lawfully(&widened(text, |name| name == word)));
    }
    if letters.is_empty() || expected.is_err() {
        return;
    }
    let wide = widened(text, |name| name.len() == 1);
    let found = check.run_lawfully(&wide);
    // A syntax error that no pass caused means that the language has no such names there.
    if found.as_ref().is_err_and(|error| error.errors().all(|error| error.pass().is_none())) {
        return;
    }
    let written = describe(&found, |output| output.text().to_owned());
    assert!(
        describe(&found, shape) == describe(expected, shape),
        "wide characters change the result:\n{wide}\nbecomes\n{written}"
    );
}

/// The words that look like names: no numbers, string prefixes, escapes, or format letters.
fn names(text: &str) -> impl Iterator<Item = Range<usize>> {
    words(text).filter(|word| {
        text[word.clone()].starts_with(char::is_alphabetic)
            && !text[word.end..].starts_with(['"', '\''])
            && !text[..word.start].ends_with(['\\', '!', '%'])
    })
}

fn widened(text: &str, is_chosen: impl Fn(&str) -> bool) -> String {
    let (mut wide, mut done) = (String::new(), 0);
    for name in names(text).filter(|name| is_chosen(&text[name.clone()])) {
        wide.extend([&text[done..name.end], WIDE]);
        done = name.end;
    }
    wide + &text[done..]
}

/// The copied text, and the punctuation of the rest: generated names may be made from the author's.
fn shape(output: &Output) -> String {
    let pieces = output.map().segments().flat_map(|segment| {
        let is_kept = move |character: &char| {
            segment.origin().is_copied() || character.is_ascii_punctuation() && *character != '_'
        };
        output.text()[segment.output()].chars().filter(is_kept)
    });
    pieces.collect::<String>().replace(WIDE, "")
}

fn describe(outcome: &Outcome, of_output: impl Fn(&Output) -> String) -> String {
    match outcome {
        Ok(output) => of_output(output),
        Err(error) => error.errors().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"),
    }
}
