//! The Python that type checkers are given.

use std::process::Command;

use expect_test::expect;
use reweave_by::{Options, Reader};
use test_support::{python, tool};

use super::{check_with, lower};

#[test]
fn a_checker_sees_plain_imports_and_private_aliases() {
    let text =
        "import a\nlazy import b\nlet x: A & B = 1\ndef f[T](x: 'list[T]', y: 'a.T') -> Literal['T']: ...\n";
    check_with(
        &Options::new().with_reader(Reader::Ty),
        text,
        expect![[r#"
            from typing import Final as _by_Final, TypeVar as _by_TypeVar
            from ty_extensions import Intersection as _by_Intersection
            _by_T_1 = _by_TypeVar("_by_T_1")
            import a
            import b
            x: _by_Final[_by_Intersection[A, B]] = 1
            def f(x: 'list[_by_T_1]', y: 'a.T') -> Literal['T']: ...
        "#]],
    );
}

/// Only the lines that say so are wrong.
const PROGRAM: &str = "\
import json
class A: a = 1
class B: b = 2
data class Node[T]:
    value: T
    link: 'Node[T] | None' = None
protocol Named:
    def name(self) -> str: ...
newtype Id = int
type Pair[T] = tuple[T, T]
class Table:
    class size = json.loads('1')?.real?.imag ?? 0
    private def row(self) -> (n: int, text: str): return 1, 'a'
    public def first(self) -> (n: int, text: str): return (n=self.row().n, text='b')
def both(x: A & B, into: list[int] = []) -> int: return x.a + x.b + len(into)
def call(f: (int) -> str, g: (int, k: str) -> int) -> int: return g(1, k=f(2))
def depth(node: Node[int] | None) -> int: return node?.link?.link?.value ?? 0
let pair: Pair[Id] = Id(1), Id((x=1).x + 1)
def unsafe(node: Node[int] | None) -> int: return node?.value  # wrong
Table().first().missing  # wrong
json.missing  # wrong
class Boxed: n: int = {1: 'a'}.get(1) ?? 0  # wrong
def late(into: list[int] = ['a']) -> None: ...  # wrong
";

#[test]
#[ignore = "needs mypy, ty and pyright"]
fn checkers_find_the_authors_mistakes_and_no_others() {
    let interpreter = python("3.11");
    let checkers: [(_, _, &[_]); 4] = [
        (Reader::Checker, "mypy", &["--strict", "--no-warn-return-any", "--python-executable"]),
        (Reader::Ty, "ty", &["check", "--output-format=concise", "--python"]),
        (Reader::Checker, "ty", &["check", "--output-format=concise", "--python"]),
        (Reader::Checker, "pyright", &["--pythonpath"]),
    ];
    let wrong = (0..).zip(PROGRAM.lines()).filter(|(_, line)| line.ends_with("# wrong"));
    let wrong: Vec<_> = wrong.map(|(number, _)| Some(number)).collect();
    for (reader, checker, arguments) in checkers {
        let (folder, lowered) =
            (tempfile::tempdir().unwrap(), lower(&Options::new().with_reader(reader), PROGRAM));
        std::fs::write(folder.path().join("m.py"), lowered.text()).unwrap();
        let mut command = Command::new(tool(checker));
        let output =
            command.args(arguments).arg(&interpreter).arg("m.py").current_dir(&folder).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        let lines =
            report.split("m.py:").skip(1).map(|rest| rest.split(':').next().unwrap().parse::<usize>());
        let found: Vec<_> = lines.map(|line| lowered.line_table()[line.unwrap() - 1]).collect();
        assert_eq!(found, wrong, "{checker} for {reader:?}:\n{report}\n{}", lowered.text());
    }
}
