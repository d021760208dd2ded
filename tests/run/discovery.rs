//! However tests are found and run, none in a `.by` file is passed over.

use std::os::unix::fs::symlink;

use super::Project;
use crate::harness::Outcome;

#[track_caller]
fn assert_reports(outcome: Outcome, status: i32, parts: &[&str]) {
    let printed = format!("{}{}", outcome.stdout, outcome.stderr);
    assert!(outcome.status == Some(status) && parts.iter().all(|it| printed.contains(it)), "{printed}");
}

fn with_one_bad_test(project: Project) -> Project {
    project.write("tests/test_good.py", "def test_good(): pass\n");
    project.write("tests/test_bad.by", "def test_bad(): assert (None ?? 1) == 2\n");
    project
}

#[test]
#[ignore = "needs pytest"]
fn pytest_is_adapted_wherever_it_is_installed() {
    let project = with_one_bad_test(Project::on("3.12"));
    let packages = test_support::venv().join("lib/python3.12/site-packages");
    symlink(packages, project.cache.path("libraries")).unwrap();
    let mut command = project.command(&["-m", "pytest"]);
    command.env("PYTHONPATH", project.cache.path("libraries")).env("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1");
    assert_reports(Outcome::of(&mut command, b""), 1, &["1 failed, 1 passed", "assert 1 == 2"]);
}

#[test]
#[ignore = "needs pytest"]
fn the_pytest_program_is_adapted_as_the_module_is() {
    let (project, pytest) = (with_one_bad_test(Project::with_tools()), test_support::tool("pytest"));
    let as_child = "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]))";
    for start in [&[][..], &["-c", as_child]] {
        let outcome = project.run(&[start, &[pytest.to_str().unwrap()]].concat());
        assert_reports(outcome, 1, &["1 failed, 1 passed", "assert 1 == 2"]);
    }
}

#[test]
#[ignore = "needs Python"]
fn a_child_can_give_a_by_file_to_doctest_or_a_profiler() {
    let program = "\
import subprocess, sys
subprocess.run([sys.executable, '-B', '-m', 'doctest', 'm.by'])
subprocess.run([sys.executable, '-mcProfile', '-o', 'profile', 'p.by'])
";
    for project in ["3.10", "3.15"].map(Project::on) {
        project.write("a.py", program).write("m.by", DOCUMENTED).write("p.by", "print(None ?? 'profiled')\n");
        assert_reports(project.run(&["a.py"]), 0, &["1 of   2 in m.f", "profiled"]);
    }
}

#[test]
#[ignore = "needs Python"]
fn modules_of_the_users_may_have_the_names_of_tools() {
    let project = Project::on("3.12");
    project.write("coverage.py", "").write("pytest/__init__.by", "").write("unittest.py", "");
    let outcome = project.write("a.py", "import coverage, pytest, unittest\n").run(&["a.py"]);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
}

#[test]
#[ignore = "needs pytest, pytest-xdist and pytest-cov"]
fn xdist_runs_by_tests_and_coverage_counts_what_none_imports() {
    let project = with_one_bad_test(Project::with_tools());
    project.write("pkg/__init__.by", "").write("pkg/used.by", "def f(): return None ?? 1\n");
    project.write("src/lib/__init__.by", "").write("src/lib/sub/__init__.by", "");
    project.write("src/lib/sub/idle.by", "def g():\n    return 2\n");
    project.write("tests/test_use.by", "from pkg.used import f\nfrom lib import *\ndef test(): assert f()\n");
    let args = ["-m", "pytest", "-n2", "--cov=pkg", "--cov=lib", "--cov-report=json"];
    let outcome = Outcome::of(project.command(&args).env("PYTHONPATH", "src"), b"");
    assert_reports(outcome, 1, &["1 failed, 2 passed", "assert 1 == 2"]);
    let files = &project.files.read_json("coverage.json")["files"];
    assert_eq!(files["pkg/used.by"]["executed_lines"], serde_json::json!([1]));
    assert_eq!(files["src/lib/sub/idle.by"]["missing_lines"], serde_json::json!([1, 2]));
}

const DOCUMENTED: &str = "\
def f(x=None):
    '''
    >>> f()
    2
    >>> f(2)
    2
    '''
    return x ?? 1
";

#[test]
#[ignore = "needs pytest"]
fn pytest_collects_doctests() {
    let project = Project::with_tools();
    project.write("pkg/__init__.by", DOCUMENTED).write("pkg/m.by", DOCUMENTED).write("pkg/m.py", "stale");
    project.write("pkg/__main__.by", "raise SystemExit\n");
    project.write("test_both.by", format!("{DOCUMENTED}def test_it(): pass\n"));
    let parts = ["3 failed, 1 passed", "pkg/m.by:3: DocTestFailure"];
    assert_reports(project.run(&["-m", "pytest", "--doctest-modules"]), 1, &parts);
    assert_reports(project.run(&["-m", "pytest"]), 0, &["1 passed"]);
}

#[test]
#[ignore = "needs Python"]
fn unittest_and_doctest_find_by_files() {
    let case =
        "from unittest import TestCase\nclass T(TestCase):\n    def test(self): self.fail(None ?? 1)\n";
    for project in Project::on_every_python() {
        project
            .write("test_a.by", case)
            .write("test_a.py", "stale")
            .write("test_plain.py", case.replace("None ??", ""));
        project.write("tests/__init__.by", "").write("tests/test_b.by", case).write("tests/b_check.by", case);
        for (args, count) in [
            (&[][..], 3),
            (&["discover", "-s", "tests", "-t", "."], 1),
            (&["discover", "-p", "*_check.by"], 1),
            (&["discover", "-p", "test_*.by"], 2),
            (&["tests/test_b.by", "test_a"], 2),
        ] {
            let outcome = project.run(&[&["-m", "unittest"], args].concat());
            assert_reports(outcome, 1, &[&format!("FAILED (failures={count})")]);
        }
        let outcome = project.write("m.by", DOCUMENTED).run(&["-m", "doctest", "m.by"]);
        assert_reports(outcome, 1, &["File \"m.by\", line 3, in m.f", "1 of   2 in m.f"]);
        project.write("m.by", "x = 1\n\ndata class C:\n    '''Text.\n\n    >>> x\n    '''\n");
        assert_reports(project.run(&["-m", "doctest", "m.by"]), 1, &["File \"m.by\", line 6, in m.C"]);
    }
}

#[test]
#[ignore = "needs old releases of pytest and coverage.py"]
fn old_releases_work_or_say_what_they_cannot_do() {
    let project = with_one_bad_test(Project::with_python(&test_support::python_with_old_tools()));
    let outcome = project.run(&["-m", "coverage", "run", "-m", "pytest"]);
    assert_reports(outcome, 1, &["1 failed, 1 passed", "warning: pytest 7.4.4 ", "use pytest 8 or newer"]);
    let outcome = project.run(&["-m", "coverage", "html"]);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
    assert!(project.files.read("htmlcov/index.html").contains("test_bad.by"));

    let outcome = project.write("conftest.by", "").run(&["-m", "pytest", "tests/test_good.py"]);
    assert_reports(outcome, 2, &["pytest 7.4.4 cannot load conftest.by"]);
}

#[test]
#[ignore = "needs Python"]
fn a_release_that_cannot_be_adapted_is_named() {
    let project = Project::on("3.12");
    project.write("coverage/__init__.py", "__version__ = '99.0'\n");
    let outcome = project.write("a.py", "import coverage\n").run(&["a.py"]);
    assert_reports(outcome, 0, &["warning: coverage 99.0 ", "skip or misread .by files"]);
}
