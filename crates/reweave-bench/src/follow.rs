//! Follows the maps of a bundle's modules into one map, as whole processes that read and write the files.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;

use reweave::{Source, TrackedBuffer};
use reweave_formats::{Export, Mapping, Position, SourceEntry, SourceMap, SourceMapBuilder};

use crate::corpus::Corpus;
use crate::harness::{Bench, Contender};
use crate::startup::reweave_binary;
use crate::test_support::{node, stdout_of, workspace_root};

const TITLE: &str = "Follow 5,000 modules' maps";
const MODULE_BYTES: usize = 2_000;

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) -> Result<(), Box<dyn Error>> {
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let count = if bench.is_smoke() { 50 } else { 5_000 };
    let (modules, bundle) = write_project(folder.path(), &corpus.text(count * MODULE_BYTES), count)?;
    let ours = || {
        let arguments = ["compose", "--follow", "dist/bundle.js.map", "-o", "dist/ours.map"];
        stdout_of(Command::new(reweave_binary()).args(arguments).current_dir(&folder))
    };
    let script = workspace_root().join("crates/reweave-bench/src/follow.js");
    let theirs = || {
        stdout_of(node().arg(&script).args(["dist/bundle.js.map", "dist/theirs.map"]).current_dir(&folder))
    };
    _ = (ours(), theirs());
    for name in ["dist/ours.map", "dist/theirs.map"] {
        let whole = SourceMap::from_json(&fs::read_to_string(folder.path().join(name))?)?;
        check_step_by_step(&whole, &bundle, &modules);
    }
    let note = format!("{} mappings", bundle.mappings().len());
    let contenders = vec![
        Contender::new("reweave compose --follow", ours).note(note),
        Contender::new("@jridgewell/remapping", theirs),
    ];
    bench.compare(TITLE, contenders);
    Ok(())
}

/// Writes `src/N.ts`, `lib/N.js` with its map, and their bundle with its map. Each map embeds its sources.
fn write_project(
    root: &Path,
    text: &str,
    count: usize,
) -> Result<(Vec<SourceMap>, SourceMap), Box<dyn Error>> {
    ["src", "lib", "dist"].iter().try_for_each(|folder| fs::create_dir(root.join(folder)))?;
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let (mut modules, mut bundle, mut bundled) = (Vec::new(), SourceMapBuilder::new(), String::new());
    let mut first_line = 0;
    for (index, lines) in lines.chunks(lines.len() / count).take(count).enumerate() {
        let mut buffer = TrackedBuffer::new(Source::new(format!("../src/{index}.ts"), lines.concat()));
        buffer.edit("header").insert(0, "\"use strict\";\n");
        buffer.commit()?;
        let json = Export::new(buffer.map()).x_reweave(false).to_json()?;
        let code = format!("{}//# sourceMappingURL={index}.js.map\n", buffer.text());
        let mut module = SourceMap::from_json(&json)?;
        module.set_file(Some(format!("{index}.js")));
        fs::write(root.join(format!("src/{index}.ts")), lines.concat())?;
        fs::write(root.join(format!("lib/{index}.js")), &code)?;
        fs::write(root.join(format!("lib/{index}.js.map")), module.to_json()?)?;

        let source = bundle.add_source(SourceEntry::new(format!("../lib/{index}.js")).with_content(code));
        for place in module.mappings().filter(|it| it.original().is_some()).map(|it| it.generated()) {
            bundle.add_mapping(Mapping::new(
                Position::new(first_line + place.line(), place.column()),
                source,
                place,
            ));
        }
        bundled.push_str(buffer.text());
        first_line += buffer.output().line_index().map_or(0, |lines| lines.line_count() - 1);
        modules.push(module);
    }
    let bundle = bundle.finish()?;
    fs::write(root.join("dist/bundle.js"), bundled)?;
    fs::write(root.join("dist/bundle.js.map"), bundle.to_json()?)?;
    Ok((modules, bundle))
}

fn check_step_by_step(whole: &SourceMap, bundle: &SourceMap, modules: &[SourceMap]) {
    fn origin(map: &SourceMap, place: Position) -> Option<(Option<&str>, Position)> {
        map.lookup(place).map(|found| (map.sources()[found.source() as usize].name(), found.position()))
    }
    for mapping in bundle.mappings() {
        let expected =
            mapping.original().and_then(|it| origin(&modules[it.source() as usize], it.position()));
        assert_eq!(origin(whole, mapping.generated()), expected, "{TITLE}: {mapping:?}");
    }
}
