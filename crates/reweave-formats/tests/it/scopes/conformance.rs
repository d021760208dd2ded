//! Maps that other implementations wrote, and what they decode to.

use std::fs;
use std::path::Path;

use reweave_formats::scopes::{Binding, FrameType, Scopes, ScopesDialect};
use reweave_formats::{Position, ReadOptions, SourceMap, WriteOptions};
use serde_json::{Value, json};
use test_support::{files_under, shared};

use super::{DIALECTS, converted};

#[test]
#[ignore = "needs conformance/ecma426"]
fn the_official_maps_decode_to_their_golden_files() {
    let paths = files_under(&shared("conformance/ecma426/decoding/scopes"), "map");
    assert_eq!(paths.len(), 8);
    for path in paths {
        let golden = read_json(&path.with_extension("map.golden"));
        let scopes: Vec<_> = golden["sources"].as_array().unwrap().iter().map(|it| &it["scope"]).collect();
        let map = SourceMap::from_json(&fs::read_to_string(&path).unwrap()).unwrap();
        assert_eq!(as_golden(&map), json!({"scopes": scopes, "ranges": golden["ranges"]}), "{path:?}");
        assert_eq!(write(&map, ScopesDialect::Joined)["scopes"], read_json(&path)["scopes"], "{path:?}");
    }
}

#[test]
#[ignore = "needs conformance/scopes"]
fn each_dialect_is_read_detected_and_converted() {
    for (name, dialect, json) in samples() {
        let expected = read_json(&shared(&format!("conformance/scopes/{name}.decoded.json")));
        let (map, warnings) = SourceMap::read(&json, &ReadOptions::strict()).unwrap();
        assert_eq!((map.scopes_dialect(), warnings), (Some(dialect), vec![]), "{name}");
        assert_eq!(as_golden(&map), expected, "{name} in {dialect}");
        for other in DIALECTS {
            assert_eq!(as_golden(&converted(&map, other)), expected, "{name} from {dialect} to {other}");
        }
    }
}

#[test]
#[ignore = "needs conformance/scopes"]
fn each_dialect_is_written_as_its_own_implementation_writes_it() {
    for (name, dialect, json) in samples() {
        // Chrome puts one range's sub-ranges before its call site, against the grammar.
        let expected = json.replace("HAAIM,IADJ", "IADJ,HAAIM").replace("HAMAI,IADJ", "IADJ,HAMAI");
        let expected: Value = serde_json::from_str(&expected).unwrap();
        let written = write(&SourceMap::from_json(&json).unwrap(), dialect);
        for field in ["names", "scopes", "ranges"] {
            assert_eq!(written[field], expected[field], "`{field}` of {name} in {dialect}");
        }
    }
}

fn samples() -> Vec<(String, ScopesDialect, String)> {
    let paths = files_under(&shared("conformance/scopes"), "map");
    assert_eq!(paths.len(), 14);
    let sample = |path: &Path| {
        let (name, dialect) = path.file_stem()?.to_str()?.split_once('.')?;
        Some((name.to_owned(), dialect.parse().ok()?, fs::read_to_string(path).ok()?))
    };
    paths.iter().map(|path| sample(path).unwrap()).collect()
}

fn read_json(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn write(map: &SourceMap, dialect: ScopesDialect) -> Value {
    serde_json::from_str(&map.write(&WriteOptions::new().scopes_dialect(dialect)).unwrap()).unwrap()
}

fn as_golden(map: &SourceMap) -> Value {
    let scopes = map.scopes().cloned().unwrap_or_default();
    let tree = |source| originals(&scopes, source, None).pop();
    let trees: Vec<_> = (0..map.sources().len() as u32).map(tree).collect();
    json!({"scopes": trees, "ranges": ranges(&scopes, None)})
}

fn originals(scopes: &Scopes, source: u32, parent: Option<usize>) -> Vec<Value> {
    let children = scopes
        .originals()
        .iter()
        .enumerate()
        .filter(|(_, it)| (it.source(), it.parent()) == (source, parent));
    children
        .map(|(index, scope)| {
            json!({
                "start": position(scope.start()),
                "end": position(scope.end()),
                "name": scope.name(),
                "kind": scope.kind(),
                "isStackFrame": scope.is_stack_frame(),
                "variables": scope.variables().collect::<Vec<_>>(),
                "children": originals(scopes, source, Some(index)),
            })
        })
        .collect()
}

fn ranges(scopes: &Scopes, parent: Option<usize>) -> Vec<Value> {
    let children = scopes.ranges().iter().enumerate().filter(|(_, range)| range.parent() == parent);
    children
        .map(|(index, range)| {
            let call_site = range.call_site().map(|site| {
                json!({"sourceIndex": site.source(), "line": site.position().line(), "column": site.position().column()})
            });
            json!({
                "start": position(range.start()),
                "end": position(range.end()),
                "definitionIndex": range.definition(),
                "stackFrameType": match range.frame_type() {
                    FrameType::Original => "original",
                    FrameType::Hidden => "hidden",
                    _ => "none",
                },
                "bindings": range.bindings().iter().map(|it| binding(it, range.start())).collect::<Vec<_>>(),
                "callSite": call_site,
                "children": ranges(scopes, Some(index)),
            })
        })
        .collect()
}

fn binding(binding: &Binding, start: Position) -> Value {
    let values = [(start, binding.initial())].into_iter().chain(binding.changes());
    values.map(|(from, expression)| json!({"from": position(from), "binding": expression})).collect()
}

fn position(position: Position) -> Value {
    json!({"line": position.line(), "column": position.column()})
}
