//! A language server for `.dollar` files: Python in which `$items` means `len(items)`.

use std::ops::Range;
use std::process::Command;

use reweave::{FrontEnd, Phase, Pipeline, SyntaxError, quote, template};
use reweave_lsp::{Proxy, Server};

/// A toy parser: its tree is the range of each `$` with the name after it.
struct Dollars;

impl FrontEnd for Dollars {
    type Tree = Vec<Range<usize>>;
    type Env = ();

    fn parse(&self, text: &str, (): &(), _: &mut Vec<SyntaxError>) -> Self::Tree {
        let rest =
            |at: usize| text[at + 1..].trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        text.match_indices('$').map(|(at, _)| at..text.len() - rest(at).len()).collect()
    }
}

fn main() -> std::io::Result<()> {
    let pipeline = Pipeline::new().phase(Phase::new("lower", Dollars).pass_fn("length", |forms, cx| {
        for form in forms {
            cx.replace(form, template!["len(", quote(form.start + 1..form.end), ")"]);
        }
    }));

    // ANCHOR: serve
    let mut ty = Command::new("ty");
    ty.arg("server");

    Proxy::new("dollar", "py", move |source| pipeline.with(&()).keep_going(true).run(source))
        .language_id("python")
        .serve_stdio(Server::command(ty))
    // ANCHOR_END: serve
}
