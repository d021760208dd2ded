//! `validate`, `convert` and `compose`.

use std::fs;

use serde_json::{Value, json};
use test_support::{node, npm_package, shared, stdout_of};

use crate::harness::Sandbox;

fn map(sources: &[&str], mappings: &str) -> String {
    json!({"version": 3, "sources": sources, "mappings": mappings}).to_string()
}

/// Runs `splice` with one replacement.
fn splice(sandbox: &Sandbox, from: &str, range: [u32; 2], text: &str, to: &[&str]) {
    let edit = json!({"op": "replace", "pass": text, "range": range, "with": [{"text": text, "for": range}]});
    sandbox.write("plan.json", json!({"phases": [{"name": "phase", "edits": [edit]}]}).to_string());
    sandbox.run(&[&["splice", from, "--plan", "plan.json", "-o"], to].concat()).success();
}

/// The line, column and precision of a lookup.
fn lookup(sandbox: &Sandbox, map: &str, place: &str) -> Value {
    let answer = &sandbox.run(&["lookup", map, place, "--json"]).json_lines()[0];
    json!([answer["line"], answer["column"], answer["precision"]])
}

#[test]
fn validate_sums_up_good_maps_and_lists_every_fault_of_bad_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("good.map", map(&["a"], "AAAA,C")).write("bad.map", map(&["a"], "ACAA;ADDA"));
    assert_eq!(sandbox.run(&["validate", "good.map"]).success(), "good.map: valid, 2 mappings, 1 source\n");

    let outcome = sandbox.run(&["validate", "bad.map", "good.map"]);
    assert!(outcome.stdout.starts_with("good.map: valid"));
    let faults = outcome.failure(
        1,
        &["bad.map: `mappings`, at byte 0: the source index 1", "at byte 5: the original line -1"],
    );
    assert_eq!(faults.lines().count(), 2);
    sandbox.run(&["validate", "missing.map"]).failure(1, &["missing.map"]);
    sandbox
        .run_with_stdin(&["validate", "-"], "{\"version\": 3, \"mappings\": \"AA")
        .failure(1, &["`mappings`", "closing quote"]);
}

#[test]
fn validate_holds_our_own_maps_against_their_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "one two\n");
    splice(&sandbox, "a.txt", [0, 3], "1", &["b.txt", "--map-comment", "--debug-id"]);
    assert!(sandbox.run(&["validate", "b.txt.map"]).success().contains("exact at every byte"));
    sandbox.write("a.txt", "one too\n");
    for command in ["validate", "convert"] {
        sandbox.run(&[command, "b.txt.map"]).failure(1, &["stale", "a.txt"]);
    }
}

#[test]
fn convert_changes_dialects_and_keeps_unknown_fields() {
    let sandbox = Sandbox::new();
    let input = json!({"version": 3, "sources": ["a"], "mappings": "AAAA,CAAC,CAAC", "rangeMappings": "F", "x_mine": [1]});
    sandbox.write("in.map", input.to_string());
    for (flags, expected) in
        [(&[][..], json!("AC")), (&["--to-ranges", "vlq1"], json!("BC")), (&["--no-ranges"], json!(null))]
    {
        let written = &sandbox.run(&[&["convert", "in.map"], flags].concat()).json_lines()[0];
        assert_eq!((&written["rangeMappings"], &written["x_mine"]), (&expected, &json!([1])));
    }
    sandbox
        .run(&["convert", "in.map", "--ranges-dialect", "vlq0", "--strict"])
        .failure(1, &["rangeMappings", "segment 5"]);
}

#[test]
fn convert_to_another_folder_keeps_paths_right() {
    let sandbox = Sandbox::new();
    sandbox.write("src/é #1.txt", "one two\n");
    splice(&sandbox, "src/é #1.txt", [0, 3], "1", &["out/b.txt", "--no-sources-content"]);
    sandbox
        .run(&[
            "convert",
            "out/b.txt.map",
            "-o",
            "maps/deep/b.map",
            "--to-ranges",
            "bitset",
            "--sources-content",
        ])
        .success();
    let written = sandbox.read_json("maps/deep/b.map");
    let fields =
        json!([written["file"], written["sources"], written["sourcesContent"], written["rangeMappings"]]);
    assert_eq!(fields, json!(["../../out/b.txt", ["../../src/é %231.txt"], ["one two\n"], "C"]));
    assert_eq!(lookup(&sandbox, "maps/deep/b.map", "1:4"), json!([1, 6, "exact"]));

    sandbox
        .run(&["convert", "maps/deep/b.map", "-o", "out/back.map", "--no-ranges", "--no-sources-content"])
        .success();
    assert_eq!(sandbox.read("out/back.map"), sandbox.read("out/b.txt.map"));
}

#[test]
fn convert_takes_an_inline_map_out() {
    let sandbox = Sandbox::new();
    sandbox.write("a.js", "one two\n");
    splice(&sandbox, "a.js", [0, 3], "1", &["out/b.js", "--inline-map"]);
    sandbox.run(&["convert", "out/b.js", "-o", "b.map", "--no-sources-content", "--sources-hash"]).success();
    assert_eq!(lookup(&sandbox, "b.map", "1:3"), json!([1, 5, "exact"]));
    assert!(sandbox.read_json("b.map")["sourcesHash"][0].as_str().unwrap().starts_with("sha256-"));
}

#[test]
fn convert_harms_no_input_and_writes_nothing_useless() {
    let sandbox = Sandbox::new();
    let far = json!({"version": 3, "sections": [{"offset": {"line": 2_000_000_000, "column": 0},
        "map": {"version": 3, "sources": ["a"], "mappings": "AAAA"}}]});
    sandbox.write("in.map", map(&["a"], "AAAA")).write("a", "text");
    sandbox.write("far.map", far.to_string()).write("cut.map", map(&["a"], "AAAA,AA"));
    for input in ["in.map", "a"] {
        sandbox.run(&["convert", "in.map", "-o", input]).failure(1, &["input"]);
    }
    sandbox.run(&["convert", "far.map", "-o", "out.map"]).failure(1, &["`mappings`", "2000000001 lines"]);
    sandbox.run(&["convert", "cut.map", "-o", "out.map"]).failure(1, &["at byte 5", "none of its mappings"]);
    assert_eq!(sandbox.files(), ["a", "cut.map", "far.map", "in.map"]);
}

#[test]
fn compose_of_our_own_maps_is_exact_and_names_each_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.txt", "one two three\n");
    splice(&sandbox, "src/a.txt", [0, 3], "1", &["mid/b.txt", "--map-comment"]);
    splice(&sandbox, "mid/b.txt", [2, 5], "2", &["out/c.txt"]);
    fs::remove_file(sandbox.path("mid/b.txt")).unwrap();
    sandbox.run(&["compose", "mid/b.txt.map", "out/c.txt.map", "-o", "all.map"]).success();

    assert_eq!(sandbox.read_json("all.map")["sources"], json!(["src/a.txt"]));
    assert_eq!(lookup(&sandbox, "all.map", "1:7"), json!([1, 11, "exact"]));
    let segments = &sandbox.run(&["segments", "all.map", "--json"]).json_lines()[0]["segments"];
    assert_eq!(
        json!([segments[0]["pass"], segments[2]["pass"], segments[2]["input"]]),
        json!(["1", "2", [4, 7]])
    );
    sandbox.run(&["validate", "all.map"]).success();
    sandbox.run(&["compose", "out/c.txt.map", "mid/b.txt.map"]).failure(1, &["order that the steps ran"]);
    sandbox.run(&["compose", "all.map"]).failure(2, &[]);
}

#[test]
fn compose_of_foreign_maps_needs_no_other_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("lib/a.js.map", map(&["../src/a.ts"], ";AAKE"))
        .write("dist/a.js.map", map(&["../lib/a.js"], "QACA"));
    sandbox.run(&["compose", "lib/a.js.map", "dist/a.js.map", "-o", "maps/x/all.map"]).success();
    assert_eq!(sandbox.read_json("maps/x/all.map")["sources"], json!(["../../src/a.ts"]));
    assert_eq!(lookup(&sandbox, "maps/x/all.map", "1:9"), json!([6, 3, "derived"]));

    let guessed = sandbox.write("b.map", map(&["0"], "QACA")).run(&["compose", "lib/a.js.map", "b.map"]);
    assert!(guessed.stderr.starts_with("warning: nothing shows that `0`"), "{guessed:?}");
    assert_eq!(guessed.json_lines()[0]["mappings"], "QAKE;");
}

#[test]
#[ignore = "needs Node and terser"]
fn node_follows_a_chain_through_a_minifier_to_the_source() {
    let sandbox = Sandbox::new();
    sandbox.write("src/my app.txt", "fn fail(reason) {\n  /* 😀 */ throw new Error(reason)\n}\nfail('x')\n");
    splice(&sandbox, "src/my app.txt", [0, 2], "\n\nfunction", &["mid.js"]);
    let minify = ["mid.js", "--mangle", "--source-map", "url=all.map", "-o", "min.js"];
    stdout_of(node().current_dir(sandbox.root()).arg(npm_package("terser/bin/terser")).args(minify));
    sandbox.run(&["compose", "mid.js.map", "min.js.map", "-o", "all.map"]).success();

    let run = node().current_dir(sandbox.root()).args(["--enable-source-maps", "min.js"]).output().unwrap();
    let trace = String::from_utf8_lossy(&run.stderr);
    assert!(trace.contains("src/my app.txt:2:18") && trace.contains("src/my app.txt:4:1"), "{trace}");
}

#[test]
#[ignore = "needs conformance/ecma426"]
fn validate_agrees_with_the_official_tests() {
    let (sandbox, root) = (Sandbox::new(), shared("conformance/ecma426"));
    let lists = [
        ("source-map-spec-tests.json", "resources"),
        ("range-mappings-proposal-tests.json", "resources/proposals/range-mappings"),
    ];
    for (list, folder) in lists {
        let list: Value = serde_json::from_slice(&fs::read(root.join(list)).unwrap()).unwrap();
        for test in list["tests"].as_array().unwrap() {
            let path = root.join(folder).join(test["sourceMapFile"].as_str().unwrap());
            let outcome = sandbox.run(&["validate", "--ranges-dialect", "vlq1", path.to_str().unwrap()]);
            assert_eq!(outcome.status, Some(i32::from(test["sourceMapIsValid"] == false)), "{outcome:?}");
        }
    }
}
