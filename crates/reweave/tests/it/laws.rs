//! The four laws of maps.

use proptest::prelude::*;
use reweave::{Precision, ProvenanceMap, SourceId, TrackedBuffer};

use crate::oracle::cells::{self, cells_of};
use crate::oracle::{run_phase, script, start};
use crate::support::seeded;

/// The map of a random phase alone, on the output of `after`.
fn step(after: &ProvenanceMap, pass: &str, dice: &[u8]) -> ProvenanceMap {
    let mut buffer = TrackedBuffer::new(after.output().clone());
    run_phase(&mut buffer, pass, dice);
    buffer.map().clone()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn truth_and_round_trip(mut buffer in start(), phases in prop::collection::vec(script::dice(), 1..5)) {
        phases.iter().for_each(|dice| _ = run_phase(&mut buffer, "p", dice));
        let map = buffer.map();
        for (at, cell) in (0_u32..).zip(cells_of(map)).filter(|(_, cell)| cell.copied) {
            let (source, offset): (SourceId, _) = cell.origin.map(|byte| (byte.source(), byte.range().start())).unwrap();
            prop_assert_eq!(map.source(source).text().unwrap().as_bytes()[usize::from(offset)], cell.byte);
            let back = map.to_source(map.to_output(source, offset).offset());
            prop_assert_eq!((back.source(), back.offset(), back.precision()), (source, offset, Precision::Exact));
            prop_assert!(map.copies_of(source, offset).any(|copy| copy == at.into()));
        }
    }

    #[test]
    fn composing_is_mapping_through_both(mut buffer in start(), first in script::dice(), second in script::dice()) {
        run_phase(&mut buffer, "a", &first);
        let a = buffer.map().clone();
        let b = step(&a, "b", &second);
        let composed = a.compose(&b).unwrap();
        prop_assert_eq!(cells_of(&composed), cells::compose(&cells_of(&a), &cells_of(&b)));
        run_phase(&mut buffer, "b", &second);
        prop_assert_eq!(buffer.map(), &composed, "a commit is a composition");
    }

    #[test]
    fn identity_is_neutral(mut buffer in start(), dice in script::dice()) {
        run_phase(&mut buffer, "p", &dice);
        let map = buffer.map();
        prop_assert_eq!(&map.compose(&ProvenanceMap::identity(map.output().clone())).unwrap(), map);
        prop_assert_eq!(&ProvenanceMap::identity(map.sources()[0].clone()).compose(map).unwrap(), map);
    }

    #[test]
    fn composing_is_associative_on_copies_and_writers(buffer in start(), second in script::dice(), third in script::dice()) {
        let a = buffer.map();
        let b = step(a, "b", &second);
        let c = step(&b, "c", &third);
        let essence = |map: ProvenanceMap| -> Vec<_> {
            cells_of(&map).into_iter().map(|cell| (cell.origin.filter(|_| cell.copied), cell.pass)).collect()
        };
        let (left, right) = (a.compose(&b).unwrap().compose(&c), a.compose(&b.compose(&c).unwrap()));
        prop_assert_eq!(essence(left.unwrap()), essence(right.unwrap()));
    }
}
