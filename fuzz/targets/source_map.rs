//! ECMA-426, with index maps, range mappings, scopes and `x_reweave`.
//!
//! A map may bring its generated text along, in a field `x_output`.

#![no_main]

use reweave::{ColumnUnit, SourceId};
use reweave_formats::scopes::ScopesDialect;
use reweave_formats::{Links, MapFile, Position, Query, RangesDialect, ReadOptions, SourceMap, WriteOptions};
use reweave_fuzz::{assert_lawful, assert_survives_export, mutate_json};

const RANGES: [RangesDialect; 3] = [RangesDialect::Vlq0, RangesDialect::Vlq1, RangesDialect::Bitset];
const SCOPES: [ScopesDialect; 3] = [ScopesDialect::Joined, ScopesDialect::Split, ScopesDialect::BindingFirst];

/// An index map can put a mapping on any line, and each line takes a byte to write.
const MOST_LINES_WRITTEN: u32 = 1 << 12;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
    mutate_json(data, size, max, seed)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(json) = str::from_utf8(data) else { return };
    check_links(json);
    let strict = SourceMap::from_json(json);
    let Ok((map, warnings)) = SourceMap::read(json, &ReadOptions::lenient()) else {
        return assert!(strict.is_err(), "only the strict reader accepts it");
    };
    match strict {
        Ok(strict) => assert_same(&strict, &map),
        Err(error) => assert!(!warnings.is_empty(), "the lenient reader is silent about: {error}"),
    }
    check_indices(&map);
    for position in probes(map.mappings().map(|it| it.generated())) {
        check_lookup(&map, position);
    }
    for original in map.mappings().filter_map(|it| it.original()).take(8) {
        probes([original.position()]).for_each(|it| check_reverse_lookup(&map, original.source(), it));
    }
    if map.mappings().last().is_none_or(|last| last.generated().line() < MOST_LINES_WRITTEN) {
        RANGES.into_iter().zip(SCOPES).for_each(|(ranges, scopes)| check_round_trip(&map, ranges, scopes));
        if let Ok(traced) = map.trace_through(0, &map) {
            check_indices(&traced);
        }
    }
    check_file(json, map.extension("x_output").and_then(|text| serde_json::from_str(text).ok()));
});

/// Any text can be linked inline, and searched for links.
fn check_links(text: &str) {
    if let Ok(Some(inline)) = Links::find(text).inline_map() {
        assert_eq!(Links::new().with_inline_map(&inline).inline_map().unwrap(), Some(inline));
    }
}

fn probes(starts: impl IntoIterator<Item = Position>) -> impl Iterator<Item = Position> {
    let around = |start: Position| {
        let (line, column) = (start.line(), start.column());
        [(line, column), (line, column + 1), (line, column.saturating_sub(1)), (line + 1, 0), (line, 1 << 30)]
    };
    starts.into_iter().take(32).flat_map(around).map(|(line, column)| Position::new(line, column))
}

fn check_indices(map: &SourceMap) {
    assert!(map.mappings().is_sorted_by_key(|it| it.generated()));
    for original in map.mappings().filter_map(|it| it.original()) {
        assert!((original.source() as usize) < map.sources().len());
        assert!(original.name().is_none_or(|name| map.name(name).is_some()));
    }
}

/// The place that is to `to` what `position` is to `from`.
fn carried(position: Position, from: Position, to: Position) -> Position {
    match position.line() - from.line() {
        0 => Position::new(to.line(), to.column().saturating_add(position.column() - from.column())),
        lines => Position::new(to.line().saturating_add(lines), position.column()),
    }
}

fn check_lookup(map: &SourceMap, position: Position) {
    let before = || map.mappings().filter(|mapping| mapping.generated() <= position);
    let expected = before().find(|mapping| mapping.generated() == position).or(before().next_back());
    assert_eq!(map.mapping_at(position), expected, "{position:?}");
    let group = before().filter(|mapping| Some(mapping.generated()) == expected.map(|it| it.generated()));
    assert!(map.mappings_at(position).eq(group), "{position:?}");

    let origin = expected.and_then(|mapping| {
        let original = mapping.original()?;
        let from = if mapping.is_range() { mapping.generated() } else { position };
        Some((original.source(), carried(position, from, original.position())))
    });
    assert_eq!(map.lookup(position).map(|it| (it.source(), it.position())), origin, "{position:?}");
    for location in map.frames(position).iter().filter_map(|frame| frame.location()) {
        assert!((location.source() as usize) < map.sources().len());
    }
    drop(map.variables(position));
}

fn check_reverse_lookup(map: &SourceMap, source: u32, original: Position) {
    let starts = || {
        (0..).zip(map.mappings()).filter_map(|(index, mapping)| {
            Some((index, mapping, mapping.original().filter(|it| it.source() == source)?.position()))
        })
    };
    let exact = |wanted: Position| {
        let found = starts().filter(|&(.., start)| start <= wanted).filter_map(|(index, mapping, start)| {
            let place = carried(wanted, start, mapping.generated());
            let is_inside = map.mappings().nth(index + 1).is_none_or(|next| place < next.generated());
            (start == wanted || mapping.is_range() && is_inside).then_some(place)
        });
        Vec::from_iter(found.collect::<std::collections::BTreeSet<_>>())
    };
    let mut expected = exact(original);
    if expected.is_empty() {
        let earlier =
            starts().map(|(.., start)| start).filter(|it| it.line() == original.line() && *it < original);
        expected = earlier.max().map(exact).unwrap_or_default();
    }
    assert_eq!(map.generated_positions(source, original), expected, "{source}@{original:?}");
}

fn check_round_trip(map: &SourceMap, ranges: RangesDialect, scopes: ScopesDialect) {
    let options = WriteOptions::new().ranges_dialect(ranges).scopes_dialect(scopes);
    let json = map.write(&options).unwrap();
    let read = SourceMap::read(&json, &ReadOptions::strict().ranges_dialect(ranges).scopes_dialect(scopes));
    let (back, _) = read.unwrap_or_else(|error| panic!("{error}\n{json}"));
    assert_same(map, &back);
    assert_eq!(back.write(&options).unwrap(), json);
}

fn assert_same(map: &SourceMap, other: &SourceMap) {
    assert_eq!(Vec::from_iter(map.mappings()), Vec::from_iter(other.mappings()));
    assert_eq!(map.sources(), other.sources());
    // A file has one tree for each source, so several that came from sections are written inside a new root.
    let roots = map.scopes().into_iter().flat_map(|it| it.originals()).filter(|it| it.parent().is_none());
    if roots.is_sorted_by(|a, b| a.source() < b.source()) {
        assert_eq!(map.scopes().filter(|it| !it.is_empty()), other.scopes().filter(|it| !it.is_empty()));
    }
    assert!(map.names().eq(other.names().take(map.names().len())));
    assert_eq!((map.file(), map.source_root()), (other.file(), other.source_root()));
    assert_eq!(
        (map.debug_id(), map.extension("x_reweave")),
        (other.debug_id(), other.extension("x_reweave"))
    );
}

/// With its texts, a file gives a byte map that obeys the laws.
fn check_file(json: &str, output: Option<String>) {
    let strict = MapFile::read("out.js.map", json, &ReadOptions::strict());
    let Ok(mut file) = MapFile::read("out.js.map", json, &ReadOptions::lenient()) else {
        return assert!(strict.is_err(), "only the strict reader accepts it");
    };
    if let Some(with_output) = output.and_then(|text| file.clone().with_output("out.js", text).ok()) {
        file = with_output;
    }
    for position in probes(file.source_map().mappings().take(2).map(|it| it.generated())) {
        for location in [Query::LineCol(position.into()), Query::Offset(position.column().into())] {
            let answer = file.to_source(location, ColumnUnit::Chars).ok();
            assert!(answer.and_then(|it| it.source()).is_none_or(|id| id.index() < file.sources().len()));
            drop(file.to_output(SourceId::FIRST, location, ColumnUnit::Utf8));
        }
    }
    let Ok(map) = file.provenance() else { return };
    assert_lawful(map);
    if map.sources().iter().chain([map.output()]).all(|source| source.text().is_some()) {
        assert_survives_export(map, file.source_map().ranges_dialect());
    }
}
