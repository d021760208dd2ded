//! The frames of JavaScript engines, alone and in logs, and the names of their functions.

use serde_json::json;

use super::{foreign_map, remap, warned};
use crate::harness::Sandbox;

fn bundle() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["", "look at me (now)/", "odd (/", "@scope/"] {
        foreign_map(&sandbox, &format!("{folder}o.js"), "a.ts");
    }
    sandbox.write("o.js", "f()\ng()\n");
    sandbox
}

/// Each line must come out with `a.ts:10` in place of `o.js:1`, and no other change.
#[track_caller]
fn assert_moved(lines: &[&str]) {
    let sandbox = bundle();
    for line in lines {
        let input = line.replace("/ROOT", sandbox.root().canonicalize().unwrap().to_str().unwrap());
        let expected = line.replace("o.js:1", "a.ts:10").replace("//localhost", "//");
        assert_eq!(remap(&sandbox, &[], &input), expected);
    }
}

#[test]
fn v8_frames_have_any_name_and_any_folder() {
    assert_moved(&[
        "    at src/dep.js (/ROOT/o.js:1:1)",
        "    at async GET /a (b) at c (o.js:1:1)",
        "    at new Cart (file://localhost/ROOT/o.js:1:1) {",
        "    at Object.f [as g] (/ROOT/look at me (now)/o.js:1:1)",
        "    at /ROOT/look at me (now)/o.js:1:1",
        "    at f (/ROOT/odd (/o.js:1:1)",
        "failed at 12:30:01     at f (o.js:1:1)",
        "    at eval (eval at f (o.js:1:1), <anonymous>:1:1)",
        "    at eval (eval at g (eval at <anonymous> (o.js:1:1)), <anonymous>:3:4)",
        "Error: no     at f (o.js:1:1)     at o.js:1:1     at g (o.js:1:1)",
        "    '    at f (o.js:1:1)\\n' +",
        "Uncaught TypeError: x is not a function (at o.js:1:1)",
        "50%\r100%\rError\r    at f (o.js:1:1)\r    at g (o.js:1:1)\r\n",
    ]);
}

#[test]
fn firefox_and_safari_frames_have_any_name_and_any_folder() {
    assert_moved(&[
        "f@file:///ROOT/o.js:1:1",
        "@file:///ROOT/@scope/o.js:1:1",
        "promise callback*Cart.prototype.f/<@file:///ROOT/o.js:1:1",
        "outer/inner/<@o.js:1:1",
        "ann@shop.example | global code@o.js:1:1",
    ]);
    let sandbox = bundle();
    let maps = ["--maps", "."];
    assert_eq!(remap(&sandbox, &maps, "https://shop.example/o.js:1:1"), "@a.ts:10:1");
    for place in ["C:\\app\\odd (\\o.js", "app/odd (/o.js", "/odd (/o.js?v=3"] {
        assert_eq!(remap(&sandbox, &maps, &format!("f@{place}:1:1")), "f@odd (/a.ts:10:1");
    }
    assert_eq!(
        remap(&sandbox, &maps, "f@http://shop.example/o.js line 1 > eval:2:3"),
        "f@a.ts line 10 > eval:2:3"
    );
    sandbox
        .write("o.js.map", json!({"version": 3, "sources": ["a.ts"], "mappings": "AAAA,CACA"}).to_string());
    let minified = "f@o.js line 1 > eval:2:3";
    assert_eq!(warned(&sandbox, &[], minified, "no column"), minified);
}

#[test]
fn only_the_strings_of_a_json_log_are_rewritten() {
    assert_moved(&[
        r#"{"time": 1.50e3, "id":12345678901234567890123, "é":"\u00e9", "stack":"Error: \"x\"\n    at f (o.js:1:1)"}"#,
        r#"web-1 | {"errors":[{"frames":["f@o.js:1:1", "at o.js:1:1"]}]}"#,
        r#"{"log":"{\"stack\":\"Error\\n    at f (o.js:1:1)\"}\n"}"#,
        r#"level=error caller=o.js:1 stack="Error\n    at f (o.js:1:1)""#,
        "{\n  \"stack\": \"Error\\n    at f (o.js:1:1)\"\n}\n",
    ]);
    let traceback = |place| json!({"exc": format!("Traceback:\n  File {place}, in f\nKeyError")}).to_string();
    assert_eq!(remap(&bundle(), &[], &traceback("\"o.js\", line 1")), traceback("\"a.ts\", line 10"));
}

#[test]
fn a_long_document_passes_in_pieces_and_its_stacks_move() {
    let record = format!(r#"{{"text":"{}","stack":"    at f (o.js:1:1)"}},"#, "é,".repeat(20_000));
    let document = format!("[{}1]\n", record.repeat(40));
    assert!(remap(&bundle(), &[], &document) == document.replace("o.js:1", "a.ts:10"));
}

#[test]
fn a_position_in_any_line_is_moved_or_warned_of() {
    assert_moved(&["see (o.js:1), [o.js:1] and \"look at me (now)/o.js:1\".", "ERROR:o.js:1 a/b=o.js:1"]);
    let sandbox = bundle();
    for input in ["o.js: line 1: x: not found", "died at o.js line 1.", "in 'o.js' on line 1, and o.js:1"] {
        assert_eq!(remap(&sandbox, &[], input), input.replace("o.js", "a.ts").replace('1', "10"));
    }
    for (input, warning) in [
        ("lint: trouble in o.js:1:2 today", "cannot tell which tool"),
        ("o.js(1,2): warning CS1: x", "cannot tell which tool"),
        ("see o.js:1-2", "no known form"),
        ("bad in o.js, line 1, column 2", "no known form"),
        (r#"fix-it:"o.js":{1:2-1:2}:";""#, "fix-it"),
        (r#"{"file": "o.js", "line": 1}"#, "JSON of no known form"),
        ("    at f (o.js:2:1)\n    at f (o.js:2:2)", "no origin for o.js:2:1"),
        ("    at f (o.js:9:1)", "o.js has no line 9"),
    ] {
        assert_eq!(warned(&sandbox, &[], input, warning), input);
    }
}

/// `total` is called as `step`, from a method of a class.
fn minified() -> Sandbox {
    let map = json!({
        "version": 3,
        "sources": ["n.js"],
        "sourcesContent": ["function total(){boom()}\nclass Cart{run(step){step()}}\ntotal()"],
        "names": ["total", "boom", "Cart", "step"],
        "mappings": "AAAA,SAASA,IAAQC,IACjB,MAAMC,EAAK,OAAUC,KACrBH",
    });
    let sandbox = Sandbox::new();
    sandbox.write("m.js", "function o(){b()}class t{run(o){o()}}o()\n").write("m.js.map", map.to_string());
    sandbox
}

#[test]
fn a_function_has_the_name_of_its_definition() {
    let sandbox = minified();
    assert_eq!(
        remap(&sandbox, &[], "    at o (m.js:1:14)\n    at t.run (m.js:1:33)\n    at Object.o (m.js:1:38)\n"),
        "    at total (n.js:1:18)\n    at Cart.run (n.js:2:22)\n    at Object.o (n.js:3:1)\n"
    );
    assert_eq!(remap(&sandbox, &[], "async*o@m.js:1:15\n"), "async*total@n.js:1:18\n");
}

#[test]
fn without_the_generated_text_a_function_has_the_name_that_its_caller_used() {
    let sandbox = minified();
    std::fs::remove_file(sandbox.path("m.js")).unwrap();
    let first_frame = |caller| {
        let trace = remap(&sandbox, &[], &format!("    at o (m.js:1:14)\n    at m.js:1:{caller}\n"));
        trace.lines().next().unwrap().to_owned()
    };
    // The source shows that `step` is not its name, and which is.
    assert_eq!([first_frame(38), first_frame(33)], ["    at total (n.js:1:18)"; 2]);
    assert_eq!(remap(&sandbox, &[], "    at t.run (m.js:1:33)"), "    at t.run (n.js:2:22)");

    let mut map = sandbox.read_json("m.js.map");
    map["sourcesContent"] = json!([]);
    sandbox.write("m.js.map", map.to_string());
    assert_eq!(first_frame(38), "    at total (n.js:1:18)");
}

#[test]
fn a_bare_line_of_a_minified_file_is_not_guessed() {
    assert_eq!(warned(&minified(), &[], "o @ m.js:1", "m.js is minified"), "o @ m.js:1");
}

#[test]
fn a_frame_in_webassembly_has_an_offset() {
    let sandbox = Sandbox::new();
    let map = json!({"version": 3, "sources": ["../w.c"], "mappings": "QAEI,QACA"});
    sandbox.write("dist/w.wasm", "\0asm\x01\0\0\0\0\x17\x10sourceMappingURL\x05x.map");
    sandbox.write("dist/x.map", map.to_string());
    let place = "https://shop.example/dist/w.wasm:wasm-function[3]";
    assert_eq!(
        remap(
            &sandbox,
            &["--maps", "dist"],
            &format!("    at w.f ({place}:0xf)\n@{place}:0x10\n    at {place}:0x8")
        ),
        "    at w.f (w.c:3:5)\n@w.c:4:5\n    at w.c:3:5"
    );
}
