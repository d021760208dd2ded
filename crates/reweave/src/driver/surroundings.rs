//! The lines before and after the body.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rules;
use crate::edits::RawPlace;
use crate::span::Span;
use crate::template::Part;
use crate::{Edits, List, Operation, Preamble, TrackedBuffer, literal};

#[derive(Clone, Debug, Default)]
pub(super) struct Surroundings {
    pub(super) preamble: Option<Preamble>,
    /// Each with the pass that first asked for it.
    pub(super) required: IndexMap<(Option<List>, String), Arc<str>>,
    /// Lines, their cause (empty for none) and their pass.
    pub(super) epilogue: Vec<(String, Span, Arc<str>)>,
}

impl Surroundings {
    pub(super) fn issue_preamble(&self, buffer: &mut TrackedBuffer) {
        let (items, lines): (Vec<_>, Vec<_>) =
            self.required.iter().partition(|((list, _), _)| list.is_some());
        for ((list, text), pass) in items.into_iter().chain(lines) {
            let edit = buffer.edit(pass).prepend(text);
            if let Some(list) = list {
                edit.in_list(list.clone());
            }
        }
        if let Some(preamble) = &self.preamble {
            buffer.pending.set_preamble(preamble.clone());
        }
    }

    /// Gives one key to each required text and the needs that write the same, so that it is written once.
    pub(super) fn merge_with_needs(&self, edits: &mut Edits) {
        let mut alike: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        let others = edits.records.iter().filter(|record| record.op != Operation::Prepend);
        let others: FxHashSet<usize> = others.filter_map(|record| Some(record.placement?.index())).collect();
        for (index, placement) in edits.placements.iter().enumerate() {
            let text = |part| {
                if let Part::Literal { text, .. } = part {
                    edits.arena.text.get(text.indices())
                } else {
                    None
                }
            };
            if placement.place == RawPlace::Preamble
                && !others.contains(&index)
                && let Some(text) =
                    edits.arena.parts[placement.there.indices()].iter().copied().map(text).collect()
                && let Some(required) = self.required.get_index_of(&(placement.list.clone(), text))
            {
                alike.entry(required).or_default().push(index);
            }
        }
        for (required, group) in alike.into_iter().filter(|(_, group)| group.len() > 1) {
            let key = group.iter().find_map(|&index| edits.placements[index].key.clone());
            let key = key.unwrap_or_else(|| format!("{:?}", self.required.get_index(required)).into());
            group.into_iter().for_each(|index| edits.placements[index].key = Some(key.clone()));
        }
    }

    /// To be called last, since it looks at how the other edits leave the last line.
    pub(super) fn issue_epilogue(&self, buffer: &mut TrackedBuffer, rules: &Rules) {
        if self.epilogue.is_empty() {
            return;
        }
        let line_break = if buffer.text().contains("\r\n") { "\r\n" } else { "\n" };
        let mut is_open = ends_in_open_line(buffer);
        for (lines, cause, pass) in &self.epilogue {
            let lead = literal(if is_open { line_break } else { "" });
            let edit = buffer.edit(pass).append([lead, literal(lines).standing_for(cause.start..cause.end)]);
            if rules.infers_origins {
                edit.infer_origins();
            }
            is_open = is_open_line(lines);
        }
    }
}

fn ends_in_open_line(buffer: &TrackedBuffer) -> bool {
    let end = buffer.len();
    let edits_end =
        buffer.pending.summaries().any(|edit| edit.extent().end() == end || edit.place() == Some(end));
    let trial = edits_end.then(|| super::commit::trial(buffer)).flatten();
    is_open_line(trial.as_ref().map_or(buffer, |(_, after)| after).text())
}

fn is_open_line(text: &str) -> bool {
    !(text.trim_start_matches('\u{feff}').is_empty() || text.ends_with(['\n', '\r']))
}
