//! `typing-redirect`, `lazy-imports`, `lazy-keyword` and `future-annotations`.

use expect_test::expect;
use reweave_by::{Options, Target};

use super::{assert_unchanged, check, check_with, targeting};

#[test]
fn new_names_come_from_typing_extensions() {
    check(
        "from typing import Self\nif a: from typing import Any, $0Self as S$0\n\
         lazy from typing import Never, List, TypeIs, Dict, override\n",
        expect![[r#"
            from typing_extensions import Self
            if a: from typing import Any; from typing_extensions import Self as S
                                                                        ^^^^^^^^^ copied from 54..63
            from typing import List, Dict; from typing_extensions import Never, TypeIs, override
        "#]],
    );
}

#[test]
fn a_split_import_keeps_its_comments() {
    check(
        "from typing import (\n    Any,  # old\n    Self,  # new\n)\n",
        expect![[r#"
            from typing import (
                Any,  # old
                # new
            ); from typing_extensions import Self
        "#]],
    );
}

#[test]
fn the_target_decides_what_is_new() {
    check_with(
        &targeting(Target::PY312),
        "from typing import Self, override, TypeIs\n",
        expect![[r#"
            from typing import Self, override; from typing_extensions import TypeIs
        "#]],
    );
    assert_unchanged(&Options::new(), "from typing import *\nfrom .typing import Self\ntyping.Self\n");
}

#[test]
fn whole_modules_are_deferred() {
    check(
        "import a, b.c, $0d$0 as e\nif x: import f\nelse: import g.h as i\nfrom j import k\n",
        expect![[r#"
            def _by_lazy_module(name, alias=None):
            TYPE_CHECKING = False
            if TYPE_CHECKING: import a, d as e, f
            del TYPE_CHECKING
            _by_lazy_module("a"); import b.c; _by_lazy_module("d", "e")
                                                               ^ copied from 15..16
            if x: _by_lazy_module("f")
            else: import g.h as i
            from j import k
        "#]],
    );
}

#[test]
fn imports_under_other_statements_stay_eager() {
    let text = "try: import a\nexcept E: import b\nwith c: import d\nfor e in f: ...\nelse: import g\n\
                def h():\n  if i: import j\nclass K: import l\n";
    assert_unchanged(&Options::new(), text);
    assert_unchanged(&targeting(Target::PY315), text);
}

#[test]
fn python_3_15_has_the_keyword() {
    check_with(
        &targeting(Target::PY315),
        "from __future__ import division\nimport a.b\nfrom c import d\nfrom e import *\nlazy import f\nlet x = 1\n",
        expect![[r#"
            from __future__ import division
            from typing import Final as _by_Final
            lazy import a.b
            lazy from c import d
            from e import *
            lazy import f
            x: _by_Final = 1
        "#]],
    );
}

#[test]
fn the_keyword_is_backported_on_its_own() {
    let text = "import a\nwith b: lazy import c\nlazy import d.e\nlazy from f import g\nlazy = 1\n";
    check_with(
        &Options::new().skip(["lazy-imports"]),
        text,
        expect![[r#"
            def _by_lazy_module(name, alias=None):
            TYPE_CHECKING = False
            if TYPE_CHECKING: import c
            del TYPE_CHECKING
            import a
            with b: _by_lazy_module("c")
            import d.e
            from f import g
            lazy = 1
        "#]],
    );
    assert_unchanged(&Options::new().skip(["lazy-imports", "lazy-keyword"]), text);
}

#[test]
fn the_future_import_goes_after_the_docstring() {
    let options = Options::new().enable(["future-annotations"]);
    check_with(
        &options,
        "'doc'\nfrom __future__ import division\nlet x = 1\n",
        expect![[r#"
            'doc'
            from __future__ import annotations
            from __future__ import division
            from typing import Final
            x: Final = 1
        "#]],
    );
    check_with(
        &options,
        "'doc'; import a",
        expect![[r#"
            'doc'; 

            from __future__ import annotations
            def _by_lazy_module(name, alias=None):
            TYPE_CHECKING = False
            if TYPE_CHECKING: import a
            del TYPE_CHECKING
            _by_lazy_module("a")
        "#]],
    );
    check_with(
        &options,
        "# only this",
        expect![[r#"
            # only this
            from __future__ import annotations
        "#]],
    );
    assert_unchanged(&options, "from __future__ import division, annotations\n");
    assert_unchanged(&options.skip(["future-annotations"]), "x = 1\n");
}
