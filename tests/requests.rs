//! `splice` as other tools drive it: with an input map, and with JSON both ways.

use expect_test::expect;
use serde_json::{Value, json};
use test_support::{node, stdout_of, tool};

use crate::harness::Sandbox;
use crate::splice::plan_of;

fn request(sandbox: &Sandbox, plan: Value, status: i32) -> Value {
    let outcome = sandbox.run_with_stdin(&["splice", "--plan", "-", "--json"], plan.to_string());
    assert_eq!(outcome.status, Some(status), "{}", outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn one_request_brings_a_text_and_its_map_and_touches_no_file() {
    let sandbox = Sandbox::new();
    let map = json!({
        "version": 3, "sources": ["webpack:///lib.ts"], "sourcesContent": ["\n\nlet a"], "mappings": "AAEA", "ignoreList": [0],
    });
    let input = json!({"name": "a.js", "text": "let a\n//# sourceMappingURL=a.js.map\n", "map": map});
    let edits = json!([{"op": "prepend", "with": "\n"}, {"op": "replace", "range": [0, 3], "with": "var", "key": "k"}]);
    let answer = request(&sandbox, json!({"phases": [{"edits": edits}], "input": input}), 0);
    assert_eq!(sandbox.files(), [""; 0]);
    assert_eq!((&answer["text"], &answer["errors"]), (&json!("\nvar a\n"), &json!([])));
    assert!(answer["warnings"][0]["message"].as_str().unwrap().contains("ignoring `key`"));
    assert_eq!(answer["map"]["ignoreList"], json!([0]));

    sandbox.write("out.js", "\nvar a\n").write("out.js.map", answer["map"].to_string());
    assert_eq!(sandbox.run(&["lookup", "out.js.map", "2:5"]).success(), "webpack:///lib.ts:3:5 exact\n");
}

#[test]
fn a_clash_comes_back_in_the_plans_units() {
    let plan = json!({"units": "utf16", "input": {"text": "😀é abcd"}, "phases": [
        {"edits": [{"op": "prepend", "with": "😀"}]},
        {"edits": [
            {"op": "append"},
            {"op": "replace", "pass": "left", "range": [6, 9], "with": "L"},
            {"op": "replace", "pass": "right", "range": [8, 10], "with": "R"},
        ]},
    ]});
    let error = &request(&Sandbox::new(), plan, 1)["errors"][0];
    assert_eq!((&error["kind"], &error["phase"]), (&json!("overlap"), &json!(1)));
    let column = |list: &str, path: &str| {
        Value::from_iter(error[list].as_array().unwrap().iter().map(|it| it.pointer(path).cloned()))
    };
    assert_eq!(column("edits", "/index"), json!([1, 2]));
    assert_eq!(column("edits", "/edit/range"), json!([[6, 9], [8, 10]]));
    assert_eq!(column("places", "/range"), json!([[4, 7], [6, 8]]));
}

#[test]
fn every_failure_of_a_request_is_in_its_answer() {
    let plans = [
        (json!({"input": {"text": ""}, "phases": [{"edits": [{"op": "delete"}]}]}), 1),
        (json!({"input": {"txet": ""}, "phases": []}), 1),
        (json!({"input": {"text": "", "map": {"version": 2}}, "phases": []}), 1),
        (
            json!({"input": {"text": "a", "map": {"version": 3, "sources": ["gone.ts"], "mappings": "AAAA"}}, "phases": []}),
            1,
        ),
        (json!({"phases": []}), 2),
    ];
    let answers = plans.map(|(plan, status)| format!("{}\n", request(&Sandbox::new(), plan, status)));
    expect![[r#"
        {"errors":[{"kind":"malformed","message":"<stdin>:1:42: phases[0], edits[0], field `range`: it is missing, and this operation needs it","help":null,"phase":0,"edits":[{"index":0,"edit":{"op":"delete"}}],"places":[]}],"warnings":[]}
        {"errors":[{"kind":"malformed","message":"<stdin>:1:16: the plan's `input`, field `txet`: unknown field `txet`, expected one of `name`, `text`, `map`","help":null,"phase":null,"edits":[],"places":[]}],"warnings":[]}
        {"errors":[{"kind":"other","message":"the plan's `input.map`: `mappings`: the field is missing"}],"warnings":[]}
        {"errors":[{"kind":"other","message":"cannot start from the plan's `input.map` (`compose` can join maps that lack texts): the text of `gone.ts` is needed, but is not at hand"}],"warnings":[]}
        {"errors":[{"kind":"other","message":"name the file to edit, or give the plan an `input`"}],"warnings":[]}
    "#]].assert_eq(&answers.concat());
}

#[test]
fn a_file_wins_over_the_plans_input_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "file").write("plan.json", r#"{"input": 7, "phases": []}"#);
    let answer =
        sandbox.run(&["splice", "in.txt", "--plan", "plan.json", "-o", "out.txt", "--json"]).json_lines();
    let warning = json!({"message": "ignoring the plan's `input`, since a file is given"});
    assert_eq!(answer, [json!({"errors": [], "warnings": [warning]})]);
    assert_eq!(sandbox.read("out.txt"), "file");
}

#[test]
fn an_exact_input_map_stays_exact_and_a_stale_one_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.by", "x: int & str\n")
        .run(&["transpile", "a.by", "-o", "a.py", "--map-comment"])
        .success();
    let compiled = sandbox.read("a.py");
    let edits =
        json!([{"op": "prepend", "with": "\n"}, {"op": "insert", "at": compiled.len(), "with": "end()\n"}]);
    sandbox.write("plan.json", plan_of(edits));
    let splice =
        |output| sandbox.run(&["splice", "a.py", "--input-map", "a.py", "--plan", "plan.json", "-o", output]);
    assert_eq!(splice("out/b.py").failure(0, &[]), "");
    let edited = sandbox.read("out/b.py");
    assert!(edited.ends_with("str]\nend()\n"), "{edited}");
    let (line, text) = (1..).zip(edited.lines()).find(|(_, text)| text.starts_with("x:")).unwrap();
    let position = format!("{line}:{}", text.find("str").unwrap() + 1);
    assert_eq!(sandbox.run(&["lookup", "out/b.py.map", &position]).success(), "a.by:1:10 exact\n");

    splice("a.by").failure(1, &["would overwrite"]);
    sandbox.write("a.py", format!(" {compiled}"));
    splice("c.py").failure(1, &["stale"]);
}

#[test]
#[ignore = "needs Node and terser"]
fn node_finds_the_source_of_minified_code_that_a_plan_edited() {
    let sandbox = Sandbox::new();
    sandbox.write("src/app.js", "function fail(reason) {\n\n    throw new Error(reason);\n}\nfail('no');\n");
    let minify = ["src/app.js", "--mangle", "--source-map", "url=app.js.map", "-o", "app.js"];
    stdout_of(node().arg(tool("terser")).args(minify).current_dir(sandbox.root()));
    sandbox.write("plan.json", plan_of(json!([{"op": "prepend", "with": "'use strict';\nvoid 0;"}])));
    let flags = ["--input-map", "app.js.map", "--plan", "plan.json", "-o", "dist/app.js", "--map-comment"];
    sandbox.run(&[&["splice", "app.js"], &flags[..]].concat()).success();
    let crash =
        node().args(["--enable-source-maps", "dist/app.js"]).current_dir(sandbox.root()).output().unwrap();
    let stack = String::from_utf8_lossy(&crash.stderr);
    assert!(stack.contains("src/app.js:3:11") && stack.contains("src/app.js:5:1"), "{stack}");
}

#[test]
fn two_texts_of_one_key_with_other_words_get_a_warning() {
    let plan = json!({"input": {"text": "x"}, "phases": [
        {"edits": [{"op": "prepend", "with": "use ab;", "key": "ab"}, {"op": "prepend", "with": "use a b;", "key": "ab"}]},
        {"edits": [{"op": "append", "with": "y"}]},
    ]});
    let outcome = Sandbox::new().run_with_stdin(&["splice", "--plan", "-"], plan.to_string());
    assert_eq!(outcome.stdout, "use ab;xy");
    assert_eq!(outcome.failure(0, &["`ab`"]).matches("warning").count(), 1);
}
