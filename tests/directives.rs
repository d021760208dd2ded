//! `--line-directives`, against the compilers and the debugger that read them.

use std::process::Command;

use serde_json::{Value, json};
use test_support::tool;

use crate::harness::{Outcome, Sandbox};
use crate::splice::plan_of;

/// Adds and removes lines all over `source`: a `GONE` line is deleted, and `GROW` becomes two line breaks.
fn lower(sandbox: &Sandbox, name: &str, source: &str, output: &str, flag: &str) {
    let found = |word: &'static str| source.match_indices(word).map(move |(at, _)| [at, at + word.len()]);
    let gone = found("GONE\n").map(|range| json!({"op": "delete", "range": range}));
    let grown = found("GROW").map(|range| json!({"op": "replace", "range": range, "with": "\n\n"}));
    sandbox.write(name, source).write("plan.json", plan_of(Value::from_iter(gone.chain(grown))));
    sandbox.run(&["splice", name, "--plan", "plan.json", "-o", output, flag]).success();
}

fn run(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Outcome {
    Outcome::of(Command::new(tool(program)).args(arguments).current_dir(sandbox.root()), b"")
}

#[test]
fn the_saved_map_is_that_of_the_text_with_its_directives() {
    let sandbox = Sandbox::new();
    lower(&sandbox, "src/a.dc", "GONE\nint a;\nGONE\nint b;\n", "a.c", "--line-directives");
    assert_eq!(sandbox.read("a.c"), "#line 2 \"src/a.dc\"\nint a;\n#line 4 \"src/a.dc\"\nint b;\n");
    assert_eq!(sandbox.run(&["lookup", "a.c.map", "4:5"]).success(), "src/a.dc:4:5 exact\n");

    lower(&sandbox, "a.gx", "package a\n", "a.go", "--line-directives=absolute");
    let absolute = sandbox.root().canonicalize().unwrap().join("a.gx");
    assert_eq!(sandbox.read("a.go"), format!("//line {}:1\npackage a\n", absolute.display()));
}

#[test]
fn a_language_without_directives_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("src/a.by", "x = 1\n");
    sandbox.run(&["transpile", "src/a.by", "--line-directives"]).failure(2, &["C++", "Go"]);
    sandbox.run(&["build", "src", "-o", "out", "--line-directives"]).failure(2, &["C++", "Go"]);
}

#[test]
#[ignore = "needs g++"]
fn every_order_of_awkward_lines_keeps_its_numbers_in_gcc() {
    const AWKWARD: [&str; 9] = [
        "/* a\nGONE\n b */\n",
        "// a \\\nGONE\n b\n",
        "static_assert(sizeof R\"x(\nGONE\n)\"/*\n)x\" == 7, \"\");\n",
        "static_assert(sizeof \"a\\\nGONE\nb\" == 3, \"/*\");\n",
        "#define SUM 1 + \\\nGONE\n 2\n",
        "#if 0\nGONE\nskipped\n#else\nPROBE\n#endif\n",
        "#if 1\nPROBE\n#elif 1\nGONE\nskipped\n#endif\n",
        "static_assert(1'000 > '\"', GROW \"\");\n",
        "GONE\n",
    ];
    let pairs = AWKWARD.iter().flat_map(|first| AWKWARD.map(|second| [first, second, "PROBE\n"].concat()));
    let probe = |(line, number): (&str, u32)| {
        line.replace("PROBE", &format!("static_assert(__LINE__ == {number}, \"\");"))
    };
    let source: String = pairs.collect::<String>().split_inclusive('\n').zip(1..).map(probe).collect();
    let sandbox = Sandbox::new();
    lower(&sandbox, "a.dc", &source, "a.cc", "--line-directives");
    run(&sandbox, "g++", &["-fsyntax-only", "-w", "a.cc"]).success();
    lower(&sandbox, "a.dc", &source, "a.cc", "--no-map");
    run(&sandbox, "g++", &["-fsyntax-only", "-w", "a.cc"]).failure(1, &["static assertion failed"]);
}

#[test]
#[ignore = "needs gcc and gdb"]
fn gdb_breaks_at_the_authors_line() {
    let sandbox = Sandbox::new();
    let source = "GONE\nint twice(GROW int n) {\nGONE\n  return 2 * n;\n}\nGONE\nint main(void) { return twice(0); }\n";
    lower(&sandbox, "my \"src\"/a.dc", source, "a.c", "--line-directives");
    run(&sandbox, "gcc", &["-g", "a.c"]).success();
    let commands = ["-nx", "-batch", "-ex", "break a.dc:4", "-ex", "run", "-ex", "backtrace", "a.out"];
    let shown = run(&sandbox, "gdb", &commands).stdout;
    for part in ["4\t  return 2 * n;", "twice (n=0) at my \"src\"/a.dc:4", "main () at my \"src\"/a.dc:7"] {
        assert!(shown.contains(part), "{shown}");
    }
}

#[test]
#[ignore = "needs Go"]
fn go_reports_the_authors_lines() {
    let sandbox = Sandbox::new();
    let source = "GONE\npackage a\nconst s = `a\nGONE\nb`\nvar _ [3]int = [len(s)]int{}\nGONE\n// A doc.\nvar a = GROW first\nvar b = second\n";
    lower(&sandbox, "a.gx", source, "a.go", "--line-directives");
    let shown = run(&sandbox, "go", &["tool", "compile", "a.go"]).stdout;
    assert_eq!(shown, "a.gx:9: undefined: first\na.gx:10: undefined: second\n");
}
