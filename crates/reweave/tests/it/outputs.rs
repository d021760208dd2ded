//! Runs with several outputs.

use std::sync::atomic::{AtomicUsize, Ordering};

use expect_test::expect;
use reweave::{FrontEnd, Need, Output, Phase, Pipeline, Source, SyntaxError, template};

use crate::support::check;

/// The tree is where the first `|` is.
struct Halves;

impl FrontEnd for Halves {
    type Tree = Option<usize>;
    type Env = AtomicUsize;

    fn parse(&self, text: &str, parses: &AtomicUsize, _: &mut Vec<SyntaxError>) -> Option<usize> {
        parses.fetch_add(1, Ordering::Relaxed);
        text.find('|')
    }
}

fn split(phase: &str, output: &'static str) -> Phase<Halves> {
    Phase::new(phase, Halves).pass_fn("split", move |bar, cx| {
        if let &Some(bar) = bar {
            let end = cx.text().len();
            cx.replace(bar..end, Need::new("load", "load;"));
            cx.output(output).replace(0..bar + 1, Need::new("reset", "reset;"));
        }
    })
}

fn shout(phase: &str) -> Phase<Halves> {
    Phase::new(phase, Halves).pass_fn(phase, |_, cx| _ = cx.append("!"))
}

fn run(pipeline: &Pipeline<AtomicUsize>, text: &str) -> Output {
    pipeline.with(&AtomicUsize::new(0)).trace(true).run(Source::new("in", text)).unwrap()
}

#[test]
fn one_parse_gives_two_texts_each_with_its_needs_and_its_map() {
    let scope = split("split", "css")
        .pass_fn("scope", |_, cx| _ = cx.output("css").replace(3..4, template![3..4, ".s"]));
    let (pipeline, parses) =
        (Pipeline::new().phase(scope).output("css", Pipeline::new()), AtomicUsize::new(0));
    let output = pipeline.with(&parses).run(Source::new("in", "js|p{}")).unwrap();
    assert_eq!(parses.into_inner(), 1);
    check(
        output.buffer(),
        expect![[r#"
        0..5 synthetic by split: "load;"
        5..7 copied from 0..2: "js"
    "#]],
    );
    check(
        output.output("css").unwrap().buffer(),
        expect![[r#"
        0..6 synthetic by split: "reset;"
        6..7 copied from 3..4: "p"
        7..9 derived from 3..4 by scope: ".s"
        9..11 copied from 4..6: "{}"
    "#]],
    );
}

#[test]
fn each_output_goes_through_its_own_stages() {
    let rest =
        Pipeline::new().phase(split("again", "txt")).phase(shout("css-only")).output("txt", Pipeline::new());
    let pipeline = Pipeline::new().phase(shout("early")).phase(split("split", "css")).output("css", rest);
    assert_eq!(Vec::from_iter(pipeline.outputs()), ["css", "txt"]);
    assert_eq!(Vec::from_iter(pipeline.passes()), ["early", "split", "css-only"]);

    let output = run(&pipeline, "a|b|c");
    let texts = Vec::from_iter(output.outputs().map(|(name, it)| (name, it.text())));
    assert_eq!((output.text(), texts), ("load;a", vec![("css", "load;reset;b!"), ("txt", "reset;c!")]));
    let txt = output.output("txt").unwrap();
    assert_eq!(Vec::from_iter(txt.trace().iter().map(|phase| phase.name())), ["early", "split", "again"]);
    assert_eq!(txt.map().to_source(6.into()).offset(), 4.into());
    assert_eq!(run(&pipeline, "a").outputs().len(), 0);
}

#[test]
fn an_output_must_be_declared_and_branches_off_once() {
    let error = |pipeline: Pipeline<AtomicUsize>| {
        pipeline.with(&AtomicUsize::new(0)).run(Source::new("in", "a|b")).unwrap_err().to_string()
    };
    assert_eq!(
        error(Pipeline::new().phase(split("split", "css"))),
        "error: the pipeline has no output `css`"
    );
    let late = Phase::new("late", Halves).pass_fn("late", |_, cx| _ = cx.output("css").append("x"));
    assert_eq!(
        error(Pipeline::new().phase(split("split", "css")).phase(late).output("css", Pipeline::new())),
        "error: the output `css` has already branched off, in phase `split`"
    );
    let clash = split("split", "css").pass_fn("clash", |_, cx| _ = cx.output("css").replace(1..3, "x"));
    assert!(error(Pipeline::new().phase(clash).output("css", Pipeline::new())).contains("overlap"));
}
