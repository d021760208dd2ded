//! The limit of tokens.

use reweave::Source;
use reweave_by::{Options, transpile, transpile_reverse};

/// Seven tokens, and thirteen once it is lowered.
const CHAIN: &str = "x = a?.b  # by: once\n";

fn within(tokens: usize) -> Options {
    Options::new().with_max_tokens(tokens)
}

#[test]
fn a_text_that_is_too_long_before_or_after_lowering_is_refused_and_no_pass_is_blamed() {
    let refusal = |tokens| {
        let error = transpile(Source::new("a.by", CHAIN), &within(tokens)).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert_eq!((only.pass(), only.labels()[0].source().name()), (None, "a.by"));
        only.message().to_owned()
    };
    let past =
        |n| format!("the file is longer than the limit of {n} tokens; split it, or raise `max-tokens`");
    assert_eq!(refusal(6), past(6));
    assert_eq!(refusal(7), format!("after `lower`, {}", past(7)));

    let python = |options| transpile(Source::new("a.by", CHAIN), &options).unwrap().text().to_owned();
    assert_eq!(python(within(20)), python(within(usize::MAX)));
}

#[test]
fn the_reverse_direction_has_the_same_limit() {
    let reverse = |tokens| transpile_reverse(Source::new("a.py", "x = 1\n"), &within(tokens));
    assert!(reverse(4).unwrap_err().to_string().contains("limit of 4 tokens"));
    assert_eq!(reverse(5).unwrap().text(), "x = 1\n");
}

#[test]
fn a_run_that_keeps_going_leaves_a_refused_text_as_it_is() {
    let output = transpile(Source::new("a.by", CHAIN), &within(3).keep_going(true)).unwrap();
    assert_eq!((output.text(), output.diagnostics().len()), (CHAIN, 1));
}
