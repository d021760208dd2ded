use expect_test::expect;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::testing::assert_laws;
use crate::{EditError, EditErrorKind, Edits, Precision, TextSize, template};

fn infer(old: &str, new: &str) -> ProvenanceMap {
    let map = infer_map(&Source::new("old", old), Source::new("new", new), "fmt").unwrap();
    map.verify().unwrap();
    map
}

/// Where the last `needle` of the output is copied from.
fn origin_of(map: &ProvenanceMap, needle: &str) -> Option<usize> {
    let at = map.output().text().unwrap().rfind(needle).unwrap();
    let found = map.to_source(TextSize::new(at as u32));
    (found.precision() == Precision::Exact).then(|| found.offset().into())
}

fn range_of(text: &str, needle: &str) -> std::ops::Range<usize> {
    text.find(needle).map(|at| at..at + needle.len()).unwrap()
}

/// Adopts `new` for all of `old`, before and after another pass's edits, which must make no difference.
fn beside(old: &str, new: &str, other: impl Fn(&mut Edits)) -> Result<TrackedBuffer, EditError> {
    let [first, last] = [true, false].map(|adopt_first| {
        let mut buffer = TrackedBuffer::new(Source::new("in", old));
        for adopts in [adopt_first, !adopt_first] {
            if adopts {
                _ = buffer.edit("print").adopt(0..old.len(), new)
            } else {
                other(buffer.edit("other"))
            }
        }
        buffer.commit().map(|()| buffer)
    });
    let text =
        |outcome: &Result<TrackedBuffer, EditError>| outcome.as_ref().ok().map(|done| done.text().to_owned());
    assert_eq!(text(&first), text(&last));
    first.inspect(|buffer| assert_laws(buffer.map()))
}

fn lower_and(edits: &mut Edits, text: &str) {
    let all = range_of(text, "A&B");
    edits.replace(&all, template!["And[", all.start..all.start + 1, ", ", all.end - 1..all.end, "]"]);
}

#[test]
fn a_step_that_returns_only_text_is_adopted_by_name() {
    let pipeline = Pipeline::new().adopt("formatter", |text, ()| Ok(text.replace(' ', "  ")));
    let output = pipeline.run(Source::new("in", "a b")).unwrap();
    assert_eq!(output.text(), "a  b");
    assert_eq!(origin_of(output.map(), "b"), Some(2));
    let b = output.map().segment_at(3.into()).unwrap();
    assert_eq!((b.is_inferred(), b.pass()), (true, Some("formatter")));
}

#[test]
fn changed_tokens_are_derived_and_added_ones_synthetic() {
    expect![[r#"
        0..1 copied from 0..1 by fmt, inferred: "x"
        1..2 synthetic by fmt, inferred: " "
        2..3 copied from 1..2 by fmt, inferred: "="
        3..4 synthetic by fmt, inferred: " "
        4..5 derived from 2..5 by fmt, inferred: "g"
        5..6 copied from 5..6 by fmt, inferred: "("
        6..7 derived from 6..7 by fmt, inferred: "\""
        7..9 copied from 7..9 by fmt, inferred: "é"
        9..10 derived from 9..10 by fmt, inferred: "\""
        10..11 synthetic by fmt, inferred: ","
        11..12 copied from 10..11 by fmt, inferred: ")"
        12..13 derived from 11..13 by fmt, inferred: "\n"
    "#]]
    .assert_eq(&format!("{:?}", infer("x=foo('é')\r\n", "x = g(\"é\",)\n")));
}

#[test]
fn a_removed_or_added_line_does_not_lend_its_first_word() {
    assert_eq!(origin_of(&infer("import a\nimport b\n", "import b\n"), "import"), Some(9));
    assert_eq!(origin_of(&infer("f()\nself.y\n", "f()\nself.x\nself.y\n"), "self"), Some(4));
}

#[test]
fn moved_text_keeps_its_origin() {
    let old = "use zeta::z;\nfn one() { run(1, 2, 3) }\n";
    let map = infer(old, "fn one() { run(1, 2, 3) }\nuse zeta::z;\n");
    assert_eq!((origin_of(&map, "use"), origin_of(&map, "run")), (Some(0), old.find("run")));
}

#[test]
fn moved_blocks_that_look_alike_are_told_apart() {
    let [open, close] =
        ["open", "close"].map(|name| format!("fn {name}(f) {{\n  if (!f) return;\n  f.{name}();\n}}\n"));
    let map = infer(&format!("{open}{close}"), &format!("{close}{open}"));
    assert_eq!(copies(&map), format!("<{}:{}>\n<0:{}>\n", open.len(), close.trim_end(), open.trim_end()));
}

#[test]
fn each_moved_method_keeps_the_lines_that_all_have() {
    let method = |name| format!("  @cached\n  def {name}(self):\n    log({name})\n    return None\n\n");
    let class = |names: [&'static str; 3]| format!("class A:\n{}end\n", names.map(method).concat());
    let (old, new) = (class(["a", "b", "c"]), class(["c", "a", "b"]));
    let map = infer(&old, &new);
    for method in ["a", "b", "c"].map(method) {
        let [old, new] = [&old, &new].map(|text| text.find(method.trim()).unwrap() as u32);
        let whole = |start: u32| crate::TextRange::at(start.into(), TextSize::of(method.trim()));
        assert_eq!(map.exact(whole(new)).map(|span| span.range()), Some(whole(old)), "{method}");
    }
}

#[test]
fn the_body_of_a_loop_is_found_each_time() {
    let old = "{{ setup(kind='x') }}\n{% for c in cs %}\nsum(case when kind = 1 then n end) as {{ c }}\n{% endfor %}\n";
    let map =
        infer(old, "sum(case when kind = 1 then n end) as net\nsum(case when kind = 1 then n end) as tax\n");
    let body = "<40:sum(case when kind = 1 then n end) as";
    assert_eq!(copies(&map), format!("{body}> net\n{body} >tax<98:\n>"));
    let net = map.hull(crate::TextRange::at(38.into(), 3.into())).unwrap();
    assert_eq!(map.source_text(net.span()), Some("{{ c }}"));
}

#[test]
fn a_stray_sign_or_common_word_is_no_copy() {
    let map = infer("one two self(three four five), self six", "alpha beta(gamma delta) self zeta eta theta");
    let copied = map.segments().filter(|segment| segment.origin().is_copied());
    assert_eq!(copied.count(), 0, "{map:?}");
    assert_eq!(copies(&infer("a.b(c)", "x.y(z)")), "x<1:.>y<3:(>z<5:)>");
}

#[test]
fn a_respelled_line_is_not_taken_for_its_look_alike() {
    let old = "check(sign(1.0, x), y)\nother()\ncheck(sign(1., x), y)\nlast()\n";
    assert_eq!(origin_of(&infer(old, &old.replace("1.,", "1.0,")), "check"), old.rfind("check"));
}

#[test]
fn a_long_text_without_unique_words_stays_in_step() {
    let map = infer(&"x = (1)\n".repeat(5_000), &"x = 1\n".repeat(5_000));
    let lines = map.line_table().unwrap().into_iter().map(|line| line.map(|line| line.line()));
    assert!(lines.eq((0..5_000).map(Some)));
}

#[test]
fn a_hopeless_stretch_does_not_spoil_the_rest() {
    let noise = |step: u64| -> String {
        (0..40_000u64).map(|at| ["a ", "b ", "c ", "d "][((at * at * step) >> 7) as usize % 4]).collect()
    };
    let [old, new] =
        [(7919, "last(x) end"), (104_729, "last((x)) end;")].map(|(step, end)| noise(step) + end);
    assert_eq!(origin_of(&infer(&old, &new), "x"), old.find('x'));
}

#[test]
fn a_range_is_flagged_and_its_neighbours_are_not() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "a; f(x); b"));
    buffer.edit("print").adopt(3..7, "not g(x)");
    buffer.edit("print").adopt(3..7, "not g(x)");
    buffer.edit("log").insert_before(3..7, "log(); ");
    buffer.commit().unwrap();
    expect![[r#"
        0..3 copied from 0..3: "a; "
        3..10 derived from 3..7 by log: "log(); "
        10..15 derived from 3..4 by print, inferred: "not g"
        15..18 copied from 4..7 by print, inferred: "(x)"
        18..21 copied from 7..10: "; b"
    "#]]
    .assert_eq(&format!("{buffer:?}"));
}

#[test]
fn edits_survive_in_text_that_is_laid_out_anew() {
    let old = "def f(x:A&B,y=[]):\n  return 'y'\n";
    let new = "def f(x: A & B, y=None):\n    return \"y\"\n";
    let done = beside(old, new, |edits| {
        lower_and(edits, old);
        edits.wrap(range_of(old, "return 'y'"), "{", "}");
        edits.insert(old.find(':').unwrap() as u32 + 1, "?");
    });
    let done = done.unwrap();
    assert_eq!(done.text().replace(": ?", ":? "), "def f(x:? And[A, B], y=None):\n    {return \"y\"}\n");
    assert_eq!(origin_of(done.map(), "B"), old.find('B'));
}

#[test]
fn both_changes_survive_inside_a_quote() {
    let done =
        beside("f(a)??b", "f(a, 1) ?? b", |edits| _ = edits.replace(0..7, template![0..4, " or ", 6..7]));
    assert_eq!(done.unwrap().text(), "f(a, 1) or b");
}

#[test]
fn edits_move_with_their_text() {
    let old = "def f(x=[A&B], y=1, z=2, w=3): pass";
    let new = "def f(x=None, y=1, z=2, w=3): x = x or [A & B]; pass";
    let done = beside(old, new, |edits| lower_and(edits, old)).unwrap();
    assert_eq!(done.text(), "def f(x=None, y=1, z=2, w=3): x = x or [And[A, B]]; pass");
    assert_eq!(origin_of(done.map(), "B"), old.find('B'));
}

#[test]
fn a_clash_is_an_error_that_names_the_edits_as_issued() {
    for new in ["x = A|B", "x = 1"] {
        let error = beside("x = A&B", new, |edits| lower_and(edits, "x = A&B")).unwrap_err();
        assert!(matches!(error.kind(), EditErrorKind::LostEdit | EditErrorKind::Conflict), "{error}");
        assert!(error.passes().count() == 2 && error.edits().iter().all(|edit| edit.0 < 2), "{error}");
    }
}

#[test]
fn changed_quotes_are_dropped_only_in_pairs() {
    let (old, new) = ("x = f'a'", "x = f\"a\"");
    assert_eq!(beside(old, new, |edits| _ = edits.replace(4..8, "a")).unwrap().text(), "x = a");
    assert!(beside(old, new, |edits| _ = edits.replace(4..6, "'")).is_err());
}

#[test]
fn brackets_numbers_and_prefixes_stay_whole_or_the_commit_fails() {
    let power = |old: &str, new: &str, [all, left, right]: [&str; 3]| {
        let [all, left, right] = [all, left, right].map(|needle| range_of(old, needle));
        let done =
            beside(old, new, |edits| _ = edits.replace(&all, template!["pow(", &left, ", ", &right, ")"]));
        done.map(|done| done.text().to_owned()).map_err(|error| error.kind())
    };
    assert_eq!(power("-((-a)**b)", "-(-a) ** b", ["(-a)**b", "-a", "b"]).unwrap(), "-pow(-a, b)");
    assert_eq!(power("f((a)**b)", "f(a ** b)", ["(a)**b", "a", "b"]).unwrap(), "f(pow(a, b))");
    assert_eq!(power("f(a**-b)", "f(a ** (-b))", ["a**-b", "a", "-b"]).unwrap(), "f(pow(a, (-b)))");
    assert_eq!(power("=a**-b # c\nd", "=a ** (-b)\nd", ["a**-b", "a", "-b"]).unwrap(), "=pow(a, (-b))\nd");
    assert_eq!(power("=.5**1.+b", "=0.5 ** 1.0 + b", [".5**1.", ".5", "1."]).unwrap(), "=pow(0.5, 1.0) + b");
    assert_eq!(power("='a'**b", "=f'a' ** b", ["'a'**b", "'a'", "b"]), Err(EditErrorKind::Overlap));
    assert_eq!(power("=a.x**b", "=g(a).x ** b", ["a.x**b", "a.x", "b"]), Err(EditErrorKind::Overlap));
}

#[test]
fn bad_and_empty_ranges_are_treated_as_in_any_edit() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "é"));
    for (start, end) in [(1, 2), (0, 9), (2, 0)] {
        buffer.edit("print").adopt(start..end, "x");
        assert_eq!(buffer.commit().unwrap_err().kind(), EditErrorKind::BadRange);
    }
    buffer.edit("print").adopt(2..2, "x");
    buffer.edit("print").adopt(0..2, "");
    buffer.commit().unwrap();
    assert_eq!(buffer.text(), "x");
}

/// Writes `new` for all of `old` with origins inferred, and shows each copy as `<offset:text>`.
fn spelled(old: &str, new: &str) -> String {
    let mut buffer = TrackedBuffer::new(Source::new("in", old));
    buffer.edit("spell").replace(0..old.len(), new).infer_origins();
    buffer.commit().unwrap();
    assert_eq!(buffer.text(), new);
    copies(buffer.map())
}

fn copies(map: &ProvenanceMap) -> String {
    assert_laws(map);
    let show = |segment: crate::Segment<'_>| {
        let text = &map.output().text().unwrap()[segment.output()];
        match segment.origin() {
            Origin::Copied(span) if segment.is_inferred() => format!("<{:?}:{text}>", span.range().start()),
            _ => text.to_owned(),
        }
    };
    map.segments().map(show).collect()
}

#[test]
fn operands_that_are_spelled_out_map_to_themselves() {
    let cases = [
        ("int & str", "Intersection[int, str]"),
        ("a & a", "Both[a, a]"),
        ("x as T", "cast(T, x)"),
        ("a.b ?? b", "a.b if a.b is not None else b"),
        ("a?.b", "None if a is None else a.b"),
        ("f(x) ?? x", "f(x) if f(x) is not None else x"),
        ("(a if c else d) ?? e", "(a if c else d) if (a if c else d) is not None else e"),
        ("list[Tree]", "\"list[Tree]\""),
        ("(a: int, b: int)", "class R:\n    b: int\n    a: int\n"),
        ("f(k=[]): return k", "f(k=U):\n if k is U: k = []\n return k"),
        ("(a) -> b", "Fn(())"),
        ("t.0.name + 1.5.real", "t[0].name + (1.5).real"),
        ("f(a, b = a): g", "f(a, b=U): if b is U: b = a; g"),
        ("é & 名", "B[名, é]"),
    ];
    expect![[r#"
        Intersection[<0:int>, <6:str>]
        Both[<0:a>, <4:a>]
        cast(<5:T>, <0:x>)
        <0:a.b> if <0:a.b> is not None else <7:b>
        None if <0:a> is None else <0:a><2:.b>
        <0:f(x)> if <0:f(x)> is not None else <8:x>
        <0:(a if c else d)> if <0:(a if c else d)> is not None else <19:e>
        "<0:list[Tree]>"
        class R:
            <9:b: int>
            <1:a: int>

        <0:f(k=>U):
         if <2:k> is U: <2:k> <3:=> <4:[]>
         <9:return k>
        Fn(())
        <0:t>[<2:0>]<3:.name +> (<11:1.5>)<14:.real>
        <0:f(a, b><7:=>U): if <5:b> is U: <5:b = a>; <13:g>
        B[<5:名>, <0:é>]
    "#]]
    .assert_eq(&cases.map(|(old, new)| spelled(old, new) + "\n").concat());
}

#[test]
fn an_inferred_operand_is_found_from_the_source_too() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "x: int & str"));
    buffer.edit("and").replace(3..12, ["Intersection[", "int", ", ", "str", "]"]).infer_origins();
    buffer.commit().unwrap();
    let to_output = |offset: u32| buffer.map().to_output(crate::SourceId::FIRST, offset.into()).offset();
    assert_eq!([4, 7, 10].map(to_output), [17, 3, 22].map(TextSize::new));
    expect![[r#"
        0..3 copied from 0..3: "x: "
        3..16 derived from 3..12 by and: "Intersection["
        16..19 copied from 3..6 by and, inferred: "int"
        19..21 derived from 3..12 by and: ", "
        21..24 copied from 9..12 by and, inferred: "str"
        24..25 derived from 3..12 by and: "]"
    "#]]
    .assert_eq(&format!("{buffer:?}"));
}

#[test]
fn placed_text_is_matched_against_its_cause_through_earlier_phases() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "T; class A[T, U]"));
    buffer.edit("rename").rename(14..15, "V");
    buffer.commit().unwrap();
    let declarations = crate::literal("T = Var('T'); V = Var(); ").standing_for(10..16);
    buffer.edit("declare").insert(3, declarations).infer_origins();
    buffer.edit("export").insert_after(9..10, "/*A*/").infer_origins();
    buffer.edit("banner").prepend("T A ").infer_origins();
    buffer.commit().unwrap();
    assert_eq!(copies(buffer.map()), "T A T; <11:T> = Var('<11:T>'); V = Var(); class A/*<9:A>*/[T, V]");
    assert_eq!(buffer.map().segment_at(21.into()).unwrap().name(), Some("U"));
}

#[test]
fn what_a_later_phase_derives_from_an_inferred_copy_is_inferred_too() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "a&b c"));
    buffer.edit("and").replace(0..3, "And[a, b]").infer_origins();
    buffer.commit().unwrap();
    let mut alone = TrackedBuffer::new(buffer.output().clone());
    let first = buffer.map().clone();
    for buffer in [&mut buffer, &mut alone] {
        buffer.edit("upper").replace(4..5, "A");
        buffer.edit("upper").replace(10..11, "C");
        buffer.commit().unwrap();
    }
    assert_eq!(*buffer.map(), first.compose(alone.map()).unwrap());
    assert_eq!([0, 4, 10].map(|at| buffer.map().to_source(at.into()).is_inferred()), [false, true, false]);
}

#[test]
fn inferring_changes_no_rule_of_nesting() {
    let with = |other: &dyn Fn(&mut Edits)| {
        let mut buffer = TrackedBuffer::new(Source::new("in", "[a]"));
        buffer.edit("list").replace(0..3, "L(a)").infer_origins();
        other(buffer.edit("other"));
        buffer.commit().map(|()| copies(buffer.map())).map_err(|error| error.kind())
    };
    assert_eq!(with(&|edits| _ = edits.replace(1..2, "A")), Err(EditErrorKind::LostEdit));
    assert_eq!(with(&|edits| _ = edits.replace(0..3, "L(a)")).unwrap(), "L(<1:a>)");
    assert_eq!(with(&|edits| _ = edits.delete(1..2)).unwrap(), "L(<1:a>)");
    assert_eq!(with(&|edits| _ = edits.replace(2..9, "a").infer_origins()), Err(EditErrorKind::BadRange));
}

#[test]
fn inferred_copies_can_be_indented_and_escaped() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "f('a')\ng"));
    let text = template!["f('a')\ng"].escaped(&[('\'', "`")]).indented("  ");
    buffer.edit("nest").replace(0..8, text).infer_origins();
    buffer.commit().unwrap();
    assert_eq!(copies(buffer.map()), "  <0:f(>`<3:a>`<5:)\n>  <7:g>");
}

#[test]
fn a_reprint_keeps_a_word_in_its_place_and_can_infer_its_repeats() {
    let (old, new) = ("p(k=[]):\n stop", "p(k=U):\n when k is U:\n  k = []\n stop");
    let reprint = |infers: bool| {
        let mut buffer = TrackedBuffer::new(Source::new("in", old));
        let edit = buffer.edit("print").adopt(0..old.len(), new);
        infers.then(|| edit.infer_origins());
        buffer.commit().unwrap();
        copies(buffer.map()) + "\n"
    };
    expect![[r#"
        <0:p(k=>U):
         when k is U:
          k = <4:[]><8:
         stop>
        <0:p(k=>U):
         when <2:k> is U:
          <2:k> <3:=> <4:[]><8:
         stop>
    "#]]
    .assert_eq(&[false, true].map(reprint).concat());
}

fn text() -> impl Strategy<Value = String> {
    let tokens =
        ["a", "b", "cc", "é", "d", "(", ")", ",", "'", "\"", " ", " ", "  ", "\n", "\r\n", "\u{a0}", "😀"];
    prop::collection::vec(prop::sample::select(tokens.to_vec()), 0..24).prop_map(|tokens| tokens.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_can_be_adopted(old in text(), new in text()) {
        assert_laws(&infer(&old, &new));
        let done = beside(&old, &new, |_| {}).unwrap();
        prop_assert_eq!(done.text(), &new);
        spelled(&old, &new);
    }

    #[test]
    fn a_wrapper_changes_nothing_else_or_is_refused(old in text(), new in text(), a in 0..40usize, b in 0..40usize) {
        let old = old + "a";
        let [start, end] = [a.min(b), a.max(b)].map(|at| old.floor_char_boundary(at));
        if let Ok(done) = beside(&old, &new, |edits| _ = edits.wrap(start..end, "<", ">")) {
            let ink = |text: &str| text.replace(|c: char| c.is_whitespace() || "<>".contains(c), "").replace('\'', "\"");
            prop_assert_eq!(ink(done.text()), ink(&new));
            prop_assert!(done.text().contains('<') && done.text().contains('>'));
        }
    }
}
