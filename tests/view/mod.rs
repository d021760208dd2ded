//! `view`, and the side-by-side form of `segments`.

use expect_test::expect;
use reweave::{Phase, Pipeline, Source};
use serde_json::json;
use test_support::{node, npm_package, shared, stdout_of, tool, workspace_root};

use crate::flattening::{NoTree, flatten};
use crate::harness::{Outcome, Sandbox};

const APP: &str =
    "lazy import json\n# 😀\ndef f(é1: Apple & Pear): ...\ndef g() -> (x0: Plum, y: int): ...\n";

fn spliced(name: &str, text: &str, edits: serde_json::Value) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write(name, text)
        .write("plan.json", json!({ "phases": [{ "name": "one", "edits": edits }] }).to_string());
    sandbox.run(&["splice", name, "--plan", "plan.json", "-o", "out.txt"]).success();
    sandbox
}

fn browse(sandbox: &Sandbox, page: &str) {
    let script = workspace_root().join("tests/view/browser.js");
    let report = stdout_of(node().current_dir(sandbox.root()).arg(script).arg(tool("chromium")).arg(page));
    assert!(report.starts_with(&format!("ok {page}")), "{report}");
}

#[test]
fn equal_inputs_give_equal_pages_and_no_input_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("app.by", APP);
    sandbox.run(&["view", "app.by", "-o", "app.html"]).success();
    assert_eq!(sandbox.read("app.html"), sandbox.run(&["view", "app.by"]).success());
    sandbox.run(&["transpile", "app.by", "-o", "app.py"]).success();
    for input in ["app.by", "app.py", "app.py.map"] {
        assert_ne!(sandbox.run(&["view", "app.py", "-o", input]).status, Some(0), "{input}");
    }
    assert_eq!(sandbox.read("app.by"), APP);
    sandbox.write("app.by", "x = (\n");
    sandbox.run(&["view", "app.py.map", "-o", "stale.html"]).failure(1, &["app.by"]);
    sandbox.run(&["view", "app.by", "-o", "broken.html"]).failure(1, &["app.by:1:5"]);
    assert_eq!(sandbox.files(), ["app.by", "app.html", "app.py", "app.py.map"]);
}

#[test]
fn a_map_without_its_texts_is_drawn_as_dots_unless_it_is_vast() {
    let sandbox = Sandbox::new();
    sandbox.write("a.js.map", r#"{"version": 3, "sources": ["a.ts"], "mappings": "AAAA,EAAG;AACA"}"#);
    let outcome = sandbox.run(&["view", "a.js.map"]);
    assert!(outcome.stderr.contains("dots stand in"), "{}", outcome.stderr);
    assert!(outcome.success().contains(r#""···\n·""#));
    sandbox.write("a.js.map", r#"{"version": 3, "sources": ["a.ts"], "mappings": "+/////DAAA"}"#);
    sandbox.run(&["view", "a.js.map"]).failure(1, &["a.js"]);
}

#[test]
fn segments_side_by_side_use_colour_or_else_marks() {
    let edits = json!([
        { "op": "prepend", "with": ["use m\n"] },
        { "op": "replace", "range": [6, 9], "with": ["And[", { "quote": [6, 7] }, ", ", { "quote": [8, 9] }, "]"] },
        { "op": "delete", "range": [11, 14] },
    ]);
    let sandbox = spliced("in.txt", "漢 = a&b\nn: T\u{1b}\n", edits);
    let arguments = ["segments", "out.txt.map", "--side-by-side"];
    expect![[r#"
                                                                   │     1 use m
                                                                   │       +++++
        ── in.txt ─────────────────────────────────────────────────┤
            1 漢 = a&b                                             │     2 漢 = And[a, b]
                    ~                                              │            ~~~~ ~~ ~
            2 n: T�                                                │     3 n�
               ---                                                 │

        ~ derived, + synthetic, - deleted; the rest is copied
    "#]]
    .assert_eq(&sandbox.run(&arguments).success());
    let colored =
        Outcome::of(sandbox.command(&arguments).env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1"), b"")
            .success();
    assert!(colored.contains("\u{1b}[4m\u{1b}[33mAnd[\u{1b}[0ma") && !colored.contains('~'), "{colored:?}");
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn hovering_clicking_and_stepping_light_up_the_counterparts() {
    let sandbox = Sandbox::new();
    sandbox.write("app.by", APP).run(&["view", "app.by", "-o", "app.html"]).success();
    browse(&sandbox, "app.html");
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn texts_and_names_stay_text() {
    let edits = json!([
        { "op": "replace", "pass": "</script><b>\"pass\"", "range": [0, 3], "with": ["new"] },
        { "op": "delete", "range": [4, 8] },
    ]);
    let sandbox =
        spliced("<i>&amp;.txt", "old gone </script><img src=x onerror=alert(1)>\0\u{1b}\"'<!--", edits);
    sandbox.run(&["view", "out.txt", "-o", "hostile.html"]).success();
    browse(&sandbox, "hostile.html");
}

#[test]
#[ignore = "needs Chromium, Playwright and conformance/scopes"]
fn a_foreign_map_shows_its_inlined_frames() {
    let (sandbox, read) =
        (Sandbox::new(), |name| std::fs::read(shared("conformance/scopes").join(name)).unwrap());
    sandbox
        .write("a.js", read("inlined-calls.generated.txt"))
        .write("a.js.map", read("inlined-calls.joined.map"));
    sandbox.run(&["view", "a.js.map", "-o", "scopes.html"]).success();
    browse(&sandbox, "scopes.html");
}

#[test]
#[ignore = "needs Chromium, Playwright and a real map from npm"]
fn a_large_map_draws_only_what_is_in_view() {
    let (sandbox, map) = (Sandbox::new(), npm_package("@babel/standalone/babel.min.js.map"));
    sandbox.run(&["view", map.to_str().unwrap(), "-o", "large.html"]).success();
    browse(&sandbox, "large.html");
}

#[test]
#[ignore = "needs Chromium, Playwright and a real map from npm"]
fn search_hovering_and_the_address_keep_to_the_chosen_file() {
    let (sandbox, map) = (Sandbox::new(), npm_package("preact/dist/preact.mjs.map"));
    sandbox.run(&["view", map.to_str().unwrap(), "-o", "preact.html"]).success();
    browse(&sandbox, "preact.html");
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn keys_links_and_back_work_in_any_order() {
    let (sandbox, hello) = (Sandbox::new(), workspace_root().join("examples/hello.by"));
    sandbox.run(&["view", hello.to_str().unwrap(), "-o", "hello.html"]).success();
    browse(&sandbox, "hello.html");
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn every_counterpart_is_lit_listed_and_reached() {
    let mut with: Vec<_> =
        (0..50).flat_map(|_| [json!({ "quote": [0, 4] }), json!({ "text": " " })]).collect();
    with.push(json!("ALIAS"));
    let edits = json!([{ "op": "replace", "range": [0, 4], "with": with }, { "op": "replace", "range": [6, 7], "with": "____" }]);
    let sandbox = spliced("in.txt", "word\r\na\tone\r\nabc\ttwo", edits);
    sandbox.run(&["view", "out.txt", "-o", "copies.html"]).success();
    browse(&sandbox, "copies.html");

    let with = vec![json!({ "quote": [0, 5] }); 3000];
    let sandbox = spliced("in.txt", "word\n", json!([{ "op": "replace", "range": [0, 5], "with": with }]));
    sandbox.run(&["view", "out.txt", "-o", "thousands.html"]).success();
    browse(&sandbox, "thousands.html");
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn a_pass_that_only_deletes_can_be_followed() {
    let wrap = Phase::new("wrap", NoTree).pass_fn("wrap", |_, cx| _ = cx.wrap(0..9, "(", ")"));
    let strip = Phase::new("strip", NoTree).pass_fn("strip", |_, cx| {
        for word in cx.text().matches("first").chain(cx.text().matches("second")) {
            let range = cx.range_of(word);
            cx.delete(range);
        }
    });
    let pipeline = Pipeline::new().phase(wrap).phase(strip);
    let output = pipeline.with(&()).trace(true).run(Source::new("in", "a first b second c")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("deletes.html", reweave_view::Page::new(output.map()).phases(output.trace()).to_html());
    browse(&sandbox, "deletes.html");
}

fn with_sites() -> (Sandbox, reweave::Output) {
    let sandbox = Sandbox::new();
    sandbox
        .write("out.src", "@use outer\n@use inner\nmain CALL() end\n")
        .write("outer", "@use inner\nuses CALL()\n");
    sandbox.write("inner", "@macro body\nplain @@text\n");
    let output = flatten(&sandbox, "out");
    (sandbox, output)
}

#[test]
fn a_call_is_not_marked_as_deleted_on_a_terminal() {
    let (sandbox, _) = with_sites();
    let table = sandbox.run(&["segments", "out.map"]).success();
    assert!(table.contains("included from out.src:1:1") && table.contains("quoted at outer:2:6"), "{table}");
    let text = sandbox.run(&["segments", "out.map", "--side-by-side"]).success();
    assert!(
        text.lines().skip_while(|row| !row.contains("main CALL()")).nth(1).unwrap().contains(" ~~~~~~ "),
        "{text}"
    );
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn includes_and_calls_lead_to_their_text_and_back() {
    let (sandbox, output) = with_sites();
    sandbox.write("sites.html", reweave_view::Page::new(output.map()).phases(output.trace()).to_html());
    browse(&sandbox, "sites.html");
    sandbox.run(&["view", "out.map", "-o", "sites.html"]).success();
    browse(&sandbox, "sites.html");
}
