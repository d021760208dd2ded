//! Positions at run time: tracebacks, warnings, logging, the debugger and `inspect`.

use super::{Project, assert_frames, frames};

#[test]
#[ignore = "needs Python"]
fn columns_survive_wide_text_tabs_line_ends_and_a_byte_order_mark() {
    let program =
        "def f(p: (a: int), q=[]):\n\treturn \"é日😀\", p?.a ?? 1 // len(q), 0\nprint(\"日\", f((a=None)))\n";
    for project in Project::on_every_python() {
        for (mark, line_end) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            project.write("a b#é.by", format!("{mark}{}", program.replace('\n', line_end)));
            let traceback = project.run(&["a b#é.by"]).failure(1, &["ZeroDivisionError"]);
            let expected = [("a b#é.by:3 in <module>", "f((a=None))"), ("a b#é.by:2 in f", "1 // len(q)")];
            assert_frames(project.version, &traceback, &expected);
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn a_byte_order_mark_takes_no_column_on_line_one() {
    let program = "\u{feff}f = lambda: ('é' ?? 0, missing)\nprint(list(f.__code__.co_positions())[-3])\n";
    for project in Project::on_every_python().skip(1) {
        assert_eq!(project.write("a.by", program).run(&["a.by"]).success(), "(1, 1, 24, 31)\n");
    }
}

#[test]
#[ignore = "needs Python"]
fn a_moved_default_fails_in_its_signature_across_modules() {
    for project in Project::on_every_python() {
        project.write("main.by", "from bridge import cross\nlet r = ('é', cross()?.x)\n");
        project.write("bridge.py", "import lib\ndef cross(): print(lib.clamp(1))\n");
        project
            .write("lib.by", "LIMITS = {}\r\ndef clamp(v,\r\n\t\tb=['日', LIMITS['é']]):\r\n\treturn v\r\n");
        // The second run is from the cache.
        for _ in 0..2 {
            let expected = [
                ("main.by:2 in <module>", "cross()"),
                ("bridge.py:2 in cross", "lib.clamp(1)"),
                ("lib.by:3 in clamp", "LIMITS['é']"),
            ];
            assert_frames(project.version, &project.run(&["main.by"]).failure(1, &["KeyError"]), &expected);
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn a_lazy_import_adds_no_frame() {
    for project in Project::on_every_python() {
        project.write("boom.by", "print(1 / 0)\n").write("late.by", "import boom\nprint(boom.x)\n");
        let expected = [("late.by:2 in <module>", "boom.x"), ("boom.by:1 in <module>", "1 / 0")];
        assert_frames(project.version, &project.run(&["late.by"]).failure(1, &["ZeroDivision"]), &expected);
        let missing = project.write("a.by", "import nope\n").run(&["a.by"]).failure(1, &["named 'nope'"]);
        assert_eq!(
            Vec::from_iter(frames(&missing).into_iter().map(|frame| frame.place)),
            ["a.by:1 in <module>"]
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn chained_exceptions_groups_and_threads_need_no_help() {
    let program = "\
import threading
def work(p=(n=0)):
    try: print(1 / p.n)
    except Exception as error: raise ExceptionGroup('all', [error]) from None
threading.Thread(target=work).start()
";
    for project in Project::on_every_python().skip(1) {
        let mut found =
            frames(&project.write("a.by", program).run(&["a.by"]).failure(0, &["ExceptionGroup"]));
        found.retain(|frame| frame.place.starts_with("a.by"));
        let found: Vec<_> = found.iter().map(|frame| (&*frame.place, &*frame.underlined)).collect();
        let raised = "raise ExceptionGroup('all', [error]) from None";
        assert_eq!(found, [("a.by:4 in work", raised), ("a.by:3 in work", "1 / p.n")]);
    }
}

#[test]
#[ignore = "needs Python"]
fn warnings_logging_and_printed_stacks_are_the_authors() {
    let program = "\
import logging, warnings
p = (a=1)
warnings.warn('careful')
logging.basicConfig(format='%(filename)s:%(lineno)d %(message)s')
logging.error('logged', stack_info=True)
print(p.a is 1)
";
    for project in Project::on_every_python() {
        project.write("a.by", program);
        for _ in 0..2 {
            let parts = ["a.by:3: UserWarning: careful", "a.by:5 logged", "a.by:6: SyntaxWarning"];
            let said = project.run(&["a.by"]).failure(0, &parts);
            assert_frames("3.10", &said, &[("a.by:5 in <module>", "logging.error")]);
        }
    }
    let project = Project::on("3.12");
    project
        .write("a.by", "p = (a=1)\nprint('\\d')\n")
        .run(&["a.by"])
        .failure(0, &["a.by:2: SyntaxWarning: invalid escape"]);
    let strict = project.command(&["a.by"]).env("PYTHONWARNINGS", "error").output().unwrap();
    assert!(String::from_utf8_lossy(&strict.stderr).contains("a.by\", line 2"), "{strict:?}");
}

#[test]
#[ignore = "needs Python"]
fn a_syntax_error_in_an_import_is_a_syntax_error_at_its_place() {
    let report =
        "try: import broken\nexcept SyntaxError as e: print(e.filename, e.lineno, e.offset, repr(e.text))\n";
    for project in Project::on_every_python() {
        project.write("report.by", report).write("main.by", "x = (a=1)\nfrom broken import y\n");
        project.write("broken.by", "p = (a=1)\ny = 'é' + p?.[0]\n");
        assert_eq!(project.run(&["report.by"]).success(), "broken.by 2 12 \"y = 'é' + p?.[0]\\n\"\n");
        let found = frames(&project.run(&["main.by"]).failure(1, &["SyntaxError"]));
        assert_eq!(
            Vec::from_iter(found.iter().map(|frame| &frame.place)),
            ["main.by:2 in <module>", "broken.by:2"]
        );

        // Only Python's compiler finds this one.
        project.write("broken.by", "p = (a=1)\nif p?.a: return\n");
        assert!(project.run(&["report.by"]).success().starts_with("broken.by 2 10 "));
        project.write("broken.by", b"p = 1\nq = '\xe9'\n");
        assert!(project.run(&["report.by"]).success().starts_with("broken.by 2 6 "));
    }
}

#[test]
#[ignore = "needs Python"]
fn errors_in_the_main_file_show_its_place() {
    let project = Project::on("3.10");
    project.write("a.by", "p = (a=1)\ny = p?.[0]\n").run(&["a.by"]).failure(1, &["a.by:2:6", "y = p?.[0]"]);
    project.write("a.by", "p = (a=1)\ntry: pass\nexcept* OSError: pass\n");
    assert_frames(
        "3.10",
        &project.run(&["a.by"]).failure(1, &["SyntaxError", "Python 3.11"]),
        &[("a.by:3", "*")],
    );
}

#[test]
#[ignore = "needs Python"]
fn an_error_that_only_pythons_compiler_finds_ends_the_run_cleanly() {
    for project in Project::on_every_python() {
        project.write("a.by", "return 1\n");
        for args in [&["a.by"][..], &["-m", "a"]] {
            let ended = project.command(args).env("PYTHONMALLOC", "debug").output().unwrap();
            assert_eq!(ended.status.code(), Some(1), "{ended:?}");
        }
        if project.version < "3.15" {
            let outcome = project.write("a.by", "import json\n").run(&["--target", "3.15", "a.by"]);
            outcome.failure(1, &["target is newer"]);
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn generated_helpers_do_not_claim_the_authors_file() {
    let program = "try:\n    import traceback, helper\nexcept ImportError: traceback.print_exc()\n";
    for project in Project::on_every_python() {
        project.write("a.by", program).write("helper.by", "x = 1\nimport no_such_module\n");
        let found = frames(&project.run(&["a.by"]).failure(0, &["No module named 'no_such_module'"]));
        assert_eq!(found[1].place, "helper.by:2 in <module>");
        assert!(found[2].place.starts_with("<generated from helper.by>:"), "{found:?}");
        assert!(found[2].underlined.contains("import"), "{found:?}");
    }
}

#[test]
#[ignore = "needs Python"]
fn pdb_breaks_steps_and_lists_in_the_source() {
    let program = "\
class Shop:
    static def total(prices=[3, 4]) -> (n: int):
        found = sum(prices)
        return (found,)
breakpoint()
print('total', Shop.total()?.n)
";
    for project in Project::on_every_python() {
        project.write("a.by", program);
        let session = project
            .run_with_stdin(&["a.by"], "break 3\ncontinue\nll\nwhere\nnext\np found\nuntil 99\ncontinue\n");
        let shown = session.success();
        for part in [
            "> a.by(3)total()",
            "static def total(prices=[3, 4])",
            "> a.by(4)total()",
            "(Pdb) 7\n",
            "total 7",
        ] {
            assert!(shown.contains(part), "no {part:?} on {} in:\n{shown}", project.version);
        }
        assert!(!shown.contains("_reweave_runner") && !shown.contains("boot.py"), "{shown}");

        project.write("b.by", program.replace("breakpoint()", "pass"));
        let shown = project.run_with_stdin(&["-m", "pdb", "b.by"], "break 4\ncontinue\nquit\n").success();
        assert!(shown.contains("> b.by(4)total()"), "on {}:\n{shown}", project.version);
    }
}

#[test]
#[ignore = "needs Python"]
fn inspect_finds_definitions_in_new_syntax() {
    let class =
        "frozen data class Point:\n    x: int\n\n    static def of(p: (x: int)):\n        return p?.x\n";
    let program =
        format!("import inspect\n{class}\nfor it in Point, Point.of: print(inspect.getsource(it), end='')\n");
    for project in Project::on_every_python() {
        let method = class.split_once("\n\n").unwrap().1;
        assert_eq!(project.write("a.by", &program).run(&["a.by"]).success(), format!("{class}{method}"));
    }
}

#[test]
#[ignore = "needs Python"]
fn trees_compile_as_deep_as_text_does() {
    let program = format!("p = (a=1)\nprint(p.a{})\n", " + p.a".repeat(1400));
    for project in Project::on_every_python() {
        assert_eq!(project.write("a.by", &program).run(&["a.by"]).success(), "1401\n");
    }
}

#[test]
#[ignore = "needs Python"]
fn a_generated_future_import_joins_the_authors() {
    let program = "'doc'\nfrom __future__ import division\ndef f(a: Later & int): ...\nprint(__doc__, type(f.__annotations__['a']))\n";
    for project in Project::on_every_python() {
        let printed =
            project.write("a.by", program).run(&["--enable", "future-annotations", "a.by"]).success();
        assert_eq!(printed, "doc <class 'str'>\n");
    }
}
