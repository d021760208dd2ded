//! A function inliner whose map restores the inlined frames and variables.
//!
//! `cargo run -p example-inliner` optimises `shapes.js`, and shows what a debugger would at the place where
//! the result throws. Give it a folder, and it also writes the result and its map there.
//!
//! Read `passes.rs` first. No pass builds a map, a generated range or a call site.

mod passes;
mod syntax;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use reweave::{ColumnUnit, Phase, Pipeline, ProvenanceMap, Source, SourceId, TextSize};
use reweave_formats::Export;

use crate::syntax::JavaScript;

fn main() -> Result<(), Box<dyn Error>> {
    let pipeline = Pipeline::new()
        .phase(Phase::new("describe", JavaScript).pass_fn("scopes", passes::declare_scopes))
        .phase(
            Phase::new("inline", JavaScript)
                .pass_fn("inline", passes::inline_calls)
                .pass_fn("drop-unused", passes::drop_unused_functions)
                .until_stable(100),
        )
        .phase(
            Phase::new("minify", JavaScript)
                .pass_fn("shorten", passes::shorten_names)
                .pass_fn("squeeze", passes::drop_white_space),
        );
    let output = pipeline.run(Source::new("shapes.js", include_str!("../shapes.js")))?;
    println!("{}\n", output.text());

    let failing_read = output.text().find("value").ok_or("the program reads no `value`")?;
    print_stack(output.map(), TextSize::try_from(failing_read)?);

    if let Some(folder) = env::args_os().nth(1) {
        let folder = Path::new(&folder);
        fs::write(folder.join("shapes.min.js"), output.text())?;
        // The scopes go into the standard field, where Chrome's DevTools read them too.
        fs::write(folder.join("shapes.min.js.map"), Export::new(output.map()).to_json()?)?;
    }
    Ok(())
}

/// One frame of the optimised program is several of the author's, each with its own variables.
fn print_stack(map: &ProvenanceMap, offset: TextSize) {
    let source = map.source(SourceId::FIRST);
    for frame in map.frames(offset) {
        print!("at {}", frame.name().unwrap_or("<top level>"));
        if let Some((location, lines)) = frame.location().zip(source.line_index()) {
            let place = lines.line_col(location.position(), ColumnUnit::Utf16).one_based();
            print!(" ({}:{place})", source.name());
        }
        println!("{}", if frame.is_inlined() { " inlined" } else { "" });
        for variable in frame.variables().filter(|variable| variable.scope().is_stack_frame()) {
            println!("  {} = {}", variable.name(), variable.expression().unwrap_or("<unavailable>"));
        }
    }
}
