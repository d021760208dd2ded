use reweave::ProvenanceMap;
use reweave_formats::{Export, MapFile, RangesDialect, ReadOptions};

/// Checks that a strict reader accepts the map's file, and gets the same segments, scopes and text from it.
pub fn assert_survives_export(map: &ProvenanceMap, ranges: Option<RangesDialect>) {
    let json = Export::new(map).ranges_dialect(ranges).to_json().unwrap();
    let file = MapFile::read("out.map", &json, &ReadOptions::strict().ranges_dialect(ranges));
    let file = file.unwrap_or_else(|error| panic!("{error}\n{json}\n{map:?}"));
    let back = file.provenance().unwrap();
    assert!(back.segments().eq(map.segments()), "{map:?}\ncomes back as\n{back:?}");
    assert_eq!((back.output().text(), back.scopes()), (map.output().text(), map.scopes()));
}
