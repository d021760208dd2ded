//! TypeScript to minified JavaScript: three passes on oxc's parser, then terser as a foreign step. When Node
//! runs the result, its stack trace names the lines and columns of the `.ts` file.
//!
//! It needs `terser` on `PATH`.
//!
//! ```console
//! $ cargo run -p example-typescript -- transpile examples/typescript/app.ts -o target/app.mjs --inline-map
//! $ node --enable-source-maps target/app.mjs
//! ```

mod front_end;
mod minify;
mod passes;
mod strip_types;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use reweave::{Phase, Pipeline};
use reweave_tools::{Cli, Language};

use crate::front_end::Oxc;

// ANCHOR: pipeline
fn lowering() -> Pipeline {
    let lower = Phase::new("lower", Oxc::TypeScript)
        .pass_fn("strip-types", strip_types::strip_types)
        .pass_fn("enums", passes::enums)
        .pass_fn("hoist-imports", passes::hoist_imports);
    Pipeline::new().phase(lower).verify(Oxc::JavaScript)
}

fn language(terser: PathBuf) -> Language {
    Language::new("ts", "mjs", lowering().step("terser", move |text, ()| minify::minify(&terser, text)))
}

fn main() -> ExitCode {
    Cli::new("example-typescript", language("terser".into())).main()
}
// ANCHOR_END: pipeline
