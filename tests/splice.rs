//! `splice` and the plan format.

use std::process::Command;

use expect_test::{expect, expect_file};
use serde_json::{Value, json};
use test_support::{files_under, fixture, python, stdout_of, workspace_root};

use crate::harness::{BINARY, Outcome, Sandbox};

pub(crate) const SPLICE: [&str; 6] = ["splice", "in.txt", "--plan", "plan.json", "-o", "out.txt"];

pub(crate) fn plan_of(edits: Value) -> String {
    json!({"phases": [{"name": "lower", "edits": edits}]}).to_string()
}

fn splice(source: &str, plan: impl AsRef<[u8]>) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    let outcome = sandbox.write("in.txt", source).write("plan.json", plan).run(&SPLICE);
    (sandbox, outcome)
}

#[track_caller]
fn refusal(source: &str, plan: &str) -> String {
    let (sandbox, outcome) = splice(source, plan);
    assert_eq!(sandbox.files(), ["in.txt", "plan.json"]);
    outcome.failure(1, &[])
}

/// A plan in `tests/plans` is never changed: what it meant once, it must mean in every later version.
#[test]
fn stored_plans_keep_their_meaning() {
    let folder = workspace_root().join("tests/plans");
    let source = std::fs::read_to_string(folder.join("input.txt")).unwrap();
    for plan in files_under(&folder, "json") {
        let (sandbox, outcome) = splice(&source, std::fs::read(&plan).unwrap());
        assert_eq!(outcome.failure(0, &[]), "");
        let segments = &sandbox.run(&["segments", "out.txt.map", "--json"]).json_lines()[0]["segments"];
        let lines: Vec<_> =
            segments.as_array().unwrap().iter().map(|segment| format!("{segment}\n")).collect();
        expect_file![plan.with_extension("expected")]
            .assert_eq(&(sandbox.read("out.txt") + "---\n" + &lines.concat()));
    }
}

#[test]
fn the_example_in_the_book_is_true() {
    let page = std::fs::read_to_string(workspace_root().join("book/src/reference/plan-format.md")).unwrap();
    let block =
        |language: &str| page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
    let (sandbox, outcome) = splice("x = a & b\n", block("json"));
    outcome.success();
    assert!(block("console").contains(&sandbox.read("out.txt")));
    assert!(block("console").contains(&sandbox.run(&["lookup", "out.txt.map", "2:12"]).success()));
}

#[test]
fn a_newer_version_is_refused_before_anything_else_is_read() {
    let message = refusal("", r#"{"phases": {"a": 1}, "version": 2}"#);
    assert!(
        message.contains("plan.json is a plan of version 2, and this reweave reads version 1"),
        "{message}"
    );
}

#[test]
fn unknown_fields_outside_edits_are_tolerated_with_a_warning() {
    let (sandbox, outcome) = splice("ab", r#"{"unit": "utf16", "phases": [{"edits": [], "note": 1}]}"#);
    outcome.failure(0, &["plan.json:1:1: ignoring the unknown field `unit`", "plan.json:1:30", "`note`"]);
    assert_eq!(sandbox.read("out.txt"), "ab");
}

#[test]
fn fields_without_effect_get_one_warning_each() {
    let plan = plan_of(json!([
        {"op": "replace", "range": [0, 0], "with": "<", "key": "an insert has keys"},
        {"op": "replace", "range": [0, 1], "with": [{"text": "A", "name": "a"}], "key": "k"},
        {"op": "delete", "range": [1, 2], "key": "k", "depth": 1},
        {"op": "append", "with": ">", "depth": 1},
    ]));
    let (sandbox, outcome) = splice("ab", plan);
    assert_eq!(sandbox.read("out.txt"), "<A>");
    expect![[r#"
        warning: plan.json:1:230: phases[0] (`lower`), edits[3]: ignoring `depth`: the edit has no range; the depth of a place goes inside `at`
        warning: plan.json:1:106: phases[0] (`lower`), edits[1]: ignoring `key` (here and in 1 more): only hoists, inserts, prepends and appends have keys
        warning: plan.json:1:106: phases[0] (`lower`), edits[1]: ignoring `name`: a `text` part without `for` stands for nothing, so it has no name
    "#]].assert_eq(&outcome.failure(0, &[]));
}

#[test]
fn a_malformed_plan_names_its_place() {
    let plans = [
        "",
        "{\n  \"phases\": [,]}",
        "[]",
        "{}",
        r#"{"version": "1", "phases": []}"#,
        r#"{"version": 0, "phases": []}"#,
        r#"{"units": "bytes", "phases": []}"#,
        r#"{"phases": [{"edits": []}, {"name": "b", "edit": []}]}"#,
        r#"{"phases": [{"edits": [7]}]}"#,
    ];
    expect![[r#"
        error: plan.json:1:1: the plan is not JSON: EOF while parsing a value
        error: plan.json:2:14: the plan is not JSON: expected value
        error: plan.json:1:1: the plan: expected an object, not a list
        error: plan.json:1:2: the plan: missing field `phases`
        error: plan.json:1:15: the plan, field `version`: invalid type: string "1", expected u64
        error: plan.json is a plan of version 0, and this reweave reads version 1
        error: plan.json:1:17: the plan, field `units`: unknown variant `bytes`, expected one of `utf8`, `utf16`, `chars`
        error: plan.json:1:52: phases[1]: missing field `edits`
        error: plan.json:1:24: phases[0], edits[0]: invalid type: integer `7`, expected an edit, such as {"op": "delete", "range": [0, 3]}
    "#]].assert_eq(&plans.map(|plan| refusal("abc", plan)).concat());
}

#[test]
fn a_malformed_edit_names_its_phase_edit_and_field() {
    let edits = [
        json!({"range": [0, 1]}),
        json!({"op": "remove", "range": [0, 1]}),
        json!({"op": "delete", "rnage": [0, 1]}),
        json!({"op": "delete"}),
        json!({"op": "delete", "range": [0]}),
        json!({"op": "delete", "range": [-1, 1]}),
        json!({"op": "delete", "range": [0, 1.5]}),
        json!({"op": "delete", "range": [1, 0]}),
        json!({"op": "delete", "range": [0, 4_294_967_297_u64]}),
        json!({"op": "delete", "range": [0, 2]}),
        json!({"op": "delete", "range": [0, 1], "with": ["x"]}),
        json!({"op": "insert", "range": [0, 1], "at": 0}),
        json!({"op": "insert", "at": {}}),
        json!({"op": "insert", "at": {"before": [0, 9]}}),
        json!({"op": "hoist", "range": [0, 1]}),
        json!({"op": "append", "with": ["x", 7]}),
        json!({"op": "append", "with": [{"text": "x", "quote": [0, 1]}]}),
        json!({"op": "append", "with": ["x", {"quote": [0, 9]}]}),
        json!({"op": "append", "with": [{"quote": [0, 1], "name": "x"}]}),
        json!({"op": "append", "needs": [{"key": "k", "with": [{"text": "x", "for": [9, 9]}]}]}),
    ];
    let refuse = |edit| refusal("aéc", &plan_of(json!([{"op": "append"}, edit])));
    expect![[r#"
        error: plan.json:1:67: phases[0] (`lower`), edits[1]: missing field `op`
        error: plan.json:1:66: phases[0] (`lower`), edits[1], field `op`: unknown variant `remove`, expected one of `replace`, `overwrite`, `delete`, `hoist`, `insert`, `prepend`, `append`
        error: plan.json:1:74: phases[0] (`lower`), edits[1], field `rnage`: unknown field `rnage`, expected one of `op`, `pass`, `depth`, `key`, `needs`, `range`, `with`, `at`, `to`, `leave`
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `range`: it is missing, and this operation needs it
        error: plan.json:1:78: phases[0] (`lower`), edits[1], field `range`: invalid length 1, expected a range, [start, end]
        error: plan.json:1:78: phases[0] (`lower`), edits[1], field `range[0]`: invalid type: integer `-1`, expected an offset (a whole number from 0)
        error: plan.json:1:81: phases[0] (`lower`), edits[1], field `range[1]`: invalid type: floating point `1.5`, expected an offset (a whole number from 0)
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `range`: the range [1, 0] ends before it starts
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `range`: 4294967297 is past the end of this phase's text, which has 4 bytes
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `range`: 2 is inside a character, counting bytes; if offsets count something else, set `units`
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `with`: this operation takes only `range`
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `range`: this operation takes only `at`, `with`
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `at`: a place has either `before` or `after`
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `at.before`: 9 is past the end of this phase's text, which has 4 bytes
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `to`: it is missing, and this operation needs it
        error: plan.json:1:80: phases[0] (`lower`), edits[1], field `with[1]`: invalid type: integer `7`, expected a string, {"text": ..} or {"quote": [start, end]}
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `with[0]`: a part has either `text` (with `for`, `name`) or `quote` (with `indent`, `dedent`)
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `with[1].quote`: 9 is past the end of this phase's text, which has 4 bytes
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `with[0]`: a part has either `text` (with `for`, `name`) or `quote` (with `indent`, `dedent`)
        error: plan.json:1:53: phases[0] (`lower`), edits[1], field `needs[0].with[0].for`: 9 is past the end of this phase's text, which has 4 bytes
    "#]].assert_eq(&edits.map(refuse).concat());
}

#[test]
fn an_offset_inside_a_surrogate_pair_is_refused() {
    let plan = json!({"units": "utf16", "phases": [{"edits": [{"op": "insert", "at": 1, "with": ["x"]}]}]});
    assert!(refusal("😀", &plan.to_string()).contains("inside a character"));
}

#[test]
fn text_for_an_empty_range_is_synthetic() {
    let (sandbox, outcome) = splice(
        "a",
        plan_of(json!([{"op": "replace", "range": [0, 1], "with": [{"text": "x", "for": [1, 1]}]}])),
    );
    outcome.success();
    let segments = &sandbox.run(&["segments", "out.txt.map", "--json"]).json_lines()[0]["segments"];
    assert_eq!(segments, &json!([{"output": [0, 1], "kind": "synthetic", "pass": "splice"}]));
}

#[test]
fn a_byte_order_mark_stays_before_the_preamble() {
    let (sandbox, outcome) = splice("\u{feff}a", plan_of(json!([{"op": "prepend", "with": "#"}])));
    outcome.success();
    assert_eq!(sandbox.read("out.txt"), "\u{feff}#a");
}

#[test]
fn edits_that_clash_are_shown_in_the_original_source() {
    let plan = json!({"phases": [
        {"name": "first", "edits": [{"op": "prepend", "with": ["\n\n"]}]},
        {"name": "second", "edits": [
            {"op": "replace", "pass": "left", "range": [3, 6], "with": ["L"]},
            {"op": "replace", "pass": "right", "range": [5, 7], "with": ["R"]},
        ]},
    ]});
    let (_, outcome) = splice("012345\n", plan.to_string());
    outcome.failure(1, &["second", "`left`", "`right`", "in.txt:1:", "012345"]);
}

#[test]
fn a_plan_that_doubles_its_text_forty_times_is_refused() {
    let double = |level: u32| {
        json!({"op": "replace", "range": [level, 82 - level], "with": [
            {"quote": [level + 1, 81 - level]}, {"quote": [level + 1, 81 - level]},
        ]})
    };
    assert!(refusal(&"x".repeat(82), &plan_of((0..40).map(double).collect())).contains("limit"));
}

#[test]
fn deeply_nested_json_is_an_error() {
    let nested = format!("{}{}", "[".repeat(200_000), "]".repeat(200_000));
    refusal("", &format!(r#"{{"phases": [{{"edits": [{{"op": "append", "with": {nested}}}]}}]}}"#));
}

#[test]
fn either_input_can_be_a_pipe() {
    let sandbox = Sandbox::new();
    let plan = plan_of(json!([{"op": "append", "with": "!"}]));
    sandbox.write("in.txt", "hi").write("plan.json", &plan);
    assert_eq!(sandbox.run_with_stdin(&["splice", "in.txt", "--plan", "-"], &plan).success(), "hi!");
    sandbox.run_with_stdin(&["splice", "-", "--plan", "plan.json", "-o", "out.txt"], "ho").success();
    assert_eq!(sandbox.run(&["lookup", "out.txt.map", "1:2"]).success(), "<stdin>:1:2 exact\n");
    sandbox.run(&["splice", "-", "--plan", "-"]).failure(2, &["standard input"]);
}

#[test]
#[ignore = "needs Python"]
fn agrees_with_the_model_on_random_plans() {
    let report =
        stdout_of(Command::new(python("3.13")).arg(fixture("model/compare.py")).args([BINARY, "0", "1000"]));
    assert!(report.contains("1000 of 1000"), "{report}");
}
