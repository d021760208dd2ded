//! Our reader and writer against implementations that we did not write, on real maps.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use reweave_formats::{Export, MapFile, Mapping, Original, Position, ReadOptions, SourceMap};
use reweave_map::{ColumnUnit, Origin, ProvenanceMap};
use serde_json::json;
use tempfile::TempDir;
use test_support::{node, npm_package, stdout_of, tool};

use crate::support::{Piece, at, byte_map};

const REAL_MAPS: [&str; 4] = [
    "@babel/standalone/babel.min.js.map",
    "preact/dist/preact.mjs.map",
    "@jridgewell/trace-mapping/dist/trace-mapping.umd.js.map",
    "rxjs/dist/bundles/rxjs.umd.js.map",
];

fn read(path: &Path) -> SourceMap {
    SourceMap::from_json(&fs::read_to_string(path).unwrap()).unwrap()
}

fn trace(command: &str, paths: &[&Path]) -> String {
    stdout_of(
        node().arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/peers/trace.js")).arg(command).args(paths),
    )
}

fn saved(folder: &TempDir, name: &str, contents: &str) -> PathBuf {
    fs::write(folder.path().join(name), contents).unwrap();
    folder.path().join(name)
}

fn saved_queries(folder: &TempDir, queries: &[Position]) -> PathBuf {
    let pairs: Vec<_> = queries.iter().map(|query| [query.line(), query.column()]).collect();
    saved(folder, "queries.json", &json!(pairs).to_string())
}

fn numbers(original: Option<Original>) -> Vec<u32> {
    let numbers = |found: Original| {
        [found.source(), found.position().line(), found.position().column()].into_iter().chain(found.name())
    };
    original.into_iter().flat_map(numbers).collect()
}

fn segment(mapping: Mapping) -> Vec<u32> {
    [vec![mapping.generated().line(), mapping.generated().column()], numbers(mapping.original())].concat()
}

#[track_caller]
fn assert_rows(theirs: &str, ours: impl ExactSizeIterator<Item = Vec<u32>>) {
    assert_eq!(theirs.lines().count(), ours.len());
    for (index, (theirs, ours)) in theirs.lines().zip(ours).enumerate() {
        assert_eq!(
            theirs.split_whitespace().map(|number| number.parse().unwrap()).collect::<Vec<u32>>(),
            ours,
            "row {index}"
        );
    }
}

/// A byte map with every kind of segment, and text outside ASCII on every line.
fn real_byte_map() -> ProvenanceMap {
    let file =
        MapFile::open(npm_package(REAL_MAPS[2]), &ReadOptions::strict(), |path| fs::read(path)).unwrap();
    let first = file.provenance().unwrap();
    let pieces: Vec<_> = (first.output().line_index().iter())
        .flat_map(|lines| {
            (1..lines.line_count())
                .map(|line| [line - 1, line].map(|line| lines.line_range(line).unwrap().start()))
        })
        .flat_map(|[start, end]| [Piece::Invent("/*é😀*/"), Piece::Copy(start.into(), end.into())])
        .collect();
    first.compose(&byte_map(first.output().clone(), "out.js", &pieces)).unwrap()
}

#[test]
#[ignore = "needs Node and npm packages"]
fn real_maps_decode_and_answer_as_in_trace_mapping() {
    let folder = TempDir::new().unwrap();
    for path in REAL_MAPS.map(npm_package) {
        let map = read(&path);
        let theirs = trace("segments", &[&path]);
        assert_rows(&theirs, map.mappings().map(segment));
        assert!(
            theirs == trace("segments", &[&saved(&folder, "ours.map", &map.to_json().unwrap())]),
            "{path:?}"
        );

        let sample = map.mappings().step_by(map.mappings().len() / 50_000 + 1).map(|it| it.generated());
        let queries: Vec<_> = sample
            .flat_map(|start| [0, 1, 7, 900].map(|more| at(start.line(), start.column() + more)))
            .collect();
        let theirs = trace("lookups", &[&path, &saved_queries(&folder, &queries)]);
        assert_rows(&theirs, queries.iter().map(|&query| numbers(map.lookup(query))));
    }
}

#[test]
#[ignore = "needs npm packages"]
fn real_maps_import_as_true_byte_maps() {
    for path in REAL_MAPS.map(npm_package) {
        let file = MapFile::open(&path, &ReadOptions::strict(), |path| fs::read(path)).unwrap();
        let map = file.provenance().unwrap();
        map.verify().unwrap();
        assert!(map.segments().any(|segment| segment.origin().is_copied()), "{path:?}");
    }
}

#[test]
#[ignore = "needs Node and npm packages"]
fn composition_agrees_with_remapping() {
    for name in &REAL_MAPS[1..] {
        let (folder, first) = (TempDir::new().unwrap(), npm_package(name));
        let mut terser = node();
        terser.arg(npm_package("terser/bin/terser")).arg(first.with_extension("")).args([
            "--mangle",
            "--source-map",
            "-o",
            "min.js",
        ]);
        stdout_of(terser.current_dir(&folder));
        let second = folder.path().join("min.js.map");

        let theirs = SourceMap::from_json(&trace("remap", &[&second, &first])).unwrap();
        let ours = read(&second).trace_through(0, &read(&first)).unwrap();
        // It leaves out a segment that has no origin or repeats the last, so the answers are compared.
        let answer = |map: &SourceMap, place| {
            let found = map.lookup(place)?;
            let file = Path::new(&map.source_url(found.source())?).file_name()?.to_owned();
            Some((file, found.position(), found.name().and_then(|name| map.name(name)).map(str::to_owned)))
        };
        let with_origin = ours.mappings().filter(|mapping| mapping.original().is_some());
        assert!(theirs.mappings().len() > 1000);
        for place in theirs.mappings().chain(with_origin).map(|it| it.generated()) {
            assert_eq!(answer(&ours, place), answer(&theirs, place), "{name} at {place:?}");
        }
    }
}

#[test]
#[ignore = "needs Node and npm packages"]
fn node_and_trace_mapping_find_the_origins_that_we_export() {
    let (folder, map) = (TempDir::new().unwrap(), real_byte_map());
    let path = saved(&folder, "ours.map", &Export::new(&map).to_json().unwrap());
    let text = map.output().text().unwrap();
    let starts = text.match_indices(['(', '=', ';', '😀']).map(|(offset, _)| (offset as u32).into());
    let position = |text: &reweave_map::Source, offset| {
        Position::from(text.line_index().unwrap().line_col(offset, ColumnUnit::Utf16))
    };
    let origin = |offset| {
        let found = map.to_source(offset);
        let place = position(map.source(found.source()), found.offset());
        let is_mapped = map.segment_at(offset).unwrap().origin() != Origin::Synthetic;
        if is_mapped { vec![found.source().index() as u32, place.line(), place.column()] } else { vec![] }
    };
    let (queries, origins): (Vec<_>, Vec<_>) =
        starts.map(|offset| (position(map.output(), offset), origin(offset))).unzip();
    let queries = saved_queries(&folder, &queries);
    assert_rows(&trace("node", &[&path, &queries]), origins.iter().cloned());
    let without_name = |row: &str| row.split(' ').take(3).collect::<Vec<_>>().join(" ") + "\n";
    assert_rows(
        &trace("lookups", &[&path, &queries]).lines().map(without_name).collect::<String>(),
        origins.into_iter(),
    );
}

#[test]
#[ignore = "needs Python and its package ecma426"]
fn the_python_package_reads_what_we_write() {
    let folder = TempDir::new().unwrap();
    let script = "import ecma426, sys
map = ecma426.loads(open(sys.argv[1], 'rb').read())
for m in map:
    origin = [map.sources.index(m.source), m.original_line, m.original_column] if m.source else []
    print(m.generated_line, m.generated_column, *origin)";
    for json in [Export::new(&real_byte_map()).to_json(), read(&npm_package(REAL_MAPS[1])).to_json()] {
        let path = saved(&folder, "ours.map", &json.unwrap());
        let theirs = stdout_of(Command::new(tool("python")).args(["-c", script]).arg(&path));
        assert_rows(
            &theirs,
            read(&path).mappings().map(|mapping| segment(mapping).into_iter().take(5).collect()),
        );
    }
}
