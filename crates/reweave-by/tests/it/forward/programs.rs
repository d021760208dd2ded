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
            // second case takes away. Python's own `lazy` defers `from` imports too.
            let name = path.file_stem().unwrap();
            if name == "t2_modifiers" && version == "3.10"
                || name == "t2_version_exprs" && target.minor() > 10
                || name == "t1_lazy_stays_eager" && target.minor() >= 15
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
for _ in range(2):
    try: assert swapped.path is sys.path and sys.version_info >= (3, 15)
    except ImportError as error: assert str(error) == "swapped replaces itself, so import it under `try`"
"#;
    assert_prints(text, "imported\nruns\n[42, 42, 42, 42]\n2 True\n");
}

#[test]
#[ignore = "needs CPython"]
fn a_lazy_import_that_failed_fails_again_until_it_can_succeed() {
    let text = r#"
import os, sys
with open(os.path.join(sys.path[0], "conf.py"), "w") as file:
    file.write("assert 'READY' not in globals()\nREADY = False\nimport os\nos.environ['BY_KEY']\nREADY = True")
sys.path_importer_cache.clear()
import conf as settings
def eager(): import conf
for use in lambda: settings.READY, lambda: settings.READY, eager:
    try: use()
    except KeyError: print("raised", "conf" in sys.modules)
os.environ["BY_KEY"] = ""
print(settings.READY, settings is sys.modules["conf"], "TYPE_CHECKING" in globals())
"#;
    assert_prints(text, "raised False\nraised False\nraised False\nTrue True False\n");
}

#[test]
#[ignore = "needs CPython"]
fn a_pickle_outlives_unrelated_edits_and_releases() {
    let run = |text: &str| printed("3.11", lower(&Default::default(), text).text());
    let stored = run("import pickle\nprint(pickle.dumps([(x=1, y=2), (x: int, y: int)(3, 4)]))");
    let load = |others: &str, stored: &str| {
        run(&format!(
            "import pickle\n{others}\nP, p = (x: int, y: int), (x=0, y=0)\nprint([(it._fields, type(it) is P) for it in pickle.loads({stored})])"
        ))
    };
    let others = "size = (w=0, h=0), (x: str, y: str)";
    assert_eq!(load(others, stored.trim()), "[(('x', 'y'), False), (('x', 'y'), True)]\n");
    // Such names are in users' files, so they cannot change.
    assert!(
        stored.contains("_by_shape_84f7d8532b29fae6") && stored.contains("_by_shape_426eb0e3a32e45f2"),
        "{stored}"
    );
    let numbered = r"b'\x80\x02]c__main__\n_AnonNamedTuple_2\nK\x01K\x02\x86\x81a.'";
    assert_eq!(load("", numbered), "[(('x', 'y'), False)]\n");
}

#[test]
#[ignore = "needs CPython"]
fn members_of_a_class_are_found_from_a_hoisted_type() {
    let text = "\
import typing
private class Outer:
    private class A:
        class B: ...
        class __D: ...
        def list(self) -> (b: B, c: C, d: __D, e: list[int]): return ((self)).h(), (self)?.h(), 3, 4
        private class C: ...
        private def h(self): return 1
    def f(self, call: (a: A, b: Outer.A) -> None): return self.A()
made = Outer().f(None).list()
protocol = typing.get_type_hints(Outer.f)['call']
print(made[:2], [it.__name__ for of in (made.__class__, protocol.__call__) for it in typing.get_type_hints(of).values()])
";
    assert_prints(text, "(1, 1) ['B', '__C', '__D', 'list', '__A', '__A', 'NoneType']\n");
}
