//! What `dc` writes, and what it refuses. These need no C compiler.

use expect_test::expect;

use crate::{Project, assert_in_order};

const SOURCE: &str = "\
static const char *find(int key) {
    defer unlock();
    while (next()) {
        defer release(key);
        unless (key) continue;
        if (done()) return name(key), 0;
    }
    fail_with(\"no %d\", key);
}
";

#[test]
fn a_deferred_statement_is_written_at_every_way_out_and_keeps_its_origin() {
    let project = Project::new(&[("a.dc", SOURCE), ("crlf.dc", &SOURCE.replace('\n', "\r\n"))]);
    let text = project.run("dc transpile a.dc");
    expect![[r##"
        #include <stdio.h>
        #include <stdlib.h>
        typedef const char *result_type; static const char *find(int key) {

            while (next()) {

                if (!(key)) {
                    release(key);
                    continue;
                }
                if (done()) {
                    result_type result = (name(key), 0);
                    release(key);
                    unlock();
                    return result;
                }
                release(key);
            }
            (fprintf(stderr, "no %d", key), exit(1));
            unlock();
        }
    "##]]
    .assert_eq(&text.lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>());

    let function = |text: &str| text[text.find("typedef").unwrap()..].to_owned();
    assert_eq!(function(&project.run("dc transpile crlf.dc")), function(&text).replace('\n', "\r\n"));

    project.run("dc transpile a.dc -o a.c");
    let copies =
        (1..).zip(text.lines()).filter_map(|(number, line)| Some((number, line.find("release(key")? + 9)));
    let origins: Vec<_> =
        copies.map(|(line, column)| project.run(&format!("dc lookup a.c {line}:{column}"))).collect();
    assert_eq!(origins.len(), 3);
    assert!(origins.iter().all(|origin| origin.starts_with("a.dc:4:23 exact")), "{origins:?}");
}

#[test]
fn what_cannot_be_lowered_rightly_is_refused_at_its_place() {
    // `^` stands before the place.
    let cases = [
        ("if (a) ^defer f();", "must stand directly in a block"),
        ("switch (a) { case 1: ^defer f(); }", "must stand directly in a block"),
        ("a = ({ ^defer f(); 1; });", "must stand directly in a block"),
        ("defer f(); ^else g();", "takes no `else`"),
        ("defer { ^return; }", "cannot leave or enter"),
        ("for (;;) { defer ^break; }", "cannot leave or enter"),
        ("defer { ^again: f(); }", "cannot hold a label"),
        ("defer { ^static int n; n++; }", "cannot hold a label or a `static`"),
        ("^goto end; defer f(); end: ;", "jumps past a `defer`"),
        ("{ defer f(); inner: ; } { defer g(); ^goto inner; }", "jumps past a `defer`"),
        ("switch (a) { defer f(); ^case 1: ; }", "jumps past a `defer`"),
        ("defer f(a); { int *^a = 0; return; }", "hides the `a`"),
        ("defer f(a); for (int ^a = 0;;) return;", "hides the `a`"),
        ("defer f(); EACH(x, xs)^ { break; }", "cannot read this"),
        ("defer f(); ^CHECK(a);", "a `return` in a macro"),
        ("defer { ^CHECK(a); }", "a `return` in a macro"),
        ("defer f(); OR_ELSE(a, ^return -1);", "a `return` in a macro"),
        ("for (;;) { defer f(); ^STOP; }", "a `break` in a macro"),
        ("defer FREE_A; { int ^a; return; }", "hides the `a`"),
        ("defer FREE_A;\n#undef ^FREE_A\n", "hides the `FREE_A`"),
        ("\n#define LATER(x) ^defer x\n", "cannot stand in a macro"),
    ];
    let macros = "#define FAIL return\n#define CHECK(x) \\\n if (!(x)) FAIL\n#define STOP break\n#define FREE_A f(a)\n";
    for (body, message) in cases {
        let source = format!("{macros}void test(int a) {{ {body} }}\n");
        let before = source.split_once('^').unwrap().0;
        let place =
            format!("a.dc:{}:{}", before.split('\n').count(), before.len() - before.rfind('\n').unwrap());
        let shown = Project::new(&[("a.dc", &source.replace('^', ""))]).fail("dc transpile a.dc");
        assert_in_order(&shown, &["error", message, &place]);
    }
}

#[test]
fn headers_are_flattened_and_share_their_needs() {
    let project = Project::new(&[
        (
            "a.dc",
            "#define _GNU_SOURCE\n#include \"lib/b.dh\"\n#include \"lib/c.dh\"\n#include \"d.h\"\nvoid a() { fail_with(\"a\"); }\n",
        ),
        ("lib/b.dh", "#include \"c.dh\"\nvoid b() { fail_with(\"b\"); }"),
        ("lib/c.dh", "\u{feff}#pragma once\nint c;\n"),
    ]);
    expect![[r##"
        #define _GNU_SOURCE
        #include <stdio.h>
        #include <stdlib.h>

        int c;
        void b() { (fprintf(stderr, "b"), exit(1)); }
        #include "d.h"
        void a() { (fprintf(stderr, "a"), exit(1)); }
    "##]]
    .assert_eq(&project.run("dc transpile a.dc"));
}

#[test]
fn a_mistake_in_a_header_says_where_it_was_included() {
    let cases = [
        ("void f() { if (1) defer f(); }", "must stand directly in a block", "b.dh:1:19"),
        ("#include \"missing.dh\"\n", "missing.dh", "b.dh:1:1"),
        ("#include \"b.dh\"\n", "includes itself", "b.dh:1:1"),
    ];
    for (header, message, place) in cases {
        let project = Project::new(&[("a.dc", "int a;\n#include \"b.dh\"\n"), ("b.dh", header)]);
        assert_in_order(&project.fail("dc transpile a.dc"), &[message, place, "included from", "a.dc:2:1"]);
    }
}
