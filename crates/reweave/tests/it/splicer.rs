//! The rules of a splicer on which drivers differ, and what it does where a printer and an edit meet.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;

use reweave::driver::{DropKind, Spliced, Splicer, line_table, line_table_by_copies};
use reweave::testing::assert_laws;
use reweave::{Diagnostic, List, Need, Phase, Pipeline, Precision, Source, TrackedBuffer, literal, template};

use crate::words::{Words, words};

fn splicer(text: &str) -> Splicer {
    Splicer::new(Source::new("in", text))
}

fn kinds(reports: &[Diagnostic]) -> Vec<DropKind> {
    reports.iter().map(|report| DropKind::of(report).unwrap()).collect()
}

#[track_caller]
fn check(splicer: Splicer, text: &str, dropped: &[DropKind]) -> Spliced {
    let spliced = splicer.splice().unwrap();
    assert_laws(spliced.map());
    assert_eq!((spliced.text(), &*kinds(spliced.dropped())), (text, dropped));
    spliced
}

/// The source offset of the last `needle` in the output, if it is a copy.
fn copied_from(spliced: &Spliced, needle: &str) -> Option<u32> {
    let found = spliced.map().to_source((spliced.text().rfind(needle).unwrap() as u32).into());
    (found.precision() == Precision::Exact).then(|| found.offset().into())
}

#[test]
fn spelled_out_words_map_to_themselves_both_ways() {
    let mut splicer = splicer("x: p & q\nf(y)\n").infer_origins(true);
    splicer.text_edit(3..8, "Both[q, 'p']");
    splicer.hoist(9..13, "check(y)\n", 11..12);
    splicer.epilogue_for("export(x)\n", 0..8);
    let spliced = check(splicer, "x: Both[q, 'p']\ncheck(y)\nf(y)\nexport(x)\n", &[]);
    let origins = ["q,", "p'", "Both", "y)\nf", "x)"].map(|needle| copied_from(&spliced, needle));
    assert_eq!(origins, [Some(7), Some(3), None, Some(11), Some(0)]);
    let outputs = [3, 7].map(|at| spliced.map().to_output(reweave::SourceId::FIRST, at.into()).offset());
    assert_eq!(outputs, [12.into(), 8.into()]);
    assert_eq!(spliced.line_table(), [Some(0), None, Some(1), Some(0)]);
}

/// All of `text` is reprinted, and has text edits.
fn reprinted(text: &str, printed: &str, edits: &[(Range<u32>, &str)]) -> Splicer {
    let mut splicer = splicer(text).tolerant(true);
    edits.iter().for_each(|(range, new)| splicer.text_edit(range, new));
    splicer.reprint(0..text.len(), printed);
    splicer
}

#[test]
fn a_change_that_the_printer_and_an_edit_both_make_is_written_once() {
    let cases: [(_, _, &[_]); 9] = [
        ("hot go", "#hot\ngo", &[(0..4, "#hot\n")]),
        ("t = [k]", "t = [Box(k)]", &[(5..6, "Box(k)")]),
        ("t = f(k)", "t = f(Box(k))", &[(6..7, "Box( k )")]),
        ("t = [k]", "t = [Box(k)]", &[(5..5, "Box("), (6..6, ")")]),
        ("[a, b]", "[Box(a), Box(b)]", &[(1..2, "Box(a)"), (4..5, "Box(b)")]),
        ("final x = 1", "x = 1", &[(0..6, "")]),
        ("x: T = 1", "x: _T = 1", &[(3..3, "_")]),
        ("class A", "class A:\n    ...", &[(7..7, ": ...")]),
        ("x: é", "x: 'é'", &[(3..5, "\"é\"")]),
    ];
    for (text, printed, edits) in cases {
        check(reprinted(text, printed, edits), printed, &[]);
    }
}

#[test]
fn a_like_change_elsewhere_is_not_the_edits() {
    check(reprinted("[k, k]", "[Box(k), k]", &[(4..5, "Box(k)")]), "[Box(k), Box(k)]", &[]);
    check(reprinted("Box(k)+1", "Box(k) + 1", &[(4..5, "Box(k)")]), "Box(Box(k)) + 1", &[]);
    check(reprinted("t = [k]", "t = [Wrap(k)]", &[(5..6, "Box(k)")]), "t = [Wrap(Box(k))]", &[]);
    check(reprinted("t = k", "t = (k)", &[(4..4, "need("), (5..5, ")")]), "t = need((k))", &[]);
    check(
        reprinted("f(z, a, b, c)", "f(z, x, b, c)", &[(5..6, "b")]),
        "f(z, x, b, c)",
        &[DropKind::Reprinted],
    );
}

#[test]
fn an_edit_whose_words_the_printer_adds_in_another_way_is_reported() {
    let doubtful = || reprinted("t = [k]", "t = [Box(k, 1)]", &[(5..6, "Box(k)")]);
    check(doubtful(), "t = [Box(k, 1)]", &[DropKind::Reprinted]);
    assert_eq!(kinds(doubtful().tolerant(false).splice().unwrap_err().diagnostics()), [DropKind::Reprinted]);
}

#[test]
fn an_edit_is_not_added_to_a_printers_own_version_of_it() {
    let cases = [
        ("class A", "class A:", (7..7, ": ..."), "class A: ..."),
        ("class A(B)", "class A(B):", (10..10, ": ..."), "class A(B): ..."),
        ("static def f", "@static\ndef f", (0..7, "@staticmethod\n"), "@staticmethod\ndef f"),
        ("open class A", "@open\nclass A", (0..5, ""), "class A"),
    ];
    for (text, printed, edit, edited) in cases {
        let both = reprinted(text, printed, &[edit]);
        check(both.clone(), printed, &[DropKind::Reprinted]);
        check(both.edits_beat_printer(true), edited, &[DropKind::Covered]);
    }
    let guarded = reprinted("f:\n  let a", "f:\n  guard\n  var a", &[(5..8, "const")]);
    check(guarded.edits_beat_printer(true), "f:\n  guard\n  const a", &[DropKind::Covered]);
}

#[test]
fn a_comment_that_the_printer_leaves_out_is_not_taken_for_code() {
    let cases = [
        (
            "n = (k) // 8 # bits / 8 or so\nend",
            "n = (k) // 8\nend",
            (4..12, "div(k, 8)"),
            "n = div(k, 8)\nend",
        ),
        ("f(a % n)\n# the n of g()\nend", "f(a % n)\nend", (2..7, "mod(a, n)"), "f(mod(a, n))\nend"),
        ("go\n# twice x\nx * 2 # more", "go\nx * 2", (13..18, "mul(x, 2)"), "go\nmul(x, 2)"),
    ];
    for (text, printed, edit, expected) in cases {
        check(reprinted(text, printed, &[edit]).edits_beat_printer(true), expected, &[]);
    }
}

#[test]
fn a_template_that_the_printer_has_made_keeps_its_needs_and_its_nested_edits() {
    let mut splicer = reprinted("t = [k]", "t = [Box(k)]", &[(5..6, "K")]);
    splicer.template_edit(5..6, template![Need::new("box", "use Box\n"), "Box(", 5..6, ")"]);
    check(splicer, "use Box\nt = [Box(K)]", &[]);
}

#[test]
fn an_edit_that_is_left_to_a_dropped_printer_is_reported() {
    let mut splicer = splicer("ab [k]").tolerant(true);
    splicer.text_edit(0..2, "X");
    splicer.reprint(1..6, "b [Box(k)]");
    splicer.text_edit(4..5, "Box(k)");
    check(splicer, "X [k]", &[DropKind::Crosses, DropKind::Reprinted]);
}

#[test]
fn edits_can_beat_the_printer() {
    let respelled = |printed| reprinted("t = [m: n] + u", printed, &[(4..10, "Rec1")]);
    check(respelled("t = [(m = n)] + v"), "t = [(m = n)] + v", &[DropKind::Reprinted]);
    for printed in ["t = [(m = n)] + v", "t = Named(m, n) + v", "t = none + v"] {
        check(respelled(printed).edits_beat_printer(true), "t = Rec1 + v", &[DropKind::Covered]);
        check(
            respelled(printed).edits_beat_printer(true).subsumes("driver", ["driver"]),
            "t = Rec1 + v",
            &[],
        );
    }
    let guarded = reprinted("f:\n  a?b", "f:\n  guard\n  a??b", &[(5..8, "get(a, b)")]);
    check(guarded.edits_beat_printer(true), "f:\n  guard\n  get(a, b)", &[DropKind::Covered]);
}

#[test]
fn a_printer_still_beats_the_passes_that_it_subsumes() {
    let mut splicer = splicer("t = [m: n]").edits_beat_printer(true).subsumes("printer", ["records"]);
    splicer.set_pass("records");
    splicer.text_edit(4..10, "Rec1");
    splicer.set_pass("printer");
    splicer.reprint(0..10, "t = Named(m, n)");
    check(splicer, "t = Named(m, n)", &[]);
}

#[test]
fn a_covered_edit_is_reported_only_if_its_change_is_lost() {
    let covered = |outer: &str| {
        let mut splicer = splicer("[a]");
        splicer.set_pass("upper");
        splicer.text_edit(1..2, "A");
        splicer.set_pass("list");
        splicer.text_edit(0..3, outer);
        splicer
    };
    check(covered("L(A)").refuse_losses(true), "L(A)", &[]);
    check(covered("").refuse_losses(true), "", &[DropKind::Deleted]);
    check(covered("L(a)"), "L(a)", &[DropKind::Covered]);
    check(covered("A(a)"), "A(a)", &[DropKind::Covered]);
    check(covered("L(a)").subsumes("upper", ["list"]), "L(a)", &[DropKind::Covered]);
    check(covered("L(a)").refuse_losses(true).subsumes("list", ["upper"]), "L(a)", &[]);
    let refused = covered("L(a)").refuse_losses(true).splice().unwrap_err();
    assert_eq!(kinds(refused.diagnostics()), [DropKind::Covered]);
}

#[test]
fn inserts_go_with_the_operands_of_templates_that_are_kept() {
    let picked = || {
        let mut splicer = splicer("a ? b").tolerant(true);
        splicer.template_edit(0..5, template!["pick(", 0..1, ", ", 4..5, ")"]);
        [(0, "<"), (1, ">"), (4, "-"), (5, ";")]
            .into_iter()
            .for_each(|(at, text)| splicer.text_edit(at..at, text));
        splicer.statement_insert(0..5, "first; ");
        splicer
    };
    check(picked(), "first; <pick(a, b);", &[DropKind::NotQuoted; 2]);
    check(picked().absorb_inserts(true), "first; pick(<a>, -b);", &[]);
    let mut outranked = picked().absorb_inserts(true).rank_by_kind(true).subsumes("driver", ["driver"]);
    outranked.text_edit(0..5, "text");
    check(outranked, "first; <text;", &[]);
}

#[test]
fn an_absorbed_insert_pairs_up_with_an_edit_in_the_operand() {
    let mut splicer = splicer("x! or y").absorb_inserts(true);
    splicer.template_edit(0..7, template!["either(", 0..2, ", ", 6..7, ")"]);
    splicer.text_edit(0..0, "unwrap(");
    splicer.text_edit(1..2, ")");
    let spliced = check(splicer, "either(unwrap(x), y)", &[]);
    assert_eq!([copied_from(&spliced, "x"), copied_from(&spliced, "y")], [Some(0), Some(6)]);
}

#[test]
fn edits_of_one_range_can_be_ranked_by_kind() {
    let stacked = || {
        let mut splicer = splicer("-a").tolerant(true);
        splicer.template_edit(0..2, template!["neg(", 1..2, ")"]);
        splicer.template_edit(0..2, template!["[", 0..2, "]"]);
        splicer.text_edit(0..2, "text");
        splicer.template_edit(0..2, template!["{", 0..2, "}"]);
        splicer
    };
    check(stacked(), "{[neg(a)]}", &[DropKind::SameRange]);
    check(stacked().rank_by_kind(true), "[{text}]", &[DropKind::SameRange]);
}

#[test]
fn text_that_moves_from_under_a_stand_in_takes_its_edits_along() {
    let relocated = |guard| {
        let mut splicer = splicer("f(v=[a]): go").tolerant(true);
        splicer.stand_in(4..7, "NIL");
        splicer.template_edit(4..7, template!["copy(", 4..7, ")"]);
        splicer.text_edit(5..6, "A");
        splicer.template_edit(0..8, template!["def f(", 2..4, 4..7, ")"]);
        splicer.statement_insert(10..12, guard);
        splicer
    };
    let spliced = check(relocated(template!["v = ", 4..7, "; "]), "def f(v=NIL): v = copy([A]); go", &[]);
    assert_eq!(copied_from(&spliced, "["), Some(4));
    check(relocated(template![]), "def f(v=NIL): go", &[DropKind::NotQuoted; 2]);
}

#[test]
fn a_pass_can_take_back_the_earlier_edits_of_another() {
    let mut splicer = splicer("a b");
    splicer.text_edit(0..1, "first");
    splicer.text_edit(2..3, "B");
    splicer.withdraw("driver", 0..1);
    splicer.withdraw("other", 2..3);
    splicer.text_edit(0..1, "second");
    check(splicer, "second B", &[]);
}

#[test]
fn an_inserted_line_has_the_line_of_its_edit() {
    let mut splicer = splicer("a\nb\n");
    splicer.text_edit(2..2, "check()\n");
    splicer.statement_insert(2..3, literal("charged()\n").standing_for(0..1));
    splicer.require("import x\n");
    let mut later = check(splicer, "import x\na\ncharged()\ncheck()\nb\n", &[]).into_splicer();
    later.text_edit(0..0, "# in the preamble\n");
    let table = [None, None, Some(0), Some(0), Some(1), Some(1)];
    let spliced = later.splice().unwrap();
    assert_eq!([line_table(spliced.map()), line_table_by_copies(spliced.map())], [table; 2]);
}

#[test]
fn lines_that_a_printer_adds_leave_the_others_their_own() {
    let printed = "fn(n=NIL):\n if n == NIL:\n  n = {}\n done";
    let spliced = check(reprinted("fn(n={}):\n done", printed, &[]).infer_origins(true), printed, &[]);
    assert_eq!(spliced.line_table(), [Some(0); 4]);
    assert_eq!(line_table_by_copies(spliced.map()), [Some(0), Some(0), Some(0), Some(1)]);
    // The parameter leads to the signature, not to the guard that repeats it.
    assert_eq!(spliced.map().to_output(reweave::SourceId::FIRST, 3.into()).offset(), 3.into());
}

#[test]
fn what_is_required_and_needed_is_written_once() {
    let list = List::new("use ", ", ", "\n");
    let mut splicer = splicer("a b");
    splicer.require_item(&list, "X");
    splicer.require("import y\n");
    let needs = [Need::new("x", "X").in_list(list.clone()), Need::new("z", "Z").in_list(list)];
    splicer.template_edit(0..1, template![needs, "A"]);
    splicer.template_edit(2..3, template![Need::unkeyed("import y\n"), "B"]);
    check(splicer, "use X, Z\nimport y\nA B", &[]);
}

#[test]
fn an_epilogue_starts_a_line_however_the_edits_leave_the_last() {
    for (text, new, expected) in
        [("a\n", "b", "b\nend\n"), ("a", "b\n", "b\nend\n"), ("a", "", "end\n"), ("a\r\n", "b", "b\r\nend\n")]
    {
        let mut splicer = splicer(text);
        splicer.text_edit(0..text.len(), new);
        splicer.epilogue("end\n");
        check(splicer, expected, &[]);
    }
}

#[test]
fn chained_splicers_keep_their_reports_and_settings() {
    let mut first = splicer("ab cd").tolerant(true).infer_origins(true);
    first.text_edit(0..2, "f(ab)");
    first.text_edit(1..3, "crossing");
    let mut second = first.splice().unwrap().into_splicer();
    second.text_edit(0..8, "cd; f(ab)");
    second.text_edit(0..8, "rival");
    let spliced = check(second, "cd; f(ab)", &[DropKind::Crosses, DropKind::SameRange]);
    assert_eq!([copied_from(&spliced, "cd"), copied_from(&spliced, "ab")], [Some(3), Some(0)]);
}

#[test]
fn a_commits_warnings_are_passed_on_once() {
    let doubtful = || template![Need::new("k", "use ab;"), Need::new("k", "use a b;")];
    let mut first = splicer("a");
    first.template_edit(1..1, doubtful());
    let spliced = first.splice().unwrap().into_splicer().splice().unwrap();
    let [warning] = spliced.dropped() else { panic!("{:?}", spliced.dropped()) };
    assert_eq!((spliced.text(), DropKind::of(warning), warning.is_error()), ("use ab;a", None, false));

    let warns = Phase::new("warns", Words).pass_fn("warns", move |_, cx| _ = cx.insert(1, doubtful()));
    let edits = Phase::new("edits", Words).pass_fn("edits", |_, cx| _ = cx.append("!"));
    let pipeline = Pipeline::new().phase(warns).phase(edits);
    let output = pipeline.with(&AtomicUsize::new(0)).run(Source::new("in", "a")).unwrap();
    assert_eq!(output.diagnostics().len(), 1);
    assert_eq!(output.diagnostics()[0].message(), output.buffer().warnings()[0].message());
}

#[test]
fn the_uncommitted_edits_of_the_input_are_applied_or_refused() {
    let edited = |range: Range<u32>| {
        let mut buffer = TrackedBuffer::new(Source::new("in", "a b"));
        buffer.edit("early").replace(range, "long");
        buffer
    };
    let mut splicer = Splicer::new(edited(0..1));
    splicer.text_edit(2..3, "B");
    check(splicer, "long B", &[]);
    assert_eq!(kinds(Splicer::new(edited(0..9)).splice().unwrap_err().diagnostics()), [DropKind::BadRange]);

    let wrap = Phase::new("wrap", Words).pass_fn("wrap", |tree, cx| {
        words(tree, "long").for_each(|word| _ = cx.wrap(word, "(", ")"));
    });
    let (pipeline, env) = (Pipeline::new().phase(wrap), AtomicUsize::new(0));
    assert_eq!(pipeline.with(&env).run(edited(0..1)).unwrap().text(), "(long) b");
    assert_eq!(pipeline.with(&env).run(edited(0..9)).unwrap_err().diagnostics()[0].pass(), Some("early"));
}

#[test]
fn one_pipeline_borrows_a_database_for_each_file() {
    trait Database {
        fn type_in(&self, file: u32) -> &str;
    }
    impl Database for Vec<String> {
        fn type_in(&self, file: u32) -> &str {
            &self[file as usize]
        }
    }
    struct File<'a> {
        database: &'a dyn Database,
        id: u32,
    }
    struct Typed;
    impl reweave::Borrows for Typed {
        type Loan<'a> = File<'a>;
    }
    impl reweave::FrontEnd for Typed {
        type Tree = ();
        type Env = Self;
        fn parse(&self, _: &str, _: &Self, _: &mut Vec<reweave::SyntaxError>) {}
    }
    let annotate = Phase::new("lower", Typed).borrowing_pass("annotate", |_, file, cx| {
        cx.splicer().text_edit(1..1, &format!(": {}", file.database.type_in(file.id)));
    });
    let (pipeline, database) = (Pipeline::new().phase(annotate), vec!["int".to_owned(), "str".to_owned()]);
    for (id, expected) in [(0, "x: int"), (1, "x: str")] {
        let file = File { database: &database, id };
        assert_eq!(pipeline.with(&Typed).lend(&file).run(Source::new("in", "x")).unwrap().text(), expected);
    }
}

#[test]
fn native_and_collected_edits_share_a_phase() {
    let phase = |is_tolerant| {
        Phase::new("lower", Words)
            .splicing(move |splicer| splicer.tolerant(is_tolerant))
            .pass_fn("native", |tree, cx| {
                let need = Need::new("box", "use Box\n");
                words(tree, "a").for_each(|word| _ = cx.wrap(word, template![need, "Box("], ")"));
                cx.replace(9..11, "crossing");
            })
            .pass_fn("collected", |_, cx| {
                let splicer = cx.splicer();
                splicer.require("use Box\n");
                splicer.reprint(0..5, "Box(a) a c");
                splicer.text_edit(6..10, "text");
            })
    };
    let run = |is_tolerant| {
        let pipeline = Pipeline::new().phase(phase(is_tolerant));
        pipeline.with(&AtomicUsize::new(0)).trace(true).run(Source::new("in", "a a b a xyz"))
    };
    let output = run(true).unwrap();
    assert_eq!(output.text(), "use Box\nBox(a) Box(a) c textz");
    assert_eq!(output.trace()[0].step_map().output().text(), Some(output.text()));
    assert_eq!(kinds(output.diagnostics()), [DropKind::Covered, DropKind::Crosses]);
    assert_eq!(run(false).unwrap_err().errors().map(Diagnostic::pass).collect::<Vec<_>>(), [Some("native")]);
}
