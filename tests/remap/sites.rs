//! Text that was included or expanded. Compilers' messages show the chain, and stack traces gain no frame.

use std::process::Command;

use expect_test::expect;

use super::{assert_holds, printed_by, remap, tool_output, warned};
use crate::flattening::flatten;
use crate::harness::Sandbox;

/// `NAME.src` includes `outer.h`, which includes `inner.h`.
fn nested(name: &str, [main, outer, inner]: [&str; 3]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{name}.src"), format!("\n@use outer.h\n{main}"));
    sandbox.write("outer.h", format!("@use inner.h\n{outer}")).write("inner.h", inner);
    flatten(&sandbox, name);
    sandbox
}

fn faulty_c() -> Sandbox {
    let inner =
        "@macro (1 + \"é\" + 1 / 0)\n#include \"real.h\"\nint f(void) {\n\t@@return \"é\"[1 / 0];\n}\n";
    let sandbox =
        nested("m.c", ["int h(void) { return 1 / 0; }\n", "char *g(void) { @@return CALL(); }\n", inner]);
    sandbox.write("real.h", "#warning real\n");
    sandbox
}

#[test]
#[ignore = "needs gcc"]
fn gcc_says_included_from_and_expanded_from() {
    let sandbox = faulty_c();
    let printed = tool_output(&sandbox, "gcc -fsyntax-only m.c").replace(['‘', '’'], "'");
    let text = warned(&sandbox, &[], &printed, "real.h has no map");
    let without_messages =
        text.lines().map(|line| line.split_inclusive("warning:").next().unwrap_or_default());
    expect![[r#"
        In file included from inner.h:2,
                         from outer.h:1,
                         from m.c.src:2:
        real.h:1:2: warning:
            1 | #warning real
              |  ^~~~~~~
        In file included from outer.h:1,
                         from m.c.src:2:
        inner.h: In function 'f':
        inner.h:4:24: warning:
            4 |         @@return "é"[1 / 0];
              |                        ^
        inner.h: In function 'g':
        inner.h:1:21: warning:
            1 | @macro (1 + "é" + 1 / 0)
              |                     ^
        In file included from m.c.src:2:
        outer.h:2:26: note: expanded from here
            2 | char *g(void) { @@return CALL(); }
              |                          ^~~~~~
        m.c.src: In function 'h':
        m.c.src:3:24: warning:
            3 | int h(void) { return 1 / 0; }
              |                        ^
    "#]]
    .assert_eq(&String::from_iter(without_messages.flat_map(|line| [line, "\n"])));
}

#[test]
fn clang_starts_with_the_outermost_include() {
    let input = "\
In file included from m.c:3:
real.h:1:2: warning: real
#warning real
 ^
m.c:5:16: warning: division by zero
        return \"é\"[1 / 0];
                     ^ ~
";
    expect![[r#"
        In file included from m.c.src:2:
        In file included from outer.h:1:
        In file included from inner.h:2:
        real.h:1:2: warning: real
        #warning real
         ^
        In file included from m.c.src:2:
        In file included from outer.h:1:
        inner.h:4:18: warning: division by zero
                @@return "é"[1 / 0];
                               ^ ~
    "#]]
    .assert_eq(&warned(&faulty_c(), &["--format", "clang"], input, "real.h has no map"));
}

#[test]
fn other_compilers_continue_their_message() {
    let chain = ["expanded from outer.h:2:5", "included from m.EXT.src:2:1"];
    for (extension, input, head, prefix) in [
        ("go", "m.go:4:5: undefined: x", "inner.h:1:8: undefined: x", "\t"),
        ("ts", "m.ts(4,5): error TS2304: x", "inner.h(1,8): error TS2304: x", "  "),
        (
            "rs",
            " --> m.rs:4:5\n  |\n4 | a = x\n  |     ^",
            " --> inner.h:1:8\n  |\n1 | @macro x\n  |        ^",
            "  = note: ",
        ),
    ] {
        let sandbox = nested(&format!("m.{extension}"), ["", "a = CALL()\n", "@macro x\n"]);
        let rows =
            String::from_iter(chain.map(|step| format!("\n{prefix}{}", step.replace("EXT", extension))));
        assert_eq!(remap(&sandbox, &[], input).trim_end(), format!("{head}{rows}"));
    }
}

#[test]
#[ignore = "needs gcc and gdb"]
fn an_include_is_no_frame_in_gdb_or_a_sanitizer() {
    let main = "int main(void) { int x = 0; return f(&x); }\n";
    let sandbox = nested("m.c", [main, "", "int f(int *p) {\n\t@@return p[1];\n}\n"]);
    assert_eq!(tool_output(&sandbox, "gcc -g -fsanitize=address m.c -o m"), "");
    sandbox.write("script", "break f\nrun\nbacktrace\n");
    let backtrace = remap(&sandbox, &[], &tool_output(&sandbox, "gdb -q -nx -batch -x script ./m"));
    let report = remap(&sandbox, &[], &printed_by(&sandbox, &mut Command::new(sandbox.path("m"))));
    for trace in [backtrace, report] {
        let frames = Vec::from_iter(trace.lines().filter(|line| line.trim_start().starts_with('#')));
        assert!(frames[0].ends_with("inner.h:2") && frames[1].ends_with("m.c.src:3"), "{trace}");
        assert!(!trace.contains("outer.h") && !trace.contains("m.c.src:2"), "{trace}");
    }
}

#[test]
fn an_include_is_no_frame_in_python() {
    let traceback = "  File \"m.py\", line 8, in <module>\n    f()\n  File \"m.py\", line 5, in f\n    1 / 0\n    ~~^~~\n";
    // The function may start with text that a pass deleted.
    for start in ["", "@@"] {
        let sandbox = nested("m.py", ["", "f()\n", &format!("pass\n\n{start}def f():\n    @@1 / 0\n\n")]);
        let expected = "  File \"outer.h\", line 2, in <module>\n    f()\n  File \"inner.h\", line 4, in f\n";
        let text = remap(&sandbox, &[], traceback);
        assert_holds(&text, &[expected]);
        assert_eq!(text.matches("File").count(), 2, "{text}");
    }
}
