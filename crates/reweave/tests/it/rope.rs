//! The rope and the lookups against one cell for each byte.

use proptest::prelude::*;
use reweave::{Precision, SourceId, SourceSpan};

use crate::oracle::cells::{self, cells_of};
use crate::oracle::{run_phase, script, start};
use crate::support::{buffer, range, seeded, span, then};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_phase_writes_the_expected_cells(mut buffer in start(), phases in prop::collection::vec(script::dice(), 1..7)) {
        let mut expected = cells_of(buffer.clone().map());
        for (number, dice) in phases.iter().enumerate() {
            let (before, snapshot) = (expected.clone(), buffer.clone());
            expected = cells::compose(&expected, &run_phase(&mut buffer, &format!("p{number}"), dice));
            prop_assert_eq!(&cells_of(buffer.clone().map()), &expected);
            prop_assert_eq!(cells_of(snapshot.map()), before, "a clone does not change");
        }
    }

    #[test]
    fn lookups_agree_with_the_cells(
        mut buffer in start(),
        phases in prop::collection::vec(script::dice(), 1..5),
        ranges in prop::collection::vec((any::<u32>(), any::<u32>()), 20),
    ) {
        phases.iter().for_each(|dice| _ = run_phase(&mut buffer, "p", dice));
        let (map, cells) = (buffer.map(), cells_of(buffer.map()));
        let fit = |(a, b): (u32, u32), len: u32| range((a % (len + 1)).min(b % (len + 1)), (a % (len + 1)).max(b % (len + 1)));
        for offset in 0..=cells.len() {
            let found = map.to_source((offset as u32).into());
            prop_assert_eq!((found.source(), found.offset().into(), found.precision()), cells::to_source(&cells, offset));
        }
        for output in ranges.iter().map(|&ends| fit(ends, cells.len() as u32)) {
            let found = map.hull(output).map(|hull| (hull.span(), hull.sites().to_vec()));
            prop_assert_eq!(found, cells::hull(&cells[std::ops::Range::<usize>::from(output)]));
        }
        for (id, source) in (0..).map(SourceId::new).zip(map.sources()) {
            for offset in 0..=source.len().into() {
                let found = map.to_output(id, offset.into());
                prop_assert_eq!((found.offset().into(), found.precision()), cells::to_output(&cells, id, offset));
            }
            for span in ranges.iter().map(|&ends| SourceSpan::new(id, fit(ends, source.len().into()))) {
                prop_assert_eq!(map.outputs_of(span).collect::<Vec<_>>(), cells::outputs_of(&cells, span));
            }
        }
    }
}

/// Sparse commits share subtrees, which the small texts above are too short to have.
#[test]
fn thousands_of_small_commits_keep_every_origin() {
    let text: String = (0..40_000).map(|at| char::from(b'a' + (at % 26) as u8)).collect();
    let (mut buffer, mut origins): (_, Vec<(u32, u32)>) =
        (buffer(&text), (0..40_000).map(|at| (at, at + 1)).collect());
    let mut state = 1_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let mut snapshots = Vec::new();
    for round in 0..6000 {
        if round % 2500 == 777 {
            snapshots.push((buffer.clone(), origins.clone()));
        }
        let len = if round % 50 == 0 { 1 + random(5000) } else { 1 + random(2) };
        let start = random(origins.len() - len);
        let own = start..start + len;
        let (starts, ends): (Vec<u32>, Vec<u32>) = origins[own.clone()].iter().copied().unzip();
        let anchor = (starts.into_iter().min().unwrap(), ends.into_iter().max().unwrap());
        if round % 100 == 0 {
            buffer.edit("move").hoist(&own, 0);
            origins[..own.end].rotate_right(len);
        } else if round % 40 == 1 {
            let gone = start..origins.len().min(start + 1 + random(150));
            buffer.edit("drop").delete(&gone);
            origins.drain(gone);
        } else if len > 2 {
            buffer.edit("wrap").wrap(&own, "(", "");
            origins.insert(start, anchor);
        } else {
            buffer.edit("swap").replace(&own, "XY");
            origins.splice(own, [anchor; 2]);
        }
        buffer.commit().unwrap();
    }
    assert!(buffer.map().segments().len() > 5000);
    for (buffer, origins) in snapshots.into_iter().chain([(buffer, origins)]) {
        let found: Vec<_> = cells_of(buffer.map()).into_iter().map(|cell| cell.origin.unwrap()).collect();
        assert!(found == origins.iter().map(|&(start, end)| span(start, end)).collect::<Vec<_>>());
        buffer.map().verify().unwrap();
    }
}

#[test]
fn an_untouched_buffer_shares_its_source() {
    let buffer = then(buffer("shared"), "idle", |_| {});
    assert!(std::ptr::eq(buffer.text(), buffer.map().sources()[0].text().unwrap()));
    assert_eq!(crate::support::to_source(&buffer, 3), (3, Precision::Exact));
}
