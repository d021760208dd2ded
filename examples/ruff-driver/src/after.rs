//! The splicer on reweave: it only hands over what the passes collected.

use std::ops::Range;

use reweave::driver::{Spliced, Splicer};
use reweave::{Fragment, List, PipelineError, Source, Template};
use ruff_text_size::TextRange;

use super::collect::{Collected, Edit, Piece, split_from_import};

// ANCHOR: ranges
/// Lets ruff's ranges stand wherever reweave takes one.
enum Ruff {}

impl reweave::Ranged<Ruff> for TextRange {
    fn byte_range(&self) -> Range<u32> {
        self.start().into()..self.end().into()
    }
}

impl Fragment for Piece {
    fn write_to(&self, template: &mut Template) {
        match self {
            Self::Literal(text) => template.push(text),
            Self::Source(range) => template.push(range),
        };
    }
}
// ANCHOR_END: ranges

// ANCHOR: settings
pub(crate) fn splicer(name: &str, source: &str) -> Splicer {
    Splicer::new(Source::new(name, source))
        .tolerant(true)
        .infer_origins(true)
        .edits_beat_printer(true)
        .absorb_inserts(true)
        .rank_by_kind(true)
}
// ANCHOR_END: settings

// ANCHOR: splice
pub(crate) fn splice(mut splicer: Splicer, collected: &Collected) -> Result<Spliced, PipelineError> {
    for line in &collected.imports {
        match split_from_import(line) {
            Some((module, name)) => {
                splicer.require_item(&List::new(format!("from {module} import "), ", ", "\n"), name);
            }
            None => splicer.require(&format!("{line}\n")),
        }
    }
    collected.epilogue.iter().for_each(|lines| splicer.epilogue(lines));
    for (pass, range, edit) in &collected.edits {
        splicer.set_pass(pass);
        match edit {
            Edit::Text(text) => splicer.text_edit(range, text),
            Edit::Template(pieces) => splicer.template_edit(range, pieces),
            Edit::Reprint(text) => splicer.reprint(range, text),
            Edit::StandIn(text) => splicer.stand_in(range, text),
            Edit::Statement(pieces) => splicer.statement_insert(range, pieces),
            Edit::Hoist(lines, cause) => splicer.hoist(range, lines, cause),
        }
    }
    splicer.splice()
}
// ANCHOR_END: splice
