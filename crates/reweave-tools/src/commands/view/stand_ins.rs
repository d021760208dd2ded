//! A foreign map can be shown without its texts: its positions give their shape.

use std::collections::BTreeMap;

use reweave_formats::{Error, MapFile, Position};
use reweave_map::{ProvenanceMap, Source};

/// A small map can name a column in the billions.
const MOST_DOTS: u64 = 1 << 25;

/// The byte map, with dots for each text that is not at hand; none if that would take too many.
pub(super) fn provenance(file: &MapFile) -> Option<Result<ProvenanceMap, Error>> {
    let (mut output, mut sources) = (Shape::default(), vec![Shape::default(); file.sources().len()]);
    for mapping in file.source_map().mappings() {
        output.reach(mapping.generated());
        if let Some(original) = mapping.original() {
            sources[original.source() as usize].reach(original.position());
        }
    }
    let mut dots_left = MOST_DOTS;
    // The two sides get different dots, so that nothing passes for a copy.
    let output = output.stand_in(file.output(), '·', &mut dots_left)?;
    let sources =
        sources.iter().zip(file.sources()).map(|(shape, source)| shape.stand_in(source, '∙', &mut dots_left));
    Some(file.source_map().to_provenance(output, sources.collect::<Option<_>>()?))
}

/// The last column that is named on each line.
#[derive(Clone, Default)]
struct Shape(BTreeMap<u32, u32>);

impl Shape {
    fn reach(&mut self, position: Position) {
        let last = self.0.entry(position.line()).or_default();
        *last = position.column().max(*last);
    }

    fn stand_in(&self, known: &Source, dot: char, dots_left: &mut u64) -> Option<Source> {
        if known.text().is_some() {
            return Some(known.clone());
        }
        let (mut text, mut at_line) = (String::new(), 0);
        for (&line, &column) in &self.0 {
            *dots_left = dots_left.checked_sub(u64::from(line - at_line) + u64::from(column) + 1)?;
            text.extend((at_line..line).map(|_| '\n').chain((0..=column).map(|_| dot)));
            at_line = line;
        }
        Some(Source::new(known.name(), text))
    }
}
