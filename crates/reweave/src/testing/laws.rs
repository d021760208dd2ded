use crate::{Origin, Precision, ProvenanceMap, Segment, SourceSpan, TextRange, TextSize};

/// Checks the properties that every map must have:
///
/// - Its segments cover the output exactly once.
/// - Each copied segment has the same bytes as its source range.
/// - Mapping a copied byte to the output and back gives the same byte.
/// - Composing it with the identity map changes nothing.
///
/// # Panics
///
/// If one of them does not hold.
#[track_caller]
pub fn assert_laws(map: &ProvenanceMap) {
    if let Err(broken) = check(map) {
        panic!("{broken}\nin the map:\n{map:?}");
    }
}

fn check(map: &ProvenanceMap) -> Result<(), String> {
    map.verify().map_err(|error| error.to_string())?;
    let mut covered = TextSize::new(0);
    for segment in map.segments() {
        if segment.output().start() != covered {
            return Err(format!("{segment:?} does not start where the last segment ends"));
        }
        covered = segment.output().end();
        if let Origin::Copied(span) = segment.origin()
            && !makes_round_trip(map, segment, span)
        {
            return Err(format!("{segment:?} does not survive the round trip"));
        }
    }
    if covered != map.output().len() {
        return Err(format!("no segment covers {:?}", TextRange::new(covered, map.output().len())));
    }
    let same = map.compose(&ProvenanceMap::identity(map.output().clone()));
    if same.is_ok_and(|same| same == *map) { Ok(()) } else { Err("the identity changes the map".into()) }
}

/// Lookups are linear inside a segment, so its two ends speak for all of it.
fn makes_round_trip(map: &ProvenanceMap, segment: Segment<'_>, span: SourceSpan) -> bool {
    [TextSize::new(0), span.range().len() - TextSize::new(1)].into_iter().all(|into| {
        let byte = span.range().start() + into;
        let first_copy = map.to_output(span.source(), byte).offset();
        [first_copy, segment.output().start() + into].into_iter().all(|copy| {
            let back = map.to_source(copy);
            (back.source(), back.offset(), back.precision()) == (span.source(), byte, Precision::Exact)
        })
    })
}
