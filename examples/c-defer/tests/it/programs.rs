//! Lowered programs do what they should.

use crate::Project;

fn output_of(source: &str) -> String {
    let project = Project::new(&[("a.dc", source)]);
    project.run("dc transpile a.dc -o a.c");
    project.run("gcc -std=c11 -pedantic-errors -Werror a.c");
    project.run("./a.out")
}

#[test]
#[ignore = "needs gcc"]
fn the_readmes_project_counts_lines() {
    let (main, header) = (include_str!("../../project/main.dc"), include_str!("../../project/file.dh"));
    let project = Project::new(&[("project/main.dc", main), ("project/file.dh", header)]);
    project.run("dc build project -o out --line-directives");
    project.run("gcc -Wall -Werror out/main.c -o lines");
    assert_eq!(project.run("./lines project/main.dc"), format!("{} in all\n", main.lines().count()));
    assert_eq!(project.fail("./lines nothing"), "cannot open nothing\n");
}

#[test]
#[ignore = "needs gcc"]
fn a_result_of_any_type_is_computed_first() {
    let source = r#"
        #include <stdarg.h>
        #include <stdio.h>
        typedef struct { int a, b; } pair;
        static int result = 1;
        static pair swap(pair pair) { defer pair.a = 0; int a = pair.a; pair.a = pair.b; pair.b = a; return pair; }
        static unsigned char narrow(void) { defer result++; return result + 256; }
        const char *none(void) { defer result++; return 0; }
        int (*printer(int n))(const char *) { defer for (int n = 0; n < 2; n++) result++; return n ? puts : 0; }
        void *first(int n, ...) { va_list list; va_start(list, n); defer va_end(list); return va_arg(list, char *); }
        int main(void) {
            defer printf("%d\n", result);
            printf("%d %d ", swap((pair){1, 2}).a, narrow());
            unless (none()) printer(1)(first(1, "text"));
        }
    "#;
    assert_eq!(output_of(source), "2 1 text\n5\n");
}

#[test]
#[ignore = "needs gcc"]
fn a_macro_that_leaves_no_block_is_no_obstacle() {
    let source = r#"
        #include <stdio.h>
        #define CHECK(x) if (!(x)) return 1
        #define SAY(a) do { if (!a) break; printf("\"return %d ", a); } while (0) /* goto */
        int main(void) { CHECK(1); int n = 1; defer SAY(n); { int a = 2; SAY(a); return 0; } }
    "#;
    assert_eq!(output_of(source), "\"return 2 \"return 1 ");
}

#[test]
#[ignore = "needs gcc"]
fn a_header_with_a_guard_is_compiled_once_however_it_is_reached() {
    let guards = [
        ("#pragma once\n", ""),
        ("/* N */\n#ifndef N_DH\n#define N_DH\n", "\n#endif // N_DH"),
        ("\u{feff}#if !defined(N_DH)\n#define N_DH 1\n# pragma once\n", "\n#endif\n"),
    ];
    let main = "#ifdef EARLY\n#include \"h1.dh\"\n#endif\n#include \"h24.dh\" // All of them.\n  #include \"./h0.dh\" \n\
                int row[] = {\n#include \"row.dh\"\n#include \"row.dh\"\n};\nint main(void) { return h0() + h24() + row[3] - 26; }\n#include \"h1.dh\"";
    for ((open, close), line_end) in guards.into_iter().zip(["\r\n", "\n", "\r\n"]) {
        // Each includes itself and all before it.
        let header = |n: usize| {
            let includes: String = (0..=n).map(|other| format!("#include \"h{other}.dh\"\n")).collect();
            let text =
                format!("{open}{includes}int h{n}(void) {{ int n = {n}; defer n++; return n; }}{close}");
            (format!("h{n}.dh"), text.replace("N_DH", &format!("H{n}")).replace('\n', line_end))
        };
        let mut files = Vec::from_iter((0..25).map(header));
        files.extend([("a.dc".into(), main.replace('\n', line_end)), ("row.dh".into(), "1, 2,".into())]);
        let project = Project::new(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))));
        project.run("dc transpile a.dc -o a.c --line-directives");
        for flag in ["-DEARLY", "-DLATE"] {
            project.run(&format!("gcc -Wall -Werror {flag} a.c"));
            project.run("./a.out");
        }
    }
}

/// gcc's `cleanup` attribute means the same as `defer`, so it can say what a random program must print.
#[test]
#[ignore = "needs gcc"]
fn random_programs_agree_with_the_cleanup_attribute() {
    const FUNCTIONS: usize = 60;
    let mut writer = Writer::default();
    let mut source = r#"
        #include <stdio.h>
        static unsigned state, steps;
        static int coin(void) { return (state = state * 1664525 + 1013904223) >> 30 == 0; }
        static int step(int n) { printf("%d ", n); return ++steps; }
    "#
    .to_owned();
    let mut calls = String::new();
    for number in 0..FUNCTIONS {
        let body = writer.block(4, &["return step(0);".to_owned()]);
        source += &format!("int f{number}(void) {{ {body} return step(0); }}\n");
        calls += &format!("printf(\"= %d\\n\", f{number}());");
    }
    source += &format!("int main(void) {{ for (int run = 0; run < 20; run++) {{ {calls} }} }}\n");

    let macros = "#define DEFER(n, ...) void run##n(int *_) { __VA_ARGS__ } int at##n __attribute__((cleanup(run##n)));\n";
    let with_cleanup = source.replace('«', "DEFER(").replace('»', ")");
    let project = Project::new(&[("a.c", &(macros.to_owned() + &with_cleanup))]);
    project.run("gcc a.c");
    let pieces = source.split('«').enumerate();
    let pieces: Vec<_> =
        pieces.map(|(at, it)| if at == 0 { it } else { it.split_once(',').unwrap().1 }).collect();
    assert!(pieces.len() > 5 * FUNCTIONS);
    assert!(output_of(&pieces.join("defer").replace('»', "")) == project.run("./a.out"));
}

/// Writes random blocks. A deferred statement is spelled `«number, statement»`.
#[derive(Default)]
struct Writer {
    random: u64,
    count: usize,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 33) as usize % bound
    }

    fn block(&mut self, depth: usize, jumps: &[String]) -> String {
        let statements: String =
            (0..2 + self.below(3)).map(|_| self.statement(depth, jumps) + "\n").collect();
        let last = jumps.get(self.below(16)).filter(|jump| !jump.contains("back"));
        format!("{{\n{statements}{}}}", last.map_or("", String::as_str))
    }

    fn statement(&mut self, depth: usize, jumps: &[String]) -> String {
        self.count += 1;
        let (n, kind) = (self.count, self.below(if depth == 0 { 4 } else { 9 }));
        let mut block = |more: &[&str]| {
            self.block(
                depth - 1,
                &jumps.iter().cloned().chain(more.iter().map(|&it| it.into())).collect::<Vec<_>>(),
            )
        };
        match kind {
            0 | 1 => format!("«{n}, step({n});»"),
            2 | 3 if !jumps.is_empty() => {
                format!("if (coin()) {} else step({n});", jumps[self.below(jumps.len())])
            }
            4 => format!("for (int i = 0; i < 2; i++) {}", block(&["break;", "continue;"])),
            5 => format!("do {} while (coin());", block(&["break;", "continue;"])),
            6 => format!(
                "switch (coin()) {{ case 0: {} default: {} }}",
                block(&["break;"]),
                block(&["break;"])
            ),
            // A deferred statement, which has no way to return, cannot hold a label.
            7 if jumps.iter().any(|jump| jump.starts_with("return")) => format!(
                "back{n}: if (!coin()) {} on{n}:;",
                block(&[&format!("goto back{n};"), &format!("goto on{n};")])
            ),
            8 => format!("«{n}, {}»", self.block(depth - 1, &[])),
            _ => format!("step({n});"),
        }
    }
}
