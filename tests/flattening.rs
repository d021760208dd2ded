//! A small language with includes and one macro, for the tests of what shows their chains.

use reweave::scopes::Scope;
use reweave::{FrontEnd, Output, Phase, Pipeline, Source, SyntaxError, quote};
use reweave_formats::Export;

use crate::harness::Sandbox;

pub(crate) struct NoTree;

impl FrontEnd for NoTree {
    type Tree = ();
    type Env = ();

    fn parse(&self, _: &str, _: &(), _: &mut Vec<SyntaxError>) {}
}

/// Makes `NAME` and its map of `NAME.src`.
///
/// A line `@use FILE` includes a file, and a line `@macro BODY` gives the text for each `CALL()`. Each `@@` is
/// deleted. From `def f` to the next blank line is a function.
pub(crate) fn flatten(sandbox: &Sandbox, name: &str) -> Output {
    let includes = Pipeline::new().includes("include", NoTree, |_, cx| {
        for line in cx.text().lines() {
            line.strip_prefix("@use ").into_iter().for_each(|path| cx.include_once(cx.range_of(line), path));
        }
    });
    let lower = Phase::new("lower", NoTree)
        .pass_fn("macros", |_, cx| {
            let Some(line) = cx.text().lines().find(|line| line.starts_with("@macro ")) else { return };
            let (definition, body) = (cx.range_of(line), cx.range_of(&line["@macro ".len()..]));
            cx.delete(definition);
            for call in cx.text().matches("CALL()") {
                let call = cx.range_of(call);
                cx.replace(call, quote(body));
            }
        })
        .pass_fn("strip", |_, cx| {
            for sign in cx.text().matches("@@") {
                let sign = cx.range_of(sign);
                cx.delete(sign);
            }
        })
        .pass_fn("scopes", |_, cx| {
            for function in
                cx.text().split("\n\n").filter(|it| it.trim_start_matches('@').starts_with("def f"))
            {
                let function = cx.range_of(function);
                cx.declare_scope(function, Scope::function("f"));
            }
        });
    let (pipeline, main) = (includes.phase(lower), format!("{name}.src"));
    let run =
        pipeline.with(&()).trace(true).loader(|path| std::fs::read_to_string(sandbox.root().join(path)));
    let output = run.run(Source::new(main.as_str(), sandbox.read(&main))).unwrap();
    sandbox
        .write(name, output.text())
        .write(&format!("{name}.map"), Export::new(output.map()).to_json().unwrap());
    output
}
