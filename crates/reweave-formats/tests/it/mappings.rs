//! Range mappings, lookups and composition, in lines and columns.

use proptest::prelude::*;
use reweave_formats::{
    ErrorKind, Mapping, Position, RangesDialect, ReadOptions, SourceEntry, SourceMap, SourceMapBuilder,
    WriteOptions,
};
use serde_json::json;

use crate::support::{any_source_map, at, listed, seeded};

const DIALECTS: [RangesDialect; 3] = [RangesDialect::Bitset, RangesDialect::Vlq1, RangesDialect::Vlq0];

fn with_ranges(mappings: &str, flags: &str) -> String {
    json!({"version": 3, "sources": ["a.js"], "mappings": mappings, "rangeMappings": flags}).to_string()
}

fn flagged(map: &SourceMap) -> Vec<u32> {
    map.mappings().filter(|mapping| mapping.is_range()).map(|mapping| mapping.generated().column()).collect()
}

fn origin(map: &SourceMap, generated: Position) -> Option<(String, Position)> {
    map.lookup(generated).map(|found| (map.source_url(found.source()).unwrap(), found.position()))
}

fn grid(lines: u32, columns: u32) -> impl Iterator<Item = Position> {
    (0..lines).flat_map(move |line| (0..columns).map(move |column| at(line, column)))
}

#[test]
fn one_string_means_three_things() {
    let json = with_ranges("AAAA,CAAC,CAAC", "C");
    let read =
        |dialect| flagged(&SourceMap::read(&json, &ReadOptions::strict().ranges_dialect(dialect)).unwrap().0);
    assert_eq!(DIALECTS.map(read), [[1], [1], [2]]);

    let (guessed, warnings) = SourceMap::read(&json, &ReadOptions::strict()).unwrap();
    assert_eq!((flagged(&guessed), warnings[0].kind()), (vec![2], ErrorKind::Ambiguous));
}

#[test]
fn flags_count_segments_in_the_order_written() {
    let options = ReadOptions::lenient().ranges_dialect(RangesDialect::Vlq0);
    assert_eq!(flagged(&SourceMap::read(&with_ranges("IAAA,FAAA", "A"), &options).unwrap().0), [4]);
    assert_eq!(flagged(&SourceMap::read(&with_ranges("D,E,CAAA", "C"), &options).unwrap().0), [2]);
}

#[test]
fn bad_flags_are_refused_with_their_place() {
    let options = ReadOptions::strict().ranges_dialect(RangesDialect::Vlq0);
    for (flags, offset, words) in
        [("AA", 1, "advance"), (";A", 1, "only 0"), ("B", 0, "no origin"), ("A,", 1, "missing")]
    {
        let error = SourceMap::read(&with_ranges("AAAA,C", flags), &options).unwrap_err();
        assert_eq!((error.field(), error.offset()), (Some("rangeMappings"), Some(offset)));
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_range_runs_across_lines_in_both_directions() {
    let map = SourceMap::from_json(&with_ranges("sBAAgB;;E", "A")).unwrap();
    for (generated, original) in [(at(0, 25), at(0, 19)), (at(1, 4), at(1, 4)), (at(2, 1), at(2, 1))] {
        assert_eq!(map.lookup(generated).unwrap().position(), original);
        assert_eq!(map.generated_positions(0, original), [generated]);
    }
    assert_eq!((map.lookup(at(0, 21)), map.lookup(at(2, 2))), (None, None));
    assert_eq!(map.generated_positions(0, at(2, 2)), []);
}

#[test]
fn a_place_without_a_mapping_goes_where_the_one_before_it_went() {
    let map = SourceMap::from_json(&with_ranges("AAAE,IAAI;AAAJ", "")).unwrap();
    assert_eq!(map.generated_positions(0, at(0, 3)), [at(0, 0), at(1, 0)]);
    assert_eq!(map.generated_positions(0, at(0, 1)), []);
    assert_eq!(map.generated_positions(7, at(0, 2)), []);
}

#[test]
fn composition_keeps_names_lists_and_other_sources() {
    let earlier = json!({"version": 3, "sourceRoot": "src", "sources": ["a.ts", "lib.ts"], "ignoreList": [1],
        "sourcesHash": ["h"], "names": ["first"], "mappings": "AAAAA,ICAA"});
    let later = json!({"version": 3, "file": "out.js", "sources": ["a.js", "b.js"], "names": ["second"], "x_a": 1,
        "debugId": "85314830-023f-4cf1-a267-535f4e37bb17", "mappings": "AAAAA,CAAKA,CACA,CCAA"});
    let [earlier, later] = [earlier, later].map(|map| SourceMap::from_json(&map.to_string()).unwrap());
    let whole = later.trace_through(0, &earlier).unwrap();
    assert_eq!(listed(&whole), "0:0 -> 0@0:0 name 0, 0:1 -> 1@0:0 name 1, 0:2, 0:3 -> 2@1:5");
    assert_eq!(whole.names().collect::<Vec<_>>(), ["first", "second"]);
    let sources = [
        SourceEntry::new("src/a.ts").with_hash("h"),
        SourceEntry::new("src/lib.ts").with_ignored(true),
        SourceEntry::new("b.js"),
    ];
    assert_eq!(whole.sources(), sources);
    assert_eq!((whole.file(), whole.debug_id(), whole.extension("x_a")), (Some("out.js"), None, None));
    assert_eq!(later.trace_through(2, &earlier).unwrap_err().field(), Some("sources"));
}

#[test]
fn ranges_that_would_multiply_are_refused() {
    let earlier = SourceMap::from_json(&with_ranges(&format!("AAAA{}", ",CAAC".repeat(5000)), "")).unwrap();
    let later = SourceMap::from_json(&with_ranges(&"AAAA;".repeat(5000), &"A;".repeat(5000))).unwrap();
    assert_eq!(later.trace_through(0, &earlier).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn the_builder_refuses_what_could_not_be_written() {
    let finish = |mapping| {
        let mut builder = SourceMapBuilder::new();
        builder.add_source(SourceEntry::new("a.js"));
        builder.add_mapping(mapping);
        builder.finish().map(|_| ()).map_err(|error| error.kind())
    };
    assert_eq!(finish(Mapping::new(at(0, 0), 1, at(0, 0))), Err(ErrorKind::Invalid));
    assert_eq!(finish(Mapping::new(at(0, 0), u32::MAX, at(0, 0))), Err(ErrorKind::Invalid));
    assert_eq!(finish(Mapping::new(at(0, 0), 0, at(0, 0)).with_name(Some(0))), Err(ErrorKind::Invalid));
    assert_eq!(finish(Mapping::unmapped(at(u32::MAX, 0))), Err(ErrorKind::TooLarge));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_dialect_converts_to_each(map in prop_oneof![any_source_map(2, 40), any_source_map(40, i32::MAX as u32)]) {
        let mut copy = map.clone();
        for dialect in DIALECTS.into_iter().cycle().take(4) {
            let json = copy.write(&WriteOptions::new().ranges_dialect(dialect)).unwrap();
            copy = SourceMap::read(&json, &ReadOptions::strict().ranges_dialect(dialect)).unwrap().0;
            prop_assert_eq!(Vec::from_iter(copy.mappings()), Vec::from_iter(map.mappings()));
        }
    }

    #[test]
    fn numbers_of_every_length_round_trip(widths in prop::collection::vec((0..31u32, 0..31u32, any::<u32>()), 20..60)) {
        let mut builder = SourceMapBuilder::new();
        builder.add_source(SourceEntry::new("a.js"));
        for (index, (a, b, bits)) in (0..).zip(widths) {
            builder.add_mapping(Mapping::new(at(index / 4, bits >> 1 >> a), 0, at(bits >> 1 >> b, bits >> 1 >> a)));
        }
        let map = builder.finish().unwrap();
        prop_assert_eq!(listed(&SourceMap::from_json(&map.to_json().unwrap()).unwrap()), listed(&map));
    }

    #[test]
    fn lookups_equal_a_linear_search(map in prop_oneof![any_source_map(6, 40), any_source_map(40, 400), any_source_map(2, 400)]) {
        let starts = map.mappings().map(|mapping| mapping.generated());
        let near = starts.flat_map(|it| [0, 1, 32, u32::MAX].map(|by| at(it.line(), it.column().wrapping_add(by))));
        for position in grid(8, 44).chain(near).chain([at(1, u32::MAX), at(u32::MAX, 0)]) {
            let hit = map.mappings().find(|mapping| mapping.generated() == position);
            let before = map.mappings().rfind(|mapping| mapping.generated() < position);
            prop_assert_eq!(map.mapping_at(position), hit.or(before));
        }
    }

    #[test]
    fn reverse_lookups_find_every_character_of_a_range(map in any_source_map(4, 20)) {
        for position in grid(5, 22) {
            let Some(found) = map.lookup(position) else { continue };
            let mapping = map.mapping_at(position).unwrap();
            if mapping.is_range() || mapping.generated() == position {
                prop_assert!(map.generated_positions(found.source(), found.position()).contains(&position));
            }
        }
    }

    #[test]
    fn composition_equals_two_lookups(later in any_source_map(3, 300), earlier in any_source_map(3, 300)) {
        let whole = later.trace_through(0, &earlier).unwrap();
        let is_shared = |map: &SourceMap, position| map.mappings_at(position).len() > 1;
        for position in grid(4, 310).step_by(7) {
            let Some(middle) = later.lookup(position).filter(|middle| middle.source() == 0) else {
                prop_assert_eq!(origin(&whole, position), origin(&later, position));
                continue;
            };
            let inner = earlier.mapping_at(middle.position());
            let is_on_its_line = inner.is_none_or(|inner| inner.is_range() || inner.generated().line() == middle.position().line());
            if is_on_its_line && !is_shared(&later, position) && !is_shared(&earlier, middle.position()) {
                prop_assert_eq!(origin(&whole, position), origin(&earlier, middle.position()), "{:?}", position);
            }
        }
    }
}
