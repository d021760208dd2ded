//! Faulty and unusual fields.

use expect_test::expect;
use reweave_formats::scopes::ScopesDialect;
use reweave_formats::{ErrorKind, ReadOptions, SourceMap};

use super::outline;

fn json(fields: &str) -> String {
    format!(
        r#"{{"version": 3, "sources": ["a.js"], "names": ["x", "y", "z"], "mappings": "AAAA", {fields}}}"#
    )
}

fn joined(scopes: &str) -> String {
    json(&format!(r#""scopes": "{scopes}""#))
}

#[test]
fn each_fault_is_named_with_its_place() {
    let strings = [
        "BAAA",
        "CAA",
        "BAA",
        "BAAg",
        "BA!A",
        "BAAA;CAA",
        "BBAAG,CAA",
        "BAAA,DD,CAA",
        "BAAA,CAA,BAAA,CAA",
        "BAAA,C+/////DA,ECAA,F+/////D,EA+/////D,FA",
        "BAAA,EAA,FA,CAA",
        "A,EAA,FA,BAAA,CAA",
        "A,EAA",
        "A,EAA,FA,FA",
        "A,EAA,,FA",
        "A,EIA,FA",
        "BAAA,CAA,ECAC,FA",
        "BAAA,DA,CAA,ECAA,GBB,FA",
        "BAAA,DA,CAA,ECAA,GZ,FA",
        "BAAA,DA,CAA,ECAA,GB,HBAAA,FA",
        "BAAA,DA,CAA,ECAA,GB,HAZZB,FA",
        "BAAA,CAA,ECAA,IBAA,FA",
    ];
    let fields = [
        r#""scopes": [null, "BAAA,CAA"]"#,
        r#""scopes": ["EAA,FA"]"#,
        r#""scopes": ["BAAA,CAA"], "ranges": ["ECAAA,FA", "ECACA,FA"]"#,
        r#""scopes": [null], "ranges": ["EAC,FA", "EAA,FA"]"#,
        r#""scopes": "BAAA,CAA", "ranges": "EAA,FA""#,
    ];
    let maps = strings.map(joined).into_iter().chain(fields.map(json));
    let messages: String = maps.map(|map| format!("{}\n", SourceMap::from_json(&map).unwrap_err())).collect();
    expect![[r#"
        `scopes`, at byte 4: an original scope never ends
        `scopes`, at byte 0: the item belongs to a scope, and none is open
        `scopes`, at byte 0: the item ends before its column
        `scopes`, at byte 4: a number is missing or cut off
        `scopes`, at byte 2: '!' is not a base64 digit
        `scopes`, at byte 4: ';' is not a base64 digit
        `scopes`, at byte 0: name 3 does not exist: `names` has 3 entries
        `scopes`, at byte 5: name -1 does not exist: `names` has 3 entries
        `scopes`, at byte 9: a scope of source 1, but `sources` has 1 entries
        `scopes`, at byte 29: the position does not fit in 32 bits
        `scopes`, at byte 5: a range starts before the last original scope ends
        `scopes`, at byte 9: original scopes must come before all ranges
        `scopes`, at byte 5: a generated range never ends
        `scopes`, at byte 9: the item belongs to a range, and none is open
        `scopes`, at byte 6: an item is empty
        `scopes`, at byte 2: a hidden range must be a stack frame
        `scopes`, at byte 9: the definition is scope 1, but there are 1
        `scopes`, at byte 17: 2 bindings, but the definition has 1 variables
        `scopes`, at byte 17: name 24 does not exist: `names` has 3 entries
        `scopes`, at byte 20: sub-ranges of variable 1, but 1 are bound
        `scopes`, at byte 26: the range ends before one of its sub-range bindings starts
        `scopes`, at byte 14: a call in source 1, but `sources` has 1 entries
        `scopes[1]`, at byte 0: a scope of source 1, but `sources` has 1 entries
        `scopes[0]`, at byte 0: an item of a generated range belongs in `ranges`
        `ranges[1]`, at byte 0: the definition is scope 0, but there are 0
        `ranges`: generated range 1 starts before its parent, or before the last one ends
        `scopes`: in the dialect `split` this must be an array
    "#]]
    .assert_eq(&messages);
}

#[test]
fn a_lenient_reader_drops_faulty_scopes_and_keeps_the_mappings() {
    let (map, warnings) = SourceMap::read(&joined("BAAA"), &ReadOptions::lenient()).unwrap();
    assert_eq!((map.scopes(), map.mappings().len()), (None, 1));
    assert_eq!(warnings.iter().map(|it| it.field()).collect::<Vec<_>>(), [Some("scopes")]);
}

#[test]
fn unknown_items_and_surplus_values_are_passed_over() {
    let plain = SourceMap::from_json(&joined("BAAA,DA,CAK,ECAA,GC,FK")).unwrap();
    let padded = SourceMap::from_json(&joined("BAAAZZ,/ABC,DA,CAK,ZAA,ECAAZ,GC,gBA,FK")).unwrap();
    assert_eq!(padded.scopes(), plain.scopes());
}

#[test]
fn sub_ranges_that_read_both_ways_get_a_warning_unless_the_dialect_is_named() {
    let map = joined("BAAA,DA,CAK,ECAA,GB,HAABC,FFA");
    let read = |options| {
        let (map, warnings) = SourceMap::read(&map, &options).unwrap();
        (outline(map.scopes().unwrap()), warnings.iter().map(|it| it.kind()).collect::<Vec<_>>())
    };
    assert_eq!(read(ReadOptions::strict()), ("0:0-5:0 ?@0 x=x|0:1=y\n".into(), vec![ErrorKind::Ambiguous]));
    let named = ReadOptions::strict().scopes_dialect(ScopesDialect::BindingFirst);
    assert_eq!(read(named), ("0:0-5:0 ?@0 x=x|1:2=-\n".into(), vec![]));
}

#[test]
fn split_takes_its_ranges_as_one_string_or_several_and_knows_relative_call_sites() {
    let read = |ranges: &str| {
        let map = json(&format!(r#""scopes": ["BEAA,CKA"], "ranges": {ranges}"#));
        outline(SourceMap::from_json(&map).unwrap().scopes().unwrap())
    };
    let expected = "0:0-0:2 ?@0 called at 1:2@0\n0:3-0:5 ?@0 called at 1:4@0\n";
    assert_eq!(read(r#""ECAAA,IABC,FC,ECBAA,JAAE,FC""#), expected);
    assert_eq!(read(r#"["ECAAA,JACE,FC", "ECDAA,IABE,FC"]"#), expected);
}

#[test]
fn sub_ranges_of_2025_count_from_the_binding_before() {
    // x = `y`, y = `z`; then x becomes `x` at 0:3, and y is unavailable from 1:2.
    let map = SourceMap::from_json(&joined("BAAA,DAC,CKA,FCAA,HCE,IAFAD,IBDBC,GFA")).unwrap();
    assert_eq!(outline(map.scopes().unwrap()), "0:0-5:0 ?@0 x=y|0:3=x y=z|1:2=-\n");
}

#[test]
fn the_2025_dialect_allows_a_hidden_block_and_several_sub_range_items_for_a_variable() {
    let read = |ranges| {
        let map = SourceMap::from_json(&joined(&format!("BAAA,DA,CKA,{ranges}"))).unwrap();
        outline(map.scopes().unwrap())
    };
    assert_eq!(read("FKAA,GF"), "0:0-0:5 ?@0\n");
    assert_eq!(read("FCAA,HA,IACAE,IACAI,GFA"), "0:0-5:0 ?@0 x=x|0:4=y|0:8=z\n");
    assert_eq!(read("FCAA,HA,IACAI,IACAE,GFA"), "0:0-5:0 ?@0 x=x|0:4=z|0:8=y\n");
}

#[test]
fn scopes_without_ranges_are_never_silently_read_in_another_dialect() {
    let read = |scopes, dialect: Option<ScopesDialect>| {
        let options = ReadOptions::strict().scopes_dialect(dialect);
        let (map, warnings) = SourceMap::read(&joined(scopes), &options).unwrap();
        (map.scopes().unwrap().originals()[0].end().column(), warnings.len())
    };
    assert_eq!(read("BAAA,BAAK,CAU,CAe", None), (60, 1));
    assert_eq!(read("BAAA,BAAK,CAU,CAe", Some(ScopesDialect::March2025)), (30, 0));
    // The first is valid in `joined` alone, and the second means the same in both.
    assert_eq!([read("BAAA,BAAK,CAF,CAF", None), read("BAAA,BABK,CBF,CBF", None)], [(20, 0), (5, 0)]);

    // Counted on from the first source's, the second source's name does not exist.
    let two = r#"{"version": 3, "sources": ["a", "b"], "names": ["x", "y"], "mappings": "", "scopes": "BBAAC,CBA,BBAAC,CBA"}"#;
    assert_eq!(SourceMap::from_json(two).unwrap().scopes_dialect(), Some(ScopesDialect::March2025));
}
