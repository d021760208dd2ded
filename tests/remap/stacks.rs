//! Stack traces from real interpreters, and inlined frames.

use std::process::Command;

use expect_test::expect;
use serde_json::json;
use test_support::{PYTHON_VERSIONS, node, npm_package, python};

use super::{assert_holds, build, printed_by, remap, tool_output};
use crate::harness::Sandbox;
use crate::run::assert_frames;

#[test]
#[ignore = "needs Python"]
fn python_tracebacks_get_the_authors_lines_and_carets() {
    let sandbox = Sandbox::new();
    build(&sandbox, "lib", "\u{feff}def f(p,\r\n\tq=['日', {}['é']]): ...\r\n");
    build(
        &sandbox,
        "m",
        "from lib import f\nimport warnings\nwarnings.warn(None ?? 'careful')\nlet r = '😀', f((a=1))?.x\n",
    );
    for version in PYTHON_VERSIONS {
        let traceback =
            remap(&sandbox, &[], &printed_by(&sandbox, Command::new(python(version)).arg("dist/m.py")));
        let expected = [("/ROOT/src/m.by:4 in <module>", "f((a=1))"), ("/ROOT/src/lib.by:2 in f", "{}['é']")];
        assert_frames(version, &traceback, &expected);
        assert!(
            traceback
                .starts_with("/ROOT/src/m.by:3: UserWarning: careful\n  warnings.warn(None ?? 'careful')\n")
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn ranges_over_lines_and_groups_are_redrawn() {
    let sandbox = Sandbox::new();
    let program = "\
try:
    let r = '日', (None ?? 1) / (
        None ?? 0)
except Exception as error:
    raise ExceptionGroup('all', [error]) from None
";
    build(&sandbox, "m", program);
    let traceback = printed_by(&sandbox, Command::new(python("3.13")).arg("dist/m.py"));
    let moved = remap(&sandbox, &["--format", "python"], &format!("Earlier output\n{traceback}"));
    expect![[r#"
        Earlier output
          + Exception Group Traceback (most recent call last):
          |   File "/ROOT/src/m.by", line 5, in <module>
          |     raise ExceptionGroup('all', [error]) from None
          | ExceptionGroup: all (1 sub-exception)
          +-+---------------- 1 ----------------
            | Traceback (most recent call last):
            |   File "/ROOT/src/m.by", line 2, in <module>
            |     let r = '日', (None ?? 1) / (
            |                   ~~~~~~~~~~~~^~~
            |         None ?? 0)
            |         ~~~~~~~~~~
            | ZeroDivisionError: division by zero
            +------------------------------------
    "#]]
    .assert_eq(&moved);
}

const SCRIPT: &str = "\
function price(item) {
\tconst label = '😀'; return label + item.cost.net;
}
console.log([{}].map(price));
";

#[test]
#[ignore = "needs Node and terser"]
fn node_traces_go_through_a_minifiers_map() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a é.js", SCRIPT).write("dist/.keep", "");
    for output in ["dist/a b.js", "dist/a b.mjs"] {
        let mut terser = node();
        terser.arg(npm_package("terser/bin/terser")).args([
            "src/a é.js",
            "--mangle",
            "-o",
            output,
            "--source-map",
            "base=dist",
        ]);
        assert_eq!(printed_by(&sandbox, &mut terser), "");
        let trace = remap(&sandbox, &[], &printed_by(&sandbox, node().arg(output)));
        let path =
            if output.ends_with("mjs") { "file:///ROOT/src/a%20%C3%A9.js" } else { "/ROOT/src/a é.js" };
        let heading = format!("{path}:2\n{}\n\t{}^\n", SCRIPT.lines().nth(1).unwrap(), " ".repeat(45));
        assert!(trace.starts_with(&heading), "{trace}");
        for part in [
            &format!("    at price ({path}:2:47)\n"),
            "    at Array.map (<anonymous>)\n",
            &format!("{path}:4:18"),
        ] {
            assert!(trace.contains(part), "no {part:?} in:\n{trace}");
        }
    }
}

#[test]
#[ignore = "needs gjs, which runs Firefox's engine, and terser"]
fn spidermonkey_traces_go_through_a_minifiers_map() {
    let sandbox = Sandbox::new();
    sandbox.write("a.js", SCRIPT);
    assert_eq!(tool_output(&sandbox, "terser a.js --mangle toplevel -o m.js --source-map"), "");
    let trace = tool_output(&sandbox, "gjs m.js");
    assert!(!trace.contains("price"), "{trace}");
    assert_holds(&remap(&sandbox, &[], &trace), &["\nprice@a.js:2:", "\n@a.js:4:"]);
}

/// The first five columns of `name` are the body of `twice`, inlined for the call on line 3.
fn inlined(name: &str, scopes: &str) -> Sandbox {
    let map = json!({
        "version": 3,
        "sources": ["a.src"],
        "sourcesContent": ["twice = (n, m) =>\n  n + n\né(twice(21))"],
        "names": ["twice", "n", "m", "21"],
        "mappings": "AACE",
        "scopes": scopes,
    });
    let sandbox = Sandbox::new();
    sandbox.write(name, "21+21").write(&format!("{name}.map"), map.to_string());
    sandbox
}

#[test]
fn inlined_calls_get_their_frames_back() {
    let scopes = "BFAAA,DCC,CBH,ECAA,GEA,IACC,FF";
    let trace = remap(&inlined("a.js", scopes), &[], "Error\n    at Object.<anonymous> (a.js:1:1) {\n");
    assert_eq!(trace, "Error\n    at twice (a.src:2:3)\n    at Object.<anonymous> (a.src:3:3) {\n");
    let traceback =
        remap(&inlined("a.py", scopes), &[], "  File \"a.py\", line 1, in <module>\n    21+21\nError\n");
    expect![[r#"
          File "a.src", line 3, in <module>
            é(twice(21))
          File "a.src", line 2, in twice
            n + n
        Error
    "#]]
    .assert_eq(&traceback);
}

#[test]
fn the_call_of_a_hidden_function_leaves_the_trace() {
    // As above, but the range is a hidden function, with no call site.
    let sandbox = inlined("a.js", "BFAAA,DCC,CBH,EOAA,GEA,FF");
    let trace =
        remap(&sandbox, &[], "    at _loop (a.js:1:1)\n    at twice (a.js:1:3)\n    at node:main:1:1\n");
    assert_eq!(trace, "    at twice (a.src:2:3)\n    at node:main:1:1\n");
}

#[test]
fn a_bare_line_goes_to_its_first_mapping_with_an_origin() {
    let map = json!({"version": 3, "sources": ["a.src"], "mappings": "AAIA;A,EAEA,EACA;;AAEA"});
    let sandbox = Sandbox::new();
    sandbox.write("a.py", "a\nb c d\ne\nf\n").write("a.py.map", map.to_string());
    let places = [
        (1, "\"a.src\", line 5"),
        (2, "\"a.src\", line 7"),
        (3, "\"a.py\", line 3"),
        (4, "\"a.src\", line 10"),
    ];
    for (line, place) in places {
        let traceback = remap(&sandbox, &[], &format!("  File \"a.py\", line {line}, in f\nError\n"));
        assert_eq!(traceback, format!("  File {place}, in f\nError\n"));
    }
}
