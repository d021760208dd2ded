//! `dc`: C with `defer`, `unless`, `fail_with`, and headers that are flattened. The README describes it.

mod defer;
mod directives;
mod headers;

use std::process::ExitCode;

use reweave::{Need, Phase, Pipeline};
use reweave_tools::{Cli, Language};
use reweave_tree_sitter::{Grammar, PatternError};

fn main() -> Result<ExitCode, PatternError> {
    let language =
        Language::new("dc", "c", pipeline()?).headers(|path| path.extension() == Some("dh".as_ref()));
    Ok(Cli::new("dc", language.language_server(&["clangd"], |proxy| proxy.language_id("c"))).main())
}

fn pipeline() -> Result<Pipeline, PatternError> {
    let c = Grammar::new(tree_sitter_c::LANGUAGE).mask("defer", "if(1)").mask("unless", "if");
    let c = c.tolerant().preamble_at(headers::after_feature_macros);
    let header = |name| Need::new(name, format!("#include <{name}>\n"));

    let unless = c.rule("unless", "unless ($C)", "if (!($C))")?;
    let fail = c.rule("fail-with", "fail_with($$$ARGS)", "(fprintf(stderr, $$$ARGS), exit(1))")?;
    let fail = fail.needs(header("stdio.h")).needs(header("stdlib.h"));
    let lower = Phase::new("lower", c.clone()).pass(unless).pass(fail).pass_fn("defer", defer::lower);
    let lower = lower.pass_fn("pragma-once", headers::pragma_once);
    Ok(Pipeline::new().includes("include", c.clone(), headers::include).phase(lower).verify(c))
}
