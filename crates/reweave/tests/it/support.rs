use expect_test::Expect;
use proptest::test_runner::{Config, RngSeed};
use reweave::{
    EditError, Edits, Precision, ProvenanceMap, Source, SourceId, SourceSpan, TextRange, TrackedBuffer,
};

pub(crate) fn buffer(text: &str) -> TrackedBuffer {
    TrackedBuffer::new(Source::new("in", text))
}

/// One phase of one pass, `p`.
pub(crate) fn edited(text: &str, edit: impl FnOnce(&mut Edits)) -> TrackedBuffer {
    then(buffer(text), "p", edit)
}

pub(crate) fn then(mut buffer: TrackedBuffer, pass: &str, edit: impl FnOnce(&mut Edits)) -> TrackedBuffer {
    edit(buffer.edit(pass));
    buffer.commit().unwrap_or_else(|error| panic!("{}", error.diagnostic().draw()));
    buffer.map().verify().unwrap();
    buffer
}

pub(crate) fn refused(text: &str, edit: impl FnOnce(&mut TrackedBuffer)) -> EditError {
    let mut buffer = buffer(text);
    edit(&mut buffer);
    let error = buffer.commit().expect_err("the commit should be refused");
    assert_eq!(buffer.map(), &ProvenanceMap::identity(Source::new("in", text)));
    error
}

pub(crate) fn check(buffer: &TrackedBuffer, segments: Expect) {
    segments.assert_eq(&format!("{buffer:?}"));
}

pub(crate) fn range(start: u32, end: u32) -> TextRange {
    TextRange::new(start.into(), end.into())
}

pub(crate) fn span(start: u32, end: u32) -> SourceSpan {
    SourceSpan::new(SourceId::FIRST, range(start, end))
}

pub(crate) fn to_source(buffer: &TrackedBuffer, offset: u32) -> (u32, Precision) {
    let found = buffer.map().to_source(offset.into());
    (found.offset().into(), found.precision())
}

pub(crate) fn to_output(buffer: &TrackedBuffer, offset: u32) -> (u32, Precision) {
    let found = buffer.map().to_output(SourceId::FIRST, offset.into());
    (found.offset().into(), found.precision())
}

pub(crate) fn hull(buffer: &TrackedBuffer, start: u32, end: u32) -> Option<(SourceSpan, Precision)> {
    buffer.map().hull(range(start, end)).map(|found| (found.span(), found.precision()))
}

/// `PROPTEST_CASES` asks for a longer run.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |asked| asked.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(426), failure_persistence: None, ..Config::default() }
}
