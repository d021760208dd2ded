//! Programs that are run.

use std::fs;

use test_support::{files_under, fixture};

use super::{assert_prints, interpreters, lower, printed, targeting};

#[test]
#[ignore = "needs CPython"]
fn every_case_prints_what_it_should() {
    for path in files_under(&fixture("cases/run"), "by") {
        let [text, expected] = ["by", "out"].map(|it| fs::read_to_string(path.with_extension(it)).unwrap());
        for (version, target) in interpreters() {
            // `typing.final` leaves no mark before 3.11, and from 3.11 nothing brings back the names that the
            // other case takes away.
            let name = path.file_stem().unwrap();
            if name == "t2_modifiers" && version == "3.10"
                || name == "t2_version_exprs" && target.minor() > 10
            {
                continue;
            }
            let python = lower(&targeting(target), &text);
            assert_eq!(printed(version, python.text()), expected, "{path:?} on {version} for {target}");
        }
    }
}

#[test]
#[ignore = "needs CPython"]
fn helpers_do_not_depend_on_the_authors_globals() {
    let text = "\
sys = types = isinstance = vars = object = classmethod = staticmethod = __import__ = importlib = None
import threading, colorsys, _thread
class C:
    x: int & str = [None, 'a'][1]?.upper() ?? 'b'
    static def f(y=[]): return (z=y)
print(C.x, C().f().z, colorsys.ONE_THIRD < 1, threading.active_count(), sys, types)
";
    assert_prints(text, "A [] True 1 None None\n");
}

#[test]
#[ignore = "needs CPython"]
fn operands_may_await_yield_and_assign() {
    let text = "\
async def value(x): return x
async def main(): print([await value(None) ?? await value(1) for _ in (await value('ab'))?.upper()])
def generate(): print((yield) ?? (n := 2), n)
for frames in main(), generate():
    try:
        while True: frames.send(None)
    except StopIteration: pass
";
    assert_prints(text, "[1, 1]\n2 2\n");
}

#[test]
#[ignore = "needs CPython"]
fn generics_work_at_run_time() {
    let text = "\
import typing
protocol Sink[T]:
    def put(self, item: T): ...
data class Row[T, *Ts]:
    first: T
    class count = 0
class Hook[**P, R = int]: ...
def f[*Ts](*args: *Ts) -> tuple[*Ts]: return args
type Tree[T] = T | list[Tree[T]]
print(Row[int, str, bytes](1), len(Sink.__parameters__), f(1), typing.get_args(Tree[int]), Hook[[int], str] is None)
";
    assert_prints(text, "Row(first=1) 1 (1,) (<class 'int'>,) False\n");
}

#[test]
#[ignore = "needs CPython"]
fn dedented_values_are_the_same_for_any_line_ending() {
    let text = r#"
print([r"""
    a\"\
    """, '''
      "b'

    ''' """
	c \
	d
""", rf'''
  {1}'
  ''', f'''{"""
    "e"
    """}'''])
"#;
    for ending in ["\n", "\r\n", "\r"] {
        assert_prints(&text.replace('\n', ending), "['a\\\\\"\\\\', '\"b\\'\\nc d', \"1'\", '\"e\"']\n");
    }
}

#[test]
#[ignore = "needs CPython"]
fn a_quoted_type_parameter_can_be_evaluated() {
    let text = "\
import typing
class Node[T, U = int]:
    next: 'list[T]'
    kind: \"typing.Literal['T']\"
print(typing.get_type_hints(Node)['next'].__args__[0].__name__, typing.get_type_hints(Node)['kind'])
";
    assert_prints(text, "T typing.Literal['T']\n");
}

#[test]
#[ignore = "needs CPython"]
fn a_lazy_module_runs_once_and_nobody_sees_it_half_run() {
    let text = r#"
import os, sys
for name, body in [
    ("slow", "import time\nprint('runs')\ntime.sleep(0.05)\nanswer = 42"),
    ("patched", "level = 1\ndef read(): return level"),
    ("swapped", "import sys\nsys.modules[__name__] = sys"),
]:
    with open(os.path.join(sys.path[0], name + ".py"), "w") as file: file.write(body)
sys.path_importer_cache.clear()
import slow, patched, swapped
from concurrent.futures import ThreadPoolExecutor
print("imported")
with ThreadPoolExecutor(4) as pool: print(list(pool.map(lambda _: slow.answer, range(4))))
patched.level = 2
print(patched.read(), type(slow) is type(patched) is type(sys))
try: swapped.path
except ImportError as error: print(error)
"#;
    assert_prints(
        text,
        "imported\nruns\n[42, 42, 42, 42]\n2 True\nswapped replaces itself, so import it under `try`\n",
    );
}
