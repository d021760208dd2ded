use anyhow::Result;

use crate::terminal;
use crate::transpiler::pass_names;

const EXAMPLES: &str = "\
Examples:
  reweave passes
  reweave transpile app.by --skip lazy-imports --enable future-annotations";

/// List the transpiler's passes, in the order in which they run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let names = pass_names();
        let width = names.iter().map(String::len).max().unwrap_or(0);
        let lines = names.iter().map(|name| format!("{name:width$}  {}\n", summary(name)));
        terminal::print(lines.collect::<String>())
    }
}

fn summary(pass: &str) -> &'static str {
    match pass {
        "anon-named-tuple" => "`(x: int, y: int)` and `(x=1, y=2)` are named tuples",
        "callable-arrow" => "`(int) -> str` is a callable type",
        "dedent-strings" => "triple-quoted strings lose their indentation",
        "future-annotations" => "adds `from __future__ import annotations` (off unless enabled)",
        "intersection" => "`A & B` in a type means both",
        "lazy-imports" => "top-level imports load on first use",
        "lazy-keyword" => "backports `lazy import` (below 3.15)",
        "modifiers" => "`final`, `abstract`, `data class`, `let` and other declaration keywords",
        "mutable-defaults" => "parameter defaults are evaluated on each call",
        "none-coalesce" => "`a ?? b` is `b` if `a` is None",
        "optional-chain" => "`a?.b` is None if `a` is",
        "type-params" => "backports `def f[T]` and `type X = ...` (below 3.12, or 3.13 with a default)",
        "typing-redirect" => "takes what the target's `typing` lacks from `typing_extensions`",
        "version-exprs" => "backports `datetime.UTC`, `sys.exception()` and `math.exp2` (below 3.11)",
        "visibility" => "`public` fills `__all__`, and `private` renames",
        _ => "",
    }
}
