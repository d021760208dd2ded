//! The compiler, the debugger and the sanitizer name the author's places.

use crate::{Project, assert_in_order};

const MAIN: &str = "\
#include \"lib/buffer.dh\"

int main(void) {
    defer puts(\"done\");
    return first_byte(4);
}
";

/// The last deferred statement runs first, so line 7 reads freed memory.
const HEADER: &str = "\
#include <stdio.h>
#include <stdlib.h>

static int first_byte(int size) {
    char *bytes = calloc(size, 1);
    unless (bytes) fail_with(\"no memory\");
    defer putchar(bytes[0]);
    defer free(bytes);
    return bytes[0];
}
";

fn project(header: &str, flags: &str) -> Project {
    let project = Project::new(&[("src/main.dc", MAIN), ("src/lib/buffer.dh", header)]);
    project.run(&format!("dc transpile src/main.dc -o main.c{flags}"));
    project
}

#[test]
#[ignore = "needs gcc"]
fn gccs_error_lands_on_the_authors_column_in_a_header() {
    let project =
        project(&HEADER.replace("memory\"", "memory\", sise").replace("free(bytes", "free(bites"), "");
    let shown = project.remap(&project.fail("gcc main.c"));
    for (place, name) in [("src/lib/buffer.dh:6:43", "sise"), ("src/lib/buffer.dh:8:16", "bites")] {
        assert!(shown.contains(&format!("{place}: error: '{name}' undeclared")), "{shown}");
    }
    assert!(
        shown.lines().any(|line| line.contains("included from") && line.contains("src/main.dc:1")),
        "{shown}"
    );
    assert!(!shown.contains("main.c:"), "{shown}");
}

#[test]
#[ignore = "needs gcc and gdb"]
fn gdb_breaks_at_a_deferred_statement_and_shows_it_in_a_backtrace() {
    let project = project(HEADER, " --line-directives");
    project.run("gcc -g main.c");
    let mut gdb = project.command("gdb -nx -batch a.out");
    gdb.args(["break buffer.dh:8", "run", "backtrace", "next"].iter().flat_map(|command| ["-ex", command]));
    let expected = [
        "8\t    defer free(bytes);",
        "first_byte (size=4) at src/lib/buffer.dh:8",
        "main () at src/main.dc:5",
        "7\t    defer putchar(bytes[0]);",
    ];
    assert_in_order(&test_support::stdout_of(&mut gdb), &expected);
}

#[test]
#[ignore = "needs gcc with AddressSanitizer"]
fn address_sanitizer_shows_the_authors_lines_by_directives_or_through_remap() {
    for flags in [" --line-directives", ""] {
        let project = project(HEADER, flags);
        project.run("gcc -g -w -fsanitize=address main.c");
        let report = project.fail("./a.out");
        let expected = [
            "heap-use-after-free",
            "src/lib/buffer.dh:7",
            "src/main.dc:5",
            "freed by",
            "src/lib/buffer.dh:8",
            "previously allocated by",
            "src/lib/buffer.dh:5",
        ];
        assert_in_order(&if flags.is_empty() { project.remap(&report) } else { report }, &expected);
    }
}
