//! A whole transpiler with its command line: it lowers `a ^ b` and `a |> f` to calls, and links the
//! library functions that a program uses.
//!
//! ```console
//! $ cargo run -p example-tiny-language -- transpile examples/tiny-language/shapes.tiny
//! ```

mod syntax;

use std::process::ExitCode;

use reweave::prelude::*;
use reweave::rowan::Tree;
use reweave_tools::{Cli, Language};

use crate::syntax::{Kind, Tiny};

// ANCHOR: main
fn main() -> ExitCode {
    Cli::new("tiny", Language::new("tiny", "calls", pipeline())).main()
}
// ANCHOR_END: main

// ANCHOR: pipeline
fn pipeline() -> Pipeline {
    Pipeline::new()
        .phase(Phase::new("lower", Tiny).pass_fn("pipe", pipe).pass_fn("power", power))
        .phase(Phase::new("link", Tiny).pass_fn("library", library))
        .verify(Tiny)
}
// ANCHOR_END: pipeline

// ANCHOR: lower
/// Lowers `a |> f` to `f(a)`.
fn pipe(tree: &Tree<Tiny>, cx: &mut Context<Tiny>) {
    for pipe in tree.nodes_of_kind(Kind::Pipe) {
        cx.replace(&pipe, template![pipe.last_child(), "(", pipe.first_child(), ")"]);
    }
}

/// Lowers `a ^ b` to `pow(a, b)`.
fn power(tree: &Tree<Tiny>, cx: &mut Context<Tiny>) {
    for power in tree.nodes_of_kind(Kind::Power) {
        cx.replace(&power, template!["pow(", power.first_child(), ", ", power.last_child(), ")"]);
    }
}
// ANCHOR_END: lower

// ANCHOR: link
/// Turns `round` into `mathRound`, and loads it. In a later phase, it sees the calls of `pow` too.
fn library(tree: &Tree<Tiny>, cx: &mut Context<Tiny>) {
    for name in tree.nodes_of_kind(Kind::Atom).filter_map(|atom| atom.first_token()) {
        let linked = match name.text() {
            "pow" => "mathPow",
            "round" => "mathRound",
            _ => continue,
        };
        let load = Need::new(linked, format!("{linked} = load(math, {});\n", name.text()));
        cx.rename(&name, linked).needs(&load);
    }
}
// ANCHOR_END: link

#[cfg(test)]
mod tests {
    use reweave::testing::check;
    use reweave::{Diagnostic, Label, TextRange, TextSize};

    use super::*;

    // ANCHOR: test
    #[test]
    fn operands_keep_their_origins() {
        assert_eq!(
            check(&pipeline(), "y = $0x$0 ^ 2 |> $1f$1;"),
            "\
mathPow = load(math, pow);
y = f(mathPow(x, 2));
    ^ copied from 13..14
              ^ copied from 4..5
"
        );
    }
    // ANCHOR_END: test

    #[test]
    fn an_error_in_the_output_is_shown_in_the_source() {
        // ANCHOR: error
        let output = pipeline().run(Source::new("shapes.tiny", include_str!("../shapes.tiny"))).unwrap();
        assert!(output.text().ends_with("volume = print(mathRound(mathPow(hieght, 3)));\n"));

        // Some tool sees only the generated text, and finds a fault at this range of it.
        let start = TextSize::try_from(output.text().find("hieght").unwrap()).unwrap();
        let fault = TextRange::at(start, TextSize::of("hieght"));

        let label = Label::in_output(output.map(), fault);
        let error = Diagnostic::error("this name is not defined").with_label(label);
        assert_eq!(error.to_string(), "shapes.tiny:3:10: error: this name is not defined");
        // ANCHOR_END: error
    }

    #[test]
    fn bad_programs_are_refused_at_their_place() {
        assert_eq!(check(&pipeline(), "a = 1;\nb = 2 ^ ;"), "test:2:9: error: expected a name or a number\n");
        let deep = format!("a = {}", "(".repeat(10_000));
        assert_eq!(check(&pipeline(), &deep), "test:1:206: error: this is nested too deeply\n");
    }
}
