//! `lookup` and `segments`, on our own maps and on other tools'.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};
use test_support::{node, stdout_of};

use crate::harness::{Outcome, Sandbox};
use crate::splice::{SPLICE, plan_of};

/// `é😀 = a & b` becomes `use And;`, `é😀 = And[a, c]`.
fn spliced(flags: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let plan = plan_of(json!([
        {"op": "replace", "pass": "and", "range": [9, 14], "needs": [{"with": ["use And;\r\n"]}],
         "with": ["And[", {"quote": [9, 10]}, ", ", {"quote": [13, 14]}, "]"]},
        {"op": "replace", "pass": "rename", "range": [13, 14], "with": [{"text": "c", "for": [13, 14], "name": "b"}]},
    ]));
    sandbox
        .write("in.txt", "é😀 = a & b\r\n")
        .write("plan.json", plan)
        .run(&[&SPLICE, flags].concat())
        .success();
    sandbox
}

fn lookup(sandbox: &Sandbox, args: &str) -> Outcome {
    sandbox.run(&["lookup"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

/// `let x=y;` from two files, with no origin for the `;`.
fn foreign() -> Sandbox {
    let map = json!({"version": 3, "sources": ["../a/m.ts", "../b/m.ts"], "names": ["count"], "mappings": "AAAA,IAAIA,ECCF,C"});
    let sandbox = Sandbox::new();
    sandbox.write("dist/x.js.map", map.to_string());
    sandbox
}

#[test]
fn answers_come_in_the_order_asked_and_say_how_good_they_are() {
    let found = lookup(&spliced(&[]), "out.txt.map 2:11 --offset 0 2:8 2:14 3:1").success();
    expect![[r#"
        in.txt:1:7 exact
        in.txt:1:1 nearest
        in.txt:1:7 derived
        in.txt:1:11 derived b
        in.txt:2:1 nearest
    "#]]
    .assert_eq(&found);
}

#[test]
fn columns_count_the_chosen_unit_on_both_sides() {
    let sandbox = spliced(&[]);
    for (unit, source, output) in [("utf8", 10, 14), ("utf16", 7, 11), ("chars", 6, 10)] {
        let back = lookup(&sandbox, &format!("out.txt.map 2:{output} --json --columns {unit}")).json_lines();
        let expected = json!({"source": "in.txt", "offset": 9, "line": 1, "column": source, "precision": "exact", "name": null});
        assert_eq!(back, [expected]);
        let forth =
            lookup(&sandbox, &format!("out.txt.map 1:{source} --to-output --columns {unit}")).success();
        assert_eq!(forth, format!("out.txt:2:{output} exact\n"));
    }
}

#[test]
fn a_position_that_does_not_exist_is_an_error() {
    let sandbox = spliced(&[]);
    lookup(&sandbox, "out.txt.map 9:1").failure(1, &["9:1", "past the end"]);
    lookup(&sandbox, "out.txt.map 1:99").failure(1, &["1:99", "past the end of its line"]);
    lookup(&sandbox, "out.txt.map 2:3").failure(1, &["inside a character"]);
    lookup(&sandbox, "out.txt.map --offset 999").failure(1, &["999"]);
    lookup(&sandbox, "out.txt.map 0:1").failure(2, &["count from 1"]);
    lookup(&sandbox, "out.txt.map 12").failure(2, &["LINE:COL"]);
    lookup(&sandbox, "out.txt.map").failure(2, &["required"]);
}

#[test]
fn a_stale_map_maps_nothing() {
    for changed in ["in.txt", "out.txt"] {
        let sandbox = spliced(&[]);
        sandbox.write(changed, sandbox.read(changed).replace('=', "+"));
        for outcome in [lookup(&sandbox, "out.txt.map 1:1"), sandbox.run(&["segments", "out.txt.map"])] {
            assert_eq!(outcome.stdout, "");
            outcome.failure(1, &["out.txt.map", "stale", &format!("`{changed}`")]);
        }
    }
}

#[test]
fn a_map_answers_without_the_files_beside_it() {
    let sandbox = spliced(&[]);
    ["in.txt", "out.txt"].iter().for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
    assert_eq!(lookup(&sandbox, "out.txt.map 2:11").success(), "in.txt:1:7 exact\n");
    let piped = sandbox.run_with_stdin(&["lookup", "-", "2:11"], sandbox.read("out.txt.map"));
    assert_eq!(piped.success(), "in.txt:1:7 exact\n");
}

#[test]
fn every_way_to_link_a_map_leads_back_to_it() {
    let cases: [(&[&str], &str, usize); 5] = [
        (&[], "]\r\n", 4),
        (&["--map-comment"], "//# sourceMappingURL=out.txt.map\r\n", 4),
        (&["--map-comment", "--map", "maps/#1.map"], "//# sourceMappingURL=maps/%231.map\r\n", 4),
        (&["--inline-map"], "\r\n", 3),
        (&["--to-ranges", "vlq0", "--sources-hash"], "]\r\n", 4),
    ];
    for (flags, ending, files) in cases {
        let sandbox = spliced(flags);
        assert!(sandbox.read("out.txt").ends_with(ending), "{flags:?}");
        assert_eq!(sandbox.files().len(), files);
        assert_eq!(lookup(&sandbox, "out.txt 2:11").success(), "in.txt:1:7 exact\n");
    }
    assert_eq!(spliced(&["--no-map"]).files(), ["in.txt", "out.txt", "plan.json"]);
    spliced(&[]).run(&[&SPLICE[..4], &["--map-comment"]].concat()).failure(2, &["--map-comment needs"]);
}

#[test]
fn a_debug_id_is_in_both_files_and_repeatable() {
    let sandbox = spliced(&["--debug-id"]);
    let id = sandbox.read_json("out.txt.map")["debugId"].as_str().unwrap().to_owned();
    assert!(sandbox.read("out.txt").ends_with(&format!("//# debugId={id}\r\n")));
    assert_eq!(sandbox.read("out.txt.map"), spliced(&["--debug-id"]).read("out.txt.map"));
}

#[test]
fn segments_lists_origins_and_passes() {
    expect![[r#"
        output     kind       from              pass    text
        1:1-2:1    synthetic                    and     "use And;\r\n"
        2:1-2:7    copied     in.txt:1:1-1:7            "é😀 = "
        2:7-2:11   derived    in.txt:1:7-1:12   and     "And["
        2:11-2:12  copied     in.txt:1:7-1:8            "a"
        2:12-2:14  derived    in.txt:1:7-1:12   and     ", "
        2:14-2:15  derived    in.txt:1:11-1:12  rename  "c" named b
        2:15-2:16  derived    in.txt:1:7-1:12   and     "]"
        2:16-3:1   copied     in.txt:1:12-2:1           "\r\n"
    "#]]
    .assert_eq(&spliced(&[]).run(&["segments", "out.txt.map"]).success());
    let listing = &spliced(&[]).run(&["segments", "out.txt.map", "--json"]).json_lines()[0];
    assert_eq!(listing["sources"], json!(["in.txt"]));
    assert_eq!(listing["segments"][0], json!({"output": [0, 10], "kind": "synthetic", "pass": "and"}));
    assert_eq!(
        listing["segments"][1],
        json!({"output": [10, 19], "kind": "copied", "source": 0, "input": [0, 9]})
    );
}

#[test]
fn a_foreign_map_answers_as_the_standard_does() {
    let sandbox = foreign();
    let found = lookup(&sandbox, "dist/x.js.map 1:5 1:6 1:7 1:8").success();
    assert_eq!(found, "a/m.ts:1:5 derived count\na/m.ts:1:5 derived count\nb/m.ts:2:3 derived\nunmapped\n");
    assert_eq!(lookup(&sandbox, "dist/x.js.map 1:8 --json").json_lines()[0]["line"], Value::Null);
}

#[test]
fn a_foreign_map_needs_its_texts_for_bytes() {
    let sandbox = foreign();
    lookup(&sandbox, "dist/x.js.map --offset 4").failure(1, &["dist/x.js"]);
    sandbox.run(&["segments", "dist/x.js.map", "--json"]).failure(1, &["dist/x.js"]);
    expect![[r#"
        output  kind       from        pass  text
        1:1     derived    a/m.ts:1:1
        1:5     derived    a/m.ts:1:5        named count
        1:7     derived    b/m.ts:2:3
        1:8     synthetic
    "#]]
    .assert_eq(&sandbox.run(&["segments", "dist/x.js.map"]).success());

    sandbox.write("dist/x.js", "let x=y;").write("a/m.ts", "let count").write("b/m.ts", "\n  y");
    assert_eq!(lookup(&sandbox, "dist/x.js.map --offset 6 --json").json_lines()[0]["offset"], 3);
    let listing = &sandbox.run(&["segments", "dist/x.js.map", "--json"]).json_lines()[0];
    let last = listing["segments"].as_array().unwrap().last().unwrap();
    assert_eq!(last, &json!({"output": [7, 8], "kind": "synthetic"}));
}

#[test]
fn one_of_several_sources_is_picked_by_name() {
    let sandbox = foreign();
    let to_output = |flags: &str| lookup(&sandbox, &format!("dist/x.js.map 2:3 --to-output{flags}"));
    for name in ["b/m.ts", "../b/m.ts"] {
        assert_eq!(to_output(&format!(" --source {name}")).success(), "dist/x.js:1:7 derived\n");
    }
    to_output("").failure(2, &["--source", "`a/m.ts`, `b/m.ts`"]);
    to_output(" --source m.ts").failure(1, &["could be any of"]);
    to_output(" --source n.ts").failure(1, &["no source `n.ts`"]);
}

#[test]
fn a_broken_map_is_an_error() {
    let sandbox = spliced(&[]);
    let whole = sandbox.read("out.txt.map");
    lookup(sandbox.write("out.txt.map", &whole[..whole.len() / 2]), "out.txt.map 1:1")
        .failure(1, &["out.txt.map"]);
}

const SCRIPT: &str = "const é = '😀';\r\nfunction outer(x) { return é + inner(x); }\r\nouter(1);\r\n\
                      function inner(y) { '漢😀'; throw new Error('no ' + y); }\r\n";

/// Moves `inner` to the top, renames its parameter and wraps the call, in a plan that counts as JavaScript does.
fn spliced_script() -> Sandbox {
    let range = |after: &str, text: &str| {
        let start = SCRIPT.find(&format!("{after}{text}")).unwrap() + after.len();
        [start, start + text.len()].map(|offset| SCRIPT[..offset].encode_utf16().count())
    };
    let rename =
        |at| json!({"op": "replace", "range": at, "with": [{"text": "y$1", "for": at, "name": "y"}]});
    let plan = json!({"units": "utf16", "phases": [
        {"edits": [
            {"op": "hoist", "range": range("", &SCRIPT[SCRIPT.find("function inner").unwrap()..]), "to": 0},
            {"op": "replace", "range": range("+ ", "inner(x)"), "with": ["id(\n", {"quote": range("+ ", "inner(x)")}, ")"]},
            rename(range("inner(", "y")),
            rename(range("' + ", "y")),
        ]},
        {"edits": [{"op": "prepend", "with": ["const id = v => v; /* 😀 */ "]}]},
    ]});
    let sandbox = Sandbox::new();
    sandbox.write("src é/in #1.js", SCRIPT).write("plan.json", plan.to_string());
    sandbox
        .run(&["splice", "src é/in #1.js", "--plan", "plan.json", "-o", "dist/out.js", "--map-comment"])
        .success();
    sandbox
}

#[test]
#[ignore = "needs Node"]
fn node_shows_the_frames_that_lookup_does() {
    let sandbox = spliced_script();
    let frames = |flags: &[&str], file: &str| -> Vec<String> {
        let trace =
            Outcome::of(node().args(flags).arg(sandbox.path("dist/out.js")), b"").failure(1, &["no 1"]);
        let positions =
            trace.lines().filter(|line| line.starts_with("    at ")).filter_map(|line| line.split_once(file));
        positions.map(|(_, position)| position.trim_end_matches(')').to_owned()).collect()
    };
    let mapped = frames(&["--enable-source-maps"], "src é/in #1.js:");
    assert_eq!(mapped, ["4:34", "2:32", "3:1"]);
    let ours = lookup(&sandbox, &format!("dist/out.js.map {}", frames(&[], "out.js:").join(" "))).success();
    assert_eq!(
        ours,
        mapped.iter().map(|position| format!("src é/in #1.js:{position} exact\n")).collect::<String>()
    );
}

#[test]
#[ignore = "needs Node and trace-mapping"]
fn trace_mapping_agrees_with_lookup_at_every_token() {
    const TOKENS: &str = r#"
        const fs = require("fs"), { TraceMap, originalPositionFor } = require("@jridgewell/trace-mapping");
        const map = new TraceMap(fs.readFileSync("dist/out.js.map", "utf8"));
        const code = fs.readFileSync("dist/out.js", "utf8").split("//# source")[0];
        console.log(JSON.stringify(code.split(/\r?\n/).flatMap((text, row) =>
            [...text.matchAll(/[\p{L}\d$]+|[^\s\p{L}\d$]/gu)].map(({ index }) =>
                [`${row + 1}:${index + 1}`, originalPositionFor(map, { line: row + 1, column: index })]))));
    "#;
    let sandbox = spliced_script();
    let printed = stdout_of(node().args(["-e", TOKENS]).current_dir(sandbox.root()));
    let tokens: Vec<(String, Value)> = serde_json::from_str(&printed).unwrap();
    let positions: Vec<_> = tokens.iter().map(|(position, _)| position.as_str()).collect();
    let ours = lookup(&sandbox, &format!("dist/out.js.map --json {}", positions.join(" "))).json_lines();
    assert!(ours.len() == tokens.len() && tokens.len() > 50);
    for ((position, theirs), ours) in tokens.iter().zip(ours) {
        let theirs =
            json!([theirs["line"], theirs["column"].as_u64().map(|column| column + 1), theirs["name"]]);
        let ours = match ours["precision"].as_str() {
            Some("nearest") => json!([null, null, null]),
            _ => json!([ours["line"], ours["column"], ours["name"]]),
        };
        assert_eq!(ours, theirs, "at {position}");
    }
}
