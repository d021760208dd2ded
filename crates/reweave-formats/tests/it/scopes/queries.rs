//! Frames and variables.

use std::fs;

use expect_test::expect;
use reweave_formats::scopes::{Binding, GeneratedRange, Location, OriginalScope, Scopes};
use reweave_formats::{Position, SourceMap};

use super::{at, map_with};

fn stack(map: &SourceMap, position: Position) -> String {
    let mut out = String::new();
    for frame in map.frames(position) {
        let place = frame.location().map(|it| (it.source(), it.position().line(), it.position().column()));
        out += &format!("{} {place:?}", frame.name().unwrap_or("-"));
        out += if frame.is_inlined() { " inlined" } else { "" };
        out += if frame.is_hidden() { " hidden" } else { "" };
        out.extend(frame.variables().map(|it| format!(" {}={}", it.name(), it.expression().unwrap_or("-"))));
        out.push('\n');
    }
    out
}

fn sample(name: &str) -> SourceMap {
    let path = test_support::shared(&format!("conformance/scopes/{name}.joined.map"));
    SourceMap::from_json(&fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
fn an_inlined_body_sees_its_own_variables_and_not_its_callers() {
    let function =
        |name, line| OriginalScope::new(0, at(line, 0)..at(line, 20)).with_name(name).with_parent(0);
    let originals = vec![
        OriginalScope::new(0, at(0, 0)..at(9, 0)).with_variables(["n"]),
        function("callee", 1).with_stack_frame(true).with_variables(["n"]),
        function("caller", 2).with_stack_frame(true).with_variables(["m"]),
    ];
    let range = |index: usize, name| {
        GeneratedRange::new(at(0, 0)..at(0, 9)).with_definition(index).with_bindings([Binding::to(name)])
    };
    let call = Location::new(0, at(2, 7));
    let ranges =
        vec![range(0, "a"), range(2, "b").with_parent(0), range(1, "c").with_parent(1).with_call_site(call)];
    let map = map_with(Scopes::new(originals, ranges).unwrap(), 1);
    assert_eq!(stack(&map, at(0, 8)), "callee None inlined n=c n=a\ncaller Some((0, 2, 7)) m=b n=a\n");
    assert_eq!(stack(&map, at(0, 9)), "- None\n");
}

#[test]
fn original_scopes_alone_name_a_frame() {
    let json =
        r#"{"version": 3, "sources": ["a"], "names": ["f"], "mappings": "AACA", "scopes": "BFAAA,CCA"}"#;
    assert_eq!(stack(&SourceMap::from_json(json).unwrap(), at(0, 0)), "f Some((0, 1, 0))\n");
}

#[test]
#[ignore = "needs conformance/scopes"]
fn nested_inlined_calls_are_frames() {
    expect![[r#"
        area Some((0, 0, 29)) inlined w=4 h=4 area=- square=-
        square Some((0, 1, 35)) inlined n=4 area=- square=-
        - Some((2, 2, 6)) side=4
    "#]]
    .assert_eq(&stack(&sample("inlined-calls"), at(0, 7)));
}

#[test]
#[ignore = "needs conformance/scopes"]
fn a_loop_body_made_into_a_function_is_a_hidden_frame_of_its_function() {
    let map = sample("hidden-frames");
    expect![[r#"
        wire Some((0, 0, 51)) hidden item=i items=t wire=wire
        - Some((0, 0, 63)) item=i items=t wire=wire
        - None wire=wire
    "#]]
    .assert_eq(&[at(1, 27), at(1, 53), at(4, 22)].map(|it| stack(&map, it)).concat());
}

#[test]
#[ignore = "needs conformance/scopes"]
fn bindings_change_within_a_range() {
    let map = sample("sub-ranges");
    expect![[r#"
        mix Some((0, 1, 2)) base=r lo=- hi=- mix=mix twice=-
        mix Some((0, 1, 2)) base=- lo=r hi=- mix=mix twice=-
        twice Some((0, 5, 20)) inlined v=r mix=mix twice=-
        mix Some((0, 3, 9)) base=- lo=r >> 4 hi=r mix=mix twice=-
        twice Some((0, 5, 20)) inlined v=r / 2 mix=mix twice=-
        mix Some((0, 3, 9)) base=- lo=r >> 5 hi=r / 2 mix=mix twice=-
    "#]]
    .assert_eq(&[at(0, 25), at(0, 26), at(1, 16), at(1, 17)].map(|it| stack(&map, it)).concat());
}
