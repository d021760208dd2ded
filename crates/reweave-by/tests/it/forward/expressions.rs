//! `none-coalesce`, `optional-chain`, `dedent-strings` and `version-exprs`.

use expect_test::expect;
use reweave_by::{Options, Target};

use super::{assert_unchanged, check, check_with, lower, targeting};

#[test]
fn coalescing_repeats_a_name_and_stores_the_rest() {
    check(
        "x = $0a$0 ?? f() ?? b\ny = not a??b + 1 if c else d\nz = (a  # none?\n     ?? b)\n",
        expect![[r#"
            x = (a if a is not None else (_by_t1, _by_t1 := None)[0] if (_by_t1 := f()) is not None else b)
                 ^ copied from 4..5
                      ^ copied from 4..5
            y = ((_by_t2, _by_t2 := None)[0] if (_by_t2 := not a) is not None else b + 1) if c else d
            z = ((a if a  # none?
                  is not None else b))
        "#]],
    );
}

#[test]
fn a_chain_ends_with_its_trailers() {
    check(
        "x = a?.b?.c[0] + 1\ny = (f()?$0.x(y)$0).z\nz = (a\n     ?.b  # why\n     ?.c)\n",
        expect![[r#"
            x = (None if a is None or (_by_t1 := a.b) is None else (_by_t1, _by_t1 := None)[0].c[0]) + 1
            y = ((None if (_by_t2 := f()) is None else (_by_t2, _by_t2 := None)[0].x(y))).z
                                                                                  ^^^^^ copied from 28..33
            z = ((None if a
                  is None or (_by_t3 := a.b  # why
                 ) is None else (_by_t3, _by_t3 := None)[0].c))
        "#]],
    );
}

#[test]
fn both_work_without_a_walrus() {
    check(
        "class C:\n    x = f()?.a?.b ?? g() ?? c\n    y = a?.b\n",
        expect![[r#"
            _by_held = __import__("_thread")._local()
            def _by_hold(value):
            def _by_take():
            def _by_box(value):
            class C:
                x = (_by_box((None if _by_hold(f()) or _by_hold(_by_take().a) else _by_take().b)) or _by_box(g()) or (c,))[0]
                y = (None if a is None else a.b)
        "#]],
    );
}

#[test]
fn a_walrus_is_used_only_where_it_may_be() {
    let has_walrus = |text: &str| {
        lower(&targeting(Target::PY313), &text.replace('@', "f() ?? g()?.h")).text().contains(":=")
    };
    for text in [
        "[x for x in @]",
        "[x for y in z for x in (lambda: @)()]",
        "class C: y = [@ for x in z]",
        "class C:\n def f(x=lambda y=@: y): ...",
        "def f():\n class C: y = @",
        "x: A[@]",
        "let x: A[@] = 1",
        "def f(x: @): ...",
        "def f() -> @: ...",
        "type X = @",
        "def f[T: @](): ...",
        "class C[T](@): ...",
        "x = (a: A[@])",
    ] {
        assert!(!has_walrus(text), "{text}");
    }
    for text in ["x = @", "[@ for x in y if @]", "class C(@): ...", "class C:\n def f(): @", "x: A = @"] {
        assert!(has_walrus(text), "{text}");
    }
}

#[test]
fn a_dedented_string_keeps_its_lines() {
    check(
        "s = \"\"\"\n    $0one$0\n  \n      two \\\n    \\tthree\n    \"\"\"\n",
        expect![[r#"
            s = """\
            one
            ^^^ copied from 12..15

              two \
            \tthree\
            """
        "#]],
    );
}

#[test]
fn a_raw_string_loses_its_line_breaks_instead() {
    check(
        "r'''\n  \\d\n  '''\nr'''\n  it\\'\n  '''.upper()\n",
        expect![[r#"
            r'''\d'''
            r'''it''' "\\'".upper()
        "#]],
    );
}

#[test]
fn lines_that_begin_in_a_field_are_code() {
    check(
        "f'''\n    one {[\n1,\n        2]}\n      {\"\"\"\n  two\n  \"\"\"}\n    '''\n",
        expect![[r#"
            f'''\
            one {[
            1,
                    2]}
              {"""two"""}\
            '''
        "#]],
    );
}

#[test]
fn other_strings_are_untouched() {
    for literal in [
        "b'''\n  a\n  '''",
        "t'''\n  a\n  '''",
        "'''a\n  b\n  '''",
        "''' \n  a\n  '''",
        "'''\n  a'''",
        "'''\na\n'''",
        "'''\n  a\n   '''",
        "'''\n  a\n\tb\n'''",
        "'''\n  \n  '''",
        "'''\n'''",
        "''",
    ] {
        assert_unchanged(&Options::new(), literal);
    }
}

#[test]
fn new_expressions_are_spelled_the_old_way() {
    check_with(
        &Options::new().skip(["lazy-imports"]),
        "import datetime as dt, math, sys\nx = dt.$0UTC$0, sys.exception()?.args, math.exp2(math.exp2(1),)\n\
         dt.UTC.a = 1\n",
        expect![[r#"
            import datetime as dt, math, sys
            x = dt.timezone.utc, (None if (_by_t1 := sys.exc_info()[1]) is None else (_by_t1, _by_t1 := None)[0].args), math.pow(2.0, math.pow(2.0, 1),)
                   ^^^^^^^^^^^^ derived from 40..43 by version-exprs, named UTC: `UTC`
            dt.timezone.utc.a = 1
        "#]],
    );
}

#[test]
fn other_shapes_are_untouched() {
    let options = Options::new().skip(["lazy-imports"]);
    for statement in [
        "datetime.UTC = 1",
        "del datetime.UTC",
        "a, *datetime.UTC = b",
        "for datetime.UTC in a: ...",
        "with a as datetime.UTC: ...",
        "a.datetime.UTC, math.UTC, 'datetime.UTC', datetime.UTC2",
        "sys.exception, sys.exception(1)",
        "math.exp2, math.exp2(), math.exp2(*a), math.exp2(x=1), math.exp2(1, 2), math.exp2(a for a in b)",
        "def f(math): math.exp2(1)",
        "math = 1; math.exp2(1)",
        "from datetime import datetime; datetime.UTC",
    ] {
        assert_unchanged(&options, &format!("import datetime, math, sys\n{statement}\n"));
    }
    assert_unchanged(&options.with_target(Target::PY311), "import datetime\ndatetime.UTC\n");
}
