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
pub(crate) struct Args {
    /// Also list the supporting passes, which stand for no feature of the language
    #[arg(long)]
    all: bool,
}

const SUPPORTING: [(&str, &str); 4] = [
    ("scopes", "tells the map about functions, classes and variables, for debuggers"),
    ("labels", "refuses a rewrite that would change the label of `f\"{x=}\"`"),
    ("unused", "in reverse, removes the imports and helpers that are no longer used"),
    ("parentheses", "in reverse, drops the parentheses that other passes wrote needlessly"),
];

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let mut names = pass_names();
        names.retain(|name| self.all || supporting_summary(name).is_none());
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
        _ => supporting_summary(pass).unwrap_or_default(),
    }
}

fn supporting_summary(pass: &str) -> Option<&'static str> {
    SUPPORTING.iter().find(|(name, _)| *name == pass).map(|(_, summary)| *summary)
}
