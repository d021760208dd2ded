//! Real checkers, on a file whose lines and columns all moved.

use std::process::Command;

use expect_test::expect;
use serde_json::{Value, json};

use super::{build, printed_by, remap};
use crate::harness::Sandbox;

/// `missing` is on line 2, from 0 at bytes 29..36, characters 23..30 and UTF-16 units 24..31.
const FAULTY: &str = "p: (a: int) = (1,)\r\nlet s = \"é日😀\" ?? \"\";\tt=missing\r\n";

struct Checked(Sandbox);

impl Checked {
    fn new(text: &str) -> Self {
        let sandbox = Sandbox::new();
        build(&sandbox, "m", text);
        Self(sandbox)
    }

    fn raw(&self, command: &str) -> String {
        let words = Vec::from_iter(command.split(' '));
        printed_by(&self.0, Command::new(test_support::tool(words[0])).args(&words[1..]).arg("dist/m.py"))
    }

    /// The same with and without `--format`.
    #[track_caller]
    fn text(&self, command: &str) -> String {
        let raw = self.raw(command);
        let named = remap(&self.0, &["--format", command.split(' ').next().unwrap()], &raw);
        assert_eq!(remap(&self.0, &[], &raw), named);
        named
    }

    #[track_caller]
    fn assert_has(&self, command: &str, part: &str) {
        let text = self.text(command);
        assert!(text.contains(part), "no {part:?} from `{command}` in:\n{text}");
    }

    #[track_caller]
    fn json(&self, command: &str) -> Value {
        serde_json::Deserializer::from_str(&self.text(command)).into_iter().next().unwrap().unwrap()
    }
}

const EXCERPT: &str = concat!(
    " --> src/m.by:2:24\n",
    "  |\n",
    "2 | let s = \"é日😀\" ?? \"\";    t=missing\n",
    "  |                             ^^^^^^^\n"
);

#[test]
#[ignore = "needs ruff"]
fn ruff_in_every_format() {
    let (checked, ruff) = (Checked::new(FAULTY), "ruff check --no-cache --select F821 --output-format");
    checked.assert_has(&format!("{ruff} full"), EXCERPT);
    checked.assert_has(&format!("{ruff} concise"), "src/m.by:2:24: F821 ");
    checked.assert_has(
        &format!("{ruff} github"),
        "file=/ROOT/src/m.by,line=2,col=24,endLine=2,endColumn=31::src/m.by:2:24: ",
    );
    for record in [&checked.json(&format!("{ruff} json"))[0], &checked.json(&format!("{ruff} json-lines"))] {
        let place = ["filename", "location", "end_location", "noqa_row"].map(|key| record[key].clone());
        assert_eq!(
            json!(place),
            json!(["/ROOT/src/m.by", {"row": 2, "column": 24}, {"row": 2, "column": 31}, 2])
        );
    }
}

#[test]
#[ignore = "needs ruff"]
fn only_fixes_of_the_authors_own_text_are_kept() {
    let checked = Checked::new(
        "p = (a=1)\nfrom os import sep\nfrom os import sep\nprint(f'x')\nlet y = 1; print(y);\n",
    );
    let report = checked.json("ruff check --no-cache --select F541,F811 --output-format json");
    assert!(report[0]["message"].as_str().unwrap().contains("from line 2"), "{report}");
    let edit = &report[1]["fix"]["edits"][0];
    assert_eq!(
        [&edit["location"], &edit["end_location"]],
        [&json!({"row": 4, "column": 7}), &json!({"row": 4, "column": 11})]
    );
    let text = checked.text("ruff check --no-cache --select F811");
    assert!(text.contains("from line 2") && !text.contains("- from os"), "{text}");

    // The fix would delete a line that is half generated.
    let checked = Checked::new("def f():\n    let unused = 1\n    return\n");
    let command = "ruff check --no-cache --select F841 --output-format json";
    assert!(checked.raw(command).contains("\"edits\""));
    assert_eq!(checked.json(command)[0]["fix"], Value::Null);
}

#[test]
#[ignore = "needs ty"]
fn ty_in_every_format() {
    let checked = Checked::new(FAULTY);
    checked.assert_has("ty check", EXCERPT);
    checked.assert_has("ty check --output-format concise", "src/m.by:2:24: error[unresolved-reference]");
    checked.assert_has(
        "ty check --output-format github",
        "line=2,col=24,endLine=2,endColumn=31::src/m.by:2:24: ",
    );
    assert_eq!(
        checked.json("ty check --output-format gitlab")[0]["location"],
        json!({"path": "src/m.by", "positions": {"begin": {"line": 2, "column": 24}, "end": {"line": 2, "column": 31}}})
    );
    assert_eq!(
        checked.json("ty check --output-format sarif")["runs"][0]["results"][0]["locations"][0]["physicalLocation"],
        json!({
            "artifactLocation": {"uri": "file:///ROOT/src/m.by"},
            "region": {"startLine": 2, "startColumn": 24, "endLine": 2, "endColumn": 31},
        })
    );
}

#[test]
#[ignore = "needs ty"]
fn excerpts_keep_their_labels_and_their_ranges_over_lines() {
    let checked = Checked::new(
        "\
final class Shop:
    static def price(cents: int) -> (int) -> int:
        return cents
let a = Shop.price([1,
    2])
let long = 'Enough text to make the checker cut this line on its left when it draws the excerpt, and then some more of it.' + '...' ?? 'x'; b = 2 + 'x'
",
    );
    expect![[r#"
        error[invalid-explicit-return]: Return type does not match returned value
         --> src/m.by:3:16
          |
        2 |     static def price(cents: int) -> (int) -> int:
          |                                     ------------ Expected `(int, /) -> int` because of return type
        3 |         return cents
          |                ^^^^^ expected `(int, /) -> int`, found `int`

        error[invalid-argument-type]: Argument to function `Shop.price` is incorrect
         --> src/m.by:4:20
          |
        4 |   let a = Shop.price([1,
          |  ____________________^
        5 | |     2])
          | |______^ Expected `int`, found `list[int]`
        info: Function defined here
         --> src/m.by:2:16
          |
        2 |     static def price(cents: int) -> (int) -> int:
          |                ^^^^^ ---------- Parameter declared here

        error[unsupported-operator]: Unsupported `+` operation
         --> src/m.by:6:145
          |
        6 | ..., and then some more of it.' + '...' ?? 'x'; b = 2 + 'x'
          |                                                     -^^^---
          |                                                     |   |
          |                                                     |   Has type `Literal["x"]`
          |                                                     Has type `Literal[2]`

        Found 3 diagnostics
    "#]]
    .assert_eq(&checked.text("ty check"));
}

#[test]
#[ignore = "needs mypy"]
fn mypy_counts_bytes() {
    let checked = Checked::new(&format!("{FAULTY}class A: ...\r\nfinal class A: ...\r\n"));
    let named = |command: &str| remap(&checked.0, &["--format", "mypy"], &checked.raw(command));
    checked.assert_has("mypy", "src/m.by:2: error: Name \"missing\"");
    checked.assert_has("mypy", "src/m.by:4: error: Name \"A\" already defined on line 3");
    assert!(named("mypy --no-native-parser --show-error-end").contains("src/m.by:2:30:2:36: error: Name"));
    let pretty = named("mypy --no-native-parser --show-error-end --pretty");
    assert!(
        pretty.contains("\n    let s = \"é日😀\" ?? \"\"; t=missing\n                             ^~~~~~~\n"),
        "{pretty}"
    );
    let record: Value =
        serde_json::from_str(named("mypy --no-native-parser -O json").lines().next().unwrap()).unwrap();
    let place = ["file", "line", "column", "end_line", "end_column"].map(|key| record[key].clone());
    assert_eq!(json!(place), json!(["src/m.by", 2, 29, 2, 36]));

    // Nothing says which parser counted these, so they are not trusted.
    let unsure = checked.0.run_with_stdin(&["remap"], checked.raw("mypy --show-column-numbers"));
    assert!(
        unsure.stdout.contains("src/m.by:2: error: Name") && unsure.stderr.contains("--no-native-parser"),
        "{unsure:?}"
    );
}

#[test]
#[ignore = "needs pyright"]
fn pyright_counts_utf16_units_and_the_byte_order_mark() {
    let checked = Checked::new(FAULTY);
    checked.assert_has("pyright", "/ROOT/src/m.by\n  /ROOT/src/m.by:2:25 - error: \"missing\"");
    assert_eq!(
        checked.json("pyright --outputjson")["generalDiagnostics"][0]["range"],
        json!({"start": {"line": 1, "character": 24}, "end": {"line": 1, "character": 31}})
    );
    let marked = Checked::new("\u{feff}let x = missing\n");
    marked.assert_has("pyright", "src/m.by:1:10 - error");
    marked.assert_has("ruff check --no-cache --select F821 --output-format concise", "src/m.by:1:9: F821");
}

#[test]
#[ignore = "needs pyrefly"]
fn pyrefly_in_every_format() {
    let checked = Checked::new(FAULTY);
    checked.assert_has("pyrefly check", EXCERPT);
    checked.assert_has("pyrefly check --output-format min-text", "ERROR src/m.by:2:24-31: ");
    let record = &checked.json("pyrefly check --output-format json")["errors"][0];
    let place = ["path", "line", "column", "stop_line", "stop_column"].map(|key| record[key].clone());
    assert_eq!(json!(place), json!(["src/m.by", 2, 24, 2, 31]));
}
