//! The engine's scopes, through map files.

use expect_test::expect;
use reweave::scopes::Scope;
use reweave::{Source, TrackedBuffer, template};
use reweave_formats::scopes::ScopesDialect;
use reweave_formats::{Export, MapFile, ReadOptions, SourceMap};

use super::{DIALECTS, outline};

/// Two functions with no scope around them, one inlined into the other, among wide characters.
fn inlined() -> TrackedBuffer {
    let mut buffer = TrackedBuffer::new(Source::new("in.js", "🔥 f(é) {é*2}\r\ng(y) {f(y)}"));
    let edits = buffer.edit("inline");
    edits.declare_scope(5..17, Scope::function("f").variable("é"));
    edits.declare_scope(19..30, Scope::function("g").variable("y"));
    edits.replace(25..29, template![27..28, 14..16]);
    edits.declare_call(25..29, [("é", Some("y"))]);
    buffer.commit().unwrap();
    buffer
}

fn read(path: &str, export: Export<'_>) -> MapFile {
    MapFile::read(path, export.to_json().unwrap(), &ReadOptions::strict()).unwrap()
}

fn renamed(mut buffer: TrackedBuffer) -> TrackedBuffer {
    let starts: Vec<_> = buffer.text().match_indices('y').map(|(start, _)| start).collect();
    starts.into_iter().for_each(|start| _ = buffer.edit("rename").rename(start..start + 1, "why"));
    buffer.commit().unwrap();
    buffer
}

#[test]
fn the_standard_field_has_them_in_lines_and_utf16_columns() {
    let map = SourceMap::from_json(&Export::new(inlined().map()).to_json().unwrap()).unwrap();
    expect![[r#"
        0:3-0:13 f@0 Original é=é
        1:0-1:10 g@0 Original y=y
          1:7-1:9 f@0 called at 1:6@0 é=y
    "#]]
    .assert_eq(&outline(map.scopes().unwrap()));
}

#[test]
fn a_saved_map_gives_them_back_in_any_dialect_and_without_texts() {
    let buffer = inlined();
    for dialect in DIALECTS.into_iter().map(Some).chain([None]) {
        let file = read("out.map", Export::new(buffer.map()).scopes_dialect(dialect).sources_content(false));
        assert_eq!(file.provenance().unwrap().scopes(), buffer.map().scopes());
    }
}

#[test]
fn a_foreign_map_brings_them_into_a_pipeline() {
    let buffer = inlined();
    let export = Export::new(buffer.map()).x_reweave(false).scopes_dialect(ScopesDialect::Split);
    let file = read("out.map", export).with_output("out", buffer.text()).unwrap();
    let continued = renamed(TrackedBuffer::from_map(file.provenance().unwrap()).unwrap());
    assert_eq!(continued.map().scopes(), renamed(buffer).map().scopes());
}

#[test]
fn map_files_compose_with_them_whether_exact_or_foreign() {
    let first = inlined();
    let second = renamed(TrackedBuffer::new(first.output().renamed("mid")));
    let expected =
        "0:3-0:13 f@0 Original é=é\n1:0-1:14 g@0 Original y=why\n  1:11-1:13 f@0 called at 1:6@0 é=why\n";
    for is_exact in [true, false] {
        let file = |name: &str, buffer: &TrackedBuffer| {
            let export = Export::new(buffer.map()).x_reweave(is_exact).scopes_dialect(ScopesDialect::Split);
            read(&format!("{name}.map"), export).with_output(name, buffer.text()).unwrap()
        };
        let whole = MapFile::compose([file("mid", &first), file("out", &second)]).unwrap();
        assert_eq!(outline(whole.source_map().scopes().unwrap()), expected, "exact: {is_exact}");
    }
}
