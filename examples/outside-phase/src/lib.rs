//! A language of one pass: Python in which `$items` means `len(items)`. Its programs are in `src/bin`.

use std::ops::Range;

use reweave::{FrontEnd, Phase, Pipeline, SyntaxError, quote, template};

/// A toy parser: its tree is the range of each `$` with the name after it.
pub struct Dollars;

impl FrontEnd for Dollars {
    type Tree = Vec<Range<usize>>;
    type Env = ();

    fn parse(&self, text: &str, (): &(), _: &mut Vec<SyntaxError>) -> Self::Tree {
        let after_name =
            |at: usize| text[at..].trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        text.match_indices('$').map(|(at, _)| at..text.len() - after_name(at + 1).len()).collect()
    }
}

pub fn pipeline() -> Pipeline {
    Pipeline::new().phase(Phase::new("lower", Dollars).pass_fn("length", |forms, cx| {
        for form in forms {
            match form.len() {
                1 => cx.error(form, "expected a name after `$`"),
                _ => _ = cx.replace(form, template!["len(", quote(form.start + 1..form.end), ")"]),
            }
        }
    }))
}
