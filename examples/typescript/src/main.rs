//! TypeScript to minified JavaScript: three passes on oxc's parser, then terser as a foreign step. Node
//! runs the result, and its stack trace names the lines and columns of the `.ts` file.
//!
//! It needs `node` and `terser` on `PATH`.
//!
//! ```console
//! $ cargo run -p example-typescript [FILE.ts]
//! ```

mod front_end;
mod minify;
mod passes;
mod strip_types;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use reweave::{Phase, Pipeline, Source};
use reweave_formats::{CommentStyle, Export, Links};

use crate::front_end::Oxc;

const APP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/app.ts");

fn main() -> Result<(), Box<dyn Error>> {
    let input = env::args_os().nth(1).map_or(APP.into(), PathBuf::from);
    let output = env::current_exe()?.with_file_name("example-typescript.min.mjs");
    build(&input, &output, "terser".into())?;
    println!("{}\n", fs::read_to_string(&output)?.lines().next().unwrap_or_default());
    Command::new("node").arg("--enable-source-maps").arg(&output).status()?;
    Ok(())
}

// ANCHOR: pipeline
fn lowering() -> Pipeline {
    let lower = Phase::new("lower", Oxc::TypeScript)
        .pass_fn("strip-types", strip_types::strip_types)
        .pass_fn("enums", passes::enums)
        .pass_fn("hoist-imports", passes::hoist_imports);
    Pipeline::new().phase(lower).verify(Oxc::JavaScript)
}

fn build(input: &Path, output: &Path, terser: PathBuf) -> Result<(), Box<dyn Error>> {
    let text = fs::read_to_string(input).map_err(|error| format!("{}: {error}", input.display()))?;
    let pipeline = lowering().step("terser", move |text, ()| minify::minify(&terser, text));
    let built =
        pipeline.run(Source::new(input.to_string_lossy(), text)).map_err(|error| error.to_string())?;

    let map = built.map().clone().with_output_name(output.to_string_lossy());
    let mut code = built.text().to_owned();
    let links = Links::new().with_inline_map(&Export::new(&map).saved_at(output).to_json()?);
    links.append_to(&mut code, CommentStyle::for_path(output));
    Ok(fs::write(output, code)?)
}
// ANCHOR_END: pipeline
