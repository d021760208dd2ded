//! Python that people wrote: what is rewritten, what is left alone, and what is warned about.

use expect_test::{Expect, expect};
use reweave::Source;
use reweave::testing::Check;
use reweave_by::{Options, forward, reverse, transpile_reverse};

use super::{to_by, to_python};

fn check(fixture: &str, expected: Expect) {
    let (pipeline, options) = (reverse(), Options::new());
    let keywords = ["final", "override", "class", "typing"];
    expected.assert_eq(&Check::new(&pipeline, &options).may_respell(keywords).snapshot(fixture));
}

#[track_caller]
fn check_unchanged(texts: &[&str]) {
    for text in texts {
        assert_eq!(to_by(text, &Options::new()).text(), *text);
    }
}

#[test]
fn none_tests_on_a_bare_name() {
    check(
        "\
x = $0a$0 if $1a$1 is not None else $2b or c$2
y = (None if a is None else a.$3b(1)$3).c
z = a if a is not None else b if c else d
def f(): return(a if a is not None else b)
w = (
    a if a is not None else b
    + 1
)
",
        expect![[r#"
            x = a ?? b or c
                ^ copied from 9..10
                 ^^^^ derived from 4..34 by none-coalesce: `a if a is not None else b or c`
                     ^^^^^^ copied from 28..34
            y = (a?.b(1)).c
                    ^^^^ copied from 65..69
            z = a ?? (b if c else d)
            def f(): return a ?? b
            w = a ?? (b
                + 1)
        "#]],
    );
}

#[test]
fn library_names_count_under_any_alias_and_go_with_their_last_use() {
    check(
        "\
from typing import Any, Callable as F, Final, Protocol  # why
from dataclasses import (
    dataclass,  # the decorator
    field,
)
from enum import Enum; from typing_extensions import Doc, $0Self$0
@dataclass(slots=True)
class C:
    f: F[[$1int$1, Any], str | None]
    $2@staticmethod$2
    def g(): ...
class E(Enum): ...
K: Final = Protocol
",
        expect![[r#"
            from typing import Any, Protocol  # why
            from dataclasses import (
                  # the decorator
                field,
            )
            from typing import Self; from typing_extensions import Doc
                               ^^^^ copied from 191..195
            data class C:
                f: (int, Any) -> (str | None)
                    ^^^ copied from 238..241
                static def g(): ...
                ^^^^^^^ derived from 265..278 by modifiers: `@staticmethod`
            enum class E: ...
            let K = Protocol
        "#]],
    );
}

#[test]
fn a_hand_written_intersection_helper_counts() {
    let helper =
        "import types\nclass Intersection:\n    __class_getitem__ = classmethod(types.GenericAlias)\n";
    assert_eq!(
        to_by(&format!("{helper}x: Intersection[A | B, C]\n"), &Options::new()).text(),
        "x: (A | B) & C\n"
    );
    check_unchanged(&[&format!("{helper}x: Intersection[A] = Intersection[A, B]\n")]);
}

#[test]
fn look_alikes_are_left_alone() {
    check_unchanged(&[
        "x = f() if f() is not None else b",
        "x = a if b is not None else c",
        "x = None if a is None else b.c",
        "x = None if a is None else a.b + 1",
        "x = None if a is None else a[0]",
        "x = a if (a := f()) is not None else b",
        "x = (a  # why\n  if a is not None else b)",
        "x = f'{a if a is not None else b=}'",
        "class Intersection: pass\nx: Intersection[A, B]",
        "def _by_box(v): return v\nx = (_by_box(a) or (b,))[0]",
        "from mine import Callable, final\n@final\ndef f(x: Callable[[A], B]): ...",
        "from typing import Callable\nX = Callable[[A], B]\nx: Callable[P, B]\ny: Callable[[*Ts], B]",
        "from collections.abc import Callable\nx: Callable[[A], B]",
        "from typing import Final\nFinal = 1\nx: Final = 1",
        "from typing import ClassVar, Final\nx: Final\ny: ClassVar = 1\nclass C:\n    z: ClassVar[int] = 1",
        "from m import *\nclass C:\n    @staticmethod\n    def f(): ...",
        "from typing import final\n@final\n@d\ndef f(): ...\n@final  # why\ndef g(): ...",
        "from dataclasses import dataclass\n@dataclass\nclass C: ...\n@dataclass(slots=True, eq=False)\nclass D: ...",
        "from enum import Enum\nclass C(Enum, B): ...",
        "from typing import NewType\nA = NewType('B', int)",
        "from typing import Generic, TypeVar\nT = TypeVar('T')\nclass C(Generic[T]): ...",
        "from typing import NamedTuple\nclass Point(NamedTuple):\n    x: 'int'\np: Point",
        "from typing import NamedTuple\nclass _AnonNamedTuple_1(NamedTuple):\n    x: 'int'\np: _AnonNamedTuple_1 = (1,)",
        "from typing import NamedTuple\nclass _AnonNamedTuple_1(NamedTuple):\n    x: '_AnonNamedTuple_1'\n_AnonNamedTuple_1",
        "from typing_extensions import Protocol",
        "def a(): ...\ndef b(): ...\n__all__ = ['b', 'a']",
        "def a(): ...\nb = 1\n__all__ = ['a', 'b']",
        "def a(): ...\n__all__ = ['a']\nb = 1",
        "s = '''\\\n  a\n  b\\\n'''",
        "s = '''\\\na\n \nb\\\n'''",
        "s = '''\\\na\\\\\n'''",
        "s = r'''\\\na\\\n''', b'''\\\na\\\n'''",
    ]);
}

#[test]
fn a_definition_stays_while_anything_may_need_it() {
    check(
        "\
from typing import Callable, ClassVar, Final
x: Final = 1
y: Callable[[], int]
z: 'Callable[..., int]'
print('Final words, in prose.')
",
        expect![[r#"
            from typing import Callable, ClassVar
            let x = 1
            y: () -> int
            z: 'Callable[..., int]'
            print('Final words, in prose.')
        "#]],
    );
    check(
        "from typing import Final\n'no docstring'\nx: Final = 1\n",
        expect![[r#"
        from typing import Final
        'no docstring'
        let x = 1
    "#]],
    );
}

#[test]
fn each_pass_warns_once_and_skipping_it_keeps_the_text() {
    let text = "\
import os, sys
import json
def f(a: A & B, b: C & D, c=[], d={}):
    return '''
        text
        '''
";
    check(
        text,
        expect![[r#"
            import os, sys
            import json
            def f(a: A & B, b: C & D, c=[], d={}):
                return '''
                    text
                    '''
            test:3:10: warning: in .by, `&` in a type is an intersection; skip `intersection` to keep Python's meaning
            test:3:29: warning: in .by, this default is evaluated at each call; skip `mutable-defaults` to keep Python's meaning
            test:4:12: warning: in .by, this string loses its indentation; skip `dedent-strings` to keep Python's meaning
            test:1:1: warning: in .by, this module may never run, since this file does not use it; skip `lazy-imports` to keep Python's meaning
        "#]],
    );
    let warned = to_by(text, &Options::new());
    let skipping = Options::new().skip(warned.diagnostics().iter().map(|warning| warning.pass().unwrap()));
    assert_eq!(to_by(text, &skipping).diagnostics().len(), 0);
    assert_eq!(to_python(warned.text(), &skipping).text(), text);
}

#[test]
fn an_import_for_its_effect_has_a_warning_of_its_own() {
    let message = |text| to_by(text, &Options::new()).diagnostics()[0].to_string();
    assert!(message("import os\nos.sep").contains("1:1: warning: in .by, this import runs its module only"));
    assert!(
        message("import os\nimport plugins\nos.sep")
            .contains("2:1: warning: in .by, this module may never run")
    );
}

#[test]
fn every_forward_pass_can_be_skipped() {
    let text = "from typing import Final\nx: Final = a if a is not None else b\n";
    assert_eq!(to_by(text, &Options::new().skip(forward().passes())).text(), text);
}

#[test]
fn the_input_must_be_python() {
    let error = transpile_reverse(Source::new("t.py", "x = 1\ny = a ?? b"), &Options::new()).unwrap_err();
    expect!["t.py:2:7: error: `??` is .by syntax, not Python"].assert_eq(&error.diagnostics()[0].to_string());
}

#[test]
fn odd_files_work() {
    check_unchanged(&["", "\u{feff}", "# only", "x = 1\r\x0cy = 2"]);
    let by = |text| to_by(text, &Options::new()).text().to_owned();
    assert_eq!(by("\u{feff}from typing import Final\rx: Final = 1"), "\u{feff}let x = 1");
    assert_eq!(by("def f(): ...\n__all__ = ['f']"), "public def f(): ...\n");
}

#[test]
fn long_files_and_lines_work() {
    let line = "x = [".to_owned() + &"a if a is not None else b, ".repeat(2000) + "]\n";
    let methods = "from typing import final\n".to_owned() + &"@final\ndef f(x=[]): ...\n".repeat(2000);
    let by = to_by(&(methods + &line), &Options::new());
    assert_eq!((by.text().matches("a ?? b,").count(), by.text().matches("final def").count()), (2000, 2000));
}
