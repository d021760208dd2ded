//! Sequences of edits, over several commits to one buffer.
//!
//! A phase is either *scripted*, with a result that the tests' oracle knows by construction, or *wild*: any
//! edits at all, which are held to what the engine promises of every commit.

#![no_main]

#[path = "../../../crates/reweave/tests/it/oracle"]
#[expect(dead_code, reason = "the tests use the rest")]
mod oracle {
    pub(crate) mod cells;
    pub(crate) mod script;
}

/// What the oracle takes from the tests around it.
mod support {
    use reweave::{SourceId, SourceSpan, TextRange};

    pub(crate) fn range(start: u32, end: u32) -> TextRange {
        TextRange::new(start.into(), end.into())
    }

    pub(crate) fn span(start: u32, end: u32) -> SourceSpan {
        SourceSpan::new(SourceId::FIRST, range(start, end))
    }
}

mod wild;

use libfuzzer_sys::arbitrary::Unstructured;
use reweave::{EditErrorKind, Limits, ProvenanceMap, Source, TrackedBuffer};
use reweave_formats::RangesDialect;
use reweave_fuzz::{assert_drawable, assert_lawful, assert_survives_export};

use crate::oracle::cells::{self, cells_of};
use crate::oracle::script::{Dice, Node};
use crate::wild::{Chooser, Edit};

/// The oracle takes time by the square of the text.
const LONGEST_TEXT: u32 = 1 << 10;
const MOST_PHASES: usize = 6;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut data = Unstructured::new(data);
    let mut buffer = TrackedBuffer::new(Source::new("in", wild::text(&mut data)));
    for phase in 0..MOST_PHASES {
        // A clone is asked, so that the buffer itself has to read its rope.
        let before = buffer.clone().map().clone();
        if data.is_empty() || before.output().len() > LONGEST_TEXT.into() {
            break;
        }
        // The oracle puts the preamble at the very start.
        if data.ratio(1, 3).unwrap_or_default() && !buffer.clone().text().starts_with('\u{feff}') {
            let len = usize::from(data.arbitrary::<u8>().unwrap_or_default()).min(data.len());
            scripted_phase(&mut buffer, &before, data.bytes(len).unwrap_or_default());
        } else {
            let edits = Chooser::new(&mut data, before.output().text().unwrap(), phase).edits();
            wild_phase(&mut buffer, &before, edits);
        }
    }
    let map = buffer.map();
    assert_lawful(map);
    assert!(
        map.marks().all(|mark| buffer.text().get(std::ops::Range::<usize>::from(mark.output())).is_some())
    );
    assert_eq!(TrackedBuffer::from_map(map).unwrap().map(), map);
    assert_survives_export(map, map.segments().len().is_multiple_of(2).then_some(RangesDialect::Vlq0));
});

fn scripted_phase(buffer: &mut TrackedBuffer, before: &ProvenanceMap, dice: &[u8]) {
    let text = before.output().text().unwrap();
    let tree = Node::random(text, &mut Dice(dice), dice.len().is_multiple_of(3));
    *buffer = buffer.clone().with_limits(Limits::new());
    tree.issue(buffer, "script", &mut Dice(dice));
    buffer.commit().unwrap();
    let expected = cells::compose(&cells_of(before), &tree.cells(text.as_bytes(), "script"));
    assert_eq!(cells_of(buffer.clone().map()), expected);
}

fn wild_phase(buffer: &mut TrackedBuffer, before: &ProvenanceMap, mut edits: Vec<Edit>) {
    let start = buffer.clone().with_limits(Limits::new().with_text_len(4 * LONGEST_TEXT));
    let outcome = committed(&start, before, &edits);
    let reordered = committed(&start, before, &wild::reordered(&edits));
    assert_eq!(reordered, outcome, "the order of issue matters: {edits:#?}");

    // Withdraw what each refusal names, until the rest has a meaning.
    *buffer = start.clone();
    let mut ids: Vec<_> = edits.iter().map(|edit| edit.issue(buffer)).collect();
    while let Err(error) = buffer.try_commit() {
        let Some(named) = ids.iter().position(|id| error.edits().contains(id)) else {
            // A mark can have a bad range, and is no edit.
            let is_nameless = matches!(error.kind(), EditErrorKind::TooLarge | EditErrorKind::BadRange);
            assert!(is_nameless || !error.edits().is_empty(), "{error}");
            return buffer.discard_edits();
        };
        buffer.edit("withdraw").withdraw(ids.remove(named));
        edits.remove(named);
    }
    let after = buffer.clone().map().clone();
    after.verify().unwrap();
    assert_eq!(
        committed(&start, before, &edits).as_ref(),
        Some(&after),
        "withdrawing left a trace: {edits:#?}"
    );

    // A commit is a composition with the map of its phase alone.
    if edits.iter().all(Edit::is_local) {
        let alone = TrackedBuffer::new(before.output().clone());
        let step = committed(&alone, &alone.map().clone(), &edits).expect("the history decides a commit");
        assert_eq!(cells_of(&after), cells::compose(&cells_of(before), &cells_of(&step)), "{edits:#?}");
        assert_eq!(before.compose(&step).unwrap(), after);
    }
}

/// The map after these edits, or none if they are refused, which must leave the buffer as it was.
fn committed(start: &TrackedBuffer, before: &ProvenanceMap, edits: &[Edit]) -> Option<ProvenanceMap> {
    let mut buffer = start.clone();
    edits.iter().for_each(|edit| _ = edit.issue(&mut buffer));
    let Err(error) = buffer.commit() else { return Some(buffer.map().clone()) };
    assert_drawable(error.diagnostic());
    buffer.commit().expect("a refusal discards the edits");
    assert_eq!((buffer.map(), Some(buffer.text())), (before, before.output().text()));
    None
}
