//! W4 and W5: decoding, encoding and searching a real map from npm.

use std::error::Error;
use std::hint::black_box;

use oxc_sourcemap::SourceMap as Oxc;
use reweave_formats::{Position, SourceMap};
use srcmap_sourcemap::SourceMap as Srcmap;

use crate::corpus::Random;
use crate::harness::{Bench, Contender};
use crate::test_support;

const DECODE: &str = "W4 decode";
const ENCODE: &str = "W4 encode";
const LOOKUPS: &str = "W5 lookups";

/// A minified bundle is one huge line with many names. The plain one has ten times the mappings, on short lines.
const MAPS: [(&str, &str); 2] =
    [("minified", "@babel/standalone/babel.min.js.map"), ("plain", "@babel/standalone/babel.js.map")];
const SMALL_MAP: [(&str, &str); 1] = [("small", "preact/dist/preact.mjs.map")];

pub(crate) fn run(bench: &mut Bench) -> Result<(), Box<dyn Error>> {
    for (label, path) in if bench.is_smoke() { &SMALL_MAP[..] } else { &MAPS } {
        let [decode, encode, lookups] =
            [DECODE, ENCODE, LOOKUPS].map(|workload| format!("{workload}, {label} map"));
        if ![&decode, &encode, &lookups].iter().any(|title| bench.wants(title)) {
            continue;
        }
        let json = std::fs::read_to_string(test_support::npm_package(path))?;
        let maps = Maps {
            ours: SourceMap::from_json(&json)?,
            oxc: Oxc::from_json_string(&json)?,
            srcmap: Srcmap::from_json(&json)?,
        };
        compare_decoding(bench, &decode, &json);
        compare_encoding(bench, &encode, &maps);
        compare_lookups(bench, &lookups, &maps);
    }
    Ok(())
}

struct Maps<'a> {
    ours: SourceMap,
    oxc: Oxc<'a>,
    srcmap: Srcmap,
}

fn compare_decoding(bench: &mut Bench, title: &str, json: &str) {
    const VALID: &str = "the map has been read before";
    let ours = || black_box(SourceMap::from_json(json).expect(VALID)).mappings().len();
    let oxc = || black_box(Oxc::from_json_string(json).expect(VALID)).get_tokens().len();
    let srcmap = || black_box(Srcmap::from_json(json).expect(VALID)).mapping_count();
    let size = format!("{:.1} MB", json.len() as f64 / 1e6);
    bench.compare(
        title,
        vec![
            Contender::new("reweave", ours).note(size),
            Contender::new("oxc_sourcemap", oxc),
            Contender::new("srcmap-sourcemap", srcmap),
        ],
    );
}

fn compare_encoding(bench: &mut Bench, title: &str, maps: &Maps<'_>) {
    let ours = || Written(maps.ours.to_json().expect("the map has few lines"));
    bench.compare(
        title,
        vec![
            Contender::new("reweave", ours),
            Contender::new("oxc_sourcemap", || Written(maps.oxc.to_json_string())),
            Contender::new("srcmap-sourcemap", || Written(maps.srcmap.to_json())),
        ],
    );
}

/// A map's JSON. Two are equal if oxc_sourcemap reads the same mappings and sources from them.
struct Written(String);

impl PartialEq for Written {
    fn eq(&self, other: &Self) -> bool {
        let (Ok(a), Ok(b)) = (Oxc::from_json_string(&self.0), Oxc::from_json_string(&other.0)) else {
            return false;
        };
        a.get_tokens().eq(b.get_tokens()) && a.get_source_contents().eq(b.get_source_contents())
    }
}

fn compare_lookups(bench: &mut Bench, title: &str, maps: &Maps<'_>) {
    if !bench.wants(title) {
        return;
    }
    let queries = queries(&maps.ours, if bench.is_smoke() { 1000 } else { 1_000_000 });
    // All indexes are built before the clock starts: ours by the run that checks the answers.
    let table = maps.oxc.generate_lookup_table();
    let ours = |at: Position| {
        maps.ours.lookup(at).map(|found| [found.source(), found.position().line(), found.position().column()])
    };
    let oxc = |at: Position| {
        let found = maps.oxc.lookup_token(&table, at.line(), at.column())?;
        Some([found.get_source_id()?, found.get_src_line(), found.get_src_col()])
    };
    let srcmap = |at: Position| {
        maps.srcmap
            .original_position_for(at.line(), at.column())
            .map(|found| [found.source, found.line, found.column])
    };
    bench.compare(
        title,
        vec![
            Contender::new("reweave", || checksum(&queries, ours)),
            Contender::new("oxc_sourcemap", || checksum(&queries, oxc)),
            Contender::new("srcmap-sourcemap", || checksum(&queries, srcmap)),
        ],
    );
}

/// Places one column into random segments. Libraries differ on which of several mappings at one place
/// answers, so such places are left out.
fn queries(map: &SourceMap, count: usize) -> Vec<Position> {
    let inside = |start: Position| Position::new(start.line(), start.column() + 1);
    let places = map.mappings().map(|mapping| inside(mapping.generated()));
    let places: Vec<_> = places.filter(|&place| map.mappings_at(place).len() == 1).collect();
    let mut queries: Vec<_> = places.iter().copied().cycle().take(count.max(places.len())).collect();
    Random::default().shuffle(&mut queries);
    queries.truncate(count);
    queries
}

fn checksum(queries: &[Position], lookup: impl Fn(Position) -> Option<[u32; 3]>) -> u64 {
    let found = queries.iter().filter_map(|&query| lookup(query)).flatten();
    found.fold(0, |sum, number| sum.rotate_left(7) ^ u64::from(number))
}
