//! The Python that type checkers are given.

use std::process::Command;

use expect_test::expect;
use reweave_by::{Options, Reader, as_written};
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
            if True: from typing import Final as _by_Final, TypeVar as _by_TypeVar
            if True: from ty_extensions import Intersection as _by_Intersection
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
from typing import Callable, Iterable, Literal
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
def size() -> (x: int, y: int): return 1, 2
(x='left', y='top').x.upper()
(x='left', y='top').x + 1  # wrong
def area() -> (x: float, y: list[str]): return (x=1, y=[])
def twice[T](x: T) -> (a: T, b: T): return x, x
def other[T](x: T) -> (a: T, b: T): return (a=x, b=x)
print(twice('s').a.upper(), other(1).b + (count=1, index=2).count)
twice('s').a.bit_length()  # wrong
def ahead(p: (one: Later, kind: Literal[\"k\"], more: (many: list[Later] |
    None))) -> 'Later': return p.one
class Later: ...
def local() -> int:
    class Mine: n = 1
    pair: (mine: Mine) = (Mine(),)
    return pair.mine.n
Point = (u: int, v: int)
def norm(p: Point) -> int: return p.u
def made() -> (u: int, v: int): return 1, 2
def sort(p: object) -> int: return norm(p) if isinstance(p, Point) else norm((u=1, v=2)) + norm(made())
(u='a', v='b').u.upper()
norm((u='a', v=2))  # wrong
def apply[T](f: (T, *, again: bool) -> list[T], x: T) -> T: return f(x, again=True)[0]
def wrap(x: int, *, again: bool) -> list[int]: return [x]
print(apply(wrap, 1) + 1)
def spread[**P](f: (n: int, *args: int, **kwargs: str) -> None, g: Callable[P, None]) -> None: f(1, 2, k='')
protocol Sink:
    def put(self, xs: list[int] = [], n: int = len(xs)) -> int: ...
def silenced(
    xs: list[int] = ['s'],  # type: ignore
    n: int = str(xs),  # type: ignore
) -> (lost: Absent):  # type: ignore
    raise ValueError
def bounded[T: Absent](x: T) -> T: return x  # type: ignore
class Box[T]:
    def __init__(self, value: T) -> None: self._value = value
    def get(self) -> T: return self._value
    def pair(self) -> 'Box[tuple[T, T]]': return Box((self._value, self._value))
protocol Source[T]:
    def get(self) -> T: ...
protocol Target[T]:
    def put(self, items: Iterable[T]) -> None: ...
frozen data class Held[T]:
    box: Box[T]
class Cell[T]:
    def __init__(self, value: T) -> None: self.value = value
def widen(a: Box[int], b: Source[int], c: Target[object], d: Held[int]) -> tuple[Box[object], Source[object], Target[int], Held[object]]:
    return a, b, c, d
def shared(a: Cell[int]) -> Cell[object]: return a  # wrong
def there(node: Node[int] | None, nodes: list[Node[int] | None]) -> int:
    if node?.value: return node.value
    if node?.link?.value is not None and nodes[0]?.value == 1: return node.link.value + nodes[0].value
    if isinstance(node?.link, Node) or (node?.value) in (1, 2): return node.value
    found = node?.link and node.value
    if node?.value != 1: return node.value  # wrong
    return node.value if found else node.value + 1
def guarded(node: Node[int] | None) -> int:
    if node?.link is None or not node.link.link?.value: return 0
    return node.value + node.link.link.value
let WANTED = 3
def compared(node: Node[int] | None, n: int, maybe: int | None) -> int:
    if node?.value == n or node?.value == WANTED: return node.value
    if node?.value == maybe: return node.value  # wrong
    return 0
def again(node: Node[str]) -> int | None: return node.link?.value.count(node.link.value)
class Scoped:
    class Inner: ...
    def f[T: Inner](self, x: T) -> (inner: Inner, same: T): return x, x
";

const MYPY: &str = "mypy --strict --no-warn-return-any --python-executable";
const TY: &str = "ty check --output-format=concise --python";

/// Asserts that the checker reports the lines that end in `# wrong`, and no others.
fn assert_finds_the_wrong_lines(program: &str, reader: Reader, command: &str) {
    let wrong = (0..).zip(program.lines()).filter(|(_, line)| line.ends_with("# wrong"));
    let wrong: Vec<_> = wrong.map(|(number, _)| Some(number)).collect();
    let (folder, lowered) =
        (tempfile::tempdir().unwrap(), lower(&Options::new().with_reader(reader), program));
    std::fs::write(folder.path().join("m.py"), lowered.text()).unwrap();
    let (checker, arguments) = command.split_once(' ').unwrap();
    let mut command = Command::new(tool(checker));
    command.args(arguments.split(' ')).arg(python("3.11")).arg("m.py").current_dir(&folder);
    let report = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let lines = report.split("m.py:").skip(1).map(|rest| rest.split(':').next().unwrap().parse::<usize>());
    let mut found: Vec<_> = lines.map(|line| lowered.line_table()[line.unwrap() - 1]).collect();
    found.dedup();
    assert_eq!(found, wrong, "{checker} for {reader:?}:\n{report}\n{}", lowered.text());
    assert!(!as_written(&report).contains("_by_"), "{}", as_written(&report));
}

#[test]
#[ignore = "needs mypy, ty and pyright"]
fn checkers_find_the_authors_mistakes_and_no_others() {
    assert_finds_the_wrong_lines(PROGRAM, Reader::Ty, TY);
    for command in [MYPY, TY, "pyright --pythonpath"] {
        assert_finds_the_wrong_lines(PROGRAM, Reader::Checker, command);
    }
}

/// pyright does not check the arguments of `_replace`.
#[test]
#[ignore = "needs mypy and ty"]
fn replace_takes_another_value_but_no_other_field() {
    let program = "(w=1, h=2)._replace(w=3).w.bit_length()\n(w=1, h=2)._replace(depth=3)  # wrong\n";
    assert_finds_the_wrong_lines(program, Reader::Checker, MYPY);
    assert_finds_the_wrong_lines(program, Reader::Ty, TY);
}

#[test]
fn messages_show_what_the_author_wrote() {
    for (message, written) in [
        ("tuple[int, list[str], fallback=a.b._by_tuple_n4arg0_n2é[int, list[str]]].", "(int, é: list[str])."),
        (
            "`_by_tuple_n1x[Literal[\"],\"] | _by_tuple_n3a_b[_by_T_12@f]]`",
            "`(x: Literal[\"],\"] | (a_b: T@f))`",
        ),
        (
            "Argument 1 to \"_by_tuple_n1x_n1y\"; _by_tuple_n1x[int, ...",
            "Argument 1 to \"(x, y)\"; (x)[int, ...",
        ),
        ("_by_arrow_n0_b0_n1k_k0[A, B, C, D | None]", "(A, *, k: B, **: C) -> (D | None)"),
        ("def f(x: _by_Intersection[A, B] = _by_MISSING) -> _by_Point_7", "def f(x: A & B = ...) -> Point"),
        ("_by_hand, sort_by_T_1, _by_, _by_tuple_n9x", "_by_hand, sort_by_T_1, _by_, _by_tuple_n9x"),
    ] {
        assert_eq!(as_written(message), written);
    }
}

#[test]
#[ignore = "needs mypy, ty and pyright"]
fn a_built_library_keeps_the_types_of_its_lazy_imports() {
    let library = "import datetime, json as j\nif j: import decimal\nfrom typing import TYPE_CHECKING\n\
                   def today() -> datetime.date: return datetime.date.today()\n\
                   def coder() -> j.JSONEncoder: return j.JSONEncoder()\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("lib.py"), lower(&Options::new(), library).text()).unwrap();
    std::fs::write(folder.path().join("m.py"), "import lib\na: int = lib.today()\nb: int = lib.coder()\n")
        .unwrap();
    for command in ["mypy --follow-imports=silent", "ty check --output-format=concise", "pyright"] {
        let (checker, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let mut command = Command::new(tool(checker));
        let output =
            command.args(arguments.split_whitespace()).arg("m.py").current_dir(&folder).output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(
            ["m.py:2:", "date", "m.py:3:", "JSONEncoder"].iter().all(|it| report.contains(it)),
            "{report}"
        );
    }
}
