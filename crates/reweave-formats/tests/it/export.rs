//! Byte maps written as map files and read back.

use expect_test::expect;
use proptest::prelude::*;
use reweave_formats::{ErrorKind, Export, MapFile, Position, RangesDialect, ReadOptions, SourceMap};
use reweave_map::{ColumnUnit, Labels, MapBuilder, Origin, ProvenanceMap, Source, SourceId, TextSize};
use serde_json::{Value, json};

use crate::support::Piece::{Copy, Derive, Invent, Rename};
use crate::support::{any_byte_map, at, byte_map, listed, seeded, span};

const SAMPLE_V1: &str = include_str!("../samples/version-1.map");

fn standard(export: Export<'_>) -> SourceMap {
    let options = ReadOptions::strict().ranges_dialect(RangesDialect::Vlq0);
    SourceMap::read(&export.to_json().unwrap(), &options).unwrap().0
}

fn position(text: &Source, offset: TextSize) -> Position {
    text.line_index().unwrap().line_col(offset, ColumnUnit::Utf16).into()
}

/// The map that `samples/version-1.map` holds. It uses every part of the format.
fn sample() -> ProvenanceMap {
    let mut builder = MapBuilder::new();
    let main = builder.add_source(Source::new("src/main.ts", "let größe = twice(2)\r\n"));
    let library = builder.add_source(Source::new("lib #1.by", "def twice(n): n * 2\n"));
    let labels = [
        Labels::new().with_pass("preamble"),
        Labels::new().with_pass("rename").with_name("größe"),
        Labels::new().with_sites([span(main, 14, 22)]),
        Labels::new().with_inferred(true),
    ];
    let [preamble, rename, inlined, inferred] = labels.map(|labels| builder.add_labels(labels));
    builder.push(7.into(), Origin::Synthetic, preamble);
    builder.push(4.into(), Origin::Copied(span(main, 0, 4)), Default::default());
    builder.push(1.into(), Origin::Derived(span(main, 4, 11)), rename);
    builder.push(3.into(), Origin::Copied(span(main, 11, 14)), Default::default());
    builder.push(5.into(), Origin::Copied(span(library, 14, 19)), inlined);
    builder.push(2.into(), Origin::Copied(span(main, 22, 24)), inferred);
    builder.finish(Source::new("main.js", "//😀\nlet g = n * 2\r\n")).unwrap()
}

/// Never change the sample file: users have maps like it.
#[test]
fn a_map_of_format_version_1_is_read_for_ever() {
    let file = MapFile::read("main.js.map", SAMPLE_V1, &ReadOptions::strict()).unwrap();
    assert_eq!(file.provenance().unwrap(), &sample());
    assert_eq!(file.output().text(), sample().output().text());
}

#[test]
fn a_saved_map_knows_which_sites_are_includes() {
    let mut builder = MapBuilder::new();
    let main = builder.add_source(Source::new("a.c", "#include <b>\nB"));
    let header = builder.add_source(Source::new("b", "1"));
    let (directive, call) = (span(main, 0, 12), span(main, 13, 14));
    builder.add_include(directive);
    let labels = builder.add_labels(Labels::new().with_sites([call, directive]));
    builder.push(1.into(), Origin::Copied(span(header, 0, 1)), labels);
    let json = Export::new(&builder.finish(Source::new("a.i", "1")).unwrap()).to_json().unwrap();
    let file = MapFile::read("a.i.map", &json, &ReadOptions::strict()).unwrap();
    assert_eq!(file.provenance().unwrap().includes(), [directive]);

    let outside = json.replace(r#""includes":"AAM""#, r#""includes":"AAZ""#);
    let error = MapFile::read("a.i.map", outside, &ReadOptions::strict()).unwrap_err();
    assert_eq!(error.to_string(), "`x_reweave.includes`, at byte 3: a site lies outside its source");
}

#[test]
fn the_book_shows_what_is_written() {
    let page = test_support::workspace_root().join("book/src/reference/map-format.md");
    let page = std::fs::read_to_string(page).unwrap();
    let shown = page.split("```json").nth(1).unwrap().split("```").next().unwrap();
    let map = byte_map(
        Source::new("a.src", "@n=1\n"),
        "a.py",
        &[Invent("#!\n"), Derive("self.", 0, 1), Copy(1, 5)],
    );
    let written: Value = serde_json::from_str(&Export::new(&map).to_json().unwrap()).unwrap();
    assert_eq!(serde_json::from_str::<Value>(shown).unwrap(), written, "{written}");
}

#[test]
fn changed_copies_of_the_sample_are_refused_or_tolerated() {
    let read = |pointer: &str, value: Value| {
        let mut json: Value = serde_json::from_str(SAMPLE_V1).unwrap();
        *json.pointer_mut(pointer).unwrap() = value;
        match MapFile::read("main.js.map", json.to_string(), &ReadOptions::strict()) {
            Ok(file) => format!("same: {}\n", file.provenance().unwrap() == &sample()),
            Err(error) => format!("{:?} {error}\n", error.kind()),
        }
    };
    let results = [
        read("/x_reweave/version", json!(2)),
        read("/x_reweave/version", json!("1")),
        read("/x_reweave/labels/0", json!({"pass": "preamble", "later": [1]})),
        read("/x_reweave", json!(null)),
        read("/x_reweave/sources", json!([])),
        read("/x_reweave/output/length", json!(4_000_000_000u32)),
        read("/x_reweave/output/digest", json!("md5")),
        read("/x_reweave/segments", json!("AEAA,AEEA")),
        read("/x_reweave/segments", json!("AFAA")),
        read("/x_reweave/segments", json!("CW,")),
        read("/x_reweave/labels", json!([])),
        read("/x_reweave/labels/2/sites", json!("AA/B")),
        read("/x_reweave/written", json!("g")),
        read("/x_reweave/written", json!("//😀\nh")),
        read("/sourcesContent/1", json!("def twice(n): n * 3\n")),
        read("/mappings", json!("A;AAAA")),
    ];
    expect![[r#"
        Unsupported `x_reweave.version`: the map has format version 2, and this reweave reads up to 1: upgrade it
        Invalid `x_reweave.version`: expected a whole number from 1, found a string
        same: true
        Invalid `x_reweave`: expected an object, found null
        Invalid `x_reweave.sources`: it has 0 entries, but the map's own `sources` has 2
        Invalid `x_reweave.segments`: bad segment at output bytes 22..4000000000: the segments and the output differ in length
        Invalid `x_reweave.output.digest`: expected `xxh3-` and 32 hex digits
        Invalid `x_reweave.segments`, at byte 9: a segment lies outside its source
        Invalid `x_reweave.segments`: bad segment at output bytes 5..22: the segments and the output differ in length
        Invalid `x_reweave.segments`, at byte 3: a number is missing or cut off
        Invalid `x_reweave.segments`, at byte 2: there are no such labels
        Invalid `x_reweave.labels[2].sites`, at byte 4: a site lies outside its source
        Invalid `x_reweave.written`: it has 1 bytes, but the segments need 8
        Invalid `x_reweave`: the segments do not give the output that the digest names
        Invalid `x_reweave.sources[1].digest`: it does not match the text in `sourcesContent`
        Invalid `mappings`: they contradict `x_reweave` at 2:5 of the output
    "#]].assert_eq(&results.concat());
}

#[test]
fn invented_text_gets_an_unmapped_segment() {
    let map = byte_map(Source::new("a.js", "a;b"), "b.js", &[Copy(0, 2), Invent("log();"), Copy(2, 3)]);
    assert_eq!(listed(&standard(Export::new(&map))), "0:0 -> 0@0:0, 0:1 -> 0@0:1, 0:2, 0:8 -> 0@0:2");
}

#[test]
fn columns_count_utf16_units_on_both_sides() {
    let map = byte_map(Source::new("a.js", "é😀x"), "b.js", &[Invent("😀"), Copy(0, 7)]);
    assert_eq!(listed(&standard(Export::new(&map))), "0:0, 0:2 -> 0@0:0, 0:3 -> 0@0:1, 0:5 -> 0@0:3");
}

#[test]
fn each_text_has_its_own_line_ends() {
    let last = |source: &str, output| {
        let map = byte_map(Source::new(source, "a\u{2028}b"), output, &[Copy(0, 5)]);
        format!("{:?}", standard(Export::new(&map)).mappings().last().unwrap())
    };
    assert_eq!(last("a.js", "b.js"), "1:0 -> 0@1:0");
    assert_eq!(last("a.js", "b.py"), "0:2 -> 0@1:0");
    assert_eq!(last("a.py", "b.js"), "1:0 -> 0@0:2");
}

#[test]
fn each_line_of_a_replacement_has_its_own_segment() {
    let map = byte_map(Source::new("a.js", "a;b"), "b.js", &[Rename("p\nq", 0, 1), Copy(1, 3)]);
    let standard = standard(Export::new(&map));
    assert_eq!(listed(&standard), "0:0 -> 0@0:0 name 0, 1:0 -> 0@0:0, 1:1 -> 0@0:1, 1:2 -> 0@0:2");
    assert_eq!(standard.name(0), Some("a"));
}

#[test]
fn ranges_begin_on_every_line_and_are_closed() {
    let map = byte_map(Source::new("a.js", "f(a,\n  b)"), "b.js", &[Derive("g", 0, 1), Copy(1, 9)]);
    let standard = standard(Export::new(&map).ranges_dialect(RangesDialect::Vlq0));
    assert_eq!(listed(&standard), "0:0 -> 0@0:0, 0:1 -> 0@0:1 range, 1:0 -> 0@1:0 range, 1:4");
    assert_eq!(standard.lookup(at(2, 0)), None);
}

#[test]
fn options_shape_the_standard_part() {
    let map = byte_map(Source::new("src/a #1.by", "x"), "out/a.py", &[Copy(0, 1)]);
    let id = "85314830-023f-4cf1-a267-535f4e37bb17".parse::<reweave_formats::DebugId>().unwrap();
    let export = Export::new(&map).saved_at("out/a.py.map".as_ref()).x_reweave(false).debug_id(id);
    let json = export.sources_content(false).sources_hash(true).ignore(SourceId::FIRST).to_json().unwrap();
    expect![[r#"{"version":3,"file":"a.py","debugId":"85314830-023f-4cf1-a267-535f4e37bb17","sources":["../src/a %231.by"],"sourcesHash":["sha256-2d711642b726b04401627ca9fbac32f5c8530fb1903cc4db02258717921a4881"],"ignoreList":[0],"mappings":"AAAA;","names":[]}"#]].assert_eq(&json);
}

#[test]
fn export_names_the_text_that_it_lacks() {
    let map = byte_map(Source::new("a.by", "x"), "a.py", &[Copy(0, 1)]);
    let map = map.with_sources(|_, source| Source::without_text(source.name(), source.len(), None)).unwrap();
    let error = Export::new(&map).to_json().unwrap_err();
    assert_eq!((error.kind(), error.to_string().contains("`a.by`")), (ErrorKind::MissingText, true));
}

#[test]
fn a_map_that_copies_one_text_many_times_is_not_expanded() {
    let (mut builder, len) = (MapBuilder::new(), 1 << 20);
    let source = builder.add_source(Source::new("a", "x".repeat(len as usize)));
    builder.push(len.into(), Origin::Copied(span(source, 0, len)), Default::default());
    let map = builder.finish(Source::new("b", "x".repeat(len as usize))).unwrap();
    let mut json: Value = serde_json::from_str(&Export::new(&map).to_json().unwrap()).unwrap();
    json["x_reweave"]["segments"] = json!(format!("AggggBAA{}", ",AggggBAhgggC".repeat(3999)));
    json["x_reweave"]["output"]["length"] = json!(4000 * len);
    let file = MapFile::read("b.map", json.to_string(), &ReadOptions::strict()).unwrap();
    assert_eq!((file.provenance().unwrap().segments().len(), file.output().text()), (4000, None));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_map_comes_back_whole(map in any_byte_map(), dialect in prop::option::of(0..3usize), embeds: bool) {
        let dialect = dialect.map(|index| [RangesDialect::Bitset, RangesDialect::Vlq1, RangesDialect::Vlq0][index]);
        let json = Export::new(&map).ranges_dialect(dialect).sources_content(embeds).to_json().unwrap();
        let file = MapFile::read("out.map", &json, &ReadOptions::strict()).unwrap();
        prop_assert_eq!(file.provenance().unwrap(), &map);
        if embeds {
            prop_assert_eq!(file.warnings(), []);
            prop_assert_eq!(file.output().text(), map.output().text());
            prop_assert_eq!(Export::new(file.provenance().unwrap()).ranges_dialect(dialect).to_json().unwrap(), json);
        }
    }

    #[test]
    fn the_standard_part_is_right_at_tokens_and_with_ranges_everywhere(map in any_byte_map()) {
        let (tokens, ranges) = (standard(Export::new(&map)), standard(Export::new(&map).ranges_dialect(RangesDialect::Vlq0)));
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let mut previous = ' ';
        for (offset, character) in map.output().text().unwrap().char_indices() {
            let offset = TextSize::new(offset as u32);
            let (generated, found) = (position(map.output(), offset), map.to_source(offset));
            let expected = (map.segment_at(offset).unwrap().origin() != Origin::Synthetic)
                .then(|| (found.source().index() as u32, position(map.source(found.source()), found.offset())));
            let origin = |map: &SourceMap| map.lookup(generated).map(|found| (found.source(), found.position()));
            prop_assert_eq!(origin(&ranges), expected);
            if generated.column() == 0 || character > ' ' && !(is_word(previous) && is_word(character)) {
                prop_assert_eq!(origin(&tokens), expected);
            }
            prop_assert_eq!(tokens.mapping_at(generated).unwrap().generated().line(), generated.line());
            previous = character;
        }
    }

    #[test]
    fn ranges_alone_bring_back_every_copied_byte(map in any_byte_map()) {
        let ranges = standard(Export::new(&map).ranges_dialect(RangesDialect::Vlq0));
        let back = ranges.to_provenance(map.output().clone(), map.sources().to_vec()).unwrap();
        back.verify().unwrap();
        for segment in map.segments().filter(|segment| !matches!(segment.origin(), Origin::Derived(_))) {
            for piece in back.segments_in(segment.output()) {
                prop_assert_eq!(piece.origin(), map.segments_in(piece.output()).next().unwrap().origin());
            }
        }
    }

    #[test]
    fn any_mappings_import_as_a_true_map(map in crate::support::any_source_map(4, 12), texts in any_byte_map()) {
        match map.to_provenance(texts.output().clone(), texts.sources().to_vec()) {
            Ok(bytes) => bytes.verify().unwrap(),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Stale),
        }
    }
}
