//! pytest, coverage.py and debugpy, with no configuration.

use serde_json::json;

use super::Project;
use crate::harness::{BINARY, Outcome};

#[test]
#[ignore = "needs pytest"]
fn pytest_explains_assertions_at_their_source() {
    let project = Project::with_tools();
    project.write("conftest.by", "import pytest\n@pytest.fixture\ndef point(): return (x=1, y=None)\n");
    project.write("lib.by", "def ratio(p: (x: int, y: int)):\n    return ('é', p.x / (p.y ?? 0))\n");
    project.write(
        "test_point.by",
        "\
import pytest
from lib import ratio
@pytest.mark.parametrize('n', [1, 2])
def test_x(point, n, seen=[]):
    assert [point?.x, *seen] == [
        n,
    ]
class TestRatio:
    def test_it(self, point): ratio(point)
",
    );
    project.write("test_point.py", "an old translation, which does not even parse");
    project.write("test_plain.py", "def test_plain(point): assert point.x == 1\n");
    let outcome = project.run(&["-m", "pytest", "-p", "no:cacheprovider"]);
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    let excerpt =
        ">       assert [point?.x, *seen] == [\n            n,\n        ]\nE       assert [1] == [2]";
    let carets = "(p.y ?? 0))\n                     ^^^^^^^^^^^^^^^^\nE ";
    for part in [
        excerpt,
        "test_point.by:5: AssertionError",
        carets,
        "lib.by:2: ZeroDivisionError",
        "2 failed, 2 passed in",
    ] {
        assert!(outcome.stdout.contains(part), "no {part:?} in:\n{}", outcome.stdout);
    }
    assert!(project.run(&["-m", "pytest", "test_point.by::test_x[1]"]).success().contains("1 passed"));
}

#[test]
#[ignore = "needs pytest"]
fn conftests_and_packages_keep_their_scope() {
    let project = Project::with_tools();
    for name in ["a", "b"] {
        project.write(&format!("{name}/__init__.by"), format!("let NAME = '{name}'\n"));
        let fixture =
            format!("import pytest\n@pytest.fixture(autouse=True)\ndef only_{name}(): return (n='{name}')\n");
        project.write(&format!("{name}/conftest.by"), fixture);
        let test = "\
from . import NAME
def test_it(request):
    assert [name for name in request.fixturenames if name.startswith('only_')] == ['only_' + NAME]
";
        project.write(&format!("{name}/test_same_name.by"), test);
    }
    project.write(
        "conftest.by",
        "def pytest_addoption(parser): parser.addoption('--mine', action='store_true')\n",
    );
    for mode in ["--import-mode=prepend", "--import-mode=importlib"] {
        assert!(project.run(&["-m", "pytest", "--mine", mode]).success().contains("2 passed"));
    }

    project.write("b/test_same_name.by", "x = 1\ny = x?.[0]\n");
    let outcome = project.run(&["-m", "pytest"]);
    assert!(outcome.stdout.contains("File \"b/test_same_name.by\", line 2"), "{}", outcome.stdout);
}

const MEASURED: &str = "\
'''A docstring.'''
import json
def used(n, seen=[]):
    if n ?? 0:
        return 1
    return 2
def unused():
    return (a=1)
data class Never:  # pragma: no cover
    def f(self): ...
used(1)
";

#[test]
#[ignore = "needs coverage.py"]
fn coverage_reports_lines_and_branches_of_the_source() {
    let project = Project::with_tools();
    project.write("app.by", MEASURED).write("pkg/__init__.by", "").write("pkg/idle.by", "let x = 1\n");
    project.run(&["-m", "coverage", "run", "--branch", "--source", ".", "app.by"]).success();
    project.run(&["-m", "coverage", "json"]).success();
    let files = &project.files.read_json("coverage.json")["files"];
    assert_eq!(files["app.by"]["executed_lines"], json!([2, 3, 4, 5, 7, 11]));
    assert_eq!(files["app.by"]["missing_lines"], json!([6, 8]));
    assert_eq!(files["app.by"]["executed_branches"], json!([[4, 5]]));
    assert_eq!(files["app.by"]["missing_branches"], json!([[4, 6]]));
    assert_eq!(files["pkg/idle.by"]["missing_lines"], json!([1]));
    for report in ["html", "xml", "lcov"] {
        project.run(&["-m", "coverage", report]).success();
    }
    assert!(project.files.read("htmlcov/app_by.html").contains("unused"));
}

#[test]
#[ignore = "needs pytest and coverage.py"]
fn coverage_measures_pytest_and_nothing_of_the_runner() {
    let project = Project::with_tools();
    project
        .write("app.by", MEASURED)
        .write("test_app.by", "from app import used\ndef test_it(): assert used(None) == 2\n");
    project.run(&["-m", "coverage", "run", "-m", "pytest"]).success();
    let report = project.run(&["-m", "coverage", "report", "-m"]).success();
    let rows: Vec<_> = report.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect();
    assert_eq!(rows[2..4], ["app.by 8 1 88% 8", "test_app.by 2 0 100%"], "{report}");
    assert_eq!(rows.len(), 6, "{report}");
}

#[test]
#[ignore = "needs debugpy"]
fn debugpy_launches_a_by_file_and_stops_at_its_lines() {
    let project = Project::with_tools();
    project.write("app.by", "import lib\nlet n = (a=None).a ?? 20\nraise SystemExit(lib.f(n) - 21)\n");
    project.write("lib.by", "def f(m, seen=[]):\n    return (n := m?.real) + 1\nn = 7\n");
    let python = &project.python;
    let through_run = json!({ "python": [BINARY, "run", "--python", python], "debugLauncherPython": python });
    let client = test_support::workspace_root().join("tests/run/debug_client.py");
    for (launch, adapter) in
        [(through_run, &[python.as_str()][..]), (json!({}), &[BINARY, "run", "--python", python])]
    {
        let mut command = std::process::Command::new(python);
        command.arg(&client).arg(launch.to_string()).args(adapter).args(["-m", "debugpy.adapter"]);
        command.current_dir(project.files.root()).env("REWEAVE_CACHE_DIR", project.cache.root());
        let stops = Outcome::of(&mut command, b"").success();
        assert_eq!(stops, "app.by:3 n = 20\nlib.by:2 app.by:3 n = 7\nstatus 0\n");
    }
}

#[test]
#[ignore = "needs FastAPI, pytest-xdist and pytest-cov"]
fn a_reversed_fastapi_application_keeps_its_results() {
    let original = test_support::workspace_root().join("tests/run/shop");
    let project = Project::with_tools();
    project.files.run(&["build", "--reverse", original.to_str().unwrap(), "-o", "."]).success();
    assert!(project.files.files().iter().all(|file| !file.ends_with(".py")));
    assert!(project.files.read("shop/app.by").contains("language ?? "));

    let results = |command: &mut std::process::Command, more: &[&str]| {
        let outcome =
            Outcome::of(command.args(["-m", "pytest", "-rA", "-p", "no:cacheprovider"]).args(more), b"");
        let verdicts = outcome.stdout.lines().filter(|line| line.contains("ED tests/test_shop."));
        let mut verdicts =
            Vec::from_iter(verdicts.map(|it| it.split(" - ").next().unwrap().replace(".by", ".py")));
        verdicts.sort();
        assert_eq!((outcome.status, verdicts.len()), (Some(1), 7), "{}{}", outcome.stdout, outcome.stderr);
        verdicts
    };
    let mut native = std::process::Command::new(&project.python);
    let expected = results(native.arg("-B").current_dir(&original), &["--rootdir=."]);
    assert_eq!(expected.iter().filter(|verdict| verdict.starts_with("PASSED")).count(), 6);
    assert_eq!(results(&mut project.command(&[]), &[]), expected);
    assert_eq!(results(&mut project.command(&[]), &["-n2", "--cov=shop", "--cov-report=json"]), expected);

    let files = &project.files.read_json("coverage.json")["files"];
    let never =
        project.files.read("shop/app.by").lines().position(|line| line.ends_with("return 0")).unwrap();
    assert_eq!(files["shop/app.by"]["missing_lines"], json!([never + 1]));
    assert_eq!(files["shop/auth.by"]["missing_lines"], json!([]));
}
