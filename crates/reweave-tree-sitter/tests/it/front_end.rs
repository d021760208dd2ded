use expect_test::expect;
use reweave::{FrontEnd, Need, Phase, Pipeline, Place, Source, quote, template};
use reweave_tree_sitter::{Grammar, Tree};

use crate::{assert_maps_to_itself, c, python};

fn parse(grammar: &Grammar, text: &str) -> Tree {
    grammar.parse(text, &(), &mut Vec::new())
}

#[test]
fn nodes_show_the_authors_text_under_a_mask() {
    let tree = parse(&c().mask("später", "if(1)"), "\u{feff}void f() {\r\n\tspäter später2(); }");
    let masked = tree.nodes("if_statement").next().unwrap();
    assert_eq!(masked.text(), "später später2();");
    assert_eq!(masked.field("consequence").unwrap().text(), "später2();");
    assert_eq!(masked.ancestors().last(), Some(tree.root()));
    assert!(!tree.root().has_error());
}

#[test]
fn the_last_line_needs_no_line_break() {
    let tree = parse(&c(), "int a;\n#define A 1");
    let found = c().query(r#"((preproc_def) @it (#match? @it "1$"))"#).unwrap().matches(&tree);
    assert!(!tree.root().has_error());
    assert_eq!(found[0].get("it").unwrap().text(), "#define A 1");
}

#[test]
fn a_slice_of_a_nodes_text_has_a_range() {
    let phase = Phase::new("lower", c()).pass_fn("suffix", |tree, cx| {
        for number in tree.nodes("number_literal") {
            let suffix = cx.range_of(&number.text()[1..]);
            cx.replace(suffix, "L");
        }
    });
    let output = Pipeline::new().phase(phase).run(Source::new("in", "long a = 1l;")).unwrap();
    assert_eq!(output.text(), "long a = 1L;");
}

#[test]
fn the_deeper_of_two_nodes_on_one_range_goes_inside() {
    let phase = Phase::new("lower", python())
        .pass_fn("statement", |tree, cx| {
            tree.nodes("expression_statement").for_each(|it| _ = cx.wrap(it, "assert ", ""))
        })
        .pass_fn("name", |tree, cx| tree.nodes("identifier").for_each(|it| _ = cx.wrap(it, "get(", ")")));
    let output = Pipeline::new().phase(phase).run(Source::new("in", "ok")).unwrap();
    assert_eq!(output.text(), "assert get(ok)");
    assert_maps_to_itself(&output, "ok");
}

#[test]
fn a_node_of_another_text_is_refused_even_at_the_same_length() {
    for way in ["range", "quote", "reshaped quote", "side", "place", "wrap"] {
        let other = parse(&c(), "int b;");
        let phase = Phase::new("lower", c()).pass_fn("mixed-up", move |tree, cx| {
            let (ours, theirs) = (tree.root(), other.root());
            match way {
                "range" => cx.delete(theirs),
                "quote" => cx.replace(ours, template!["/**/", theirs]),
                "reshaped quote" => cx.append(quote(theirs).indented(" ")),
                "side" => cx.insert_after(theirs, " "),
                "place" => cx.hoist(ours, Place::after(theirs)),
                _ => cx.wrap(ours, theirs, ""),
            };
        });
        let error = Pipeline::new().phase(phase).run(Source::new("in", "int a;")).unwrap_err();
        assert!(error.to_string().contains("a node of another text"), "{way}: {error}");
    }
}

#[test]
fn syntax_errors_are_the_authors() {
    let pipeline = Pipeline::new().phase(Phase::new("lower", c()).pass_fn("none", |_, _| {}));
    let error = pipeline.run(Source::new("a.c", "int a = 1\nint b;\nint c = 2 @ ;\n")).unwrap_err();
    expect![[r#"
        a.c:1:10: error: expected `;`
        a.c:3:11: error: unexpected `@`"#]]
    .assert_eq(&error.to_string());
}

#[test]
fn a_tolerant_grammar_blames_a_pass_only_for_new_errors() {
    let text = "int a = old(1);\nvoid f() { EACH(x, xs) { old(x); } }\n";
    let run = |replacement| {
        let (c, need) = (c().tolerant(), Need::new("k", "int first;\n"));
        let rule = c.rule("old", "old(1)", replacement).unwrap().needs(need);
        Pipeline::new()
            .phase(Phase::new("lower", c.clone()).pass(rule))
            .verify(c)
            .run(Source::new("a.c", text))
    };
    let warnings: Vec<_> = run("1").unwrap().diagnostics().iter().map(ToString::to_string).collect();
    expect!["a.c:2:23: warning: the parser cannot read this: expected `;`"].assert_eq(&warnings.join("\n"));
    expect!["a.c:1:9: error: pass `old` wrote text that does not parse: unexpected `@`"]
        .assert_eq(&run("1 @").unwrap_err().to_string());
}

#[test]
fn the_preamble_goes_after_a_shebang() {
    let pipeline = Pipeline::new()
        .phase(Phase::new("lower", python()).pass_fn("os", |_, cx| _ = cx.prepend("import os\n")));
    let run = |text| pipeline.run(Source::new("in", text)).unwrap().text().to_owned();
    assert_eq!(run("#!/bin/python\nx"), "#!/bin/python\nimport os\nx");
    assert_eq!(run("#!/bin/python"), "#!/bin/python\nimport os\n");
}

#[test]
fn a_query_that_would_mislead_is_refused() {
    let message = |query| c().query(query).unwrap_err().to_string();
    assert!(message("(no_such_kind) @x").contains("no_such_kind"));
    assert!(message("((identifier) @x (#is-upper? @x))").contains("#is-upper?"));
}
