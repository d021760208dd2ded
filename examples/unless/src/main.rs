//! C with `unless` and `print`, and its command line.
use reweave::{Need, Phase, Pipeline};
use reweave_tools::{Cli, Language};
use reweave_tree_sitter::{Grammar, PatternError};

fn main() -> Result<std::process::ExitCode, PatternError> {
    let c = Grammar::new(tree_sitter_c::LANGUAGE).mask("unless", "if");
    let unless = c.rule("unless", "unless ($C)", "if (!($C))")?;
    let stdio = Need::new("stdio", "#include <stdio.h>\n");
    let print = c.rule("print", "print($N)", r#"printf("%d\n", $N)"#)?.needs(stdio);

    let pipeline = Pipeline::new().phase(Phase::new("lower", c).pass(unless).pass(print));
    Ok(Cli::new("uc", Language::new("uc", "c", pipeline)).main())
}
