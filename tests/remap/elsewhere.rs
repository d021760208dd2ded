//! `--maps`: URLs, and the paths of other machines.

use serde_json::json;

use super::{build, foreign_map, remap, warned};
use crate::harness::Sandbox;

const DIST: &[&str] = &["--maps", "dist"];
const ID: &str = "85314830-023f-4cf1-a267-535f4e37bb17";

fn frame(name: &str) -> String {
    format!("    at f ({name}:1:1)\n")
}

fn moved(source: &str) -> String {
    format!("    at f ({source}:10:1)\n")
}

#[test]
fn the_longest_ending_wins() {
    let sandbox = Sandbox::new();
    foreign_map(&sandbox, "dist/o.js", "../top.ts");
    foreign_map(&sandbox, "dist/js/o.js", "../../js.ts");
    foreign_map(&sandbox, "dist/my app/js/o.js", "../../../app.ts");
    foreign_map(&sandbox, "server/o.js", "../server.ts");
    for (name, source) in [
        ("https://shop.example:8443/js/o.js?v=3#x", "js.ts"),
        ("https://shop.example/my%20app/js/o.js", "app.ts"),
        ("/var/task/js/o.js", "js.ts"),
        ("/srv/dist/o.js", "top.ts"),
        ("/srv/server/o.js", "server.ts"),
        ("C:\\Program Files (x86)\\my app\\js\\o.js", "app.ts"),
        ("file:///C:/app/js/o.js", "js.ts"),
        ("\\\\host\\share\\js\\o.js", "js.ts"),
    ] {
        let folders = ["--maps", "dist", "--maps", "server", "--maps", "dist/../dist/js"];
        assert_eq!(remap(&sandbox, &folders, &frame(name)), moved(source), "{name}");
    }
    assert_eq!(remap(&sandbox, DIST, &frame("https://shop.example/o.js")), moved("top.ts"));
    assert_eq!(remap(&sandbox, DIST, "in C:\\my app\\js\\o.js:1 it failed"), "in app.ts:10 it failed");
}

#[test]
fn two_that_fit_equally_are_both_named_and_neither_is_taken() {
    let sandbox = Sandbox::new();
    foreign_map(&sandbox, "dist/a/o.js", "a.ts");
    foreign_map(&sandbox, "dist/b/o.js", "b.ts");
    let input = frame("https://shop.example/c/o.js").repeat(2);
    assert_eq!(warned(&sandbox, DIST, &input, "could be dist/a/o.js or dist/b/o.js"), input);
}

#[test]
fn a_librarys_file_is_not_taken_for_ones_own() {
    let sandbox = Sandbox::new();
    foreign_map(&sandbox, "dist/utils.py", "../utils.src");
    foreign_map(&sandbox, "dist/shop/cart.py", "../../cart.src");
    let frame = |path: &str, line| format!("  File \"{path}\", line {line}, in f\n");
    for path in [
        "/venv/lib/python3.12/site-packages/x/utils.py",
        "/venv/lib/python3.12/site-packages/cart.py",
        "/usr/lib/python3.12/utils.py",
        "C:\\Python312\\Lib\\email\\utils.py",
    ] {
        assert_eq!(warned(&sandbox, DIST, &frame(path, 1), "is not taken for dist/"), frame(path, 1));
    }
    for (path, source) in [("utils.py", "utils.src"), ("shop/cart.py", "cart.src")] {
        let installed = format!("/venv/lib/python3.12/site-packages/{path}");
        assert_eq!(remap(&sandbox, DIST, &frame(&installed, 1)), frame(source, 10));
    }
    // Nothing says whose this one is.
    let doubtful = frame("/opt/x/utils.py", 1);
    assert_eq!(warned(&sandbox, DIST, &doubtful, "is taken for dist/utils.py"), frame("utils.src", 10));
}

#[test]
fn a_debug_id_counts_for_more_than_a_path() {
    let sandbox = Sandbox::new();
    let map = json!({"version": 3, "sources": ["../right.ts"], "mappings": "AASA", "debugId": ID});
    let text = format!("f()\n//# debugId={ID}\n");
    sandbox.write("dist/17.map", map.to_string()).write("live/o.js", &text).write("dist/js/p.js", &text);
    foreign_map(&sandbox, "dist/live/o.js", "wrong.ts");
    for name in
        ["live/o.js", "https://shop.example/js/p.js", &format!("https://shop.example/o.js?debugId={ID}")]
    {
        assert_eq!(remap(&sandbox, DIST, &frame(name)), moved("right.ts"), "{name}");
    }
}

#[test]
fn a_map_is_found_by_a_comment_or_by_its_own_file_field() {
    let sandbox = Sandbox::new();
    foreign_map(&sandbox, "dist/maps/first", "../../a.ts");
    let map = json!({"version": 3, "file": "p.js", "sources": ["../b.ts"], "mappings": "AASA"});
    sandbox
        .write("dist/o.js", "f()\n//# sourceMappingURL=maps/first.map\n")
        .write("dist/p.map", map.to_string());
    assert_eq!(remap(&sandbox, DIST, &frame("https://shop.example/o.js")), moved("a.ts"));
    assert_eq!(remap(&sandbox, DIST, &frame("https://shop.example/p.js")), moved("b.ts"));
}

#[test]
fn sources_get_their_paths_here() {
    let (sandbox, text) = (Sandbox::new(), format!("{}f()\n", "\n".repeat(9)));
    sandbox.write("src/a.ts", text.replace('\n', "\r\n")).write("a.ts", "another");
    let input = frame("https://shop.example/o.js");
    for source in
        ["webpack://shop/./src/a.ts?1f", "/home/ci/work/src/a.ts", "D:\\ci\\src\\a.ts", "../../../src/a.ts"]
    {
        let map = json!({"version": 3, "sources": [source], "sourcesContent": [text], "mappings": "AASA"});
        sandbox.write("dist/o.js.map", map.to_string());
        assert_eq!(remap(&sandbox, DIST, &input), moved("src/a.ts"), "{source}");
    }
    let map = json!({"version": 3, "sources": ["../a.ts"], "sourcesContent": [text], "mappings": "AASA"});
    sandbox.write("dist/o.js.map", map.to_string());
    assert_eq!(warned(&sandbox, DIST, &input, "a.ts has changed since"), moved("a.ts"));

    foreign_map(&sandbox, "dist/o.js", "/home/ci/work/src/a.ts");
    assert_eq!(warned(&sandbox, DIST, &input, "is taken for src/a.ts"), moved("src/a.ts"));
    foreign_map(&sandbox, "dist/o.js", "/ci/node_modules/x/src/a.ts");
    assert_eq!(remap(&sandbox, DIST, &input), moved("/ci/node_modules/x/src/a.ts"));
}

#[test]
fn a_file_that_is_here_is_held_against_the_map() {
    let sandbox = Sandbox::new();
    build(&sandbox, "m", "let x = 1\n");
    let input = "  File \"live/m.py\", line 2, in f\n";
    sandbox.write("live/m.py", sandbox.read("dist/m.py"));
    assert!(remap(&sandbox, DIST, input).contains("\"src/m.by\", line 1"));
    sandbox.write("live/m.py", "other = 1\n");
    assert_eq!(warned(&sandbox, DIST, input, "live/m.py is not the file that"), input);

    foreign_map(&sandbox, "live/js/o.js", "own.ts");
    foreign_map(&sandbox, "dist/js/o.js", "other.ts");
    assert_eq!(warned(&sandbox, DIST, &frame("live/js/o.js"), "a map of its own"), moved("live/js/own.ts"));
}

#[test]
fn what_is_not_found_is_said() {
    let (sandbox, input) = (Sandbox::new(), frame("https://shop.example/o.js"));
    sandbox
        .run_with_stdin(&["remap", "--maps", "dist"], &input)
        .failure(1, &["cannot look for maps in dist"]);
    foreign_map(&sandbox, "dist/p.js", "a.ts");
    assert_eq!(warned(&sandbox, &[], &input, "--maps DIR"), input);
    assert_eq!(warned(&sandbox, DIST, &input, "has no map in the folders"), input);
}

#[test]
fn follow_goes_through_each_sources_own_map() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "dist/o.js.map",
        json!({"version": 3, "sources": ["../p.js"], "mappings": "AAAA"}).to_string(),
    );
    foreign_map(&sandbox, "p.js", "a.ts");
    sandbox.write("p.js", "f()\n");
    assert_eq!(remap(&sandbox, &[], &frame("dist/o.js")), frame("p.js"));
    assert_eq!(remap(&sandbox, &["--follow"], &frame("dist/o.js")), moved("a.ts"));
}
