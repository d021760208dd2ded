//! Tests of what needs no engine. The laws are tested with it, in `reweave`.

mod building;
mod composing;
mod lines;
mod lookups;
mod values;
mod write_back;

use std::sync::Arc;

use reweave_map::__private::{BuilderInternals, MarkInternals};
use reweave_map::{
    Labels, MapBuilder, MapError, Mark, Origin, ProvenanceMap, Source, SourceId, SourceSpan, TextRange,
};

fn range(start: u32, end: u32) -> TextRange {
    TextRange::new(start.into(), end.into())
}

fn span(source: u32, start: u32, end: u32) -> SourceSpan {
    SourceSpan::new(SourceId::new(source), range(start, end))
}

fn build(
    sources: &[Source],
    output: Source,
    segments: &[(u32, Origin, Labels)],
) -> Result<ProvenanceMap, MapError> {
    let mut builder = MapBuilder::new();
    sources.iter().for_each(|source| _ = builder.add_source(source.clone()));
    for (len, origin, labels) in segments {
        let labels = builder.add_labels(labels.clone());
        builder.push((*len).into(), *origin, labels);
    }
    builder.finish(output)
}

/// The map of an unchanged `text`, with one mark that was quoted at `site`.
fn with_mark(
    text: &Source,
    output: TextRange,
    marked: SourceSpan,
    site: SourceSpan,
) -> Result<ProvenanceMap, MapError> {
    let mut builder = MapBuilder::new();
    builder.add_source(text.clone());
    let labels = builder.add_labels(Labels::new());
    builder.push(text.len(), Origin::Copied(span(0, 0, text.len().into())), labels);
    builder.add_mark(Mark::new(output, Some(marked), Labels::new().with_sites([site]), Arc::new(())));
    builder.finish(text.clone())
}
