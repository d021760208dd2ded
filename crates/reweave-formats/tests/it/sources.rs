//! What other tools mean by a source's name, by its byte order mark, and by a WebAssembly module's columns.

use std::io;
use std::path::Path;

use reweave_formats::{MapFile, Query, ReadOptions, WriteOptions};
use reweave_map::ColumnUnit::{Utf8, Utf16};
use reweave_map::{LineCol, SourceId};
use serde_json::{Value, json};

use crate::support::folder;

fn open(files: &[(&str, &str)]) -> MapFile {
    MapFile::open(files[0].0, &ReadOptions::lenient(), folder(files)).unwrap()
}

fn map(source: &str, mappings: &str) -> String {
    json!({"version": 3, "sources": [source], "mappings": mappings}).to_string()
}

fn saved(file: &MapFile, path: &str) -> Value {
    serde_json::from_str(&file.to_json(Path::new(path), &WriteOptions::new()).unwrap()).unwrap()
}

#[test]
fn sources_are_urls_unless_a_file_has_the_very_name() {
    let cases = [
        ("..\\src\\w.ts", "src/w.ts"),
        ("../src/w.ts?vue&type=script", "src/w.ts"),
        ("../src/w.ts#top", "src/w.ts"),
        ("../src/%77.ts", "src/w.ts"),
        ("../src/a%20b.ts", "src/a%20b.ts"),
        ("../src/c#1.ts", "src/c#1.ts"),
        ("FILE://localhost/abs/d%20e.ts?v=1", "/abs/d e.ts"),
    ];
    let disk = ["src/w.ts", "src/a%20b.ts", "src/a b.ts", "src/c#1.ts", "src/c", "/abs/d e.ts"]
        .map(|name| (name, name));
    for (source, path) in cases {
        let file = open(&[&[("dist/w.js.map", &*map(source, "AAAA"))], &disk[..]].concat());
        assert_eq!((file.sources()[0].name(), file.sources()[0].text()), (path, Some(path)));
        let moved = saved(&file, "src/m.map").to_string();
        assert_eq!(
            open(&[&[("src/m.map", &*moved)], &disk[..]].concat()).sources()[0].name(),
            path,
            "{moved}"
        );
    }
}

#[test]
fn a_part_of_a_file_keeps_its_query_and_its_own_text() {
    let json =
        json!({"version": 3, "sources": ["a.vue?type=script"], "sourcesContent": ["x"], "mappings": ""});
    let file = open(&[("a.js.map", &json.to_string()), ("a.vue", "<script>x</script>")]);
    assert_eq!((file.sources()[0].name(), file.sources()[0].text()), ("a.vue?type=script", Some("x")));
}

#[test]
fn the_texts_show_whether_a_byte_order_mark_is_counted() {
    let (source, output) = (("a.ts", "\u{feff}let abc = 1;\nf()"), ("a.js", "let abc = 1;\nf()"));
    let (by_tsc, by_others) = (map("a.ts", "AAAA,IAAI,GAAG;AACP"), map("a.ts", "AAAC,IAAI,GAAG;AACR"));
    for (json, column, embedded) in [(&by_tsc, 4, output.1), (&by_others, 5, source.1)] {
        let file = open(&[("a.js.map", json), source, output]);
        let answer = file.to_source(Query::Offset(4.into()), Utf16).unwrap();
        assert_eq!((answer.offset(), answer.line_col()), (Some(7.into()), Some(LineCol::new(0, column))));
        assert_eq!(file.to_source(Query::Offset(13.into()), Utf8).unwrap().offset(), Some(16.into()));
        assert_eq!(
            file.to_output(SourceId::FIRST, Query::Offset(7.into()), Utf16).unwrap().offset(),
            Some(4.into())
        );
        assert_eq!(file.provenance().unwrap().to_source(5.into()).offset(), 8.into());
        assert_eq!(saved(&file.with_embedded_sources(), "a.js.map")["sourcesContent"], json!([embedded]));
    }
    let in_doubt = open(&[("a.js.map", &by_tsc), source]);
    assert_eq!(
        in_doubt.to_source(Query::LineCol(LineCol::new(0, 4)), Utf16).unwrap().offset(),
        Some(6.into())
    );

    let later = open(&[("b.js.map", &map("a.js", "AAAI"))]);
    let whole = MapFile::compose([open(&[("a.js.map", &by_tsc), source, output]), later]).unwrap();
    assert_eq!(whole.to_source(Query::LineCol(LineCol::new(0, 0)), Utf16).unwrap().offset(), Some(7.into()));
}

#[test]
fn a_webassembly_module_names_its_map_and_counts_columns_in_bytes() {
    let long_section = [&[1, 0x80, 0x01][..], &[b'\n'; 128]].concat();
    let module =
        [b"\0asm\x01\0\0\0", &long_section[..], b"\0\x1c\x10sourceMappingURL\x0amaps/w.map"].concat();
    let open = |path: &str, module: &[u8]| {
        let read = |path: &Path| match path.to_str() {
            Some("w.wasm") => Ok(module.to_vec()),
            Some("maps/w.map") => Ok(map("../w.c", "oBAEI").into_bytes()),
            _ => Err(io::ErrorKind::NotFound.into()),
        };
        MapFile::open(path, &ReadOptions::strict(), read)
    };
    let file = open("w.wasm", &module).unwrap();
    for query in [Query::Offset(20.into()), Query::LineCol(LineCol::new(0, 20))] {
        assert_eq!(file.to_source(query, Utf16).unwrap().line_col(), Some(LineCol::new(2, 4)));
    }
    let back = file.to_output(SourceId::FIRST, Query::LineCol(LineCol::new(2, 4)), Utf16).unwrap();
    assert_eq!((file.sources()[0].name(), back.offset()), ("w.c", Some(20.into())));
    assert!(file.to_source(Query::Offset(999.into()), Utf16).is_err());
    for cut in 4..module.len() {
        assert!(open("w.wasm", &module[..cut]).unwrap_err().to_string().contains("names none"));
    }
}
