//! rspack_sources, as nested `ReplaceSource`s. Its map is only as fine as statements, and it cannot move text.

use rspack_sources::{BoxSource, MapOptions, ReplaceSource, Source, SourceExt};

use super::script::{Action, CLOSE, Edit, NEW_NAME, OPEN};
use crate::harness::Deadline;

/// The last source and its text. Like a pipeline, it asks for each phase's text.
pub(super) fn apply(
    original: &BoxSource,
    scripts: &[Vec<Edit>],
    deadline: Deadline,
) -> Option<(BoxSource, String)> {
    let (mut source, mut text) = (original.clone(), String::new());
    for script in scripts {
        let mut next = ReplaceSource::new(source);
        for (step, Edit { word, action, .. }) in script.iter().enumerate() {
            deadline.check(step)?;
            match action {
                Action::Replace => next.replace_static(word.start, word.end, NEW_NAME, None),
                Action::Delete => next.replace_static(word.start, word.end, "", None),
                Action::Wrap => {
                    next.insert_static(word.start, OPEN, None);
                    next.insert_static(word.end, CLOSE, None);
                }
                Action::Hoist | Action::Nested { .. } => unreachable!("it does not run the mixed script"),
            }
        }
        text = std::hint::black_box(next.source().into_string_lossy().into_owned());
        source = next.boxed();
    }
    Some((source, text))
}

pub(super) fn with_map(
    original: &BoxSource,
    scripts: &[Vec<Edit>],
    deadline: Deadline,
) -> Option<(String, String)> {
    let (source, text) = apply(original, scripts, deadline)?;
    let json = source.map(&MapOptions::default())?.to_json();
    Some((text, json))
}
