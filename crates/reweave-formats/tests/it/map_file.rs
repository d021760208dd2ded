//! Map files with their texts: staleness, lookups and chains.

use std::path::Path;

use expect_test::expect;
use reweave_formats::{
    Answer, CommentStyle, DebugId, Error, ErrorKind, Export, Links, MapFile, Query, ReadOptions, WriteOptions,
};
use reweave_map::ColumnUnit::{Chars, Utf8, Utf16};
use reweave_map::{LineCol, ProvenanceMap, Source, SourceId};
use serde_json::{Value, json};

use crate::support::Piece::{Copy, Derive, Invent, Rename};
use crate::support::{byte_map, folder, listed};

const SOURCE: &str = "é = old + 1\n";
const OUTPUT: &str = "#\né = new + 1\n";

fn renamed() -> ProvenanceMap {
    byte_map(
        Source::new("src/a.by", SOURCE),
        "out/a.py",
        &[Invent("#\n"), Copy(0, 5), Rename("new", 5, 8), Copy(8, 13)],
    )
}

fn saved(export: Export<'_>) -> String {
    export.saved_at(Path::new("out/a.py.map")).to_json().unwrap()
}

fn foreign() -> String {
    saved(Export::new(&renamed()).x_reweave(false).sources_content(false))
}

/// Opens the first of the files.
fn open(files: &[(&str, &str)]) -> Result<MapFile, Error> {
    MapFile::open(files[0].0, &ReadOptions::lenient(), folder(files))
}

fn place(line: u32, column: u32) -> Query {
    Query::LineCol(LineCol::new(line, column))
}

fn shown(answer: Result<Answer<'_>, Error>) -> String {
    let answer = match answer {
        Ok(answer) => answer,
        Err(error) => return error.to_string(),
    };
    let parts = [
        answer.offset().map(|offset| format!("@{offset:?}")),
        answer.line_col().map(|place| format!("{}:{}", place.line(), place.column())),
        answer.precision().map(|precision| precision.as_str().to_owned()),
        answer.name().map(str::to_owned),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

#[test]
fn our_own_map_answers_lines_with_no_other_file() {
    let file = open(&[("out/a.py.map", &saved(Export::new(&renamed())))]).unwrap();
    assert_eq!((file.output().name(), file.sources()[0].name()), ("out/a.py", "src/a.by"));
    assert_eq!(shown(file.to_source(place(1, 5), Utf16)), "@5 0:4 derived old");
    assert_eq!(shown(file.to_source(place(1, 9), Utf8)), "@9 0:9 exact");
    assert_eq!(shown(file.to_source(Query::Offset(0.into()), Chars)), "@0 0:0 nearest");
    assert_eq!(shown(file.to_output(SourceId::FIRST, place(0, 5), Utf16)), "@7 1:4 derived old");
}

#[test]
fn our_own_map_without_texts_answers_what_it_can() {
    let json = saved(Export::new(&renamed()).sources_content(false));
    let alone = open(&[("out/a.py.map", &json)]).unwrap();
    assert_eq!(shown(alone.to_source(Query::Offset(11.into()), Utf16)), "@9 exact");
    assert_eq!(shown(alone.to_source(place(1, 8), Utf16)), "0:8 derived");
    let with_output = open(&[("out/a.py.map", &json), ("out/a.py", OUTPUT)]).unwrap();
    assert_eq!(shown(with_output.to_source(place(1, 9), Utf16)), "@10 0:9 exact");
    let with_source = open(&[("out/a.py.map", &json), ("src/a.by", SOURCE)]).unwrap();
    assert_eq!(with_source.output().text(), Some(OUTPUT));
}

#[test]
fn places_outside_the_text_are_errors() {
    let file = open(&[("out/a.py.map", &saved(Export::new(&renamed())))]).unwrap();
    let places = [place(9, 0), place(0, 7), place(1, 1), Query::Offset(99.into()), Query::Offset(3.into())];
    expect![[r#"
        10:1 is past the end of `out/a.py`, which ends on line 3
        1:8 is past the end of its line in `out/a.py`, at 1:2
        2:2 is inside a character of `out/a.py`
        offset 99 is past the end of `out/a.py`, which has 15 bytes
        offset 3 is inside a character of `out/a.py`
    "#]]
    .assert_eq(&places.map(|place| shown(file.to_source(place, Utf8)) + "\n").concat());
    assert!(file.to_output(SourceId::new(1), place(0, 0), Utf16).is_err());
}

#[test]
fn a_changed_text_makes_the_map_stale() {
    let json = saved(Export::new(&renamed()));
    let changes = [
        ("src/a.by", SOURCE.replace('1', "2")),
        ("src/a.by", SOURCE.replace('\n', "\r\n")),
        ("out/a.py", OUTPUT.replace('1', "2")),
        ("out/a.py", format!("{OUTPUT}# a note\n")),
        ("out/a.py", format!("{OUTPUT}\n")),
        ("out/a.py", String::new()),
    ];
    for (name, text) in changes {
        let error = open(&[("out/a.py.map", &json), (name, &text)]).unwrap_err();
        assert_eq!((error.kind(), error.to_string().contains(name)), (ErrorKind::Stale, true), "{error}");
    }
}

#[test]
fn maps_without_their_texts_get_debug_ids_of_their_own() {
    let id = |text: &str| {
        let source = Source::without_text("a", 1.into(), Some(reweave::Digest::of(text)));
        DebugId::for_map(&reweave::ProvenanceMap::identity(source))
    };
    assert!(id("x") == id("x") && id("x") != id("y"));
}

#[test]
fn linking_comments_do_not_make_the_map_stale_and_lead_to_it() {
    let (map, json) = (renamed(), saved(Export::new(&renamed())));
    let id = Links::new().with_debug_id(DebugId::for_map(&map));
    for links in [id.clone(), id.clone().with_map_url("a.py.map"), id.with_inline_map(&json)] {
        let mut output = OUTPUT.to_owned();
        links.append_to(&mut output, CommentStyle::Python);
        let files = [("out/a.py.map", &*json), ("out/a.py", &output)];
        for first in ["out/a.py.map", "out/a.py"] {
            let file = MapFile::open(first, &ReadOptions::strict(), folder(&files)).unwrap();
            assert_eq!((file.provenance().unwrap(), file.output().text()), (&map, Some(OUTPUT)));
        }
    }
}

#[test]
fn a_map_renamed_with_its_output_still_fits() {
    let json = saved(Export::new(&renamed()));
    let file = open(&[("out/b.py.map", &json), ("out/b.py", OUTPUT), ("out/a.py", "other")]).unwrap();
    assert_eq!(file.output().name(), "out/b.py");
    let edited = open(&[("out/b.py", "edited"), ("out/b.py.map", &json), ("out/a.py", OUTPUT)]);
    assert_eq!(edited.unwrap_err().kind(), ErrorKind::Stale);
}

#[test]
fn a_foreign_map_serves_without_its_texts() {
    let file = open(&[("out/a.py.map", &foreign())]).unwrap();
    assert_eq!(shown(file.to_source(place(1, 5), Utf16)), "0:4 derived old");
    assert_eq!(shown(file.to_source(place(0, 0), Utf16)), "");
    assert_eq!(shown(file.to_source(place(7, 0), Utf16)), "0:10 nearest");
    assert_eq!(shown(file.to_output(SourceId::FIRST, place(0, 5), Utf16)), "1:4 nearest old");
    assert_eq!(file.provenance().unwrap_err().kind(), ErrorKind::MissingText);
    for (place, unit) in [(Query::Offset(0.into()), Utf16), (place(1, 5), Utf8)] {
        assert_eq!(file.to_source(place, unit).unwrap_err().kind(), ErrorKind::MissingText);
    }
}

#[test]
fn a_foreign_map_with_its_texts_knows_bytes_and_copies() {
    let file = open(&[("out/a.py.map", &foreign()), ("out/a.py", OUTPUT), ("src/a.by", SOURCE)]).unwrap();
    assert_eq!(shown(file.to_source(Query::Offset(11.into()), Utf8)), "@9 0:9 exact");
    assert_eq!(shown(file.to_output(SourceId::FIRST, place(0, 4), Chars)), "@7 1:4 derived old");
    expect![[r##"
        0..2 synthetic: "#\n"
        2..7 copied from 0..5: "é = "
        7..10 derived from 5..8, named old: "new"
        10..15 copied from 8..13: " + 1\n"
    "##]]
    .assert_eq(&format!("{:?}", file.provenance().unwrap()));
}

#[test]
fn a_foreign_map_notices_another_generated_file() {
    let short =
        open(&[("a.js.map", r#"{"version": 3, "sources": ["a"], "mappings": ";;;AAAA"}"#), ("a.js", "x")])
            .unwrap();
    assert_eq!((short.warnings()[0].kind(), short.output().text()), (ErrorKind::Stale, None));

    let [ours, theirs] = ["a", "b"].map(|text| DebugId::from_contents([text]));
    let json = json!({"version": 3, "sources": [], "mappings": "", "debugId": ours.to_string()}).to_string();
    let error = open(&[("a.js.map", &json), ("a.js", &format!("//# debugId={theirs}"))]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Stale);
}

#[test]
fn the_texts_settle_the_dialect_of_ranges() {
    let json = json!({"version": 3, "sources": ["a.ts"], "sourcesContent": ["same, old"], "mappings": "AAAA,MAAM",
        "rangeMappings": "B"});
    let guessed = open(&[("a.js.map", &json.to_string())]).unwrap();
    assert_eq!(guessed.warnings()[0].kind(), ErrorKind::Ambiguous);
    let proven = open(&[("a.js.map", &json.to_string()), ("a.js", "same, new")]).unwrap();
    assert_eq!(
        (&*listed(proven.source_map()), proven.warnings()),
        ("0:0 -> 0@0:0 range, 0:6 -> 0@0:6", &[][..])
    );
}

#[test]
fn a_map_saved_elsewhere_still_finds_and_checks_its_texts() {
    let file = open(&[("out/a.py.map", &saved(Export::new(&renamed())))])
        .unwrap()
        .with_range_mappings(true)
        .unwrap();
    let json = file.to_json(Path::new("maps/deep/m.json"), &WriteOptions::new()).unwrap();
    let fields: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json!([fields["file"], fields["sources"]]), json!(["../../out/a.py", ["../../src/a.by"]]));
    let moved =
        MapFile::open("maps/deep/m.json", &ReadOptions::strict(), folder(&[("maps/deep/m.json", &json)]))
            .unwrap();
    assert_eq!(
        (moved.provenance().unwrap(), moved.source_map().mappings().nth(1).unwrap().is_range()),
        (&renamed(), true)
    );
    assert_eq!(open(&[("maps/deep/m.json", &json), ("out/a.py", "x")]).unwrap_err().kind(), ErrorKind::Stale);
}

fn second_step(input: &str) -> (ProvenanceMap, MapFile) {
    let map =
        byte_map(Source::new("out/a.py", input), "min/a.py", &[Copy(2, 4), Derive("=", 4, 7), Copy(7, 15)]);
    let json = Export::new(&map).saved_at(Path::new("min/a.py.map")).to_json().unwrap();
    (map, open(&[("min/a.py.map", &json)]).unwrap())
}

#[test]
fn exact_maps_compose_to_an_exact_map() {
    let first = open(&[("out/a.py.map", &saved(Export::new(&renamed()).ignore(SourceId::FIRST)))]).unwrap();
    let (second_map, second) = second_step(OUTPUT);
    let json = MapFile::compose([first, second])
        .unwrap()
        .to_json(Path::new("all.map"), &WriteOptions::new())
        .unwrap();
    let whole = MapFile::read("all.map", json, &ReadOptions::strict()).unwrap();
    assert_eq!(whole.provenance().unwrap(), &renamed().compose(&second_map).unwrap());
    assert_eq!((whole.output().name(), whole.source_map().sources()[0].is_ignored()), ("min/a.py", true));
}

#[test]
fn exact_maps_compose_across_a_linking_comment() {
    let first = open(&[("out/a.py.map", &saved(Export::new(&renamed())))]).unwrap();
    let whole =
        MapFile::compose([first, second_step(&format!("{OUTPUT}# sourceMappingURL=a.py.map\n")).1]).unwrap();
    assert_eq!(shown(whole.to_source(Query::Offset(8.into()), Utf16)), "@10 0:9 exact");
}

#[test]
fn maps_of_different_texts_do_not_compose() {
    let first = open(&[("out/a.py.map", &saved(Export::new(&renamed())))]).unwrap();
    let other = second_step(&OUTPUT.replace('1', "2")).1;
    assert_eq!(MapFile::compose([first.clone(), other]).unwrap_err().kind(), ErrorKind::Stale);
    let backwards = MapFile::compose([second_step(OUTPUT).1, first]).unwrap_err();
    assert!(backwards.to_string().contains("in the order that the steps ran"), "{backwards}");
}

#[test]
fn a_foreign_point_inside_a_copied_word_is_traced_exactly() {
    let map = byte_map(Source::new("src/a.by", "abcdef"), "out/a.py", &[Invent("#\n"), Copy(0, 6)]);
    let first = open(&[("out/a.py.map", &saved(Export::new(&map)))]).unwrap();
    let second =
        open(&[("b.map", r#"{"version": 3, "sources": ["out/a.py"], "mappings": "AACG,CADH"}"#)]).unwrap();
    let whole = MapFile::compose([first, second]).unwrap();
    assert_eq!((&*listed(whole.source_map()), whole.is_exact()), ("0:0 -> 0@0:3, 0:1", false));
    assert_eq!(whole.source_map().sources()[0].name(), Some("src/a.by"));
}

#[test]
fn a_bundle_takes_in_the_maps_of_several_files_without_any_text() {
    let read = |path: &str, sources: Value, mappings| {
        let json = json!({"version": 3, "sources": sources, "mappings": mappings}).to_string();
        MapFile::read(path, json, &ReadOptions::strict()).unwrap()
    };
    let one = read("lib/one.js.map", json!(["../src/one.ts"]), "AACA");
    let two = read("lib/two.js.map", json!(["../src/two.ts"]), "AAEA");
    let bundle =
        read("dist/all.js.map", json!(["webpack:///two.js", "plain.js", "../lib/one.js"]), "AAAA,CCAA,CCAA");
    let whole = MapFile::compose([two.clone(), one, bundle.clone()]).unwrap();
    assert_eq!(listed(whole.source_map()), "0:0 -> 0@2:0, 0:1 -> 1@0:0, 0:2 -> 2@1:0");
    assert_eq!(
        whole.sources().iter().map(Source::name).collect::<Vec<_>>(),
        ["src/two.ts", "dist/plain.js", "src/one.ts"]
    );

    let stranger = read("lib/three.js.map", json!(["x.ts"]), "");
    assert!(MapFile::compose([stranger, bundle]).unwrap_err().to_string().contains("`lib/three.js`"));
    let twins = read("b.map", json!(["x/two.js", "y/two.js"]), "");
    assert_eq!(MapFile::compose([two, twins]).unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn a_joined_file_follows_its_incoming_map() {
    let incoming = r#"{"version": 3, "sources": ["zero"], "sourcesContent": ["\n Z"], "mappings": "AACC"}"#;
    let incoming = open(&[("one.map", incoming), ("one", "A")]).unwrap();
    let mut builder = reweave_map::MapBuilder::new();
    for source in [incoming.output().clone(), Source::new("two", "B")] {
        let span = crate::support::span(builder.add_source(source), 0, 1);
        builder.push(1.into(), reweave_map::Origin::Copied(span), Default::default());
    }
    let whole =
        incoming.provenance().unwrap().compose(&builder.finish(Source::new("out", "AB")).unwrap()).unwrap();
    let json: Value = serde_json::from_str(&Export::new(&whole).to_json().unwrap()).unwrap();
    assert_eq!(
        json!([json["sources"], json["sourcesContent"], json["mappings"]]),
        json!([["zero", "two"], ["\n Z", "B"], "AACC,CCDD;"])
    );
}

#[test]
fn glue_code_from_a_source_that_is_no_file_is_synthetic() {
    let kinds = |second: &str, contents: Value| {
        let json = json!({"version": 3, "sources": ["webpack:///a.ts", second], "sourcesContent": contents, "mappings": "AAAA,CCAA"});
        let file = open(&[("a.js.map", &json.to_string()), ("a.js", "x;")]).unwrap();
        file.provenance()
            .map(|map| map.segments().map(|segment| segment.origin().kind_name()).collect())
            .map_err(|error| error.kind())
    };
    assert_eq!(kinds("umd:glue", json!(["x"])), Ok(vec!["copied", "synthetic"]));
    assert_eq!(kinds("missing.ts", json!(["x"])), Err(ErrorKind::MissingText));
    assert_eq!(kinds("umd:glue", json!([])), Err(ErrorKind::MissingText));
}

#[test]
fn a_doubtful_joint_between_foreign_maps_is_a_warning_and_an_impossible_one_an_error() {
    let outcome = |name: &str, content: Option<&str>| {
        let first =
            open(&[("a.js.map", r#"{"version": 3, "sources": ["a.ts"], "mappings": ""}"#), ("a.js", "x")]);
        let second = json!({"version": 3, "sources": [name], "sourcesContent": [content], "mappings": ""});
        let whole = MapFile::compose([first.unwrap(), open(&[("c.map", &second.to_string())]).unwrap()]);
        whole.map(|whole| whole.warnings().len()).map_err(|error| error.kind())
    };
    assert_eq!([outcome("a.js", None), outcome("0", Some("x"))], [Ok(0), Ok(0)]);
    assert_eq!([outcome("0", None), outcome("a.js", Some("y"))], [Ok(1), Ok(1)]);
    assert_eq!(outcome("b.js", Some("y")), Err(ErrorKind::Stale));
}

#[test]
fn a_foreign_map_keeps_its_file_field_unless_that_would_lose_the_file() {
    let json = r#"{"version": 3, "file": "a.js", "sources": [], "mappings": ""}"#;
    let field = |files: &[(&str, &str)]| {
        let moved = open(files).unwrap().to_json(Path::new("maps/m.map"), &WriteOptions::new()).unwrap();
        serde_json::from_str::<Value>(&moved).unwrap()["file"].clone()
    };
    assert_eq!(field(&[("out/a.js.map", json)]), "a.js");
    assert_eq!(field(&[("out/a.js.map", json), ("out/a.js", "")]), "../out/a.js");
}

#[test]
fn a_map_named_after_its_source_is_not_stale() {
    let json = Export::new(&renamed()).saved_at(Path::new("src/a.by.map")).to_json().unwrap();
    let file = open(&[("src/a.by.map", &json), ("src/a.by", SOURCE)]).unwrap();
    assert_eq!((file.output().name(), file.output().text()), ("out/a.py", Some(OUTPUT)));
}
