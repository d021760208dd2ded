use expect_test::expect;
use reweave::{Place, Precision, Source, template};

use super::*;

/// Reverses the order of `pieces`, so that each needs a directive of its own.
fn reversed(directives: LineDirectives, name: &str, pieces: &[&str]) -> String {
    let mut buffer = TrackedBuffer::new(Source::new(name, pieces.concat()));
    let mut end = u32::from(buffer.len());
    let mut moved = template![];
    for piece in pieces.iter().rev() {
        moved.push(end - piece.len() as u32..end);
        end -= piece.len() as u32;
    }
    let whole = TextRange::up_to(buffer.len());
    buffer.edit("reverse").replace(whole, moved);
    buffer.commit().unwrap();
    text_of(&directives.add_to(buffer.map(), "out").unwrap())
}

/// Puts a line after each line of `text`, so that each would need a directive, and shows which got one.
fn takers(directives: LineDirectives, text: &str) -> Vec<usize> {
    let source = Source::new("in", text.replace('\n', "\nGONE\n"));
    let mut buffer = TrackedBuffer::new(source.clone());
    for (at, gone) in source.text().unwrap().match_indices("GONE\n") {
        buffer.edit("drop").delete(at..at + gone.len());
    }
    buffer.commit().unwrap();
    let map = directives.add_to(buffer.map(), "out").unwrap();
    let written = text_of(&map);
    let ours = map.segments().filter(|segment| segment.pass() == Some("line-directives"));
    ours.enumerate()
        .map(|(before, it)| written[..it.output().start().into()].matches('\n').count() + 1 - before)
        .collect()
}

fn text_of(map: &ProvenanceMap) -> String {
    map.verify().unwrap();
    map.output().text().unwrap().to_owned()
}

#[test]
fn c_directives_stay_out_of_strings_comments_and_continued_lines() {
    let cases: [(&str, &[usize]); 15] = [
        ("a /* x\ny */ b\nc\n", &[1, 3]),
        ("#define A \\\n 1 \\ \t\n 2\nb\n", &[1, 4]),
        ("#define A \\\r\n 1\r\nb\r\n", &[1, 3]),
        ("a ??/\nb\nc\n", &[1, 3]),
        ("// x \\\ny\nb\n", &[1, 3]),
        ("a /\\\n* x\ny *\\\n/\nb\n", &[1, 5]),
        ("s = \"/*\";\nb\n", &[1, 2]),
        ("s = \"\\\"/*\", '\"'; /*\n*/\nb\n", &[1, 3]),
        ("s = u8R\"x(\n)\"\n\\\n)x\";\nb\n", &[1, 5]),
        ("s = FOOR\"(\";\nb\n", &[1, 2]),
        ("n = 1'000; /*\n'*/\nb\n", &[1, 3]),
        ("#error don't\nb\n", &[1, 2]),
        ("// /*\nb\n", &[1, 2]),
        ("#!/usr/bin/tcc -run\n\nb\n", &[3]),
        ("a\n/* never closed\nb", &[1, 2]),
    ];
    for (text, expected) in cases {
        assert_eq!(takers(LineDirectives::c(), text), expected, "{text:?}");
    }
}

#[test]
fn go_directives_stay_out_of_raw_strings_comments_and_cgo_preambles() {
    let cases: [(&str, &[usize]); 6] = [
        ("s := `a\nb\\`\nc\n", &[1, 3]),
        ("a /* `\n*/ b\nc\n", &[1, 3]),
        ("s, r := \"`\\\"/*\", '`'\nc\n", &[1, 2]),
        ("// `\n//go:embed a\nvar a string\n", &[3]),
        ("package p\n// int f();\nimport \"C\"\nvar a\n", &[1, 4]),
        ("/*\nint f();\n*/\nimport \"C\"\n/* a */ var a\n", &[5]),
    ];
    for (text, expected) in cases {
        assert_eq!(takers(LineDirectives::go(), text), expected, "{text:?}");
    }
}

#[test]
fn numbering_starts_anew_after_a_branch_that_may_be_skipped() {
    expect![[r#"
        #line 5 "in"
        #ifdef A
        #line 1 "in"
        a
          # /* */ else
        #line 3 "in"
        #endif
        #line 4 "in"
        b
    "#]]
    .assert_eq(&reversed(LineDirectives::c(), "in", &["a\n  # /* */ else\n#endif\nb\n", "#ifdef A\n"]));
}

#[test]
fn paths_stay_text() {
    let path = "a\\b\"c\n??/é.dc";
    assert_eq!(reversed(LineDirectives::c(), path, &["a"]), "#line 1 \"a\\\\b\\\"c\\012?\\?/é.dc\"\na");
    assert_eq!(reversed(LineDirectives::go(), "a b:7", &["a"]), "//line a b:7:1:1\na");
    let map = ProvenanceMap::identity(Source::new(path, "a"));
    assert!(LineDirectives::go().add_to(&map, "out").unwrap_err().to_string().contains("cannot name"));
    let absolute = format!("//line {}:1\na", path::absolute("in").unwrap().display());
    assert_eq!(reversed(LineDirectives::go().absolute(true), "in", &["a"]), absolute);
}

#[test]
fn the_mark_stays_first_and_line_ends_match() {
    let written = reversed(LineDirectives::c(), "in", &["\u{feff}a\r\nb"]);
    assert_eq!(written, "\u{feff}#line 1 \"in\"\r\na\r\nb");
    assert_eq!(
        reversed(LineDirectives::c(), "in", &["a\r", "b\r"]),
        "#line 2 \"in\"\nb\r#line 1 \"in\"\na\r"
    );
}

#[test]
fn each_line_is_the_authors_or_the_generated_files_and_the_map_stays_true() {
    let mut buffer = TrackedBuffer::new(Source::new("in", "f(a,\n  b) + c;\ng();\n"));
    let edits = buffer.edit("lower");
    edits.wrap(0..9, "w(", "\n)");
    edits.insert(Place::before(15..19), "one();\ntwo();\n");
    edits.append("helper\n");
    buffer.commit().unwrap();
    let map = LineDirectives::c().add_to(buffer.map(), "out.c").unwrap();
    let text = text_of(&map);
    expect![[r#"
        #line 1 "in"
        w(f(a,
          b)
        #line 2 "in"
        ) + c;
        one();
        #line 3 "in"
        two();
        #line 3 "in"
        g();
        #line 12 "out.c"
        helper
    "#]]
    .assert_eq(&text);
    let g = map.to_source(TextSize::new(text.find("g()").unwrap() as u32));
    assert_eq!((g.offset(), g.precision()), (15.into(), Precision::Exact));
}
