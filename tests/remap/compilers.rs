//! Compilers, debuggers and sanitizers. Each counts columns in its own way, so the lines have tabs and wide text.

use std::process::Command;

use serde_json::{Value, json};

use super::{assert_holds, lower, printed_by, remap, tool_output, warned};
use crate::harness::Sandbox;

fn lowered(name: &str, text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    lower(&sandbox, name, text);
    sandbox
}

fn remapped(sandbox: &Sandbox, command: &str) -> String {
    remap(sandbox, &[], &tool_output(sandbox, command))
}

const FAULTY_C: &str = "#include <stdio.h>\nint f(char *日) {\n\t@@printf(\"%d\", 日); @@return nope;\n}\n";

#[test]
#[ignore = "needs gcc"]
fn gcc_counts_cells_and_labels_its_ranges() {
    let sandbox = lowered("m.c", FAULTY_C);
    let text = remapped(&sandbox, "gcc -Wformat -c m.c");
    assert_eq!(remap(&sandbox, &["--format", "gcc"], &tool_output(&sandbox, "gcc -Wformat -c m.c")), text);
    let labelled = "
    3 |         @@printf(\"%d\", 日); @@return nope;
      |                   ~^   ~~
      |                    |   |
      |                    |   char *
      |                    int
m.c.src:3:38: error: ";
    assert_holds(
        &text,
        &["m.c.src: In function", "\nm.c.src:3:20: warning: ", labelled, "\nm.c.src:3:38: note: "],
    );
    let bare = remapped(&sandbox, "gcc -fno-diagnostics-show-line-numbers -c m.c");
    assert_holds(&bare, &["\nm.c.src:3:38: error: ", &format!("nope;\n{}^~~~\n", " ".repeat(38))]);
}

#[test]
#[ignore = "needs clang"]
fn clang_is_told_from_gcc() {
    let text = remapped(&lowered("m.c", FAULTY_C), "clang -fsyntax-only m.c");
    let code = "        @@printf(\"%d\", 日); @@return nope;\n";
    assert_holds(&text, &["m.c.src:3:17: warning: format", "\nm.c.src:3:32: error: ", code]);
}

#[test]
fn clang_counts_bytes_with_or_without_a_gutter() {
    let sandbox = lowered("m.c", FAULTY_C);
    let code = "        /*é日*/printf(\"%d\", 日); /*é日*/return nope;";
    let (moved, head) =
        ("        @@printf(\"%d\", 日); @@return nope;", "error: use of undeclared identifier 'nope'");
    let (before, after) = (" ".repeat(47), " ".repeat(37));
    assert_eq!(
        remap(
            &sandbox,
            &[],
            &format!("m.c:5:46: {head}\n    5 | {code}\n      | {before}^~~~\n1 error generated.\n")
        ),
        format!("m.c.src:3:32: {head}\n    3 | {moved}\n      | {after}^~~~\n1 error generated.\n")
    );
    assert_eq!(
        remap(
            &sandbox,
            &[],
            &format!("In file included from m.c:3:\nm.c:5:46: {head}\n{code}\n{before}^\n{before};\n")
        ),
        format!("In file included from m.c.src:1:\nm.c.src:3:32: {head}\n{moved}\n{after}^\n")
    );
    assert_eq!(
        remap(&sandbox, &[], &format!("m.c:5: {head}\n    5 | {code}\n      | {before}^~~~\n")),
        format!("m.c.src:3: {head}\n    3 | {moved}\n      | {after}~~~~\n")
    );
    // With no excerpt, nothing says which compiler counted.
    let bare = "m.c:5:46: error: x\n";
    assert_eq!(warned(&sandbox, &[], bare, "--format gcc or clang"), "m.c.src:3: error: x\n");
    assert_eq!(remap(&sandbox, &["--format", "clang"], bare), "m.c.src:3:32: error: x\n");
}

const CRASHING_C: &str = "\
int f(int *p) {
\t@@int 日 = 2147483647; 日 += p != 0;
\t@@return p[1];
}
int main(void) { int x = 0; return f(&x); }
";

#[test]
#[ignore = "needs gcc and gdb"]
fn gdb_shows_the_authors_lines() {
    let sandbox = lowered("m.c", CRASHING_C);
    assert_eq!(tool_output(&sandbox, "gcc -g m.c -o m"), "");
    sandbox.write("script", "break f\nrun\nbacktrace\nnext\ninfo line main\n");
    assert_holds(
        &remapped(&sandbox, "gdb -q -nx -batch -x script ./m"),
        &[
            ": file m.c.src, line 2.\n",
            ") at m.c.src:2\n2\t\t@@int 日 = ",
            " in main () at m.c.src:5\n3\t\t@@return p[1];\n",
            "Line 5 of \"m.c.src\" starts",
        ],
    );
}

#[test]
#[ignore = "needs gcc"]
fn sanitizers_count_bytes() {
    let sandbox = lowered("m.c", CRASHING_C);
    assert_eq!(tool_output(&sandbox, "gcc -g -fsanitize=address,undefined m.c -o m"), "");
    let report = printed_by(&sandbox, &mut Command::new(sandbox.path("m")));
    for args in [&[][..], &["--format", "gcc"]] {
        let parts = [
            "'x' (line 5)",
            "m.c.src:2:30: runtime error",
            " in f /ROOT/m.c.src:3\n",
            "overflow /ROOT/m.c.src:3 in f\n",
        ];
        assert_holds(&remap(&sandbox, args, &report), &parts);
    }
    // clang's frames have columns.
    assert_eq!(
        remap(&sandbox, &[], "    #0 0x55 in f m.c:5:18 (m+0x5)"),
        "    #0 0x55 in f m.c.src:3:11 (m+0x5)"
    );
}

#[test]
#[ignore = "needs Go"]
fn go_counts_bytes() {
    let sandbox = lowered("m.go", "package main\nfunc main() {\n\t@@_ = \"日\"; nope()\n}\n");
    assert_holds(&remapped(&sandbox, "go run m.go"), &["\nm.go.src:3:15: undefined: nope\n"]);
    lower(&sandbox, "m.go", "package main\nfunc main() {\n\t@@panic(1)\n}\n");
    assert_holds(&remapped(&sandbox, "go run m.go"), &["main.main()\n\t/ROOT/m.go.src:3 +0x"]);
}

#[test]
#[ignore = "needs rustc"]
fn rust_counts_characters_cells_and_bytes() {
    let sandbox = lowered("m.rs", "fn main() {\n\t@@let _s = \"日😀\"; let _n: u8 = \"\";\n}\n");
    let excerpt = " --> m.rs.src:2:32\n  |\n2 |     @@let _s = \"日😀\"; let _n: u8 = \"\";\n";
    assert_holds(&remapped(&sandbox, "rustc m.rs"), &[excerpt, "--   ^^ expected `u8`"]);
    assert_holds(&remapped(&sandbox, "rustc --error-format short m.rs"), &["m.rs.src:2:32: error[E0308]"]);

    lower(&sandbox, "m.rs", "fn main() {\n\t@@let _s = \"日😀\"; panic!();\n}\n");
    assert_eq!(tool_output(&sandbox, "rustc -g m.rs"), "");
    let panic = printed_by(&sandbox, Command::new(sandbox.path("m")).env("RUST_BACKTRACE", "1"));
    assert_holds(&remap(&sandbox, &[], &panic), &["panicked at m.rs.src:2:24:\n", " at m.rs.src:2:24\n"]);
}

const FAULTY_SCRIPT: &str = "\t@@var s = '😀'; nope();;\n/** @type {{a: 1}} */ @@var q = {};\n";

#[test]
#[ignore = "needs tsc"]
fn tsc_plain_and_pretty() {
    let (sandbox, tsc) = (lowered("m.js", FAULTY_SCRIPT), "tsc --allowJs --checkJs --noEmit --lib es5 m.js");
    assert_holds(&remapped(&sandbox, tsc), &["m.js.src(1,18): error TS2304", "m.js.src(2,29): error TS2741"]);
    assert_holds(
        &remapped(&sandbox, &format!("{tsc} --pretty")),
        &[
            "m.js.src:1:18 - error TS2304: Cannot find name 'nope'.\n\n1  @@var s = '😀'; nope();;\n                   ~~~~\n",
            "\n  m.js.src:2:13\n    2 /** @type {{a: 1}} */ @@var q = {};\n                  ~\n",
            "starting at: m.js.src:1\n",
        ],
    );
}

#[test]
#[ignore = "needs ESLint"]
fn eslint_as_text_and_json() {
    let sandbox = lowered("m.js", FAULTY_SCRIPT);
    let eslint = "eslint --no-config-lookup --rule no-undef:2 --rule no-extra-semi:1 m.js";
    assert_holds(&remapped(&sandbox, eslint), &["\n/ROOT/m.js.src\n  1:18  error ", "\n  1:25  warning "]);
    let report: Value = serde_json::from_str(&remapped(&sandbox, &format!("{eslint} -f json"))).unwrap();
    let [first, second] = [0, 1].map(|index| &report[0]["messages"][index]);
    assert_eq!(
        json!([report[0]["filePath"], first["line"], first["column"], first["endColumn"], second["fix"]]),
        json!(["/ROOT/m.js.src", 1, 18, 22, null])
    );
}
