//! The splicer on reweave: it only hands over what the passes collected.

use std::ops::Range;

use reweave::driver::{Spliced, Splicer};
use reweave::{Fragment, List, PipelineError, Source, Template};
use ruff_text_size::TextRange;

use crate::collect::{Collected, Piece, split_from_import};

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

// ANCHOR: splice
pub(crate) fn splice(name: &str, source: &str, collected: &Collected) -> Result<Spliced, PipelineError> {
    let mut splicer = Splicer::new(Source::new(name, source)).tolerant(true);
    collected.hoisted.iter().for_each(|(statement, lines)| splicer.hoist(statement, lines, statement));
    collected.reprinted.iter().for_each(|(statement, text)| splicer.reprint(statement, text));
    collected.text_edits.iter().for_each(|(range, text)| splicer.text_edit(range, text));
    collected.template_edits.iter().for_each(|(range, pieces)| splicer.template_edit(range, pieces));
    collected.epilogue.iter().for_each(|lines| splicer.epilogue(lines));
    for line in &collected.imports {
        match split_from_import(line) {
            Some((module, name)) => {
                splicer.require_item(&List::new(format!("from {module} import "), ", ", "\n"), name);
            }
            None => splicer.require(&format!("{line}\n")),
        }
    }
    splicer.splice()
}
// ANCHOR_END: splice
