use expect_test::expect;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::testing::assert_laws;
use crate::{Source, TextSize, template};

fn splicer(text: &str) -> Splicer {
    Splicer::new(Source::new("in", text))
}

fn lines(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

#[test]
fn everything_lands_in_its_place() {
    let text = "'doc'\nx = [1]\nif x:\n  y";
    let (mut splicer, typing) = (splicer(text), List::new("from typing import ", ", ", "\n"));
    splicer.set_preamble(Preamble::at(6.into()));
    splicer.require("import sys\n");
    splicer.require_item(&typing, "B");
    splicer.require_item(&List::new("from os import ", ", ", "\n"), "B");
    splicer.require_item(&typing, "A");
    splicer.require_item(&typing, "B");
    splicer.require("import sys\n");
    splicer.text_edit(6..6, "let ");
    splicer.hoist(6..13, "class One:\n  pass\n", 10..13);
    splicer.hoist(6..13, "class Two: pass\n", 6..13);
    splicer.reprint(14..23, "if x:\n    y");
    splicer.epilogue("end()\n");
    let spliced = splicer.splice().unwrap();
    expect![[r#"
        'doc'
        from typing import B, A
        from os import B
        import sys
        class One:
          pass
        class Two: pass
        let x = [1]
        if x:
            y
        end()
    "#]]
    .assert_eq(spliced.text());
    let table = [Some(0), None, None, None, None, None, None, Some(1), Some(2), Some(2), None];
    assert_eq!(spliced.line_table(), table);
    let origin =
        |needle| spliced.map().to_source(TextSize::new(spliced.text().rfind(needle).unwrap() as u32));
    assert_eq!([origin("One").offset(), origin("y\n").offset()], [10.into(), 22.into()]);

    let mut later = TrackedBuffer::from(spliced);
    later.edit("banner").insert(6, "# generated\n");
    later.commit().unwrap();
    assert_eq!(line_table(later.map()), [&[Some(0), None], &table[1..]].concat());
}

fn clashing() -> Splicer {
    let mut splicer = splicer("0123456789 a+b é");
    splicer.set_pass("late");
    splicer.text_edit(2..5, "crossing");
    splicer.set_pass("early");
    splicer.text_edit(0..3, "A");
    splicer.text_edit(0..3, "A");
    splicer.template_edit(6..10, template!["(", 7..9, ")"]);
    splicer.reprint(11..14, "a - b");
    splicer.set_pass("late");
    splicer.text_edit(0..3, "rival");
    splicer.text_edit(1..2, "covered");
    splicer.text_edit(6..7, "unquoted");
    splicer.text_edit(8..9, "kept");
    splicer.text_edit(12..13, "*");
    splicer.text_edit(16..17, "half");
    splicer
}

#[test]
fn a_tolerant_splicer_lets_the_first_win_and_reports_the_others() {
    let spliced = clashing().tolerant(true).splice().unwrap();
    assert_eq!(spliced.text(), "A345(7kept) a - b é");
    expect![[r#"
        in:1:1: warning: dropped a text edit of pass `late`: a text edit of pass `early` has the same range
        in:1:2: warning: dropped a text edit of pass `late`: it lies in a text edit of pass `early`
        in:1:3: warning: dropped a text edit of pass `late`: it crosses a text edit of pass `early`
        in:1:7: warning: dropped a text edit of pass `late`: it lies in a template edit of pass `early`, but in none of its quotes
        in:1:13: warning: dropped a text edit of pass `late`: conflict: the replace by pass `late` (bytes 12..13) and the replace by pass `early` (bytes 12..13) rewrite the same text differently
        in:1:16: warning: dropped a text edit of pass `late`: its range 16..17, or one that it names, is inverted, out of bounds or inside a character
    "#]].assert_eq(&lines(spliced.dropped()));
}

#[test]
fn a_strict_splicer_refuses_every_clash_at_once() {
    let error = clashing().splice().unwrap_err();
    assert_eq!((error.errors().count(), error.diagnostics().len()), (5, 6));
    assert!(error.errors().all(|error| error.pass() == Some("late")));
}

#[test]
fn many_dropped_edits_are_each_reported() {
    let mut crossing = splicer(&"ab".repeat(20_001)).tolerant(true);
    (0..40_000).for_each(|at| crossing.text_edit(at..at + 2, "x"));
    let spliced = crossing.splice().unwrap();
    assert_eq!((spliced.text(), spliced.dropped().len()), (&*("x".repeat(20_000) + "ab"), 20_000));

    let mut reprinted = splicer(&"a+b\n".repeat(2_000)).tolerant(true);
    for at in (0..8_000).step_by(4) {
        reprinted.reprint(at..at + 3, "a-b");
        reprinted.text_edit(at..at + 1, "A");
        reprinted.text_edit(at + 1..at + 2, "*");
    }
    let spliced = reprinted.splice().unwrap();
    assert_eq!((spliced.text(), spliced.dropped().len()), (&*"A-b\n".repeat(2_000), 2_000));
}

#[test]
fn a_statement_full_of_clashes_keeps_the_edits_that_do_not_clash() {
    let mut splicer = splicer(&"a+b;".repeat(500)).tolerant(true);
    splicer.reprint(0..2_000, &"a-b;".repeat(500));
    (0..500).for_each(|at| splicer.text_edit(4 * at + 1..4 * at + 2, "*"));
    splicer.text_edit(0..1, "A");
    let spliced = splicer.splice().unwrap();
    assert_eq!((spliced.text(), spliced.dropped().len()), (&*format!("A{}", &"a-b;".repeat(500)[1..]), 500));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn each_edit_is_written_or_reported(edits in prop::collection::vec((0..4, [0..14usize, 0..14, 0..14, 0..14]), 0..12)) {
        let mut splicer = splicer("a b(c, é) d").tolerant(true);
        for (number, &(kind, [a, b, c, d])) in edits.iter().enumerate() {
            let (range, tag) = (a.min(b)..a.max(b), format!("E{number}E"));
            splicer.set_pass(&tag);
            match kind {
                0 => splicer.text_edit(range, &tag),
                1 => splicer.template_edit(range, template![tag, c.min(d)..c.max(d)]),
                2 => splicer.reprint(range, &format!("b( {tag}, é)")),
                _ => splicer.hoist(range, &tag, c..d),
            }
        }
        let spliced = splicer.splice().unwrap();
        assert_laws(spliced.map());
        for tag in (0..edits.len()).map(|number| format!("E{number}E")) {
            let is_reported = spliced.dropped().iter().any(|report| report.pass() == Some(&tag));
            prop_assert_ne!(spliced.text().contains(&tag), is_reported, "{}", tag);
        }
    }
}
