//! Scopes through index maps and composition.

use expect_test::expect;
use reweave_formats::scopes::{Binding, FrameType, GeneratedRange, Location, OriginalScope, Scopes};
use reweave_formats::{ErrorKind, Mapping, SourceEntry, SourceMap, SourceMapBuilder};

use super::{at, outline};

/// A range map that copies `source` whole, with `scopes`.
fn copy_of(source: &str, scopes: Option<Scopes>) -> SourceMap {
    map(source, &[Mapping::new(at(0, 0), 0, at(0, 0)).with_range(true)], scopes)
}

fn map(source: &str, mappings: &[Mapping], scopes: Option<Scopes>) -> SourceMap {
    let mut builder = SourceMapBuilder::new();
    builder.add_source(SourceEntry::new(source));
    builder.add_name("_n");
    mappings.iter().for_each(|&mapping| builder.add_mapping(mapping));
    scopes.into_iter().for_each(|scopes| builder.set_scopes(scopes));
    builder.finish().unwrap()
}

/// Points from `(column, line of the source, column of the source)` on one generated line.
fn points(points: &[(u32, u32, u32)]) -> Vec<Mapping> {
    points.iter().map(|&(column, line, from)| Mapping::new(at(0, column), 0, at(line, from))).collect()
}

fn function(name: &str, variable: &str, line: u32) -> OriginalScope {
    let scope = OriginalScope::new(0, at(line, 0)..at(line, 30)).with_name(name).with_stack_frame(true);
    scope.with_variables([variable]).with_parent(0)
}

fn module() -> OriginalScope {
    OriginalScope::new(0, at(0, 0)..at(3, 0)).with_kind("Module")
}

/// Line 0 is `f`, in which `n` is `_n` and then `_n + 1`; line 1 is `g`, which calls it at column 20.
fn compiled() -> SourceMap {
    let range = |line: u32, binding| {
        let range = GeneratedRange::new(at(line, 0)..at(line, 30)).with_parent(0).with_bindings([binding]);
        range.with_definition(line as usize + 1).with_frame_type(FrameType::Original)
    };
    let mut n = Binding::to("_n");
    n.change_at(at(0, 20), Some("_n + 1".into()));
    let whole = GeneratedRange::new(at(0, 0)..at(3, 0)).with_definition(0);
    let originals = vec![module(), function("f", "n", 0), function("g", "m", 1)];
    copy_of(
        "a.ts",
        Some(Scopes::new(originals, vec![whole, range(0, n), range(1, Binding::to("_m"))]).unwrap()),
    )
}

#[test]
fn sections_are_moved_and_renumbered_and_share_equal_scopes() {
    let other = Scopes::new(vec![module()], vec![GeneratedRange::new(at(0, 1)..at(7, 0)).with_definition(0)]);
    let (a, b) = (compiled().to_json().unwrap(), copy_of("b.ts", other.ok()).to_json().unwrap());
    let section = |line, column, map: &str| {
        format!(r#"{{"offset": {{"line": {line}, "column": {column}}}, "map": {map}}}"#)
    };
    let sections = [section(0, 0, &b), section(2, 100, &a), section(9, 0, &a)].join(",");
    let map = SourceMap::from_json(&format!(r#"{{"version": 3, "sections": [{sections}]}}"#)).unwrap();
    assert_eq!(map.scopes().unwrap().originals().len(), 4);
    expect![[r#"
        0:1-2:100 Module@0
        2:100-5:0 Module@1
          2:100-2:130 f@1 Original n=_n|2:120=_n + 1
          3:0-3:30 g@1 Original m=_m
        9:0-12:0 Module@1
          9:0-9:30 f@1 Original n=_n|9:20=_n + 1
          10:0-10:30 g@1 Original m=_m
    "#]]
    .assert_eq(&outline(map.scopes().unwrap()));
}

#[test]
fn a_copy_on_either_side_changes_nothing() {
    let after = copy_of("a.js", None).trace_through(0, &compiled()).unwrap();
    assert_eq!(after.scopes(), compiled().scopes());
    let before = compiled().trace_through(0, &copy_of("a.src", None)).unwrap();
    assert_eq!(before.scopes(), compiled().scopes());
}

#[test]
fn ranges_follow_text_that_a_later_step_reorders() {
    let mut mappings = points(&[(0, 1, 0), (5, 1, 29), (6, 2, 0), (8, 0, 0), (12, 0, 22), (15, 0, 29)]);
    mappings.push(Mapping::unmapped(at(0, 16)));
    let whole = map("a.js", &mappings, None).trace_through(0, &compiled()).unwrap();
    expect![[r#"
        0:0-0:16 Module@0
          0:0-0:6 g@0 Original m=_m
          0:8-0:16 f@0 Original n=_n|0:12=_n + 1
    "#]]
    .assert_eq(&outline(whole.scopes().unwrap()));
}

#[test]
fn a_renamed_variable_is_read_from_the_text_or_else_is_unavailable() {
    let mut mappings = points(&[(0, 0, 0), (2, 0, 11), (5, 0, 22), (9, 1, 0)]);
    mappings[1] = mappings[1].with_name(Some(0));
    let minified = map("a.js", &mappings, None);
    let binding = |map: SourceMap| outline(map.scopes().unwrap()).lines().nth(1).unwrap().to_owned();
    assert_eq!(binding(minified.trace_through(0, &compiled()).unwrap()), "  0:0-0:9 f@0 Original n=-");
    let text = reweave_map::Source::new("a.min.js", "f(q){q++}g(){}");
    let whole = minified.trace_through_with_text(0, &compiled(), &text).unwrap();
    assert_eq!(binding(whole), "  0:0-0:9 f@0 Original n=q|0:5=q + 1");
}

#[test]
fn a_later_step_s_inlining_renames_and_hidden_functions_join_the_earlier_scopes() {
    let range = |start, end, parent| GeneratedRange::new(at(0, start)..at(0, end)).with_parent(parent);
    let ranges = vec![
        GeneratedRange::new(at(0, 0)..at(0, 40)).with_definition(0),
        range(0, 40, 0)
            .with_definition(2)
            .with_frame_type(FrameType::Original)
            .with_bindings([Binding::to("a")]),
        range(10, 20, 1)
            .with_definition(1)
            .with_call_site(Location::new(0, at(1, 20)))
            .with_bindings([Binding::to("a - 2")]),
        range(25, 35, 1).with_frame_type(FrameType::Hidden),
    ];
    let own = Scopes::new(vec![module(), function("_f", "_n", 0), function("_g", "_m", 1)], ranges).unwrap();
    let mappings = points(&[(0, 1, 0), (10, 0, 15), (15, 0, 22), (20, 1, 25), (40, 2, 0)]);
    let whole = map("a.js", &mappings, Some(own)).trace_through(0, &compiled()).unwrap();
    expect![[r#"
        0:0-1:0 Module@0
          0:0-0:40 g@0 Original m=a
            0:10-0:20 f@0 called at 1:20@0 n=a - 2|0:15=(a - 2) + 1
            0:25-0:35 Hidden
    "#]]
    .assert_eq(&outline(whole.scopes().unwrap()));
}

#[test]
fn leaping_in_and_out_of_deep_nesting_is_refused() {
    const DEPTH: u32 = 5_000;
    let nested = (0..DEPTH).map(|level| {
        let range = GeneratedRange::new(at(0, level)..at(0, 2 * DEPTH - level));
        level.checked_sub(1).into_iter().fold(range, |range, parent| range.with_parent(parent as usize))
    });
    let earlier = copy_of("a.ts", Scopes::new(Vec::new(), nested.collect()).ok());
    let leaps: Vec<_> = (0..DEPTH).map(|column| (column, 0, column % 2 * DEPTH)).collect();
    let error = map("a.js", &points(&leaps), None).trace_through(0, &earlier).unwrap_err();
    assert_eq!((error.kind(), error.field()), (ErrorKind::TooLarge, Some("scopes")));
}
