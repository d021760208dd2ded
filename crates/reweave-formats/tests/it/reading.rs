//! Strict and lenient reading, JSON as people save it, index maps and limits.

use expect_test::{Expect, expect};
use proptest::prelude::*;
use reweave_formats::{
    ErrorKind, MapFile, ReadOptions, SourceEntry, SourceMap, SourceMapBuilder, WriteOptions,
};
use serde_json::{Value, json};

use crate::support::{any_text, at, listed, seeded};

fn with_mappings(mappings: &str) -> String {
    json!({"version": 3, "sources": ["a.js"], "names": ["x"], "mappings": mappings}).to_string()
}

fn section(line: u32, column: u32, map: Value) -> Value {
    json!({"offset": {"line": line, "column": column}, "map": map})
}

/// Shows what lenient reading makes of a map that strict reading refuses with the first warning.
#[track_caller]
fn check_lenient(json: &str, expected: Expect) {
    let (map, warnings) = SourceMap::read(json, &ReadOptions::lenient()).unwrap();
    assert_eq!(SourceMap::from_json(json).unwrap_err(), warnings[0]);
    let warnings: String = warnings.iter().map(|warning| format!("{warning}\n")).collect();
    expected.assert_eq(&format!("{warnings}{}\n", map.to_json().unwrap()));
}

#[track_caller]
fn check_fatal(json: &str, expected: Expect) {
    expected.assert_eq(&SourceMap::read(json, &ReadOptions::lenient()).unwrap_err().to_string());
}

#[test]
fn fields_of_the_wrong_type_count_as_absent() {
    let json = r#"{"version": "3", "file": 1, "sourceRoot": [], "sources": ["a", 2], "sourcesContent": [{}, "b"],
        "names": [null, "n"], "ignoreList": [1, 2, 0.5], "debugId": "x", "rangeMappings": 1, "mappings": "AAAAC"}"#;
    check_lenient(
        json,
        expect![[r#"
        `version`: expected the number 3, found a string
        `sourceRoot`: expected a string, found an array
        `sources[1]`: expected a string or null, found 2
        `sourcesContent[0]`: expected a string or null, found an object
        `ignoreList[1]`: expected the index of a source (below 2), found 2
        `ignoreList[2]`: expected the index of a source (below 2), found 0.5
        `names[0]`: expected a string, found null
        `rangeMappings`: expected a string, found 1
        `file`: expected a string, found 1
        `debugId`: a debug id is a UUID: hex digits in groups of 8, 4, 4, 4 and 12
        {"version":3,"sources":["a",null],"sourcesContent":[null,"b"],"ignoreList":[1],"mappings":"AAAAC","names":["","n"]}
    "#]],
    );
}

#[test]
fn segments_out_of_range_lose_only_what_is_wrong() {
    check_lenient(
        &with_mappings("CAAA,FCCC,GAAAC,CCAA,CDDA,CACAD"),
        expect![[r#"
        `mappings`, at byte 5: the generated column -1 is negative (generated line 1)
        `mappings`, at byte 10: the name index 1 is past the end of `names`, whose length is 1 (generated line 1)
        `mappings`, at byte 16: the source index 1 is past the end of `sources`, whose length is 1 (generated line 1)
        `mappings`, at byte 21: the original line -1 is negative (generated line 1)
        {"version":3,"sources":["a.js"],"mappings":"CAAA,CAAA,C,C,CAAAA","names":["x"]}
    "#]],
    );
}

#[test]
fn broken_grammar_leaves_no_mappings() {
    for (mappings, offset) in
        [("AAAA,", 5), (",A", 0), ("A,;A", 2), ("AA", 0), ("AAAAAA", 0), ("A;g", 3), ("AAé", 2)]
    {
        // Padding sends the same fault through the decoder's fast path.
        for (before, after) in [("", ""), (&*"AAAA;".repeat(9), &*";AAAA".repeat(9))] {
            let json = with_mappings(&format!("{before}{mappings}{after}"));
            let (map, warnings) = SourceMap::read(&json, &ReadOptions::lenient()).unwrap();
            assert_eq!(map.mappings().len(), 0);
            assert_eq!(
                (warnings[0].field(), warnings[0].offset()),
                (Some("mappings"), Some(before.len() + offset))
            );
        }
    }
}

#[test]
fn some_faults_are_fatal_even_when_lenient() {
    check_fatal("", expect!["not JSON: expected a value, found the end of the text (line 1, column 1)"]);
    check_fatal("[]", expect!["not a source map: expected an object, found an array"]);
    check_fatal(
        "{\"version\": 3,\n \"sources\": [\"a\", \"b",
        expect![
            "`sources[1]`: not JSON: expected the string's closing quote, found the end of the text (line 2, column 21)"
        ],
    );
    check_fatal(
        r#"{"version": 3, "mappings": "",}"#,
        expect!["not JSON: expected a field name in double quotes, found '}' (line 1, column 31)"],
    );
    check_fatal(
        r#"{"version": 3, "sources": {}, "mappings": ""}"#,
        expect!["`sources`: expected an array, found an object"],
    );
    check_fatal(
        &with_mappings("AAAA;ggggggE"),
        expect!["`mappings`, at byte 5: a number does not fit in 32 bits (generated line 2)"],
    );
    check_fatal(
        r#"{"version": 3, "sections": [{"offset": {"line": 0, "column": 0}, "url": "a.map"}]}"#,
        expect![
            "`sections[0].map`: the field is missing; sections that give a `url` are not part of the standard"
        ],
    );
}

#[test]
fn unsorted_segments_are_sorted_stably() {
    let map = SourceMap::from_json(&with_mappings("IAAA,FAAC,AAAC;AAAC")).unwrap();
    assert_eq!(listed(&map), "0:2 -> 0@0:1, 0:2 -> 0@0:2, 0:4 -> 0@0:0, 1:0 -> 0@0:3");
    assert_eq!(Vec::from_iter(map.mappings_at(at(0, 3))), Vec::from_iter(map.mappings().take(2)));
}

#[test]
fn guards_and_marks_before_the_json_are_passed_over() {
    for prefix in ["\u{feff}", ")]}'\n", ")]}'garbage\r\n", "\u{feff})]}'\r", " \r\n\t"] {
        let map = SourceMap::from_json(&format!("{prefix}{}", with_mappings("AAAA"))).unwrap();
        assert_eq!(listed(&map), "0:0 -> 0@0:0");
    }
}

#[test]
fn other_encodings_are_named() {
    let utf16: Vec<u8> = "\u{feff}{}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let message =
        |bytes: &[u8]| MapFile::read("a.map", bytes, &ReadOptions::lenient()).unwrap_err().to_string();
    assert!(message(&utf16).contains("UTF-16"));
    assert_eq!(message(b"{\"a\xe9\": 1}"), "the file is not UTF-8: byte 3 is invalid");
}

#[test]
fn escapes_and_lone_surrogates_keep_their_width() {
    let json = r#"{"version": 3.0, "sources": [null], "sourcesContent": ["\ud83d|\udd25|\ud83d\udd25|\ud83d\u0041\/"],
        "mappings": "\u0041AAA"}"#;
    let map = SourceMap::from_json(json).unwrap();
    assert_eq!(map.sources()[0].content(), Some("\u{fffd}|\u{fffd}|🔥|\u{fffd}A/"));
    assert_eq!((map.sources()[0].name(), map.mappings().len()), (None, 1));
}

#[test]
fn unknown_fields_pass_through_and_old_keys_are_renamed() {
    let json = r#"{"version": 3, "x_a": {"n": 1e999, "s": "\ud83d"}, "sources": ["a", "b"], "mappings": ";;",
        "x_google_ignoreList": [1], "debug_id": "85314830-023F-4CF1-A267-535F4E37BB17", "sourcesHash": ["h"], "ranges": 7}"#;
    expect![[r#"{"version":3,"debugId":"85314830-023f-4cf1-a267-535f4e37bb17","sources":["a","b"],"sourcesHash":["h",null],"ignoreList":[1],"mappings":";;","names":[],"x_a":{"n": 1e999, "s": "\ud83d"},"ranges":7}"#]].assert_eq(&SourceMap::from_json(json).unwrap().to_json().unwrap());
    let both =
        r#"{"version": 3, "sources": ["a"], "mappings": "", "ignoreList": [], "x_google_ignoreList": [0]}"#;
    assert!(!SourceMap::from_json(both).unwrap().sources()[0].is_ignored());
}

#[test]
fn hashes_are_added_on_request_and_outlive_the_content() {
    let map = SourceMap::from_json(
        r#"{"version": 3, "sources": ["a", "b"], "sourcesContent": ["abc"], "mappings": ""}"#,
    );
    let json = map.unwrap().write(&WriteOptions::new().sources_hash(true).sources_content(false)).unwrap();
    let abc = "sha256-ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(
        SourceMap::from_json(&json).unwrap().sources(),
        [SourceEntry::new("a").with_hash(abc), SourceEntry::new("b")]
    );
}

#[test]
fn sections_move_their_first_line_sideways_and_share_equal_sources() {
    let first = json!({"version": 3, "sourceRoot": "lib", "sources": ["a.js"], "names": ["x"], "mappings": "AAAAA",
        "rangeMappings": "A"});
    let second = json!({"version": 3, "sources": ["b.js", "lib/a.js"], "ignoreList": [0], "names": ["y", "x"],
        "mappings": "EAAAA;ECAAC"});
    let json =
        json!({"version": 3, "sources": 1, "sections": [section(0, 1, first), section(2, 10, second)]});
    let map = SourceMap::from_json(&json.to_string()).unwrap();
    assert_eq!(listed(&map), "0:1 -> 0@0:0 name 0 range, 2:10, 2:12 -> 1@0:0 name 1, 3:2 -> 0@0:0 name 0");
    assert_eq!(map.sources(), [SourceEntry::new("lib/a.js"), SourceEntry::new("b.js").with_ignored(true)]);
    assert_eq!(listed(&SourceMap::from_json(&map.to_json().unwrap()).unwrap()), listed(&map));
}

#[test]
fn faulty_sections_are_skipped_or_put_in_order() {
    let good = json!({"version": 3, "sources": ["a.js"], "mappings": "AAAA"});
    let odd_offset = json!({"offset": {"line": true, "column": 4}, "map": good});
    let sections = json!([section(3, 0, good.clone()), 7, section(4, 0, json!({"version": 3})), odd_offset]);
    check_lenient(
        &json!({"version": 3, "sections": sections}).to_string(),
        expect![[r#"
        `sections[1]`: expected an object, found 7
        `sections[2].map.mappings`: the field is missing
        `sections[3].offset.line`: expected a whole number from 0, found a boolean
        `sections[3].offset`: the section starts before the one before it (line 0, column 4)
        {"version":3,"sources":["a.js"],"mappings":"IAAA;;;AAAA;","names":[]}
    "#]],
    );
}

#[test]
fn a_distant_section_costs_nothing_until_it_is_written() {
    let far = |line| {
        let inner = json!({"version": 3, "sources": ["a.js"], "mappings": "AAAA;AACA"});
        SourceMap::from_json(&json!({"version": 3, "sections": [section(line, 0, inner)]}).to_string())
    };
    let map = far(2_000_000_000).unwrap();
    assert_eq!(map.lookup(at(2_000_000_001, 9)).unwrap().position(), at(1, 0));
    assert_eq!(map.lookup(at(5, 0)), None);
    assert_eq!(map.to_json().unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(far(i32::MAX as u32).unwrap_err().field(), Some("sections[0].offset"));
    assert_eq!(far(u32::MAX).unwrap_err().field(), Some("sections[0].offset.line"));
}

#[test]
fn deep_nesting_and_endless_faults_are_bounded() {
    let deep = SourceMap::from_json(&format!("{{\"x\": {}", "[".repeat(100_000))).unwrap_err();
    assert_eq!(deep.kind(), ErrorKind::TooLarge);
    assert!(deep.to_string().len() < 200, "{deep}");
    let (map, warnings) =
        SourceMap::read(&with_mappings(&"ACAA;".repeat(10_000)), &ReadOptions::lenient()).unwrap();
    assert_eq!((map.mappings().len(), warnings.len()), (10_000, 101));
    let overflow = SourceMap::from_json(&with_mappings("+/////D,C")).unwrap_err();
    assert!(overflow.to_string().contains("the generated column 2147483648 is past the limit"), "{overflow}");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn strings_are_spelled_as_serde_json_spells_them(text in any_text(), other in any::<String>()) {
        let text = text + &other;
        let mut builder = SourceMapBuilder::new();
        builder.add_source(SourceEntry::default().with_content(&*text));
        let ours = builder.finish().unwrap().to_json().unwrap();
        let theirs = json!({"version": 3, "sources": [null], "sourcesContent": [text], "mappings": "", "names": []});
        prop_assert_eq!(&ours, &theirs.to_string());
        let map = SourceMap::from_json(&ours).unwrap();
        prop_assert_eq!(map.sources()[0].content(), Some(&*text));
    }

    #[test]
    fn json_is_accepted_just_when_serde_json_accepts_it(value in r#"([\[\]{}:,"\\ \n]|"a"|"a":|true|null|-|0|1|\.5|e1){1,7}"#) {
        let json = format!(r#"{{"version": 3, "sources": [], "mappings": "", "x": {value}}}"#);
        let theirs = serde_json::from_str::<&serde_json::value::RawValue>(&json);
        prop_assert_eq!(SourceMap::from_json(&json).is_ok(), theirs.is_ok());
    }

    /// The decoder's fast path needs 32 bytes ahead, so a short string never takes it, and a padded one does.
    #[test]
    fn both_paths_of_the_decoder_agree(mappings in "(([AACCDE]|[gk/]{1,2}[AB]){4,5}[,;]|[C;,=]){1,3}A") {
        let read = |mappings: &str| {
            let (map, warnings) = SourceMap::read(&with_mappings(mappings), &ReadOptions::lenient()).unwrap();
            (listed(&map), warnings)
        };
        prop_assert_eq!(read(&mappings), read(&format!("{mappings}{}", ";".repeat(32))));
    }
}

#[test]
fn lists_that_would_multiply_in_memory_are_refused() {
    let field = |root: usize, sources: usize| {
        let (root, sources) = ("r".repeat(root), vec!["0"; sources].join(","));
        let json =
            format!(r#"{{"version": 3, "sourceRoot": "{root}", "sources": [{sources}], "mappings": ""}}"#);
        let error = SourceMap::read(&json, &ReadOptions::lenient()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooLarge);
        error.field().unwrap().to_owned()
    };
    assert_eq!([field(20_000, 20_000), field(0, 500_001)], ["sourceRoot", "sources"]);
}
