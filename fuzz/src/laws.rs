use reweave::{Origin, Precision, ProvenanceMap, Segment, SourceId, TextRange, TextSize};

/// How many offsets of a text are looked up. Each costs a scan of the segments.
const PROBES: u32 = 8;

/// Checks the laws of the testing kit, and the indexed lookups against a scan of the segments.
pub fn assert_lawful(map: &ProvenanceMap) {
    reweave::testing::assert_laws(map);
    for offset in probes(map.output().len()) {
        check_to_source(map, offset);
        check_hull(map, TextRange::new(offset, map.output().len()));
        for location in map.frames(offset).iter().filter_map(|frame| frame.location()) {
            assert!(location.position() <= map.source(SourceId::new(location.source())).len());
        }
    }
    for (id, source) in (0..).map(SourceId::new).zip(map.sources()) {
        probes(source.len()).for_each(|offset| check_to_output(map, id, offset));
    }
}

fn probes(len: TextSize) -> impl Iterator<Item = TextSize> {
    let len = u32::from(len);
    (0..len).step_by((len / PROBES + 1) as usize).map(TextSize::new)
}

fn check_to_source(map: &ProvenanceMap, offset: TextSize) {
    let segment = map.segments().find(|segment| segment.output().contains(offset)).unwrap();
    let expected = match segment.origin() {
        Origin::Copied(span) => Some((
            span.source(),
            span.range().start() + (offset - segment.output().start()),
            Precision::Exact,
        )),
        Origin::Derived(span) => Some((span.source(), span.range().start(), Precision::Derived)),
        _ => None,
    };
    let found = map.to_source(offset);
    let answer = (found.source(), found.offset(), found.precision());
    assert_eq!((found.precision() != Precision::Nearest).then_some(answer), expected, "{offset:?}\n{map:?}");
    assert!(found.offset() <= map.source(found.source()).len());
}

fn check_to_output(map: &ProvenanceMap, source: SourceId, offset: TextSize) {
    let holds = |segment: &Segment<'_>| {
        segment.origin().span().is_some_and(|span| span.source() == source && span.range().contains(offset))
    };
    let input = |segment: &Segment<'_>| segment.origin().span().unwrap().range();
    let (copied, derived): (Vec<_>, Vec<_>) =
        map.segments().filter(holds).partition(|segment| segment.origin().is_copied());
    let copies: Vec<_> = copied.iter().map(|it| it.output().start() + (offset - input(it).start())).collect();
    assert_eq!(map.copies_of(source, offset).collect::<Vec<_>>(), copies, "{offset:?}\n{map:?}");

    let narrowest = derived.iter().min_by_key(|segment| input(segment).len());
    let expected = (copies.first().map(|&copy| (copy, Precision::Exact)))
        .or(narrowest.map(|segment| (segment.output().start(), Precision::Derived)));
    let found = map.to_output(source, offset);
    let answer = (found.offset(), found.precision());
    assert_eq!((found.precision() != Precision::Nearest).then_some(answer), expected, "{offset:?}\n{map:?}");
    assert!(found.offset() <= map.output().len());
}

/// Without sites, a hull is the cover of the origins in the source of the first.
fn check_hull(map: &ProvenanceMap, range: TextRange) {
    if map.segments_in(range).any(|segment| !segment.sites().is_empty()) {
        return assert!(map.hull(range).is_some(), "{range:?}\n{map:?}");
    }
    let spans = map.segments_in(range).filter_map(|segment| segment.origin().span());
    let expected = (spans.map(|span| (span.source(), span.range())))
        .reduce(|all, next| if all.0 == next.0 { (all.0, all.1.cover(next.1)) } else { all });
    let found = map.hull(range).map(|hull| (hull.span().source(), hull.span().range()));
    assert_eq!(found, expected, "{range:?}\n{map:?}");
}
