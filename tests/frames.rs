//! `lookup --frames`.

use expect_test::expect;
use serde_json::json;
use test_support::shared;

use crate::harness::Sandbox;

/// The first five columns are the body of `twice`, inlined for the call after the `é`.
fn inlined() -> Sandbox {
    let map = json!({
        "version": 3,
        "sources": ["a.js"],
        "sourcesContent": ["twice = (n, m) =>\n  n + n\né(twice(21))"],
        "names": ["twice", "n", "m", "21"],
        "mappings": "AACE",
        "scopes": "BFAAA,DCC,CBH,ECAA,GEA,IACC,FF",
    });
    let sandbox = Sandbox::new();
    sandbox.write("a.map", map.to_string());
    sandbox
}

#[test]
fn frames_and_variables_follow_the_answer() {
    expect![[r#"
        a.js:2:3 derived
          at twice (a.js:2:3) inlined
            n = 21
            m is unavailable
          at <top level> (a.js:3:3)
    "#]]
    .assert_eq(&inlined().run(&["lookup", "a.map", "1:1", "--frames"]).success());
    let found = inlined().run(&["lookup", "a.map", "1:1", "--frames", "--json"]).json_lines();
    let variables = json!([{"name": "n", "expression": "21", "scope": null}, {"name": "m", "expression": null, "scope": null}]);
    let expected = json!([
        {"name": "twice", "source": "a.js", "line": 2, "column": 3, "inlined": true, "hidden": false, "variables": variables},
        {"name": null, "source": "a.js", "line": 3, "column": 3, "inlined": false, "hidden": false, "variables": []},
    ]);
    assert_eq!(found[0]["frames"], expected);
}

#[test]
fn call_sites_count_columns_as_asked() {
    let sandbox = inlined();
    let found = sandbox.write("a", "21+21").run(&[
        "lookup",
        "a.map",
        "1:1",
        "--frames",
        "--json",
        "--columns",
        "utf8",
    ]);
    assert_eq!(found.json_lines()[0]["frames"][1]["column"], 4);
}

#[test]
fn a_map_without_scopes_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("a.map", r#"{"version": 3, "sources": ["a.js"], "mappings": "AAAA"}"#);
    let outcome = sandbox.run(&["lookup", "a.map", "1:1", "--frames", "--json"]);
    assert!(outcome.stderr.contains("no scopes"), "{outcome:?}");
    assert_eq!(outcome.json_lines()[0]["frames"], json!([]));
}

#[test]
#[ignore = "needs conformance/scopes"]
fn every_dialect_gives_the_same_frames() {
    for dialect in ["2025", "joined", "split"] {
        let map = shared(&format!("conformance/scopes/inlined-calls.{dialect}.map"));
        let found =
            Sandbox::new().run(&["lookup", map.to_str().unwrap(), "1:8", "--frames", "--json"]).json_lines();
        let frames = found[0]["frames"].as_array().unwrap().iter();
        let frames: Vec<_> = frames.map(|it| json!([it["name"], it["line"], it["column"]])).collect();
        assert_eq!(
            frames,
            [json!(["area", 1, 30]), json!(["square", 2, 36]), json!([null, 3, 7])],
            "{dialect}"
        );
    }
}
