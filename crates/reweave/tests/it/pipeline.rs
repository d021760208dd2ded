//! Passes, phases and runs.

use std::sync::atomic::{AtomicUsize, Ordering};

use expect_test::expect;
use reweave::rowan::Tree;
use reweave::{
    Context, Diagnostic, Observer, Output, Phase, PhaseTrace, Pipeline, PipelineError, Source, TrackedBuffer,
};

use crate::support::{check, then};
use crate::words::{GROUP, ITEM, Word, Words, words};

type Cx<'a> = Context<'a, Words>;

fn phase(name: &'static str, pass: fn(&Tree<Words>, &mut Cx)) -> Phase<Words> {
    Phase::new(name, Words).pass_fn(name, pass)
}

fn upper(tree: &Tree<Words>, cx: &mut Cx) {
    words(tree, "a").for_each(|word| _ = cx.rename(word, "A"));
}

fn banner(_: &Tree<Words>, cx: &mut Cx) {
    cx.prepend("banner\n");
}

fn run(pipeline: &Pipeline<AtomicUsize>, text: &str) -> Result<Output, PipelineError> {
    pipeline.with(&AtomicUsize::new(0)).run(Source::new("in", text))
}

#[test]
fn a_pipeline_can_be_shared_between_threads() {
    let pipeline = Pipeline::new().phase(phase("upper", upper));
    let output = std::thread::scope(|scope| scope.spawn(|| run(&pipeline, "a b")).join().unwrap());
    assert_eq!(output.unwrap().text(), "A b");
}

#[test]
fn on_one_range_the_deeper_node_goes_inside() {
    let lower = Phase::new("lower", Words)
        .pass_fn("item", |tree, cx| tree.nodes_of_kind(ITEM).for_each(|item| _ = cx.wrap(item, "[", "]")))
        .pass_fn("word", |tree, cx| tree.nodes::<Word>().for_each(|word| _ = cx.wrap(word, "<", ">")))
        .pass_fn("after", |tree, cx| {
            tree.nodes_of_kind(GROUP).for_each(|group| _ = cx.insert_after(group, "!"))
        });
    assert_eq!(run(&Pipeline::new().phase(lower), "a (b)").unwrap().text(), "[<a>] [([<b>])!]");
}

#[test]
fn unchanged_text_is_not_parsed_again_and_skipped_phases_not_at_all() {
    let pipeline = Pipeline::new()
        .phase(phase("upper", upper))
        .phase(phase("banner", banner))
        .phase(phase("last", upper));
    let parses_of = |text: &str, skip: &[&str]| {
        let parses = AtomicUsize::new(0);
        pipeline.with(&parses).skip(skip.iter().copied()).run(Source::new("in", text)).unwrap();
        parses.load(Ordering::Relaxed)
    };
    assert_eq!([parses_of("a", &[]), parses_of("b", &[]), parses_of("a", &["banner", "last"])], [3, 2, 1]);
    let unknown = pipeline.with(&AtomicUsize::new(0)).skip(["uper"]).run(Source::new("in", "a")).unwrap_err();
    assert_eq!(unknown.diagnostics()[0].help(), Some("the passes are: upper, banner, last"));
}

#[test]
fn a_diagnostic_of_a_later_phase_comes_out_at_the_source() {
    let lint = phase("lint", |tree, cx| words(tree, "A").for_each(|word| cx.error(word, "no capitals")));
    let pipeline = Pipeline::new().phase(phase("banner", banner).pass_fn("upper", upper)).phase(lint);
    let error = run(&pipeline, "b\n😀 a").unwrap_err();
    expect![[r#"
        error[lint]: no capitals
         --> in:2:4
          |
        2 | 😀 a
          |    ^"#]]
    .assert_eq(&error.diagnostics()[0].draw().to_string());
}

#[test]
fn a_syntax_error_is_the_authors_or_names_the_pass() {
    let unbalanced = phase("open", |tree, cx| words(tree, "a").for_each(|word| _ = cx.wrap(word, "(", "")));
    let pipeline = Pipeline::new().phase(phase("banner", banner)).phase(unbalanced).verify(Words);
    let own = run(&pipeline, "b )").unwrap_err();
    assert_eq!((own.to_string().as_str(), own.diagnostics()[0].pass()), ("in:1:3: error: stray `)`", None));
    expect![[r#"
        error[open]: pass `open` wrote text that does not parse: unclosed group
         --> in:1:3
          |
        1 | b a
          |   ^
          |
          = note: the generated text there is `b (a`"#]]
    .assert_eq(&run(&pipeline, "b a").unwrap_err().diagnostics()[0].draw().to_string());
}

#[test]
fn deletes_that_empty_a_block_name_their_pass() {
    let lower = phase("upper", upper)
        .pass_fn("strip", |tree, cx| words(tree, "debug").for_each(|word| _ = cx.delete(word)));
    let error = run(&Pipeline::new().phase(lower).verify(Words), "a x (debug debug) y a").unwrap_err();
    assert_eq!(error.diagnostics()[0].pass(), Some("strip"));
    expect!["in:1:5: error: the text does not parse after phase `upper`, near an edit by pass `strip`: empty group"].assert_eq(&error.to_string());
}

#[test]
fn a_run_that_keeps_going_lowers_what_it_can() {
    let lower = phase("upper", upper)
        .pass_fn("rival", |tree, cx| _ = cx.replace(words(tree, "a").next().unwrap(), "Z"));
    let pipeline = Pipeline::new().phase(lower).phase(phase("banner", banner)).verify(Words);
    let output = pipeline.with(&AtomicUsize::new(0)).keep_going(true).run(Source::new("in", "a (a")).unwrap();
    assert_eq!((output.text(), output.has_errors()), ("banner\nA (A", true));
    let messages: Vec<_> =
        output.diagnostics().iter().map(|found| found.message().split(':').next().unwrap()).collect();
    assert_eq!(messages, ["unclosed group", "conflict"]);
}

#[test]
fn passes_know_whose_text_a_node_is_and_get_fresh_names() {
    let inspect = phase("inspect", |tree, cx| {
        for word in tree.nodes::<Word>() {
            let facts =
                format!(":{}:{}:{:?}", cx.is_authored(&word), cx.is_synthetic(&word), cx.written_by(&word));
            cx.insert_after(word, facts);
        }
        let names = [
            cx.fresh_name("a"),
            cx.fresh_name("banner"),
            cx.shared_name("t"),
            cx.shared_name("t"),
            cx.fresh_name("t"),
        ];
        cx.append(format!("\n{names:?}"));
    });
    let pipeline = Pipeline::new().phase(phase("banner", banner).pass_fn("upper", upper)).phase(inspect);
    expect![[r#"
        banner:false:true:Some("banner")
        A:false:false:Some("upper") t1:true:false:None
        ["a1", "banner1", "t", "t", "t2"]"#]]
    .assert_eq(run(&pipeline, "a t1").unwrap().text());
}

#[test]
fn a_trace_keeps_each_phases_own_map_and_observers_see_it_too() {
    #[derive(Default)]
    struct Log(Vec<String>);
    impl Observer for Log {
        fn before_phase(&mut self, name: &str, buffer: &TrackedBuffer) {
            self.0.push(format!("{name} gets {:?}", buffer.text()));
        }
        fn after_phase(&mut self, phase: &PhaseTrace) {
            self.0.extend(
                phase.edits().map(|edit| format!("{}: {} {:?}", edit.pass(), edit.operation(), edit.range())),
            );
        }
        fn failed(&mut self, diagnostics: &[Diagnostic]) {
            self.0.push(diagnostics[0].to_string());
        }
    }
    let (pipeline, mut log) =
        (Pipeline::new().phase(phase("banner", banner)).phase(phase("upper", upper)), Log::default());
    let output = pipeline
        .with(&AtomicUsize::new(0))
        .trace(true)
        .observe(&mut log)
        .run(Source::new("in", "a b"))
        .unwrap();
    let [first, second] = output.trace() else { panic!("two phases ran") };
    assert_eq!(&first.step_map().compose(second.step_map()).unwrap(), output.map());
    pipeline.with(&AtomicUsize::new(0)).observe(&mut log).run(Source::new("in", "(")).unwrap_err();
    expect![[r#"
        banner gets "a b"
        banner: prepend None
        upper gets "banner\na b"
        upper: replace Some(7..8)
        banner gets "("
        in:1:1: error: unclosed group"#]]
    .assert_eq(&log.0.join("\n"));
}

#[test]
fn a_foreign_step_is_composed_in_or_fails_by_name() {
    let pipeline = Pipeline::new().phase(phase("upper", upper)).step("minify", |text, _| {
        let gap = text.text().unwrap().find(' ').ok_or("nothing to minify")?;
        Ok(then(TrackedBuffer::new(text.clone()), "tool", |e| _ = e.replace(gap..gap + 1, ",")).map().clone())
    });
    check(
        run(&pipeline, "a b").unwrap().buffer(),
        expect![[r#"
        0..1 derived from 0..1 by upper, named a: "A"
        1..2 derived from 1..2 by tool: ","
        2..3 copied from 2..3: "b"
    "#]],
    );
    assert_eq!(
        run(&pipeline, "a").unwrap_err().to_string(),
        "error: step `minify` failed: nothing to minify"
    );
}

#[test]
fn the_map_of_one_step_remembers_the_keys_before_it() {
    let once = |_: &Tree<Words>, cx: &mut Cx| _ = cx.prepend("m ").key("m");
    let pipeline = Pipeline::new().phase(phase("first", once)).phase(phase("second", once));
    let output = pipeline.with(&AtomicUsize::new(0)).trace(true).run(Source::new("in", "a")).unwrap();
    assert_eq!(output.trace()[1].step_map().output().text(), Some("m a"));
}

#[test]
fn every_clash_of_a_phase_is_reported_and_the_rest_is_kept() {
    let lower = phase("upper", upper)
        .pass_fn("rival", |tree, cx| words(tree, "a").for_each(|word| _ = cx.replace(word, "Z")));
    let (pipeline, text) = (Pipeline::new().phase(lower), "a ".repeat(100));
    assert_eq!(run(&pipeline, &text).unwrap_err().errors().count(), 100);
    let output = pipeline.with(&AtomicUsize::new(0)).keep_going(true).run(Source::new("in", text)).unwrap();
    assert_eq!((output.text(), output.diagnostics().len()), (&*"A ".repeat(100), 100));
}

#[test]
fn a_phase_that_does_not_settle_names_a_pass_that_cannot_be_skipped() {
    struct Grow;
    impl reweave::Pass<Words> for Grow {
        fn name(&self) -> &str {
            "grow"
        }
        fn run(&self, _: &Tree<Words>, cx: &mut Cx) {
            cx.splicer().epilogue("more");
        }
        fn is_optional(&self) -> bool {
            false
        }
    }
    let pipeline = Pipeline::new().phase(phase("upper", upper).pass(Grow).until_stable(4));
    let error = run(&pipeline, "a").unwrap_err();
    assert_eq!(
        error.diagnostics()[0].message(),
        "phase `upper` did not settle in 4 rounds; still editing: `grow`"
    );
}

#[test]
fn a_pass_that_borrows_fails_a_run_that_lends_nothing() {
    struct Counting;
    impl reweave::Borrows for Counting {
        type Loan<'a> = [&'a str];
    }
    impl reweave::FrontEnd for Counting {
        type Tree = ();
        type Env = Self;
        fn parse(&self, _: &str, _: &Self, _: &mut Vec<reweave::SyntaxError>) {}
    }
    let phase = Phase::new("lower", Counting).borrowing_pass("join", |_, words, cx| _ = cx.append(words));
    let (pipeline, word) = (Pipeline::new().phase(phase), String::from("b"));
    assert_eq!(
        pipeline.with(&Counting).lend(&[&*word, "c"][..]).run(Source::new("in", "a")).unwrap().text(),
        "abc"
    );
    let error = pipeline.with(&Counting).run(Source::new("in", "a")).unwrap_err();
    assert_eq!(error.to_string(), "error: pass `join` borrows from its run, which was lent nothing");
}
