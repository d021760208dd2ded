//! Slow and obvious counterparts of the engine.

pub(crate) mod cells;
pub(crate) mod script;

use proptest::prelude::*;
use reweave::{Source, TrackedBuffer, template};

use self::script::{Dice, Node};
use crate::support::{buffer, then};

/// A buffer over one source, or over three that are joined.
pub(crate) fn start() -> impl Strategy<Value = TrackedBuffer> {
    let joined =
        (script::text(0..30), script::text(1..9), script::text(0..9)).prop_map(|(main, one, two)| {
            let (one, two) =
                (TrackedBuffer::new(Source::new("one", one)), TrackedBuffer::new(Source::new("two", two)));
            then(buffer(&main), "join", |edits| {
                edits.prepend(&one);
                edits.append(template![two, ";", one]);
            })
        });
    prop_oneof![script::text(0..60).prop_map(|text| buffer(&text)), joined]
}

/// Commits a random phase, and returns the cells that it should map its output to its input by.
pub(crate) fn run_phase(buffer: &mut TrackedBuffer, pass: &str, dice: &[u8]) -> Vec<cells::Cell> {
    // A clone's text is asked for, so that the buffer itself has to read its rope.
    let text = buffer.clone().text().to_owned();
    let tree = Node::random(&text, &mut Dice(dice), dice.len().is_multiple_of(3));
    tree.issue(buffer, pass, &mut Dice(if dice.len().is_multiple_of(2) { dice } else { &[] }));
    buffer.commit().unwrap();
    tree.cells(text.as_bytes(), pass)
}
