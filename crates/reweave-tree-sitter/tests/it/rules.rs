use expect_test::expect;
use reweave::{Need, Output, Phase, Pipeline, Source};
use reweave_tree_sitter::Grammar;

use crate::{assert_maps_to_itself, c, python};

#[track_caller]
fn rewrite(grammar: Grammar, rules: &[(&str, &str)], text: &str) -> Output {
    let rules =
        rules.iter().map(|(pattern, replacement)| grammar.rule(pattern, pattern, replacement).unwrap());
    let phase = rules.fold(Phase::new("lower", grammar.clone()), Phase::pass);
    Pipeline::new().phase(phase).run(Source::new("in", text)).unwrap()
}

#[track_caller]
fn in_c(grammar: Grammar, pattern: &str, replacement: &str, body: &str) -> String {
    let output = rewrite(grammar, &[(pattern, replacement)], &format!("void f() {{ {body} }}"));
    output.text()["void f() { ".len()..output.text().len() - 2].to_owned()
}

#[test]
fn nested_matches_of_several_rules_apply_in_one_phase() {
    let rules = [("twice($X)", "($X + $X)"), ("swap($A, $B)", "pair($B, $A)")];
    let output = rewrite(c(), &rules, "int n = twice(swap(twice(left), right));");
    assert_eq!(output.text(), "int n = (pair(right, (left + left)) + pair(right, (left + left)));");
    assert_maps_to_itself(&output, "left");
    assert_maps_to_itself(&output, "right");
    let pair = output.map().segment_at(9.into()).unwrap();
    assert_eq!(output.map().source_text(pair.origin().span().unwrap()), Some("swap(twice(left), right)"));
}

#[test]
fn a_pattern_may_be_the_head_of_a_statement() {
    let body = "unless(a > 1) { unless(b) { g(); } } h(); unless(c) /**/ return; else if (d);";
    let lowered = "if (!(a > 1)) { if (!(b)) { g(); } } h(); if (!(c)) /**/ return; else if (d);";
    assert_eq!(in_c(c().mask("unless", "if"), "unless($C)", "if (!($C))", body), lowered);
    let (grammar, text) = (python().mask("until", "while"), "until a: # why\n  until b: c\nelse: d\n");
    let output = rewrite(grammar, &[("until $C:", "while not $C:")], text);
    assert_eq!(output.text(), "while not a: # why\n  while not b: c\nelse: d\n");
    assert_maps_to_itself(&output, "b");
}

#[test]
fn a_masked_word_and_its_stand_in_are_told_apart() {
    let dialect = || c().mask("unless", "while").mask("defer ", "if(1) ");
    let body = "unless (a) while (b) if (1) defer\tdeferred();";
    let cases = [
        ("unless ($C) $S", "U($C) $S", "U(a) while (b) if (1) defer\tdeferred();"),
        ("while ($C) $S", "W($C) $S", "unless (a) W(b) if (1) defer\tdeferred();"),
        ("if ($C) $S", "I($C) $S", "unless (a) while (b) I(1) defer\tdeferred();"),
        ("defer $S", "D $S", "unless (a) while (b) if (1) D deferred();"),
    ];
    for (pattern, replacement, expected) in cases {
        assert_eq!(in_c(dialect(), pattern, replacement, body), expected);
    }
}

#[test]
fn tokens_that_the_pattern_lacks_are_never_dropped() {
    assert_eq!(in_c(c(), "if ($C) $S", "$S", "if (a) b(); else c();"), "if (a) b(); else c();");
    let rule = [("def $F(): $$$BODY", "$F = 1")];
    assert_eq!(
        rewrite(python(), &rule, "async def f(): a\ndef g(): b\n").text(),
        "async def f(): a\ng = 1\n"
    );
    assert_eq!(rewrite(python(), &[("f($A)", "$A")], "f(a,)\nf(a, b)\nf()").text(), "a\nf(a, b)\nf()");
}

#[test]
fn lists_keep_their_separators_and_inner_comments() {
    let body = "log(); log(a, /* b */ c // d\n); { x(); y(); }";
    assert_eq!(in_c(c(), "log($$$ARGS)", "say($$$ARGS)", body), "say(); say(a, /* b */ c); { x(); y(); }");
    assert_eq!(in_c(c(), "while (1) { $$$BODY }", "$$$BODY", "while (1) { a(); b(); }"), "a(); b();");
    assert_eq!(in_c(c(), "log($_, $$$)", "$$A$$a$1", "log(a, b, c);"), "$A$a$1;");
}

#[test]
fn a_list_may_stand_anywhere_and_be_empty() {
    let calls = "f(); f(0); f(0, 0); f(1, 0, 2);";
    let cases = [
        ("f($$$A, $L)", "g($L, $$$A)", calls, "f(); g(0); g(0, 0); g(2, 1, 0);"),
        ("f($H, $$$R)", "g($$$R, $H)", calls, "f(); g(0); g(0, 0); g(0, 2, 1);"),
        ("f($$$A, 0)", "g($$$A)", calls, "f(); g(); g(0); f(1, 0, 2);"),
        ("f($$$A, 0, $$$B)", "g($$$B, $$$A)", calls, "f(); g(); g(0); g(2, 1);"),
        ("do { $$$A return $X; } while (0);", "$$$A;", "do { a(); b(); return 1; } while (0);", "a(); b();;"),
        (
            "{ $$$A lock($M); $$$B unlock($M); $$$C }",
            "{ $$$A with($M) { $$$B } $$$C }",
            "{ a(); lock(m); unlock(n); unlock(m); c(); }",
            "{ a(); with(m) { unlock(n); } c(); }",
        ),
    ];
    for (pattern, replacement, body, expected) in cases {
        assert_eq!(in_c(c(), pattern, replacement, body), expected, "{pattern}");
    }
    let output = rewrite(python(), &[("f($H, $$$R)", "g(($H, $$$R), $$$R, 0)")], "f(a)\nf(a, last,)");
    assert_eq!(output.text(), "g((a, ), 0)\ng((a, last), last, 0)");
    assert_maps_to_itself(&output, "last");
}

#[test]
fn what_ends_a_node_stays_unless_the_pattern_has_it() {
    assert_eq!(
        rewrite(c(), &[("#include $P", "#import $P")], "#include <a>\r\nint a;").text(),
        "#import <a>\r\nint a;"
    );
    let rule = [("while $C: $$$BODY", "repeat($C, lambda: $$$BODY)")];
    assert_eq!(
        rewrite(python(), &rule, "while a:\n  b() # why\nc").text(),
        "repeat(a, lambda: b()) # why\nc"
    );
    let script = || Grammar::new(tree_sitter_javascript::LANGUAGE);
    let text = "if (a) var b = 1; else var c = 2 // why\nd()";
    assert_eq!(rewrite(script(), &[("var $N = $V", "$N = $V")], text).text(), text.replace("var ", ""));
    assert_eq!(rewrite(script(), &[("var $N = $V;", "$N;")], text).text(), "if (a) b; else c; // why\nd()");
}

#[test]
fn a_short_stand_in_covers_its_whole_word() {
    let dialect = || c().mask("unless", "if").mask("until", "if");
    assert_eq!(in_c(dialect(), "unless ($C)", "U($C)", "until (a) unless (b);"), "until (a) U(b);");
    assert_eq!(in_c(dialect(), "a = $V", "set($V)", "a = b.unless; a$until();"), "set(b.unless); a$until();");
}

#[test]
fn a_repeated_variable_matches_equal_tokens_and_dropped_ones_take_their_edits_along() {
    let rules = [("$A == $A", "same($A)"), ("debug($_)", "0"), ("old($X)", "new($X)")];
    let output = rewrite(c(), &rules, "int n[] = {old(a) == old( a ), a == b, debug(old(c))};");
    assert_eq!(output.text(), "int n[] = {same(new(a)), a == b, 0};");
    let strings = "'a\\n' == 'b\\n'";
    assert_eq!(rewrite(python(), &rules[..1], strings).text(), strings);
}

#[test]
fn a_need_is_written_only_if_its_match_reaches_the_output() {
    let run = |text| {
        let print =
            c().rule("print", "print($X)", "puts($X)").unwrap().needs(Need::new("io", "#include <io>\n"));
        let phase = Phase::new("lower", c()).pass(print).pass(c().rule("debug", "debug($_)", "0").unwrap());
        Pipeline::new().phase(phase).run(Source::new("in", text)).unwrap().text().to_owned()
    };
    assert_eq!(run("int a = debug(print(1));"), "int a = 0;");
    assert_eq!(run("int a = print(print(1));"), "#include <io>\nint a = puts(puts(1));");
}

#[test]
fn lines_are_indented_like_the_match_but_not_inside_strings() {
    let rule = [("with quiet: $$$BODY", "try:\n    if True:\n        $$$BODY\nfinally:\n    pass")];
    let text = "def f():\n  with quiet:\n    a = '''x\n    y'''\n    if a:\n      last\n";
    let lowered = "def f():\n  try:\n      if True:\n          a = '''x\n    y'''\n          if a:\n            last\n  finally:\n      pass\n";
    for line_end in ["\n", "\r\n"] {
        let output = rewrite(python(), &rule, &text.replace('\n', line_end));
        assert_eq!(output.text(), lowered.replace('\n', line_end));
        assert_maps_to_itself(&output, "last");
    }
}

#[test]
fn matches_nested_ten_thousand_deep_are_rewritten() {
    let nested = |open: &str| format!("int n = {}core{};", open.repeat(10_000), ")".repeat(10_000));
    let output = rewrite(c(), &[("f($X)", "g(0, $X)")], &nested("f("));
    assert!(output.text() == nested("g(0, "));
    assert_maps_to_itself(&output, "core");
}

#[test]
fn a_bad_rule_is_refused_when_it_is_made() {
    let rules = [
        ("f($A", "$A"),
        ("", "x"),
        ("$A", "x"),
        ("f(); g();", "x"),
        ("f(\"a $A\")", "x"),
        ("f($A, $$$REST)", "$B"),
        ("f($$$A)", "$A"),
        ("f($_)", "$_"),
        ("f($A)", "g($a)"),
        ("f($Name)", "x"),
        ("f($$$A, $$$B)", "x"),
    ];
    let message = |(pattern, replacement)| format!("{}\n", c().rule("r", pattern, replacement).unwrap_err());
    expect![[r#"
        rule `r`: cannot read the pattern `f($A`: unexpected `f($A`; code that cannot stand alone needs `Grammar::pattern_context`
        rule `r`: the pattern `` has no code of its own
        rule `r`: the pattern `$A` has no code of its own
        rule `r`: cannot read the pattern `f(); g();`: it is not one piece of code
        rule `r`: cannot read the pattern `f("a $A")`: `$A` is only a part of a token
        rule `r`: the replacement has `$B`, which the pattern does not bind; it binds `$A`, `$$$REST`
        rule `r`: the replacement has `$A`, which the pattern does not bind; it binds `$$$A`
        rule `r`: the replacement has `$_`, which the pattern does not bind; it binds none
        rule `r`: `$a` is not in capitals, as a variable is; a plain `$` is written `$$`
        rule `r`: cannot read the pattern `f($Name)`: `$N` is only a part of a token
        rule `r`: cannot read the pattern `f($$$A, $$$B)`: nothing tells where one list ends and the next starts
    "#]]
    .assert_eq(&rules.map(message).concat());
}

#[test]
fn a_pattern_can_be_given_a_context() {
    assert!(python().rule("r", "$K: $V for $K in $I", "").is_err());
    let entry = python().pattern_context("x = {", "}");
    assert_eq!(
        rewrite(entry, &[("'old': $V", "'new': $V")], "d = {'old': 1, 'b': 2}").text(),
        "d = {'new': 1, 'b': 2}"
    );
}

#[test]
fn a_rule_of_another_grammar_fails_the_run() {
    let phase = Phase::new("lower", c()).pass(python().rule("r", "f($A)", "$A").unwrap());
    let error = Pipeline::new().phase(phase).run(Source::new("in", "int a;")).unwrap_err();
    assert_eq!(error.to_string(), "error: rule `r` was made for another grammar");
}
