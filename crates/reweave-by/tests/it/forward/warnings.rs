//! What the output needs and the target may lack.

use std::process::Command;

use reweave_by::{Options, Target, needs_typing_extensions};

use super::{lower, targeting, warned};

/// The first version that has each, and the text that is pointed at.
const NEWER: &[(u8, &str, &str)] = &[
    (11, "try: pass\nexcept* ValueError: pass", "except*"),
    (11, "x = {(): 1}[*()]", "*()"),
    (11, "def f(*a: *tuple[int]): ...", "*tuple[int]"),
    (11, "async def f(): [[x async for x in y] for y in z]", "[x async for x in y]"),
    (11, "async def f(): [{await x for x in y} for y in z]", "{await x for x in y}"),
    (11, "from typing import NamedTuple as N\nclass P[T](N): x: T", "P"),
    (11, "import typing as t\nclass A(t.TypedDict): ...\nclass B(A, t.Generic[t.AnyStr]): ...", "B"),
    (11, "from typing import *\nclass P[T](TypedDict): x: T", "P"),
    (11, "from typing import *\nclass P(NamedTuple, Generic[AnyStr]): x: AnyStr", "P"),
    (12, "f\"{\"a\"}\"", "{\"a\"}"),
    (12, "f'{\"\\n\"}'", "{\"\\n\"}"),
    (12, "f'''{1 # one\n}'''", "{1 # one\n}"),
    (12, "f'{1 +\n1}'", "{1 +\n1}"),
    (12, "f'{1!r }'", "{1!r }"),
    (12, "f'{1:{1:{1}}}'", "{1}"),
    (14, "t'{1}'", "t'{1}'"),
    (14, "try: pass\nexcept KeyError, OSError: pass", "KeyError, OSError"),
    (15, "[*a for a in []]", "*a"),
    (15, "{**a or {} for a in []}", "**a or {}"),
    (15, "list(*a or () for a in [])", "*a or ()"),
    (15, "match 1:\n  case {+1: _}: pass", "+1"),
];

const OLD_ENOUGH: &str = "\
from typing_extensions import NamedTuple
class P[T](NamedTuple): x: T
def f[*Ts](*a: *Ts) -> tuple[*Ts]: return {(): 1}[(*a,)]
async def g(): return [[x async for x in y] async for y in z], [(x async for x in y) for y in z]
print(f'''{'a'}{\"#\" +
'b'!r:{1}}\\n''', f'{None ?? 1:\\x20}')
";

#[test]
fn newer_syntax_is_warned_of_with_the_version_that_it_needs() {
    for &(minor, text, place) in NEWER {
        assert_eq!(warned(text), [place], "{text}");
        for target in Target::all() {
            let messages: Vec<_> =
                lower(&targeting(target), text).diagnostics().iter().map(|it| it.to_string()).collect();
            let wanted = format!("needs Python 3.{minor}, but the target is {target}");
            assert_eq!(
                messages.iter().filter(|it| it.contains(&wanted)).count(),
                usize::from(target.minor() < minor)
            );
            assert!(messages.len() < 2);
        }
    }
    assert_eq!(warned(OLD_ENOUGH), [""; 0]);
}

#[test]
#[ignore = "needs CPython"]
fn cpython_agrees_on_the_versions() {
    for &(minor, text, _) in NEWER.iter().chain([&(10, OLD_ENOUGH, "")]) {
        let python = lower(&Options::new(), text);
        for tried in [minor - 1, minor].into_iter().filter(|&tried| tried >= 10) {
            let mut command = Command::new(test_support::python(&format!("3.{tried}")));
            let output = command.args(["-c", python.text()]).output().unwrap();
            assert_eq!(output.status.success(), tried == minor, "3.{tried}: {text}\n{output:?}");
        }
    }
}

#[test]
fn the_running_python_is_asked_instead_of_the_target() {
    let messages = |version| {
        let python = lower(&Options::new().with_running_python(version), "t'a'\nt'b'");
        Vec::from_iter(
            python
                .diagnostics()
                .iter()
                .flat_map(|it| [it.message()].into_iter().chain(it.notes()))
                .map(str::to_owned),
        )
    };
    assert_eq!(
        messages(Target::PY313),
        ["a t-string needs Python 3.14, but this is 3.13", "this file has 1 more like it"]
    );
    assert_eq!(messages(Target::PY314), [""; 0]);
}

#[test]
fn the_syntax_of_a_skipped_backport_is_warned_of() {
    for (pass, text) in [("lazy-keyword", "lazy from a import b"), ("type-params", "type A = int")] {
        assert_eq!(warned(text), [""; 0]);
        assert_eq!(lower(&Options::new().skip([pass]), text).diagnostics().len(), 1, "{text}");
    }
}

#[test]
fn a_space_that_stops_dedenting_is_warned_of() {
    assert_eq!(warned("s = f'''\t \r\n  a\r\n  '''"), ["\t "]);
    assert_eq!(warned("s = ''' \na\n''', '''\\x20\n  a\n  ''', b''' \n  a\n  '''"), [""; 0]);
}

#[test]
fn the_result_says_whether_it_needs_typing_extensions() {
    for (text, target, is_needed) in [
        ("from typing import Self", Target::PY310, true),
        ("from typing import Any, Self", Target::PY310, true),
        ("type A = int", Target::PY311, true),
        ("type A = int\nfrom typing import Self", Target::PY312, false),
        (
            "from typing_extensions import Self  # typing_extensions\nimport typing_extensions",
            Target::PY315,
            false,
        ),
    ] {
        assert_eq!(needs_typing_extensions(lower(&targeting(target), text).output()), is_needed, "{text}");
    }
}
