//! reweave, driven through its public API as a pass would drive it.

use reweave::{Source, TrackedBuffer};

use super::script::{Action, CLOSE, Edit, NEW_NAME, OPEN};

/// One commit for each script. Like a pipeline, it asks for each phase's text.
pub(super) fn apply(source: &Source, scripts: &[Vec<Edit>]) -> TrackedBuffer {
    let mut buffer = TrackedBuffer::new(source.clone());
    for script in scripts {
        let end = buffer.len();
        let edits = buffer.edit("bench");
        for Edit { word, action } in script {
            match *action {
                Action::Replace => edits.replace(word, NEW_NAME),
                Action::Wrap => edits.wrap(word, OPEN, CLOSE),
                Action::Delete => edits.delete(word),
                Action::Hoist => edits.hoist(word, end),
                Action::Nested { until } => {
                    edits.replace(word, NEW_NAME);
                    edits.wrap(word.start..until, OPEN, CLOSE)
                }
            };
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
