use reweave::Precision;
use reweave::testing::assert_laws;
use ruff_python_ast::comparable::ComparableModModule;
use ruff_python_codegen::{Generator, Stylist};
use ruff_python_parser::parse_module;
use ruff_text_size::{Ranged, TextRange};

use super::*;
use crate::collect::Collected;

fn edits_of(source: &str) -> Option<Collected> {
    let constants = [("__debug__", "False"), ("__name__", "module_name"), ("NotImplemented", "UNSUPPORTED")];
    collect(source, &Environment { constants: constants.into() }).ok()
}

/// Leaves out the edits that the plain splicer would lose, and returns how many there were.
fn without_nested(edits: &mut Collected) -> usize {
    let count = |edits: &Collected| edits.text_edits.len() + edits.template_edits.len();
    let (all, reprinted) = (count(edits), &edits.reprinted);
    let is_outside =
        |range: TextRange| !reprinted.iter().any(|(statement, _)| statement.contains_range(range));
    edits.text_edits.retain(|(range, _)| is_outside(*range));
    edits.template_edits.retain(|(range, _)| is_outside(*range));
    all - count(edits)
}

#[track_caller]
fn assert_drivers_agree(name: &str, source: &str, edits: &Collected) {
    let ((text, line_table), ours) =
        (before::splice(source, edits), after::splice(name, source, edits).unwrap());
    let difference = text.lines().zip(ours.text().lines()).find(|(theirs, ours)| theirs != ours);
    assert!(text == ours.text(), "{name}: {difference:?}");
    assert!(line_table == ours.line_table(), "{name}: the line tables differ");
}

#[test]
fn the_drivers_agree_where_no_edit_is_lost() {
    let saved_otherwise =
        [PROGRAM.replace('\n', "\r\n"), format!("\u{feff}{}", PROGRAM.trim_end()), String::new()];
    for source in saved_otherwise.iter().map(String::as_str).chain([PROGRAM]) {
        let mut edits = edits_of(source).unwrap();
        without_nested(&mut edits);
        assert_drivers_agree("app.py", source, &edits);
    }
}

#[test]
fn edits_that_the_plain_splicer_loses_are_kept() {
    let edits = edits_of(PROGRAM).unwrap();
    assert!(before::splice(PROGRAM, &edits).0.contains("def tag(item: Named & Sized, seen=None):"));

    let ours = after::splice("app.py", PROGRAM, &edits).unwrap();
    let function = "\
def tag(item: Intersection[Named, Sized], seen=None):
    if seen is None:
        seen = []
    seen.append(item)
    return _PATTERN_0.match(item.name)
";
    assert!(ours.text().contains(function) && ours.dropped().is_empty(), "{}", ours.text());
    for needle in ["Sized", "seen.append", "item.name", "10"] {
        let found = ours.map().to_source((ours.text().find(needle).unwrap() as u32).into());
        assert_eq!(
            (Some(found.offset().into()), found.precision()),
            (PROGRAM.find(needle), Precision::Exact)
        );
    }
}

/// Each file that parses, with its name and its edits.
fn standard_library() -> impl Iterator<Item = (String, String, Collected)> {
    test_support::stdlib_files("3.13").into_iter().filter_map(|path| {
        let source = fs::read_to_string(&path).ok()?;
        let edits = edits_of(&source)?;
        Some((path.display().to_string(), source, edits))
    })
}

#[test]
#[ignore = "needs Python"]
fn the_drivers_agree_on_the_standard_library() {
    let (mut files, mut changes, mut reprinted) = (0, 0, 0);
    for (name, source, mut edits) in standard_library() {
        without_nested(&mut edits);
        assert_drivers_agree(&name, &source, &edits);
        files += 1;
        changes += edits.text_edits.len() + edits.template_edits.len() + edits.hoisted.len();
        reprinted += edits.reprinted.len();
    }
    println!("{files} files, {changes} edits, {reprinted} reprinted statements");
    assert!(files > 1_000 && changes > 1_000 && reprinted > 50);
}

/// Printing an unchanged tree changes only the layout, so the result must mean what the edits alone make.
#[test]
#[ignore = "needs Python"]
fn edits_survive_when_every_statement_around_them_is_reprinted() {
    let (mut nested, mut dropped, mut spoiled) = (0, 0, Vec::new());
    for (name, source, mut edits) in standard_library() {
        edits.reprinted.clear();
        let (expected, _) = before::splice(&source, &edits);
        if expected == source {
            continue;
        }
        edits.reprinted = reprint_edited_statements(&source, &edits);
        let ours = after::splice(&name, &source, &edits).unwrap();
        assert_laws(ours.map());
        ours.dropped().iter().for_each(|report| println!("{report}"));
        nested += without_nested(&mut edits);
        dropped += ours.dropped().len();
        let is_right = match ours.dropped() {
            [] => means_the_same(ours.text(), &expected),
            _ => parse_module(ours.text()).is_ok(),
        };
        // The printer has faults of its own, such as `(x := 1, 2)` for `(x := (1, 2))`.
        let printed_alone = Collected { reprinted: edits.reprinted, ..Collected::default() };
        if !is_right && means_the_same(&before::splice(&source, &printed_alone).0, &source) {
            spoiled.push(name);
        }
    }
    println!("of {nested} nested edits, {dropped} were dropped");
    assert_eq!(spoiled, [""; 0]);
    assert!(nested > 1_000 && dropped * 100 <= nested);
}

fn means_the_same(a: &str, b: &str) -> bool {
    let (Ok(a), Ok(b)) = (parse_module(a), parse_module(b)) else { return false };
    ComparableModModule::from(a.syntax()) == ComparableModModule::from(b.syntax())
}

fn reprint_edited_statements(source: &str, edits: &Collected) -> Vec<(TextRange, String)> {
    let parsed = parse_module(source).unwrap();
    let style = Stylist::from_tokens(parsed.tokens(), source);
    let ranges =
        || edits.text_edits.iter().map(|edit| edit.0).chain(edits.template_edits.iter().map(|edit| edit.0));
    let edited = parsed
        .suite()
        .iter()
        .filter(|statement| ranges().any(|range| statement.range().contains_range(range)));
    edited.map(|statement| (statement.range(), Generator::from(&style).stmt(statement))).collect()
}
