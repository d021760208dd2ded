//! `evm`.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};
use test_support::{node, npm_package, shared};

use crate::harness::{Outcome, Sandbox};
use crate::splice::plan_of;

fn evm(sandbox: &Sandbox, args: &str) -> Outcome {
    sandbox.run(&["evm"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

/// A contract `A` with five instructions, from `// é`, `f(x + 1)`, in a folder of its own.
fn small() -> Sandbox {
    let code = json!({
        "object": "60015f565f00fe",
        "sourceMap": "13:1:0:-:0;9:5;7:8::i:1;2:3:1:o:0;-1:-1:-1:-",
        "generatedSources": [{"id": 1, "name": "#utility.yul", "contents": "{ yul }"}],
    });
    let output = json!({
        "sources": {"src/a b.sol": {"id": 0}},
        "contracts": {"src/a b.sol": {"A": {"evm": {"deployedBytecode": code}}}},
    });
    let sandbox = Sandbox::new();
    sandbox.write("build/out.json", output.to_string()).write("build/src/a b.sol", "// é\r\nf(x + 1)");
    sandbox
}

#[test]
fn program_counters_lead_to_sources() {
    let shown = evm(&small(), "build/out.json --contract A --pc 0 --pc 2 --pc 0x3 --pc 4 --pc 5").success();
    expect![[r#"
        pc 0, instruction 0: src/a b.sol:2:7 `1`
        pc 2, instruction 1: src/a b.sol:2:3 `x + 1`
        pc 3, instruction 2: src/a b.sol:2:1 `f(x + 1)`, jumps into a function, modifier depth 1
        pc 4, instruction 3: #utility.yul:1:3 `yul`, returns
        pc 5, instruction 4: unmapped
    "#]]
    .assert_eq(&shown);
    let expected = json!({"pc": 3, "instruction": 2, "source": "src/a b.sol", "offset": 7, "length": 8,
        "line": 2, "column": 1, "jump": "i", "depth": 1});
    assert_eq!(evm(&small(), "build/out.json --contract A --pc 3 --json").json_lines(), [expected]);
}

#[test]
fn a_place_leads_to_the_instructions_that_start_there_or_lie_closest_around_it() {
    let sandbox = small();
    let pcs = |place: &str| -> Vec<Value> {
        let found = sandbox.run(&["evm", "build/out.json", "--contract", "A", "--json", "--at", place]);
        found.json_lines().iter().map(|line| line["pc"].clone()).collect()
    };
    assert_eq!(pcs("src/a b.sol:2:1"), [3]);
    assert_eq!(pcs("a b.sol:2:5"), [2]);
    assert_eq!(pcs("build/src/a b.sol:2:7"), [0]);
    assert_eq!(pcs("#utility.yul:1:4"), [4]);
}

#[test]
fn wrong_questions_get_reasons() {
    let sandbox = small();
    let ask = |args: &str| evm(&sandbox, &format!("build/out.json {args}"));
    ask("--contract A --pc 1").failure(1, &["data of the PUSH at pc 0"]);
    ask("--contract A --pc 6").failure(1, &["data after the code"]);
    ask("--contract B --pc 0").failure(1, &["build/out.json", "no contract \"B\"", "b.sol:A"]);
    ask("--contract A --pc 0 --creation").failure(1, &["evm.bytecode.object", "outputSelection"]);
    ask("--contract A --at c.sol:1:1").failure(1, &["no source `c.sol`"]);
    ask("--contract A --at #utility.yul:9:1").failure(1, &["no position 9:1"]);
    ask("--contract A --at #utility.yul:1:1").failure(1, &["no runtime code of A"]);
    ask("--contract A --at c.sol:0:1").failure(2, &["count from 1"]);
    ask("--contract A").failure(2, &["--pc"]);
    sandbox.write("build/src/a b.sol", "f(x)");
    ask("--contract A --pc 0").failure(1, &["not the text that was compiled"]);
}

#[test]
fn a_missing_source_still_has_offsets() {
    let sandbox = small();
    fs::rename(sandbox.path("build/src"), sandbox.path("src")).unwrap();
    let outcome = evm(&sandbox, "build/out.json --contract A --pc 0");
    assert!(outcome.stderr.contains("try --root"), "{outcome:?}");
    assert_eq!(outcome.success(), "pc 0, instruction 0: src/a b.sol offset 13\n");
    assert_eq!(
        evm(&sandbox, "build/out.json --contract A --pc 0 --root . --json").json_lines()[0]["line"],
        2
    );
}

#[test]
#[ignore = "needs conformance/solidity"]
fn columns_count_the_unit_that_is_asked_for() {
    let output = shared("conformance/solidity/unicode/output.json");
    for (unit, column) in [("utf16", 24), ("utf8", 27)] {
        let place = format!("Greeter.sol:9:{column}");
        let args = [
            "evm",
            output.to_str().unwrap(),
            "--contract",
            "Greeter",
            "--json",
            "--columns",
            unit,
            "--at",
            &place,
        ];
        let found = Sandbox::new().run(&args).json_lines();
        assert!(found.iter().any(|it| it["length"] == 11), "{found:?}");
        assert!(found.iter().all(|it| it["offset"] == 317 && it["column"] == column), "{found:?}");
    }
}

#[test]
#[ignore = "needs Node and solc"]
fn a_generated_source_with_a_map_is_answered_in_the_author_s_file() {
    let authored = "contract C {\n  uint n;\n  function f(uint by) external { ensure by > 7; n = by; }\n}\n";
    let start = authored.find("ensure").unwrap();
    let plan = plan_of(json!([
        {"op": "prepend", "with": ["// SPDX-License-Identifier: MIT\npragma solidity ^0.8.0;\n"]},
        {"op": "replace", "range": [start, start + 13], "with": ["require(", {"quote": [start + 7, start + 13]}, ")"]},
    ]));
    let sandbox = Sandbox::new();
    sandbox.write("c.dsl", authored).write("plan.json", plan);
    sandbox.run(&["splice", "c.dsl", "--plan", "plan.json", "-o", "C.sol"]).success();
    let input = json!({
        "language": "Solidity",
        "sources": {"C.sol": {"content": sandbox.read("C.sol")}},
        "settings": {"outputSelection": {"*": {"*": ["evm.deployedBytecode"]}}},
    });
    let mut solc = node();
    solc.arg(npm_package("solc/solc.js")).arg("--standard-json");
    sandbox.write("out.json", Outcome::of(&mut solc, input.to_string().as_bytes()).success());

    let place = |it: &Value| {
        format!("{}:{}:{}+{}", it["source"].as_str().unwrap(), it["line"], it["column"], it["length"])
    };
    let ask = |args: &str| evm(&sandbox, &format!("out.json --contract C --json {args}"));
    for (at, authored, compiled) in
        [("3:34", "c.dsl:3:34+13", "C.sol:5:34+15"), ("3:46", "c.dsl:3:46+1", "C.sol:5:47+1")]
    {
        let pc = ask(&format!("--at c.dsl:{at}")).json_lines()[0]["pc"].clone();
        assert_eq!(place(&ask(&format!("--pc {pc}")).json_lines()[0]), authored);
        assert_eq!(place(&ask(&format!("--pc {pc} --no-follow")).json_lines()[0]), compiled);
    }
    sandbox.write("c.dsl", authored.replace('7', "8"));
    ask("--pc 0").failure(1, &["C.sol.map", "stale"]);
}
