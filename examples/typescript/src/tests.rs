use std::{env, fs};

use reweave::testing::check;
use reweave_tools::{MapPlace, SaveOptions};

use super::*;

const APP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/app.ts");

#[test]
fn types_are_stripped_from_what_other_passes_quote() {
    let fixture = "'use strict';\nenum E { A = $0n$0 as T, B }\nimport { type T, $1n$1 } from 'm'";
    let snapshot = check(&lowering(), fixture);
    let (_, after_helper) = snapshot.split_once("}\n").unwrap();
    assert!(snapshot.starts_with("'use strict';\nfunction __member("), "{snapshot}");
    assert_eq!(
        after_helper,
        r#"import {  n } from 'm'
          ^ copied from 56..57

var E = {}; { const A = __member(E, "A", n); const B = __member(E, "B", A + 1); }
                                         ^ copied from 27..28
;
"#
    );
}

#[test]
fn classes_lose_their_modifiers() {
    let class =
        "abstract class A<T> implements I, J { private x?: T; abstract f(): void; g(this: A, y?: T) {} }";
    assert_eq!(check(&lowering(), class), "class A  { x; ; g( y) {} }\n");
}

#[test]
fn what_is_not_lowered_is_refused_at_its_place() {
    assert_eq!(
        check(&lowering(), "\nnamespace N {}"),
        "test:2:1: error: this example does not lower namespaces\n"
    );
    assert!(check(&lowering(), "let x: = 1").starts_with("test:1:8: error:"));
}

#[test]
#[ignore = "needs Node and terser"]
fn node_shows_an_uncaught_error_at_its_typescript_line_and_column() {
    let output = env::current_exe().unwrap().with_extension("min.mjs");
    let built = language(test_support::tool("terser")).transpiler().run_file(APP).unwrap();
    SaveOptions::new().map_place(MapPlace::Inline).save(built.map(), &output).unwrap();
    let code = fs::read_to_string(&output).unwrap();
    assert!(code.lines().next().is_some_and(|line| line.contains("RangeError") && !line.contains("order")));

    let run = test_support::node().arg("--enable-source-maps").arg(&output).output().unwrap();
    let (printed, trace) = (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
    assert_eq!((run.status.code(), &*printed), (Some(1), "Large 12\n"), "{trace}");
    let frames = trace.lines().filter(|line| line.trim_start().starts_with("at "));
    let places: Vec<&str> =
        frames.filter_map(|frame| Some(frame.split_once("app.ts:")?.1.trim_end_matches(')'))).collect();
    assert_eq!(places, [place_of("new RangeError"), place_of("price({ item: \"tea\"")], "{trace}");
}

/// As Node counts: from 1, in UTF-16 units.
fn place_of(needle: &str) -> String {
    let text = fs::read_to_string(APP).unwrap();
    let (line, before) =
        text.lines().zip(1..).find_map(|(text, line)| Some((line, text.split_once(needle)?.0))).unwrap();
    format!("{line}:{}", before.encode_utf16().count() + 1)
}
