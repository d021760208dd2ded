//! pytest and coverage.py, with no configuration.

use serde_json::json;

use super::Project;

fn project() -> Project {
    Project::with_python(&test_support::tool("python"))
}

#[test]
#[ignore = "needs pytest"]
fn pytest_explains_assertions_at_their_source() {
    let project = project();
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
    let project = project();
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
    let project = project();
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
    let project = project();
    project
        .write("app.by", MEASURED)
        .write("test_app.by", "from app import used\ndef test_it(): assert used(None) == 2\n");
    project.run(&["-m", "coverage", "run", "-m", "pytest"]).success();
    let report = project.run(&["-m", "coverage", "report", "-m"]).success();
    let rows: Vec<_> = report.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect();
    assert_eq!(rows[2..4], ["app.by 8 1 88% 8", "test_app.by 2 0 100%"], "{report}");
    assert_eq!(rows.len(), 6, "{report}");
}
