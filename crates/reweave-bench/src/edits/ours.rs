//! reweave, driven through its public API as a pass would drive it.

use std::cell::LazyCell;

use reweave::{Need, Source, TrackedBuffer};

use super::script::{Action, CLOSE, Edit, HELPERS, NEW_NAME, OPEN, import_of};

/// One commit for each script. Like a pipeline, it asks for each phase's text.
pub(super) fn apply(source: &Source, scripts: &[Vec<Edit>]) -> TrackedBuffer {
    apply_to(TrackedBuffer::new(source.clone()), scripts)
}

pub(super) fn apply_to(mut buffer: TrackedBuffer, scripts: &[Vec<Edit>]) -> TrackedBuffer {
    let needs = LazyCell::new(|| {
        Vec::from_iter((0..HELPERS).map(|helper| Need::new(helper.to_string(), import_of(helper))))
    });
    for script in scripts {
        let end = buffer.len();
        let edits = buffer.edit("bench");
        for Edit { word, action, need } in script {
            let edit = match *action {
                Action::Replace => edits.replace(word, NEW_NAME),
                Action::Wrap => edits.wrap(word, OPEN, CLOSE),
                Action::Delete => edits.delete(word),
                Action::Hoist => edits.hoist(word, end),
                Action::Nested { until } => {
                    edits.replace(word, NEW_NAME);
                    edits.wrap(word.start..until, OPEN, CLOSE)
                }
            };
            if let Some(helper) = *need {
                edit.needs(&needs[usize::from(helper)]);
            }
        }
        buffer.commit().expect("the script is valid");
        std::hint::black_box(buffer.text());
    }
    buffer
}

pub(crate) fn into_text(buffer: TrackedBuffer) -> String {
    let output = buffer.output().clone();
    drop(buffer);
    output.into_text().unwrap_or_default()
}
