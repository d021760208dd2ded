use reweave::Precision;
use reweave::driver::{DropKind, Spliced};
use reweave::testing::assert_laws;
use ruff_python_ast::comparable::ComparableModModule;
use ruff_python_codegen::{Generator, Stylist};
use ruff_python_parser::parse_module;
use ruff_text_size::{Ranged, TextRange};

use super::*;
use crate::collect::{Collected, Edit};

fn edits_of(source: &str) -> Option<Collected> {
    let constants = [("__debug__", "False"), ("__name__", "module_name"), ("NotImplemented", "UNSUPPORTED")];
    collect(source, &Environment { constants: constants.into() }).ok()
}

fn splice(name: &str, source: &str, collected: &Collected) -> Spliced {
    after::splice(after::splicer(name, source), collected).unwrap()
}

fn is_reprint((_, _, edit): &(&str, TextRange, Edit)) -> bool {
    matches!(edit, Edit::Reprint(_))
}

/// Leaves out the edits that the plain splicer would lose, and returns how many there were.
fn without_nested(collected: &mut Collected) -> usize {
    let reprinted: Vec<_> =
        collected.edits.iter().filter(|edit| is_reprint(edit)).map(|edit| edit.1).collect();
    let is_nested = |range: TextRange| {
        reprinted.iter().any(|outer| outer.start() < range.end() && outer.contains_range(range))
    };
    collected.edits.extract_if(.., |edit| !is_reprint(edit) && is_nested(edit.1)).count()
}

#[track_caller]
fn assert_drivers_agree(name: &str, source: &str, mut collected: Collected) {
    let (text, ours) = (before::splice(source, &collected).0, splice(name, source, &collected));
    let difference = text.lines().zip(ours.text().lines()).find(|(theirs, ours)| theirs != ours);
    assert!(text == ours.text(), "{name}: {difference:?}");

    // The plain splicer cannot know which lines of a reprinted statement or a text edit are copies.
    collected.edits.retain(|edit| !is_reprint(edit));
    let ours = after::splice(after::splicer(name, source).infer_origins(false), &collected).unwrap();
    let (theirs, ours) = (before::splice(source, &collected).1, line_table_by_copies(ours.map()));
    assert!(theirs == ours, "{name}: line {:?} differs", theirs.iter().zip(&ours).position(|(a, b)| a != b));
}

#[test]
fn the_drivers_agree_where_no_edit_is_lost() {
    let saved_otherwise =
        [PROGRAM.replace('\n', "\r\n"), format!("\u{feff}{}", PROGRAM.trim_end()), String::new()];
    for source in saved_otherwise.iter().map(String::as_str).chain([PROGRAM]) {
        let mut edits = edits_of(source).unwrap();
        without_nested(&mut edits);
        assert_drivers_agree("app.py", source, edits);
    }
}

#[test]
fn edits_that_the_plain_splicer_loses_are_kept() {
    let edits = edits_of(PROGRAM).unwrap();
    assert!(before::splice(PROGRAM, &edits).0.contains("def tag(item: Named & Sized, seen=None):"));

    let ours = splice("app.py", PROGRAM, &edits);
    let function = "\
def tag(item: Intersection[Named, Sized], seen=None):
    if seen is None:
        seen = []
    seen.append(item)
    return _PATTERN_0.match(item.name)
";
    assert!(ours.text().contains(function), "{}", ours.text());
    assert!(ours.text().contains("limit=None):\n    if limit is None: limit = max(_pow(2, 10), 5)\n"));
    let reports: Vec<_> = ours.dropped().iter().map(|report| (DropKind::of(report), report.pass())).collect();
    assert_eq!(reports, [(Some(DropKind::Covered), Some("quoted-operators"))]);
    for needle in ["Named", "Sized", "seen.append", "item.name", "compile", "10", "kB", "size //"] {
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
        files += 1;
        changes += edits.edits.len();
        reprinted += edits.edits.iter().filter(|edit| is_reprint(edit)).count();
        assert_drivers_agree(&name, &source, edits);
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
        edits.edits.retain(|edit| !is_reprint(edit));
        let (expected, _) = before::splice(&source, &edits);
        if expected == source {
            continue;
        }
        let printed_alone =
            Collected { edits: reprint_edited_statements(&source, &edits), ..Collected::default() };
        edits.edits.extend_from_slice(&printed_alone.edits);
        let ours = splice(&name, &source, &edits);
        assert_laws(ours.map());
        // What a text edit covers is left out with or without the printer.
        let losses = ours.dropped().iter().filter(|report| DropKind::of(report) != Some(DropKind::Covered));
        let losses = losses.inspect(|report| println!("{report}")).count();
        nested += without_nested(&mut edits);
        dropped += losses;
        let is_right = match losses {
            0 => means_the_same(ours.text(), &expected),
            _ => parse_module(ours.text()).is_ok(),
        };
        // The printer has faults of its own, such as `(x := 1, 2)` for `(x := (1, 2))`.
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

fn reprint_edited_statements(source: &str, collected: &Collected) -> Vec<(&'static str, TextRange, Edit)> {
    let parsed = parse_module(source).unwrap();
    let style = Stylist::from_tokens(parsed.tokens(), source);
    let is_edited =
        |statement: TextRange| collected.edits.iter().any(|edit| statement.contains_range(edit.1));
    let edited = parsed.suite().iter().filter(|statement| is_edited(statement.range()));
    edited
        .map(|statement| {
            ("printer", statement.range(), Edit::Reprint(Generator::from(&style).stmt(statement)))
        })
        .collect()
}
