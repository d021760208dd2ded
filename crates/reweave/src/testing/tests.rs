use std::ops::Range;

use expect_test::expect;

use super::*;
use crate::{Context, FrontEnd, MapBuilder, Origin, Phase, SourceSpan, SyntaxError, TextRange, template};

/// Its tree is the lines of the form `left & right`.
struct Ands;

struct And {
    all: Range<usize>,
    left: Range<usize>,
    right: Range<usize>,
}

impl FrontEnd for Ands {
    type Tree = Vec<And>;
    type Env = ();

    fn parse(&self, text: &str, _: &(), _: &mut Vec<SyntaxError>) -> Vec<And> {
        let and_at = |(and, _): (usize, _)| {
            let start = text[..and].rfind('\n').map_or(0, |at| at + 1);
            let end = text[and..].find(['\r', '\n']).map_or(text.len(), |at| and + at);
            And { all: start..end, left: start..and, right: and + 3..end }
        };
        text.match_indices(" & ").map(and_at).collect()
    }
}

fn pipeline(lower: fn(&And, &mut Context<Ands>)) -> Pipeline {
    let pass = move |ands: &Vec<And>, cx: &mut Context<Ands>| ands.iter().for_each(|and| lower(and, cx));
    Pipeline::new().phase(Phase::new("lower", Ands).pass_fn("and", pass))
}

fn quoting() -> Pipeline {
    pipeline(|and, cx| _ = cx.replace(&and.all, template!["And[", &and.left, ", ", &and.right, "]"]))
}

fn respelling() -> Pipeline {
    pipeline(|and, cx| {
        let right = cx.text_of(&and.right);
        cx.replace(&and.all, template![&and.left, ".", right]);
    })
}

#[test]
fn markers_show_where_text_went() {
    expect![[r#"
        costs $0 $
        And[é, B]
        ^^^^ derived from 11..17 by and: `é & B`
               ^ copied from 16..17
    "#]]
    .assert_eq(&check(&quoting(), "costs $$0 $\né $1& $0B$0"));
}

#[test]
fn origins_show_every_segment() {
    expect![[r#"
        And[A, B]
        ^^^^ derived from 0..5 by and: `A & B`
            ^ copied from 0..1
             ^^ derived from 0..5 by and: `A & B`
               ^ copied from 4..5
                ^ derived from 0..5 by and: `A & B`
    "#]]
    .assert_eq(&Check::new(&quoting(), &()).origins("A & B"));
}

#[test]
fn deleted_text_and_diagnostics_are_listed() {
    let dropping = pipeline(|and, cx| {
        cx.delete(and.left.end..and.all.end);
        cx.warning(&and.right, "dropped");
    });
    assert_eq!(check(&dropping, "A & $0B$0"), "A\n4..5 is not in the output\ntest:1:5: warning: dropped\n");
    let refusing = pipeline(|and, cx| cx.error(&and.right, "no"));
    assert_eq!(Check::new(&refusing, &()).file_name("a.x").snapshot("\nA & B"), "a.x:2:5: error: no\n");
}

#[test]
#[should_panic = "pass `and` spells out `B` instead of quoting it"]
fn the_lint_finds_a_respelled_operand() {
    drop(check(&respelling(), "A & B"));
}

#[test]
#[should_panic = "spells out `f(x, y` instead"]
fn the_lint_finds_a_move_made_of_a_delete_and_a_prepend() {
    let moving = pipeline(|and, cx| {
        let text = cx.text_of(&and.right);
        cx.prepend(text);
        cx.delete(&and.right);
    });
    drop(check(&moving, "A & f(x, y)"));
}

#[test]
fn the_lint_spares_allowed_words_and_renames() {
    assert_eq!(Check::new(&respelling(), &()).may_respell(["None"]).snapshot("A & None"), "A.None\n");
    let renaming = pipeline(|and, cx| _ = cx.rename(&and.right, "self.name"));
    assert_eq!(check(&renaming, "A & name"), "A & self.name\n");
}

#[test]
#[should_panic = "with CRLF line ends"]
fn the_crlf_rerun_finds_a_pass_that_takes_one_byte_for_a_line_end() {
    drop(check(&pipeline(|and, cx| _ = cx.delete(and.all.start..and.all.end + 1)), "A & B\nC\n"));
}

#[test]
#[should_panic = "wide characters change the result"]
fn the_wide_rerun_finds_a_pass_that_counts_characters() {
    let counting = pipeline(|and, cx| {
        let sign = cx.text_of(&and.left).chars().count() + 1;
        cx.replace(sign..sign + 1, "|");
    });
    assert_eq!(Check::new(&counting, &()).wide(false).snapshot("A & B"), "A | B\n");
    drop(check(&counting, "A & B"));
}

#[test]
#[should_panic = "it is copied, but differs from its source"]
fn the_laws_refuse_a_false_copy() {
    let mut builder = MapBuilder::new();
    let span = SourceSpan::new(builder.add_source(Source::new("in", "a")), TextRange::up_to(1.into()));
    builder.push(1.into(), Origin::Copied(span), Default::default());
    assert_laws(&builder.finish(Source::new("out", "b")).unwrap());
}
