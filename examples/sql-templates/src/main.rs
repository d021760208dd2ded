//! SQL with `@include` and `@define`, and a command that runs it on SQLite.
//!
//! ```console
//! $ cargo run -p example-sql-templates -- run examples/sql-templates/report.sqlt
//! ```

mod sqlite;
mod syntax;

use std::collections::HashMap;
use std::process::ExitCode;

use reweave::{Context, Includer, Phase, Pipeline, quote};
use reweave_tools::{Cli, Command, Language};

use crate::syntax::{Script, Sql};

fn main() -> ExitCode {
    // ANCHOR: headers
    let language =
        Language::new("sqlt", "sql", pipeline()).headers(|path| path.extension() == Some("sqlh".as_ref()));
    // ANCHOR_END: headers
    Cli::new("sqlt", language).command(Command::with_transpiler("run", sqlite::run)).main()
}

// ANCHOR: includes
fn pipeline() -> Pipeline {
    Pipeline::new()
        .includes("include", Sql, include)
        .phase(Phase::new("expand", Sql).pass_fn("macros", expand))
}

fn include(script: &Script, cx: &mut Includer<Sql>) {
    for include in &script.includes {
        cx.include_once(&include.range, cx.text_of(&include.path));
    }
}
// ANCHOR_END: includes

fn expand(script: &Script, cx: &mut Context<Sql>) {
    let mut macros = HashMap::new();
    for definition in &script.macros {
        cx.delete(&definition.range);
        if macros.insert(cx.text_of(&definition.name), definition).is_some() {
            cx.error(&definition.name, "this macro is already defined");
        }
    }
    for call in &script.calls {
        let name = cx.text_of(&call.name);
        let Some(called) = macros.get(name) else {
            cx.error(&call.range, format!("there is no macro `{name}`"));
            continue;
        };
        let (wanted, given) = (called.parameters.len(), call.arguments.len());
        if wanted != given {
            cx.error(&call.range, format!("`{name}` takes {wanted} arguments, not {given}"));
        }
        // ANCHOR: expand
        if call.range == called.body {
            cx.error(&call.range, format!("`{name}` calls itself"));
        }
        let mut expansion = quote(&called.body);
        for (parameter, argument) in called.parameters.iter().zip(&call.arguments) {
            expansion = expansion.substituting(&parameter.uses, argument);
        }
        cx.replace(&call.range, expansion);
        // ANCHOR_END: expand
    }
}
