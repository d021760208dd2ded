//! The pipelines with phases added from outside.

use reweave::{Phase, Precision, Source, TrackedBuffer};
use reweave_by::{By, Options, Python, forward, reverse, transpile};

#[test]
fn a_longer_reverse_pipeline_still_knows_which_side_is_python() {
    let banner = Phase::new("banner", By).pass_fn(String::from("banner"), |_, cx| _ = cx.prepend("# by\n"));
    let by = Options::new().run_reverse(&reverse().phase(banner), Source::new("a.py", "x = 1\n")).unwrap();
    assert_eq!(by.text(), "# by\nx = 1\n");
    assert_eq!((by.py_to_by(0.into()).offset(), by.by_to_py(9.into()).offset()), (5.into(), 4.into()));
}

#[test]
fn an_included_file_is_not_taken_for_the_source() {
    let include = Phase::new("include", Python).pass_fn("include", |_, cx| {
        cx.append(TrackedBuffer::new(Source::new("other.py", "y = 2\n")));
    });
    let python = Options::new().run(&forward().phase(include), Source::new("a.by", "x = 1\n")).unwrap();
    assert_eq!(python.line_table(), [Some(0), None]);
    assert_eq!(python.py_to_by(10.into()).precision(), Precision::Nearest);
}

#[test]
fn a_pass_that_runs_in_several_phases_is_listed_once() {
    assert_eq!(reverse().passes().filter(|&pass| pass == "anon-named-tuple").count(), 1);
}

#[test]
fn a_source_without_text_is_an_error() {
    let error = transpile(Source::without_text("a.by", 3.into(), None), &Options::new()).unwrap_err();
    assert_eq!(error.to_string(), "error: the text of `a.by` is needed, but is not at hand");
}
