//! What holds for every format: streaming, unknown lines, and maps that cannot be used.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;

use super::{remap, warned};
use crate::harness::Sandbox;

/// A map that has nothing to do with `.by`: `a.py` is `a.src` with a line before it and `@` spelled out.
fn spliced() -> Sandbox {
    let edits = json!([
        {"op": "prepend", "key": "k", "with": ["import m\n"]},
        {"op": "replace", "range": [6, 7], "with": ["self."]},
    ]);
    let sandbox = Sandbox::new();
    sandbox
        .write("a.src", "'é'; @n = x\n")
        .write("plan.json", json!({"phases": [{"name": "p", "edits": edits}]}).to_string());
    sandbox.run(&["splice", "a.src", "--plan", "plan.json", "-o", "a.py"]).success();
    sandbox
}

#[test]
fn each_tool_has_its_own_columns() {
    let sandbox = spliced();
    for (line, moved) in [
        ("a.py:2:15: F821 Undefined name `x`\r\n", "a.src:1:11: F821 Undefined name `x`\r\n"),
        ("\x1b[1ma.py\x1b[0m:2:15: error[name] x", "a.src:1:11: error[name] x"),
        ("ERROR a.py:2:6-12: no\n", "ERROR a.src:1:6-8: no\n"),
        ("  a.py:2:15 - warning: x\n", "  a.src:1:11 - warning: x\n"),
        ("a.py:2: error: x\n", "a.src:1: error: x\n"),
        ("a.py:2: AssertionError\n", "a.src:1: AssertionError\n"),
        ("web-1 |     at a.py:2:15\n", "web-1 |     at a.src:1:11\n"),
    ] {
        assert_eq!(remap(&sandbox, &[], line), moved);
    }
    assert_eq!(
        remap(&sandbox, &["--format", "mypy"], "a.py:2:16:2:16: error: x\n"),
        "a.src:1:12:1:12: error: x\n"
    );
}

#[test]
fn all_else_passes_byte_for_byte() {
    let sandbox = spliced();
    let lines: [&[u8]; 10] = [
        b"a.py:1:8: F401 in text that stands for nothing\n",
        b"a.py:99:1: F401 past the end\n",
        b"a.py:0:0: F401 before the start\n",
        b"a.py:99999999999:1: F401 too large\n",
        b"\xff\xfe not UTF-8\r\n",
        b"\x1b[31m12:30:01 see http://example.com:8080\x1b[0m\n",
        b"{\n   \"file\":   \"a.py\"\n}\n",
        b"[\n  never closed\n",
        b"  File \"/usr/lib/python3.12/os.py\", line 2, in f\n",
        b"no line end",
    ];
    let mut child = sandbox
        .command(&["remap"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&lines.concat()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stdout == lines.concat() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn a_log_in_another_encoding_is_mapped_or_warned_of() {
    let sandbox = spliced();
    let latin1 = b"\xe9t\xe9 |  File \"a.py\", line 2, in f\n\xe9t\xe9 |    '\xe9'; self.n = x\n";
    let mut child = sandbox.command(&["remap"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(latin1).unwrap();
    let moved = b"\xe9t\xe9 |  File \"a.src\", line 1, in f\n\xe9t\xe9 |    '\xc3\xa9'; @n = x\n";
    assert_eq!(child.wait_with_output().unwrap().stdout, moved);

    let utf16 = String::from_iter("a.py:2: error: x\n".chars().flat_map(|it| [it, '\0']));
    assert_eq!(warned(&sandbox, &[], &utf16, "UTF-16"), utf16);
}

#[test]
fn a_traceback_may_have_a_time_on_each_line() {
    let frame =
        "9:01 app:   File \"a.py\", line 2, in f\n9:02 app:     'é'; self.n = x\n9:02 app:          ^^^^^^\n";
    let moved =
        "9:01 app:   File \"a.src\", line 1, in f\n9:01 app:     'é'; @n = x\n9:01 app:          ^^\n";
    assert_eq!(remap(&spliced(), &[], frame), moved);
}

#[test]
fn an_unknown_tool_is_not_guessed() {
    let (sandbox, line) = (spliced(), "a.py:2:15: something\n");
    let outcome = sandbox.run_with_stdin(&["remap"], line.repeat(2));
    assert_eq!(outcome.stdout, line.repeat(2));
    assert_eq!(outcome.failure(0, &["cannot tell which tool", "--format"]).lines().count(), 1);
    assert_eq!(remap(&sandbox, &["--format", "ruff"], line), "a.src:1:11: something\n");
}

#[test]
fn a_stale_or_missing_map_is_reported_once_and_changes_nothing() {
    let input = "a.py:2:15: F821 x\n  File \"a.py\", line 2, in f\n";
    for (changed, status, message) in
        [("a.src", 1, "stale"), ("a.py", 1, "stale"), ("a.py.map", 1, "a.py"), ("", 0, "a.py has no map")]
    {
        let sandbox = spliced();
        match changed {
            "" => std::fs::remove_file(sandbox.path("a.py.map")).unwrap(),
            _ => _ = sandbox.write(changed, "changed\n"),
        }
        let outcome = sandbox.run_with_stdin(&["remap"], input);
        assert_eq!(outcome.stdout, input);
        assert_eq!(outcome.failure(status, &[message]).lines().count(), 1);
    }
}

#[test]
fn a_traceback_from_another_build_is_left_alone() {
    let input = "  File \"a.py\", line 2, in f\n    other = code\n";
    let outcome = spliced().run_with_stdin(&["remap"], input);
    assert_eq!(outcome.stdout, input);
    outcome.failure(0, &["another version of a.py"]);
}

#[test]
fn what_follows_an_excerpt_is_kept() {
    let frame = "  File \"a.py\", line 2, in f\n    'é'; self.n = x\n         ^^^^^^\n    x = 1\n";
    let moved = "  File \"a.src\", line 1, in f\n    'é'; @n = x\n         ^^\n    x = 1\n";
    assert_eq!(remap(&spliced(), &[], frame), moved);
}

#[test]
fn lines_come_out_before_the_input_ends_and_follow_a_rebuild() {
    let sandbox = spliced();
    let mut child = sandbox.command(&["remap"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut exchange = |line: &str| {
        writeln!(input, "{line}").unwrap();
        output.next().unwrap().unwrap()
    };
    assert_eq!(exchange("starting"), "starting");
    assert_eq!(exchange("a.py:2: error: x"), "a.src:1: error: x");
    sandbox
        .write("b.src", "\n\n\n\n\n\n@")
        .run(&["splice", "b.src", "--plan", "plan.json", "-o", "a.py"])
        .success();
    assert_eq!(exchange("    at a.py:8:1"), "    at b.src:7:1");
    drop(input);
    assert!(child.wait().unwrap().success());
}
