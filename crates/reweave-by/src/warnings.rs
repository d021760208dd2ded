//! Warnings that would otherwise repeat all through a file.

use reweave::{Context, Diagnostic, TextRange};

use crate::By;

/// Reports a warning at the first of `places`, if there is one, and says how many more there are.
pub(crate) fn report_first(
    cx: &mut Context<By>,
    places: Vec<TextRange>,
    warning: impl FnOnce() -> Diagnostic,
) {
    let Some(first) = places.iter().min_by_key(|place| place.start()) else { return };
    let mut warning = warning().with_label(cx.label(first));
    if let more @ 1.. = places.len() - 1 {
        warning = warning.with_note(format!("this file has {more} more like it"));
    }
    cx.report(warning);
}
