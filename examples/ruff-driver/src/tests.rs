use reweave::Precision;
use reweave::testing::assert_laws;
use ruff_python_parser::parse_module;
use ruff_text_size::TextRange;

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

#[test]
#[ignore = "needs Python"]
fn the_drivers_agree_on_the_standard_library() {
    let (mut files, mut changes, mut reprinted, mut nested, mut dropped) = (0, 0, 0, 0, 0);
    for path in test_support::stdlib_files("3.13") {
        let (name, Ok(source)) = (path.display().to_string(), fs::read_to_string(&path)) else { continue };
        let Some(all) = edits_of(&source) else { continue };
        let mut apart = all.clone();
        let lost = without_nested(&mut apart);
        assert_drivers_agree(&name, &source, &apart);
        if lost > 0 {
            let ours = after::splice(&name, &source, &all).unwrap();
            assert_laws(ours.map());
            assert!(parse_module(ours.text()).is_ok(), "{name} no longer parses");
            ours.dropped().iter().for_each(|report| println!("{report}"));
            dropped += ours.dropped().len();
        }
        files += 1;
        changes += apart.text_edits.len() + apart.template_edits.len() + apart.hoisted.len();
        reprinted += all.reprinted.len();
        nested += lost;
    }
    println!(
        "{files} files, {changes} edits, {reprinted} reprints; of {nested} nested edits, {dropped} dropped"
    );
    assert!(files > 1_000 && changes > 1_000 && nested > 50 && dropped * 20 <= nested);
}
