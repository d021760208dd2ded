//! The official ECMA-426 tests, and maps with range mappings that other tools wrote.

use std::fs;
use std::path::Path;

use reweave_formats::{MapFile, Original, RangesDialect, ReadOptions, SourceMap, WriteOptions};
use serde_json::{Value, json};
use test_support::{files_under, shared};

use crate::support::at;

fn json_in(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn position(case: &Value, side: &str) -> reweave_formats::Position {
    let number = |key: &str| case[format!("{side}{key}")].as_u64().unwrap() as u32;
    at(number("Line"), number("Column"))
}

/// Runs one of the suite's lists, and gives the numbers of tests and actions in it.
fn run_official(list: &str, resources: &str, options: &ReadOptions) -> (usize, usize) {
    let root = shared("conformance/ecma426");
    let read = |name: &Value| {
        let text = fs::read_to_string(root.join(resources).join(name.as_str().unwrap())).unwrap();
        SourceMap::read(&text, options).map(|(map, _)| map)
    };
    let (list, mut actions) = (json_in(&root.join(list)), 0);
    for test in list["tests"].as_array().unwrap() {
        let (name, map) = (&test["name"], read(&test["sourceMapFile"]));
        assert_eq!(map.is_ok(), test["sourceMapIsValid"], "{name}: {map:?}");
        assert!(map.as_ref().err().is_none_or(|error| error.field().is_some()), "{name}: {map:?}");
        for action in test["testActions"].as_array().into_iter().flatten() {
            let steps: Vec<_> = action["intermediateMaps"]
                .as_array()
                .into_iter()
                .flatten()
                .map(|name| read(name).unwrap())
                .collect();
            run_action(map.as_ref().unwrap(), action, &steps, name);
            actions += 1;
        }
    }
    (list["tests"].as_array().unwrap().len(), actions)
}

fn run_action(map: &SourceMap, action: &Value, steps: &[SourceMap], test: &Value) {
    if action["actionType"] == "checkIgnoreList" {
        let ignored = map.sources().iter().filter(|source| source.is_ignored());
        return assert_eq!(json!(ignored.map(|source| source.name()).collect::<Vec<_>>()), action["present"]);
    }
    let generated = position(action, "generated");
    let shown = |map: &SourceMap, found: Option<Original>| {
        let position = found.map(|found| found.position());
        json!([
            found.and_then(|found| map.source_url(found.source())),
            position.map(|p| p.line()),
            position.map(|p| p.column())
        ])
    };
    let expected = json!([action["originalSource"], action["originalLine"], action["originalColumn"]]);
    let last = steps.last().unwrap_or(map);
    let found = steps.iter().fold(map.lookup(generated), |found, step| step.lookup(found?.position()));
    assert_eq!(shown(last, found), expected, "{test}");
    assert_eq!(json!(found.and_then(|found| last.name(found.name()?))), action["mappedName"], "{test}");

    let composed = steps.iter().fold(map.clone(), |map, step| map.trace_through(0, step).unwrap());
    let composed = SourceMap::from_json(&composed.to_json().unwrap()).unwrap();
    assert_eq!(shown(&composed, composed.lookup(generated)), expected, "{test}, composed and written");
}

#[test]
#[ignore = "needs conformance/ecma426"]
fn official_core_tests_pass() {
    assert_eq!(run_official("source-map-spec-tests.json", "resources", &ReadOptions::strict()), (99, 94));
}

#[test]
#[ignore = "needs conformance/ecma426"]
fn official_range_tests_pass() {
    let options = ReadOptions::strict().ranges_dialect(RangesDialect::Vlq1);
    let counts =
        run_official("range-mappings-proposal-tests.json", "resources/proposals/range-mappings", &options);
    assert_eq!(counts, (13, 12));
}

#[test]
#[ignore = "needs conformance/ecma426"]
fn official_debug_id_tests_pass() {
    // Some of these files have trailing commas, which JSON forbids.
    let mended = |path: &Path| {
        fs::read_to_string(path).unwrap().split_whitespace().collect::<String>().replace(",}", "}")
    };
    let maps = files_under(&shared("conformance/ecma426/decoding/debug-id"), "map");
    assert_eq!(maps.len(), 4);
    for path in maps {
        let golden: Value = serde_json::from_str(&mended(&path.with_added_extension("golden"))).unwrap();
        let (map, _) = SourceMap::read(&mended(&path), &ReadOptions::lenient()).unwrap();
        assert_eq!(json!(map.debug_id().map(|id| id.to_string())), golden["debugId"], "{path:?}");
        assert_eq!(json!(map.file()), golden["file"]);
        assert_eq!(
            json!([map.sources().len(), map.mappings().len()]),
            json!(["sources", "mappings"].map(|key| golden[key].as_array().unwrap().len()))
        );
        assert_eq!(SourceMap::from_json(&mended(&path)).is_err(), path.with_extension("error").exists());
    }
}

#[test]
#[ignore = "needs conformance/ranges"]
fn range_maps_of_other_tools_answer_as_they_do() {
    let root = shared("conformance/ranges");
    let maps = files_under(&root, "map");
    assert_eq!(maps.len(), 4);
    for path in maps {
        let (name, dialect) = path.file_stem().unwrap().to_str().unwrap().split_once('.').unwrap();
        let (text, dialect) = (fs::read_to_string(&path).unwrap(), dialect.parse::<RangesDialect>().unwrap());
        let (map, warnings) = SourceMap::read(&text, &ReadOptions::strict()).unwrap();
        assert_eq!((map.ranges_dialect(), warnings), (Some(dialect), vec![]));

        let generated = fs::read(root.join(format!("{name}.generated.txt"))).unwrap();
        let file = MapFile::read(&path, &text, &ReadOptions::strict())
            .unwrap()
            .with_output("out.js", generated)
            .unwrap();
        file.provenance().unwrap().verify().unwrap();
        for case in json_in(&root.join(format!("{name}.lookups.json"))).as_array().unwrap() {
            let found = map.lookup(position(case, "generated")).map(|found| found.position());
            assert_eq!(found, Some(position(case, "original")), "{path:?}: {case}");
        }
    }
}

#[test]
#[ignore = "needs conformance/ranges"]
fn range_dialects_convert_to_what_other_tools_write() {
    let path = |dialect| shared(&format!("conformance/ranges/rename.{dialect}.map"));
    let dialects = [RangesDialect::Bitset, RangesDialect::Vlq1, RangesDialect::Vlq0];
    for (from, to) in dialects.into_iter().flat_map(|from| dialects.map(|to| (from, to))) {
        let map = SourceMap::from_json(&fs::read_to_string(path(from)).unwrap()).unwrap();
        let written: Value =
            serde_json::from_str(&map.write(&WriteOptions::new().ranges_dialect(to)).unwrap()).unwrap();
        assert_eq!(written, json_in(&path(to)), "{from} to {to}");
    }
}
