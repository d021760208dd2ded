//! A whole transpiler: it lowers `a ^ b` and `a |> f` to calls, names what it imports, and shows an
//! error in the generated text at the place that the author wrote.
//!
//! ```console
//! $ cargo run -p example-tiny-language
//! ```

mod syntax;

use reweave::rowan::Tree;
use reweave::{Context, Diagnostic, Label, Need, Output, Phase, Pipeline, PipelineError, Source};
use reweave::{TextRange, TextSize, template};

use crate::syntax::{Kind, Tiny};

const PROGRAM: &str = "\
side = 3;
area = side ^ 2 |> round;
volume = hieght ^ 3 |> round |> print;
";

// ANCHOR: main
fn main() -> Result<(), PipelineError> {
    let output = pipeline().run(Source::new("shapes.tiny", PROGRAM))?;
    println!("{}", output.text());
    if let Some(error) = run_elsewhere(&output) {
        println!("{}", error.draw());
    }
    Ok(())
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

// ANCHOR: error
/// Stands in for a tool that sees only the generated text, and finds a fault at a range of it.
fn run_elsewhere(output: &Output) -> Option<Diagnostic> {
    let start = TextSize::try_from(output.text().find("hieght")?).ok()?;
    let fault = TextRange::at(start, TextSize::of("hieght"));
    Some(Diagnostic::error("this name is not defined").with_label(Label::in_output(output.map(), fault)))
}
// ANCHOR_END: error

#[cfg(test)]
mod tests {
    use reweave::testing::check;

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
        let output = pipeline().run(Source::new("shapes.tiny", PROGRAM)).unwrap();
        assert!(output.text().ends_with("volume = print(mathRound(mathPow(hieght, 3)));\n"));
        let error = run_elsewhere(&output).unwrap();
        assert_eq!(error.to_string(), "shapes.tiny:3:10: error: this name is not defined");
    }

    #[test]
    fn bad_programs_are_refused_at_their_place() {
        assert_eq!(check(&pipeline(), "a = 1;\nb = 2 ^ ;"), "test:2:9: error: expected a name or a number\n");
        let deep = format!("a = {}", "(".repeat(10_000));
        assert_eq!(check(&pipeline(), &deep), "test:1:206: error: this is nested too deeply\n");
    }
}
